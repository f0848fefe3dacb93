#include "output/logs.h"

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/memory.h"
#include "output/folder.h"
#include "output/gauges.h"

static Path log_path(const Case *c, Log log) {
  static const char *const names[] = {ENTROPY_FILE, BUDGET_FILE, GAUGES_FILE};
  return path_in(c->output, names[log]);
}

static bool is_wanted(const Case *c, Log log) {
  return log == ENTROPY_LOG || (log == BUDGET_LOG ? c->budget : c->gauge_count > 0);
}

static int sum_count(const Case *c) {
  return (int)(sizeof(LogSums) / sizeof(double)) + gauge_value_count(c);
}

static bool has_positive(const Case *c) { return c->equation->positive[0]; }
static bool has_sources(const Case *c) {
  return map_is_given(&c->bed) || map_is_given(&c->manning);
}

// Adding zero turns -0 into 0, as the sum over several ranks does.
static void print_number(FILE *file, double value) { fprintf(file, ",%.17g", value + 0.0); }

static void print_entropy_header(FILE *file, const Case *c) {
  fputs("step,time,dt,lambda,eta,eta_signed,eta_absolute", file);
  for (int m = 1; m <= 2 * c->mesh.dim; m++) fprintf(file, ",H%d,H%d_signed,H%d_absolute", m, m, m);
  for (int k = 0; k < c->equation->count; k++)
    if (field_is_shown(c->equation, c->mesh.dim, k))
      fprintf(file, ",total_%s", c->equation->fields[k]);
  if (has_positive(c)) fputs(",least", file);
  for (int k = 0; k < c->equation->count; k++)
    if (c->equation->positive[k]) fprintf(file, "_%s", c->equation->primitives[k]);
}

static void print_entropy_row(FILE *file, const Case *c, const Logs *logs,
                              const KinfluxEntropy *entropies) {
  fprintf(file, "%ld,%.17g,%.17g,%.17g", logs->step, logs->time, logs->dt, logs->lambda);
  for (int n = 0; n <= 2 * c->mesh.dim; n++) {
    print_number(file, entropies[n].total);
    print_number(file, entropies[n].signed_error);
    print_number(file, entropies[n].absolute_error);
  }
  for (int k = 0; k < c->equation->count; k++)
    if (field_is_shown(c->equation, c->mesh.dim, k))
      print_number(file, logs->sums->sums.conserved[k] * mesh_cell_volume(&c->mesh));
  if (has_positive(c)) print_number(file, logs->least_positive);
}

static void print_budget_header(FILE *file, const Case *c) {
  fputs("step,time", file);
  for (int m = 1; m <= 2 * c->mesh.dim; m++)
    fprintf(file, ",H%d_change,H%d_boundary,H%d_production,H%d_exchange", m, m, m, m);
  for (int m = 1; has_sources(c) && m <= 2 * c->mesh.dim; m++)
    fprintf(file, ",H%d_bed,H%d_friction", m, m);
}

static void print_budget_row(FILE *file, const Case *c, const Logs *logs,
                             const KinfluxEntropy *entropies) {
  const Budget *budget = &logs->sums->budget;
  double volume = mesh_cell_count(&c->mesh) * mesh_cell_volume(&c->mesh);
  fprintf(file, "%ld,%.17g", logs->step, logs->time);
  for (int m = 0; m < 2 * c->mesh.dim; m++) {
    print_number(file, entropies[1 + m].signed_error * volume);
    print_number(file, budget->boundary[m]);
    print_number(file, budget->production[m]);
    print_number(file, budget->exchange[m]);
  }
  for (int m = 0; has_sources(c) && m < 2 * c->mesh.dim; m++) {
    print_number(file, budget->bed[m]);
    print_number(file, budget->friction[m]);
  }
}

static void print_gauge_row(FILE *file, const Case *c, const Logs *logs) {
  fprintf(file, "%.17g", logs->time);
  for (int n = 0; n < gauge_value_count(c); n++) print_number(file, logs->sums->gauges[n]);
}

