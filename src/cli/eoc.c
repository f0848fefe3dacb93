// kinflux eoc: one case on a series of grids, against its exact solution or a finer run.
#include <unistd.h>

#include "analysis/fine_run.h"
#include "cli/commands.h"
#include "common/memory.h"
#include "output/eoc_table.h"
#include "output/folder.h"
#include "output/frames.h"

typedef struct {
  const Case *c;
  Exact *exact;
  Path reference; // a frame, unless it is empty
  Mesh fine;
  int reference_cells; // if the study makes that frame itself
  EocTable table;
  int lock;
} Study;

static int compare_ints(const void *a, const void *b) {
  return (*(const int *)a > *(const int *)b) - (*(const int *)a < *(const int *)b);
}

static Status parse_sizes(const char *text, EocTable *table) {
  if (!text) return FAIL(BAD_INPUT, "eoc needs the cells along x of each grid: -sizes 32,64,128");
  for (bool more = true; more; text++) {
    char word[64];
    int length = (int)strcspn(text, ",");
    snprintf(word, sizeof word, "%.*s", length, text);
    if (table->count == MAX_SIZES)
      return FAIL(BAD_INPUT, "option -sizes: give at most %d", MAX_SIZES);
    TRY(parse_count("sizes", word, REACH, &table->cells[table->count++]));
    text += length;
    more = *text == ',';
  }
  qsort(table->cells, table->count, sizeof(int), compare_ints);
  for (int n = 1; n < table->count; n++)
    if (table->cells[n] == table->cells[n - 1])
      return FAIL(BAD_INPUT, "option -sizes: %d is given twice", table->cells[n]);
  return OK;
}

// The cells keep the shape that they have in the case. Nothing is recorded, so no gauge can be
// refused for lying in a coarse solid cell.
static Case case_of_size(const Case *c, int cells) {
  Case sized = *c;
  double rows = round((double)cells * c->mesh.cells[1] / c->mesh.cells[0]);
  sized.mesh.cells[0] = cells;
  if (c->mesh.dim == 2) sized.mesh.cells[1] = (int)fmin(fmax(REACH, rows), INT_MAX);
  record_nothing_optional(&sized);
  sized.gauge_count = 0;
  return sized;
}

static Status choose_reference(Study *study, const char *given) {
  const Case *c = study->c;
  EocTable *table = &study->table;
  if (!given) {
    TRY(exact_create(c, &study->exact));
    snprintf(table->against, sizeof table->against, "the exact solution");
    if (study->exact) return OK;
    return FAIL(BAD_INPUT,
                "%s has no `exact` solution: give -reference 512, or -reference FRAME.h5", c->name);
  }
  bool is_stored = true;
  snprintf(study->reference.text, sizeof study->reference.text, "%s", given);
  if (strspn(given, "0123456789.e^*+-") == strlen(given)) {
    int cells = 0;
    TRY(parse_count("reference", given, REACH, &cells));
    study->reference = path_in(c->output, "reference.h5");
    study->fine = case_of_size(c, cells).mesh;
    is_stored = c->resume && file_exists(study->reference.text);
    TRY_MPI(MPI_Bcast(&is_stored, 1, MPI_C_BOOL, 0, MPI_COMM_WORLD));
    study->reference_cells = is_stored ? 0 : cells;
  }
  int wanted = study->fine.cells[0];
  if (is_stored && fine_run_open(MPI_COMM_WORLD, c, study->reference.text, &study->fine) != OK)
    return FAIL(BAD_INPUT, "option -reference: %s", failure_message());
  if (wanted && study->fine.cells[0] != wanted)
    return FAIL(BAD_INPUT, "option -reference: %s has %d cells along x", study->reference.text,
                study->fine.cells[0]);
  snprintf(table->against, sizeof table->against, "a run on %s cells",
           extent_of(c->mesh.dim, study->fine.cells).text);
  Mesh finest = case_of_size(c, table->cells[table->count - 1]).mesh;
  if (study->fine.cells[0] > finest.cells[0] && study->fine.cells[1] >= finest.cells[1]) return OK;
  return FAIL(BAD_INPUT, "option -reference: %s is not finer than the size %d", table->against,
              finest.cells[0]);
}

