#include "output/frames.h"

#include "output/conventions.h"
#include "output/folder.h"
#include "storage/read.h"

int frame_layers(const Record *record, Layer *layers) {
  const Solver *s = record->solver;
  int count = conserved_layers(s, "", &s->state, 0, layers);
  const AuxField *aux = s->c.equation->aux;
  for (int k = 0; k < s->aux.count; k += 1 + aux++->is_vector)
    if (s->c.aux[k] && !aux->is_vector) layers[count++] = solver_layer(s, aux->key, &s->aux, k);
  if (s->solid.mask.values) layers[count++] = solver_layer(s, "solid", &s->solid.mask, 0);
  for (int n = 0; n < record->part_count; n++)
    if (record->parts[n].recorder->frame_layers)
      count +=
          record->parts[n].recorder->frame_layers(record, &record->parts[n].field, layers + count);
  return count;
}

void stamp(const Record *record, int format, Attribute attributes[STAMP_COUNT]) {
  attributes[0] = (Attribute){"format_version", .integer = format};
  attributes[1] = (Attribute){"program_version", .text = KINFLUX_VERSION};
  attributes[2] = (Attribute){"case", .text = record->yaml};
  attributes[3] = (Attribute){"step", .integer = record->solver->step};
  attributes[4] = (Attribute){"data_files", .text = record->data_files};
}

Status frame_write(const Record *record, const char *path) {
  const Solver *s = record->solver;
  for (int n = 0; n < record->part_count; n++)
    if (record->parts[n].recorder->prepare_frame)
      record->parts[n].recorder->prepare_frame(record, &record->parts[n].field);
  Layer layers[MAX_LAYERS];
  Attribute attributes[STAMP_COUNT + CF_OF_FRAME + MAX_LAYERS * CF_OF_LAYER];
  ConventionTexts texts;
  stamp(record, FRAME_FORMAT, attributes);
  int count = frame_layers(record, layers);
  int cf_count = cf_attributes(&s->c, layers, count, &texts, attributes + STAMP_COUNT);
  Snapshot frame = {.mesh = &s->c.mesh,
                    .time = s->time,
                    .layers = layers,
                    .layer_count = count,
                    .attributes = attributes,
                    .attribute_count = STAMP_COUNT + cf_count};
  return snapshot_write(s->grid.comm, &frame, path, NULL);
}

Status frame_add(Record *record) {
  const Solver *s = record->solver;
  TRY(agree(s->grid.comm, GROW(record->frame_times, record->frame_count, record->frame_capacity)));
  TRY(frame_write(record, frame_path(s->c.output, record->frame_count).text));
  record->frame_times[record->frame_count++] = s->time;
  // A long index is written less often, so that its cost does not grow as the square.
  return record->frame_count % (1 + record->frame_count / 100) == 0 ? index_write(record) : OK;
}

static const char DOUBLES[] = "NumberType=\"Float\" Precision=\"8\"",
                  BYTES[] = "NumberType=\"UChar\" Precision=\"1\"";

static void print_data(FILE *file, const char *type, int rows, int columns, int frame,
                       const char *name) {
  fprintf(file, "<DataItem Format=\"HDF\" %s Dimensions=\"", type);
  if (rows) fprintf(file, "%d ", rows);
  fprintf(file, "%d\">" FRAME_FILE ":/%s</DataItem>", columns, frame, name);
}

static void print_attribute(FILE *file, const Mesh *mesh, const char *name, const char *type,
                            int frame, const char *dataset) {
  fprintf(file, "  <Attribute Name=\"%s\" Center=\"Cell\">", name);
  print_data(file, type, mesh->cells[1], mesh->cells[0], frame, dataset);
  fputs("</Attribute>\n", file);
}

// A rectilinear mesh given by its edges, and a file for each frame, is the form that both of
// ParaView's readers take rightly. One dimension appears as a single row of cells.
static void print_index(FILE *file, const void *data) {
  const Record *record = data;
  const Mesh *mesh = &record->solver->c.mesh;
  Layer layers[MAX_LAYERS];
  int count = frame_layers(record, layers);
  fputs("<?xml version=\"1.0\"?>\n<Xdmf Version=\"2.0\">\n<Domain>\n"
        "<Grid Name=\"solution\" GridType=\"Collection\" CollectionType=\"Temporal\">\n",
        file);
  for (int frame = 0; frame < record->frame_count; frame++) {
    fprintf(file,
            "<Grid Name=\"frame\" GridType=\"Uniform\">\n  <Time Value=\"%.17g\"/>\n"
            "  <Topology TopologyType=\"2DRectMesh\" Dimensions=\"%d %d\"/>\n"
            "  <Geometry GeometryType=\"VXVY\">",
            record->frame_times[frame], mesh->cells[1] + 1, mesh->cells[0] + 1);
    for (int d = 0; d < 2; d++) {
      fputs("\n    ", file);
      print_data(file, DOUBLES, 0, mesh->cells[d] + 1, frame, edge_names[d]);
    }
    fputs("\n  </Geometry>\n", file);
    for (int n = 0; n < count; n++)
      print_attribute(file, mesh, layers[n].name, DOUBLES, frame, layers[n].name);
    if (case_has_solid(&record->solver->c)) // ParaView draws no cell that this marks
      print_attribute(file, mesh, "vtkGhostType", BYTES, frame, "solid");
    fputs("</Grid>\n", file);
  }
  fputs("</Grid>\n</Domain>\n</Xdmf>\n", file);
}

Status index_write(const Record *record) {
  const Solver *s = record->solver;
  return ON_FIRST_RANK(s->grid.comm,
                       file_print(path_in(s->c.output, INDEX_FILE).text, print_index, record));
}
