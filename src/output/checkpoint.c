#include "output/checkpoint.h"

#include "common/notice.h"
#include "output/folder.h"
#include "output/frames.h"
#include "output/stored_split.h"
#include "solver/stepper.h"
#include "storage/read.h"

// The integers of a checkpoint, which are attributes of its root. The logs have a place for each
// recorder, and those in use are named NAME_bytes.
enum {
  SAFEGUARD,
  FRAME_COUNT,
  RETRIES,
  LOOP_MICROSECONDS,
  SUMMONED, // format 1 lacks this and the next three
  SAFEGUARDED_FACES,
  SHOCK_RATE, // the bits of a double
  STIFF_SOURCE,
  LOG_LENGTHS,
  DATA_CHECKSUM = LOG_LENGTHS + MAX_ROWS,
  HEADER_CHECKSUM,
  INTEGER_COUNT
};

typedef struct {
  char names[INTEGER_COUNT][64]; // empty where the file has none
  int64_t step, integers[INTEGER_COUNT];
  double time;
  char *yaml, *data_files;
} Header;

static void name_integers(const Case *c, Header *header) {
  static const char *const names[INTEGER_COUNT] = {
      "wet_dry",           "frame_count",        "retries",
      "loop_microseconds", "safeguard_summoned", "safeguarded_faces",
      "shock_rate",        "stiff_source",       [DATA_CHECKSUM] = "data_checksum",
      "header_checksum"};
  for (int n = 0; n < INTEGER_COUNT; n++) {
    const Recorder *log = names[n] ? NULL : c->module->tables.recorders[n - LOG_LENGTHS];
    if (names[n] || (log && log->print_row))
      snprintf(header->names[n], sizeof header->names[n], log ? "%s_bytes" : "%s",
               log ? log->feature.name : names[n]);
  }
}

static int64_t header_checksum(const Header *header) {
  int64_t named[INTEGER_COUNT];
  size_t count = 0;
  for (int n = 0; n < HEADER_CHECKSUM; n++)
    if (*header->names[n]) named[count++] = header->integers[n];
  return (int64_t)(bytes_checksum(named, count * sizeof *named) ^
                   bytes_checksum(&header->step, sizeof header->step) ^
                   bytes_checksum(&header->time, sizeof header->time) << 1 ^
                   bytes_checksum(header->yaml, strlen(header->yaml)) ^
                   bytes_checksum(header->data_files, strlen(header->data_files)));
}

// The ranks at a side hold its initial state.
static int side_layers(const Solver *s, Side side, Layer *layers) {
  const int along = 1 - (int)side / 2;
  for (int k = 0; k < s->state.count; k++) {
    char name[sizeof layers->name];
    snprintf(name, sizeof name, "%s_%s", side_name(side), s->c.equation->fields[k]);
    layers[k] = list_layer(name, s->c.mesh.cells[along], s->grid.start[along],
                           grid_touches(&s->grid, side) ? s->grid.size[along] : 0,
                           field_at(&s->boundary.sides[side].initial, k, s->grid.start[along], 0));
  }
  return s->state.count;
}

// The data have two parts, each with a checksum. Format 1 lacks the second.
typedef enum { CORE, SUPPLEMENT, ABSENT } Part;

static Part part_of_side(const Solver *s, Side side) {
  Part part = ABSENT;
  FOR_STRETCHES (stretch, s->boundary.sides[side].list)
    if (stretch->kind->keeps_initial && part != CORE)
      part = stretch->kind->may_lack_initial ? SUPPLEMENT : CORE;
  return part;
}

static Layer first_ranks_list(const Solver *s, const char *name, int length, double *values) {
  return list_layer(name, length, 0, rank_of(s->grid.comm) == 0 ? length : 0, values);
}

static int checkpoint_layers(Record *record, Part part, Layer *layers) {
  const Solver *s = record->solver;
  int count = 0;
  if (part == CORE) {
    count = conserved_layers(s, "", &s->state, 0, layers);
    layers[count++] = first_ranks_list(s, "frame_times", record->frame_count, record->frame_times);
    for (int n = 0; n < record->part_count; n++)
      if (record->parts[n].recorder->checkpoint_layers)
        count += record->parts[n].recorder->checkpoint_layers(record, &record->parts[n].field,
                                                              layers + count);
  }
  if (part == CORE && s->stepper->populations) {
    count += population_layers(s, s->stepper->populations(s), layers + count);
    layers[count++] = first_ranks_list(s, "lambda", 1, &record->solver->lambda);
  }
  for (int log = 0; part == SUPPLEMENT && s->c.module->tables.recorders[log]; log++) {
    const Recorder *recorder = s->c.module->tables.recorders[log];
    char name[sizeof layers->name];
    snprintf(name, sizeof name, "%s_totals", recorder->feature.name);
    if (recorder->total_count > 0 && is_wanted(&recorder->feature, &s->c))
      layers[count++] = first_ranks_list(s, name, recorder->total_count, record->logs.totals[log]);
  }
  for (Side side = 0; side < SIDE_COUNT; side++)
    if (part_of_side(s, side) == part) count += side_layers(s, side, layers + count);
  return count;
}

