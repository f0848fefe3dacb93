#include "output/checkpoint.h"

#include "common/memory.h"
#include "output/folder.h"
#include "output/frames.h"
#include "solver/maps.h"
#include "storage/read.h"

// The integers of a checkpoint, which are attributes of its root.
enum {
  WET_DRY,
  FRAME_COUNT,
  RETRIES,
  LOOP_MICROSECONDS,
  LOG_LENGTHS,
  DATA_CHECKSUM = LOG_LENGTHS + LOG_COUNT,
  HEADER_CHECKSUM,
  INTEGER_COUNT
};

static const char *const integer_names[INTEGER_COUNT] = {
    "wet_dry",      "frame_count",  "retries",       "loop_microseconds", "entropy_bytes",
    "budget_bytes", "gauges_bytes", "data_checksum", "header_checksum"};

typedef struct {
  int64_t step, integers[INTEGER_COUNT];
  double time;
  char *yaml, *data_files;
} Header;

static int64_t header_checksum(const Header *header) {
  return (int64_t)(bytes_checksum(header->integers, HEADER_CHECKSUM * sizeof(int64_t)) ^
                   bytes_checksum(&header->step, sizeof header->step) ^
                   bytes_checksum(&header->time, sizeof header->time) << 1 ^
                   bytes_checksum(header->yaml, strlen(header->yaml)) ^
                   bytes_checksum(header->data_files, strlen(header->data_files)));
}

// Rank 0 holds the times of the frames, and the ranks at a side hold its initial state.
static int checkpoint_layers(const Record *record, Layer *layers) {
  const Solver *s = record->solver;
  int count = state_layers(s, layers) - solver_has_bed(s), frames = record->frame_count;
  layers[count++] = list_layer("frame_times", frames, 0, rank_of(s->grid.comm) == 0 ? frames : 0,
                               record->frame_times);
  for (int n = 0; s->c.maps && n < MAP_COUNT; n++)
    layers[count++] = field_layer(map_names[n], &s->grid, &record->maps, n);
  for (Side side = 0; side < SIDE_COUNT; side++)
    for (int k = 0; needs_initial(s->boundary.kinds[side]) && k < s->state.count; k++) {
      char name[sizeof layers->name];
      int along = 1 - (int)side / 2;
      snprintf(name, sizeof name, "%s_%s", side_name(side), s->c.equation->fields[k]);
      layers[count++] = list_layer(name, s->c.mesh.cells[along], s->grid.start[along],
                                   grid_touches(&s->grid, side) ? s->grid.size[along] : 0,
                                   field_at(&s->boundary.initial[side], k, 0, 0));
    }
  return count;
}

Status checkpoint_write(Record *record) {
  Solver *s = record->solver;
  TRY(logs_flush(&record->logs, s));
  Header header = {.step = s->step,
                   .time = s->time,
                   .yaml = record->yaml,
                   .data_files = record->data_files.text,
                   .integers = {[WET_DRY] = s->c.wet_dry == ON,
                                [FRAME_COUNT] = record->frame_count,
                                [RETRIES] = s->retries,
                                [LOOP_MICROSECONDS] = (int64_t)(1e6 * record->loop_seconds)}};
  memcpy(header.integers + LOG_LENGTHS, record->logs.lengths, sizeof record->logs.lengths);
  Layer layers[MAX_LAYERS];
  int count = checkpoint_layers(record, layers);
  TRY(layers_checksum(s->grid.comm, layers, count, (uint64_t *)&header.integers[DATA_CHECKSUM]));
  header.integers[HEADER_CHECKSUM] = header_checksum(&header);

  Attribute attributes[STAMP_COUNT + INTEGER_COUNT];
  stamp(record, attributes);
  for (int n = 0; n < INTEGER_COUNT; n++)
    attributes[STAMP_COUNT + n] = (Attribute){integer_names[n], NULL, header.integers[n]};
  Snapshot snapshot = {&s->c.mesh, s->time, layers, count, attributes, LENGTH(attributes), true};
  return snapshot_write(s->grid.comm, &snapshot, path_in(s->c.output, CHECKPOINT_FILE).text,
                        path_in(s->c.output, PREVIOUS_CHECKPOINT_FILE).text);
}

