#include "output/logs.h"

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/memory.h"
#include "output/folder.h"
#include "solver/stepper.h"

static const Recorder *recorder_of(const Case *c, int log) {
  return c->module->tables.recorders[log];
}
static Path log_path(const Case *c, int log) {
  return path_in(c->output, log_name(recorder_of(c, log)).text);
}

static void print_rows(Logs *logs, const Solver *s) {
  for (int log = 0; log < MAX_ROWS; log++) {
    FILE *file = logs->files[log];
    if (!file) continue;
    logs->row.sums = logs->sums + logs->starts[log];
    logs->row.totals = logs->totals[log];
    recorder_of(&s->c, log)->print_row(file, s, &logs->row);
    if (ferror(file) && !logs->errors[log]) logs->errors[log] = errno ? errno : EIO;
  }
}

Status logs_check_lengths(const Case *c, const int64_t lengths[MAX_ROWS]) {
  for (int log = 0; log < MAX_ROWS; log++) {
    struct stat file;
    if (lengths[log] > 0 &&
        (stat(log_path(c, log).text, &file) != 0 || file.st_size < lengths[log]))
      return FAIL(BAD_INPUT, "%s lacks rows from before the checkpoint", log_path(c, log).text);
  }
  return OK;
}

Status logs_add_meters(Logs *logs, Solver *s) {
  for (int log = 0; recorder_of(&s->c, log); log++) {
    const Recorder *recorder = recorder_of(&s->c, log);
    if (!recorder->add_meters || !is_wanted(&recorder->feature, &s->c)) continue;
    if (s->stepper->populations)
      return case_refuse(&s->c, recorder->feature.name,
                         "this model has no numerical flux to measure");
    TRY(recorder->add_meters(s, &logs->first_meters[log]));
  }
  return OK;
}

static Status open_file(Logs *logs, const Solver *s, int log) {
  FILE *file = logs->files[log] = fopen(log_path(&s->c, log).text, "a");
  if (!file || ftruncate(fileno(file), logs->lengths[log]) != 0)
    return write_failed(log_path(&s->c, log).text);
  if (logs->lengths[log] == 0) recorder_of(&s->c, log)->print_header(file, s);
  return OK;
}

static Status open_files(Logs *logs, const Solver *s) {
  for (int log = 0; log < MAX_ROWS; log++) {
    const Recorder *recorder = recorder_of(&s->c, log);
    bool is_kept = recorder && recorder->print_row && is_wanted(&recorder->feature, &s->c);
    logs->starts[log + 1] = logs->starts[log] + (is_kept ? recorder->sum_count(s) : 0);
    if (is_kept && rank_of(s->grid.comm) == 0) TRY(open_file(logs, s, log));
  }
  return ALLOCATE(logs->sums, logs->starts[MAX_ROWS]);
}

Status logs_open(Logs *logs, const Solver *s) { return agree(s->grid.comm, open_files(logs, s)); }

static Status finish_row(Logs *logs, Solver *s) {
  if (!logs->in_flight) return OK;
  logs->in_flight = false;
  TIMED(s, REDUCTIONS, TRY_MPI(MPI_Wait(&logs->request, MPI_STATUS_IGNORE)));
  TIMED(s, OUTPUT, print_rows(logs, s));
  return OK;
}

Status logs_add(Logs *logs, Solver *s) {
  TRY(finish_row(logs, s));
  logs->row = (LogRow){s->step,
                       s->time,
                       s->dt,
                       s->method.velocities.lambda,
                       .least_positive = s->least_positive,
                       .meter_scale = s->meters.scale};
  memset(logs->sums, 0, logs->starts[MAX_ROWS] * sizeof *logs->sums);
  for (int log = 0; log < MAX_ROWS; log++) {
    if (logs->starts[log + 1] == logs->starts[log]) continue;
    const Recorder *recorder = recorder_of(&s->c, log);
    double *sums = logs->sums + logs->starts[log];
    if (recorder->measure) recorder->measure(s, sums);
    if (recorder->read_meters) recorder->read_meters(s, logs->first_meters[log], sums);
  }
  TIMED(s, REDUCTIONS,
        TRY_MPI(MPI_Iallreduce(MPI_IN_PLACE, logs->sums, logs->starts[MAX_ROWS], MPI_DOUBLE,
                               MPI_SUM, s->grid.comm, &logs->request)));
  logs->in_flight = true;
  return OK;
}

bool logs_failed(const Logs *logs) {
  bool failed = false;
  for (int log = 0; log < MAX_ROWS; log++) failed |= logs->errors[log] != 0;
  return failed;
}

static Status flush_files(Logs *logs, const Case *c) {
  for (int log = 0; log < MAX_ROWS; log++) {
    FILE *file = logs->files[log];
    struct stat now;
    if (!file) continue;
    errno = logs->errors[log];
    if (errno || fflush(file) != 0 || (fsync(fileno(file)) != 0 && errno != EINVAL) ||
        fstat(fileno(file), &now) != 0)
      return write_failed(log_path(c, log).text);
    logs->lengths[log] = now.st_size;
  }
  return OK;
}

Status logs_flush(Logs *logs, Solver *s) {
  TRY(finish_row(logs, s));
  return agree(s->grid.comm, flush_files(logs, &s->c));
}

void logs_conclude(const Logs *logs, const Solver *s) {
  for (int log = 0; log < MAX_ROWS; log++)
    if (logs->files[log] && recorder_of(&s->c, log)->conclude)
      recorder_of(&s->c, log)->conclude(s, logs->totals[log]);
}

void logs_close(Logs *logs) {
  if (logs->in_flight) (void)MPI_Wait(&logs->request, MPI_STATUS_IGNORE);
  for (int log = 0; log < MAX_ROWS; log++)
    if (logs->files[log]) fclose(logs->files[log]);
  free(logs->sums);
  *logs = (Logs){0};
}