static int all_checkpoint_layers(Record *record, Layer *layers) {
  const int core = checkpoint_layers(record, CORE, layers);
  return core + checkpoint_layers(record, SUPPLEMENT, layers + core);
}

Status check_dataset_names(Record *record) {
  Layer layers[MAX_LAYERS + 1];
  for (int is_frame = 0; is_frame < 2; is_frame++) {
    int count = is_frame ? frame_layers(record, layers) : all_checkpoint_layers(record, layers);
    for (int n = 0; n < count; n++)
      for (int other = 0; other < n; other++)
        if (strcmp(layers[n].name, layers[other].name) == 0)
          return case_refuse(&record->solver->c, "equation",
                             "the %s of this case hold another `%s`: rename your field",
                             is_frame ? "frames" : "checkpoints", layers[n].name);
  }
  return OK;
}

Status checkpoint_write(Record *record) {
  Solver *s = record->solver;
  TRY(logs_flush(&record->logs, s));
  TRY(solver_count_safeguarded(s));
  Header header = {.step = s->step,
                   .time = s->time,
                   .yaml = record->yaml,
                   .data_files = record->data_files,
                   .integers = {[SAFEGUARD] = s->c.safeguard == ON,
                                [FRAME_COUNT] = record->frame_count,
                                [RETRIES] = s->retries,
                                [STIFF_SOURCE] = s->has_stiff_source,
                                [SUMMONED] = s->safeguard.was_summoned,
                                [SAFEGUARDED_FACES] = s->safeguard.most_faces,
                                [LOOP_MICROSECONDS] = (int64_t)(1e6 * record->loop_seconds)}};
  memcpy(&header.integers[SHOCK_RATE], &s->shock_rate, sizeof s->shock_rate);
  name_integers(&s->c, &header);
  memcpy(header.integers + LOG_LENGTHS, record->logs.lengths, sizeof record->logs.lengths);
  Layer layers[MAX_LAYERS + 1];
  int core = checkpoint_layers(record, CORE, layers),
      count = core + checkpoint_layers(record, SUPPLEMENT, layers + core);
  uint64_t supplement = 0;
  TRY(layers_checksum(s->grid.comm, layers, core, (uint64_t *)&header.integers[DATA_CHECKSUM]));
  TRY(layers_checksum(s->grid.comm, layers + core, count - core, &supplement));
  header.integers[HEADER_CHECKSUM] = header_checksum(&header);

  Attribute attributes[STAMP_COUNT + INTEGER_COUNT + 3];
  stamp(record, CHECKPOINT_FORMAT, attributes);
  int used = STAMP_COUNT;
  for (int n = 0; n < INTEGER_COUNT; n++)
    if (*header.names[n])
      attributes[used++] = (Attribute){header.names[n], .integer = header.integers[n]};
  if (count > core)
    attributes[used++] = (Attribute){"supplement_checksum", .integer = (int64_t)supplement};
  if (*notices()) attributes[used++] = (Attribute){"notices", .text = notices()};
  Status status = split_to_store(s, &layers[count], &attributes[used]);
  Snapshot snapshot = {&s->c.mesh, s->time, layers, count + 1, attributes, used + 1, true};
  if (status == OK)
    status = snapshot_write(s->grid.comm, &snapshot, path_in(s->c.output, CHECKPOINT_FILE).text,
                            path_in(s->c.output, PREVIOUS_CHECKPOINT_FILE).text);
  free(layers[count].values);
  return status;
}

static Status wrong_checksum(const Reader *file) {
  return FAIL(BAD_INPUT, "%s is damaged: its checksum is wrong", file->path);
}

static Status read_header(const Reader *file, Header *header) {
  TRY(reader_text(file, "case", &header->yaml));
  TRY(reader_text(file, "data_files", &header->data_files));
  TRY(reader_integer(file, "step", &header->step));
  TRY(reader_number(file, "time", &header->time));
  for (int n = 0; n < INTEGER_COUNT; n++) {
    if (!*header->names[n] || reader_integer(file, header->names[n], &header->integers[n]) == OK)
      continue;
    if (n < SUMMONED || n >= DATA_CHECKSUM) return BAD_INPUT;
    *header->names[n] = '\0'; // it came with a later release, or else the checksum fails
  }
  int64_t frames = header->integers[FRAME_COUNT];
  bool sound = header->integers[HEADER_CHECKSUM] == header_checksum(header) && frames >= 1 &&
               frames < INT_MAX && header->step >= 0 && header->time >= 0;
  return sound ? OK : wrong_checksum(file);
}