static Status wrong_checksum(const Reader *file) {
  return FAIL(BAD_INPUT, "%s is damaged: its checksum is wrong", file->path);
}

static Status read_header(const Reader *file, Header *header) {
  TRY(reader_text(file, "case", &header->yaml));
  TRY(reader_text(file, "data_files", &header->data_files));
  TRY(reader_integer(file, "step", &header->step));
  TRY(reader_number(file, "time", &header->time));
  for (int n = 0; n < INTEGER_COUNT; n++)
    TRY(reader_integer(file, integer_names[n], &header->integers[n]));
  int64_t frames = header->integers[FRAME_COUNT];
  bool sound = header->integers[HEADER_CHECKSUM] == header_checksum(header) && frames >= 1 &&
               frames < INT_MAX && header->step >= 0 && header->time >= 0;
  return sound ? OK : wrong_checksum(file);
}

static Status check_same_run(const Record *record, const Header *header) {
  Solver *s = record->solver;
  if (s->c.wet_dry == AUTOMATIC) s->c.wet_dry = header->integers[WET_DRY] ? ON : OFF;
  TRY(case_compare(&s->c, header->yaml, SAME_RUN));
  TRY(data_stamp_compare(&s->c, &record->data_files, header->data_files));
  if (s->c.t_end >= header->time) return OK;
  return case_refuse(&s->c, "t_end", "the run has already reached t = %.12g", header->time);
}

static Status read_data(Record *record, const Reader *file, const Header *header) {
  Solver *s = record->solver;
  free(record->frame_times);
  record->frame_count = (int)header->integers[FRAME_COUNT];
  TRY(agree(s->grid.comm, ALLOCATE(record->frame_times, record->frame_count)));
  Layer layers[MAX_LAYERS];
  int count = checkpoint_layers(record, layers);
  Status status = OK;
  for (int n = 0; status == OK && n < count; n++) status = reader_layer(file, &layers[n]);
  TRY(agree(s->grid.comm, status));
  uint64_t checksum = 0;
  TRY(layers_checksum(s->grid.comm, layers, count, &checksum));
  if ((int64_t)checksum != header->integers[DATA_CHECKSUM]) return wrong_checksum(file);
  TRY(ON_FIRST_RANK(s->grid.comm, logs_check_lengths(&s->c, header->integers + LOG_LENGTHS)));
  TRY_MPI(MPI_Bcast(record->frame_times, record->frame_count, MPI_DOUBLE, 0, s->grid.comm));

  memcpy(record->logs.lengths, header->integers + LOG_LENGTHS, sizeof record->logs.lengths);
  record->loop_seconds = 1e-6 * (double)header->integers[LOOP_MICROSECONDS];
  s->retries = header->integers[RETRIES];
  s->step = header->step;
  s->time = header->time;
  return OK;
}

Status checkpoint_read(Record *record, const char *path, bool *damaged) {
  Reader file;
  Header header = {0};
  Status status = reader_open(path, &file);
  if (status == OK) status = read_header(&file, &header);
  status = agree(record->solver->grid.comm, status);
  int sound = file.is_out_of_reach;
  if (MPI_Allreduce(MPI_IN_PLACE, &sound, 1, MPI_INT, MPI_LOR, record->solver->grid.comm) !=
      MPI_SUCCESS)
    sound = true;
  *damaged = status == BAD_INPUT && !sound;
  if (status == OK) status = check_same_run(record, &header);
  if (status == OK) {
    status = read_data(record, &file, &header);
    *damaged = status == BAD_INPUT;
  }
  reader_close(&file);
  free(header.yaml);
  free(header.data_files);
  return status;
}