static void print_rows(Logs *logs, const Case *c) {
  KinfluxEntropy entropies[1 + MAX_VELOCITIES];
  entropies_of_sums(&c->mesh, logs->lambda, &logs->sums->sums, entropies);
  for (Log log = 0; log < LOG_COUNT; log++) {
    FILE *file = logs->files[log];
    if (!file || (log == BUDGET_LOG && logs->step == 0)) continue;
    if (log == ENTROPY_LOG) print_entropy_row(file, c, logs, entropies);
    if (log == BUDGET_LOG) print_budget_row(file, c, logs, entropies);
    if (log == GAUGE_LOG) print_gauge_row(file, c, logs);
    fputc('\n', file);
    if (ferror(file) && !logs->errors[log]) logs->errors[log] = errno ? errno : EIO;
  }
}

Status logs_check_lengths(const Case *c, const int64_t lengths[LOG_COUNT]) {
  for (Log log = 0; log < LOG_COUNT; log++) {
    struct stat file;
    if (lengths[log] > 0 &&
        (stat(log_path(c, log).text, &file) != 0 || file.st_size < lengths[log]))
      return FAIL(BAD_INPUT, "%s lacks rows from before the checkpoint", log_path(c, log).text);
  }
  return OK;
}

static Status open_files(Logs *logs, const Case *c) {
  static void (*const print_header[])(FILE *, const Case *) = {
      print_entropy_header, print_budget_header, print_gauge_header};
  logs->sums = calloc(1, sizeof(LogSums) + gauge_value_count(c) * sizeof(double));
  if (!logs->sums) return OUT_OF_MEMORY;
  for (Log log = 0; logs->is_first_rank && log < LOG_COUNT; log++) {
    if (!is_wanted(c, log)) continue;
    FILE *file = logs->files[log] = fopen(log_path(c, log).text, "a");
    if (!file || ftruncate(fileno(file), logs->lengths[log]) != 0)
      return write_failed(log_path(c, log).text);
    if (logs->lengths[log] > 0) continue;
    print_header[log](file, c);
    fputc('\n', file);
  }
  return OK;
}

Status logs_open(Logs *logs, const Solver *s) {
  logs->is_first_rank = rank_of(s->grid.comm) == 0;
  return agree(s->grid.comm, open_files(logs, &s->c));
}

static Status finish_row(Logs *logs, Solver *s) {
  if (!logs->in_flight) return OK;
  logs->in_flight = false;
  profile_begin(&s->profile, REDUCTIONS);
  TRY_MPI(MPI_Wait(&logs->request, MPI_STATUS_IGNORE));
  profile_end(&s->profile, REDUCTIONS);
  profile_begin(&s->profile, OUTPUT);
  if (logs->is_first_rank) print_rows(logs, &s->c);
  profile_end(&s->profile, OUTPUT);
  return OK;
}

Status logs_add(Logs *logs, Solver *s) {
  TRY(finish_row(logs, s));
  logs->step = s->step;
  logs->time = s->time;
  logs->dt = s->dt;
  logs->lambda = s->method.velocities.lambda;
  logs->least_positive = s->least_positive;
  logs->sums->sums = s->sums;
  logs->sums->budget = s->budget;
  read_gauges(s, logs->sums->gauges);
  profile_begin(&s->profile, REDUCTIONS);
  TRY_MPI(MPI_Iallreduce(MPI_IN_PLACE, logs->sums, sum_count(&s->c), MPI_DOUBLE, MPI_SUM,
                         s->grid.comm, &logs->request));
  profile_end(&s->profile, REDUCTIONS);
  logs->in_flight = true;
  return OK;
}

bool logs_failed(const Logs *logs) {
  bool failed = false;
  for (Log log = 0; log < LOG_COUNT; log++) failed |= logs->errors[log] != 0;
  return failed;
}

static Status flush_files(Logs *logs, const Case *c) {
  for (Log log = 0; log < LOG_COUNT; log++) {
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

void logs_close(Logs *logs) {
  if (logs->in_flight) (void)MPI_Wait(&logs->request, MPI_STATUS_IGNORE);
  for (Log log = 0; log < LOG_COUNT; log++)
    if (logs->files[log]) fclose(logs->files[log]);
  free(logs->sums);
  *logs = (Logs){0};
}