static Status check_same_run(const Record *record, const Header *header) {
  Solver *s = record->solver;
  // `auto` goes on as the run began. Version 1.0.0 stored it as false where it was not true.
  if (s->c.safeguard == AUTOMATIC && header->integers[SAFEGUARD]) s->c.safeguard = ON;
  if (s->c.safeguard == AUTOMATIC && case_compare(&s->c, header->yaml, SAME_RUN) != OK)
    s->c.safeguard = OFF;
  TRY(case_compare(&s->c, header->yaml, SAME_RUN));
  TRY(data_stamp_compare(&s->c, record->data_files, header->data_files));
  if (s->c.t_end >= header->time) return OK;
  return case_refuse(&s->c, "t_end", "the run has already reached t = %.12g", header->time);
}

static Status read_part(Record *record, const Reader *file, Part part, int64_t expected) {
  const Solver *s = record->solver;
  Layer layers[MAX_LAYERS];
  int count = checkpoint_layers(record, part, layers);
  Status status = OK;
  for (int n = 0; status == OK && n < count; n++) status = reader_layer(file, &layers[n]);
  TRY(agree(s->grid.comm, status));
  uint64_t checksum = 0;
  TRY(layers_checksum(s->grid.comm, layers, count, &checksum));
  return (int64_t)checksum == expected ? OK : wrong_checksum(file);
}

// Without the supplement the totals start from zero, and the sides from the present state.
static Status read_supplement(Record *record, const Reader *file) {
  const Solver *s = record->solver;
  Layer layers[MAX_LAYERS];
  int64_t checksum = 0;
  int found = reader_integer(file, "supplement_checksum", &checksum) == OK;
  for (int n = checkpoint_layers(record, SUPPLEMENT, layers); n > 0; n--)
    found |= reader_has(file, layers[n - 1].name);
  TRY_MPI(MPI_Allreduce(MPI_IN_PLACE, &found, 1, MPI_INT, MPI_LOR, s->grid.comm));
  if (found) return read_part(record, file, SUPPLEMENT, checksum);
  memset(record->logs.totals, 0, sizeof record->logs.totals);
  for (Side side = 0; side < SIDE_COUNT; side++)
    if (part_of_side(s, side) == SUPPLEMENT) boundary_take_initial(&s->boundary, side, &s->state);
  return OK;
}

static Status read_data(Record *record, const Reader *file, const Header *header, Grid *split) {
  Solver *s = record->solver;
  free(record->frame_times);
  record->frame_capacity = record->frame_count = (int)header->integers[FRAME_COUNT];
  TRY(agree(s->grid.comm, ALLOCATE(record->frame_times, record->frame_count)));
  TRY(read_part(record, file, CORE, header->integers[DATA_CHECKSUM]));
  TRY(read_supplement(record, file));
  TRY(ON_FIRST_RANK(s->grid.comm, logs_check_lengths(&s->c, header->integers + LOG_LENGTHS)));
  TRY(split_read(file, s, split));
  TRY_MPI(MPI_Bcast(record->frame_times, record->frame_count, MPI_DOUBLE, 0, s->grid.comm));

  memcpy(record->logs.lengths, header->integers + LOG_LENGTHS, sizeof record->logs.lengths);
  record->loop_seconds = 1e-6 * (double)header->integers[LOOP_MICROSECONDS];
  s->has_stiff_source = header->integers[STIFF_SOURCE];
  s->retries = header->integers[RETRIES];
  s->safeguard.was_summoned = header->integers[SUMMONED];
  s->safeguard.most_faces = header->integers[SAFEGUARDED_FACES];
  memcpy(&s->shock_rate, &header->integers[SHOCK_RATE], sizeof s->shock_rate);
  s->step = header->step;
  s->time = header->time;
  return OK;
}

Status checkpoint_read(Record *record, const char *path, Grid *split, bool *damaged) {
  Reader file;
  Header header = {0};
  name_integers(&record->solver->c, &header);
  Status status = reader_open(path, &file);
  if (status == OK) status = read_header(&file, &header);
  status = agree(record->solver->grid.comm, status);
  int out_of_reach = file.is_out_of_reach;
  if (MPI_Allreduce(MPI_IN_PLACE, &out_of_reach, 1, MPI_INT, MPI_LOR, record->solver->grid.comm) !=
      MPI_SUCCESS)
    out_of_reach = true;
  *damaged = status == BAD_INPUT && !out_of_reach;
  if (status == OK) status = check_same_run(record, &header);
  if (status == OK) {
    status = read_data(record, &file, &header, split);
    *damaged = status == BAD_INPUT;
  }
  char *earlier = NULL;
  if (status == OK && reader_text(&file, "notices", &earlier) == OK) notices_restore(earlier);
  free(earlier);
  reader_close(&file);
  free(header.yaml);
  free(header.data_files);
  return status;
}