static Status check_folder(const Study *study) {
  const Case *c = study->c;
  bool taken = file_exists(path_in(c->output, EOC_FILE).text) ||
               (study->reference_cells && file_exists(study->reference.text));
  if (!taken || c->overwrite || c->resume) return OK;
  return case_refuse(
      c, "output", "%s already holds a study: give -overwrite true or another -output", c->output);
}

static Status store_reference(const Study *study, Solver *s) {
  Record record;
  Status status = record_create(s, &record);
  if (status == OK) status = record_take_case(&record);
  if (status == OK) status = frame_write(&record, study->reference.text);
  record_free(&record);
  return status;
}

static Status measure_errors(const Study *study, Solver *s, Errors *errors) {
  if (!study->exact)
    TRY(agree(s->grid.comm,
              fine_run_fill(s, study->reference.text, &study->fine, solver_scratch(s))));
  TRY(errors_against(s, study->exact, solver_scratch(s), errors));
  for (int k = 0; k < ERROR_ROWS; k++)
    if (errors->known[k]) return OK;
  return FAIL(BAD_INPUT, "%s is not finite everywhere at t = %.9g", study->table.against, s->time);
}

// With no errors to measure, the run is the reference.
static Status run_on(MPI_Comm comm, const Study *study, const Case *c, Errors *errors) {
  Solver s;
  Status status = solver_create(comm, c, &s);
  if (status == OK) status = solver_set_initial(&s);
  if (status == OK) status = solver_start(&s, true);
  if (status == OK) status = solver_advance(&s, c->t_end);
  if (status == OK)
    status = errors ? measure_errors(study, &s, errors) : store_reference(study, &s);
  if (status == OK)
    say("%s%s cells: %ld steps%s\n", errors ? "" : "reference on ",
        extent_of(c->mesh.dim, c->mesh.cells).text, s.step,
        !errors || study->exact                      ? ""
        : fine_run_uses_block_means(c, &study->fine) ? ", against block means"
                                                     : ", against interpolated values");
  solver_destroy(&s);
  return status;
}

// A coarse grid runs on as many of the ranks as it can take. Rank 0 is always one of them.
static Status run_size(const Study *study, int cells, Errors *errors) {
  Case c = case_of_size(study->c, cells);
  int rank = rank_of(MPI_COMM_WORLD), ranks = grid_most_ranks(&c.mesh, size_of(MPI_COMM_WORLD));
  MPI_Comm comm = MPI_COMM_NULL;
  TRY_MPI(MPI_Comm_split(MPI_COMM_WORLD, rank < ranks ? 0 : MPI_UNDEFINED, rank, &comm));
  Status status = OK;
  if (comm != MPI_COMM_NULL) {
    status = run_on(comm, study, &c, errors);
    TRY_MPI(MPI_Comm_free(&comm));
  }
  status = agree(MPI_COMM_WORLD, status);
  return status == OK ? OK : FAIL(status, "size %d: %s", cells, failure_message());
}

static Status run_study(Study *study, const CommandOptions *options) {
  const Case *c = study->c;
  EocTable *table = &study->table;
  TRY(parse_sizes(options->sizes, table));
  TRY(agree(MPI_COMM_WORLD, choose_reference(study, options->reference)));
  TRY(ON_FIRST_RANK(MPI_COMM_WORLD, check_folder(study)));
  TRY(ON_FIRST_RANK(MPI_COMM_WORLD, folder_lock(c->output, &study->lock)));
  if (study->reference_cells) TRY(run_size(study, study->reference_cells, NULL));
  for (int n = 0; n < table->count; n++) TRY(run_size(study, table->cells[n], &table->errors[n]));
  say("\n");
  if (rank_of(MPI_COMM_WORLD) == 0) eoc_print(stdout, table);
  TRY(ON_FIRST_RANK(MPI_COMM_WORLD, eoc_write(table, c->output)));
  say("The tables are in %s\n", c->output);
  return OK;
}

Status eoc_command(const Case *c, const CommandOptions *options) {
  Study study = {.c = c, .table.c = c, .lock = -1};
  Status status = run_study(&study, options);
  folder_unlock(study.lock);
  exact_destroy(study.exact);
  return status;
}
