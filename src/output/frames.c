#include "output/frames.h"

#include "analysis/errors.h"
#include "common/memory.h"
#include "output/folder.h"
#include "solver/maps.h"
#include "storage/read.h"

// Components first to first + count - 1 of a field, named after the conserved fields.
static int field_layers(const Solver *s, const char *prefix, const Field *field, int first,
                        Layer *layers) {
  int count = 0;
  for (int k = 0; k < s->state.count; k++) {
    char name[sizeof layers->name];
    snprintf(name, sizeof name, "%s%s", prefix, s->c.equation->fields[k]);
    if (field_is_shown(s->c.equation, s->c.mesh.dim, k))
      layers[count++] = field_layer(name, &s->grid, field, first + k);
  }
  return count;
}

int state_layers(const Solver *s, Layer *layers) {
  int count = field_layers(s, "", &s->state, 0, layers);
  if (solver_has_bed(s)) layers[count++] = field_layer("bed", &s->grid, &s->aux, 0);
  return count;
}

static int frame_layers(const Record *record, Layer *layers) {
  const Solver *s = record->solver;
  const Field *populations = &record->populations;
  int count = state_layers(s, layers), fields = s->state.count;
  for (int n = 0; s->c.maps && n < SHOWN_MAPS; n++)
    layers[count++] = field_layer(map_names[n], &s->grid, &record->maps, n);
  if (record->exact && s->c.mesh.dim == 1)
    count += field_layers(s, "exact_", &s->next, 0, layers + count);
  for (int m = 0; s->c.populations && m < 2 * s->c.mesh.dim; m++) {
    char name[16];
    snprintf(name, sizeof name, "F%d_", m + 1);
    count += field_layers(s, name, populations, m * (fields + 1), layers + count);
    snprintf(name, sizeof name, "H%d", m + 1);
    layers[count++] = field_layer(name, &s->grid, populations, m * (fields + 1) + fields);
  }
  return count;
}

static void fill_populations(const Solver *s, const Field *populations) {
  const Velocities *v = &s->method.velocities;
  FOR_CELLS (i, j, populations) {
    Point at = solver_point(s, &s->state, i, j);
    double values[MAX_VELOCITIES * (MAX_FIELDS + 1)] = {0}, *next = values;
    for (int m = 0; m < v->count; m++) {
      for (int k = 0; k < s->state.count; k++)
        *next++ = share(v, m, *field_at(&s->state, k, i, j), at.G[0][k], at.G[1][k]);
      *next++ = share(v, m, at.eta, at.omega[0], at.omega[1]);
    }
    field_set(populations, i, j, values);
  }
}

void stamp(const Record *record, Attribute attributes[STAMP_COUNT]) {
  attributes[0] = (Attribute){"format_version", NULL, FORMAT_VERSION};
  attributes[1] = (Attribute){"program_version", KINFLUX_VERSION, 0};
  attributes[2] = (Attribute){"case", record->yaml, 0};
  attributes[3] = (Attribute){"step", NULL, record->solver->step};
  attributes[4] = (Attribute){"data_files", record->data_files.text, 0};
}

Status frame_write(const Record *record, const char *path) {
  const Solver *s = record->solver;
  if (s->c.populations) fill_populations(s, &record->populations);
  if (record->exact && s->c.mesh.dim == 1) exact_fill(s, record->exact, &s->next);
  Layer layers[MAX_LAYERS];
  Attribute attributes[STAMP_COUNT];
  stamp(record, attributes);
  Snapshot frame = {.mesh = &s->c.mesh,
                    .time = s->time,
                    .layers = layers,
                    .layer_count = frame_layers(record, layers),
                    .attributes = attributes,
                    .attribute_count = STAMP_COUNT};
  return snapshot_write(s->grid.comm, &frame, path, NULL);
}

Status frame_add(Record *record) {
  const Solver *s = record->solver;
  double *times = realloc(record->frame_times, (record->frame_count + 1) * sizeof *times);
  if (times) record->frame_times = times;
  TRY(agree(s->grid.comm, times ? OK : OUT_OF_MEMORY));
  TRY(frame_write(record, frame_path(s->c.output, record->frame_count).text));
  record->frame_times[record->frame_count++] = s->time;
  // A long index is written less often, so that its cost does not grow as the square.
  return record->frame_count % (1 + record->frame_count / 100) == 0 ? index_write(record) : OK;
}

static void print_data(FILE *file, int rows, int columns, int frame, const char *name) {
  fputs("<DataItem Format=\"HDF\" NumberType=\"Float\" Precision=\"8\" Dimensions=\"", file);
  if (rows) fprintf(file, "%d ", rows);
  fprintf(file, "%d\">" FRAME_FILE ":/%s</DataItem>", columns, frame, name);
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
      print_data(file, 0, mesh->cells[d] + 1, frame, edge_names[d]);
    }
    fputs("\n  </Geometry>\n", file);
    for (int n = 0; n < count; n++) {
      fprintf(file, "  <Attribute Name=\"%s\" Center=\"Cell\">", layers[n].name);
      print_data(file, mesh->cells[1], mesh->cells[0], frame, layers[n].name);
      fputs("</Attribute>\n", file);
    }
    fputs("</Grid>\n", file);
  }
  fputs("</Grid>\n</Domain>\n</Xdmf>\n", file);
}

Status index_write(const Record *record) {
  const Solver *s = record->solver;
  return ON_FIRST_RANK(s->grid.comm,
                       file_print(path_in(s->c.output, INDEX_FILE).text, print_index, record));
}
