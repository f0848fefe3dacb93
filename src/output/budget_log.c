// budget.csv: the change of each H_m in a step, and the terms that make it up.
#include "common/notice.h"
#include "output/recorder.h"

typedef struct {
  Sums sums;
  Budget budget;
} Measured;

static bool wanted(const Case *c) { return c->budget; }
static int sum_count(UNUSED const Solver *s) { return sizeof(Measured) / sizeof(double); }
static void measure(const Solver *s, double *sums) {
  *(Measured *)sums = (Measured){s->sums, s->budget};
}

// The force and the sources have columns only in a case that has sources.
static const char *term_name(const Solver *s, int term) {
  if (term >= FIRST_SOURCE + s->sources.count || s->sources.count == 0) return NULL;
  return term == FORCE ? s->model.force : s->sources.of[term - FIRST_SOURCE].source->feature.name;
}

static void print_header(FILE *file, const Solver *s) {
  fputs("step,time", file);
  for (int m = 1; m <= 2 * s->c.mesh.dim; m++)
    fprintf(file, ",H%d_change,H%d_boundary,H%d_production,H%d_exchange", m, m, m, m);
  for (int m = 1; m <= 2 * s->c.mesh.dim; m++)
    for (int term = FORCE; term < MAX_TERMS; term++)
      if (term_name(s, term)) fprintf(file, ",H%d_%s", m, term_name(s, term));
  fputc('\n', file);
}

// Of η, over the run. TURNOVER is the absolute change of each cell in each step.
enum { CHANGE, LISTED, LISTED_SIZE, TURNOVER, TOTAL_COUNT };

static void add_to_totals(const Mesh *mesh, const LogRow *row) {
  const Measured *all = (const Measured *)row->sums;
  row->totals[CHANGE] += all->sums.change[0] * mesh_cell_volume(mesh);
  row->totals[TURNOVER] += all->sums.absolute_change[0] * mesh_cell_volume(mesh);
  for (int term = 0; term < MAX_TERMS; term++) {
    double sum = 0;
    for (int m = 0; m < 2 * mesh->dim; m++) sum += all->budget.of[term][m];
    row->totals[LISTED] += sum;
    row->totals[LISTED_SIZE] += fabs(sum);
  }
}

// Under a conserving scheme the time error is all of the change, but far below the turnover.
static void conclude(UNUSED const Solver *s, const double *totals) {
  double rest = totals[CHANGE] - totals[LISTED];
  if (fabs(rest) > 0.05 * totals[LISTED_SIZE] && fabs(rest) > 1e-3 * totals[TURNOVER] &&
      totals[LISTED_SIZE] > 1e-9 * totals[TURNOVER])
    notice("the budget does not close: the entropy changed by %.3g, but the terms of budget.csv "
           "sum to %.3g. The rest is the error of the time scheme. A smaller cfl lessens it, and "
           "-time_scheme relaxation closes the budget.",
           totals[CHANGE], totals[LISTED]);
}

static void print_row(FILE *file, const Solver *s, const LogRow *row) {
  if (row->step == 0) return;
  const Mesh *mesh = &s->c.mesh;
  add_to_totals(mesh, row);
  const Measured *all = (const Measured *)row->sums;
  double volume = solver_fluid_cells(s) * mesh_cell_volume(mesh);
  fprintf(file, "%ld,%.17g", row->step, row->time);
  for (int m = 0; m < 2 * mesh->dim; m++) {
    print_number(file, entropy_of_sums(s, row->lambda, &all->sums, 1 + m).signed_error * volume);
    for (int term = 0; term < FORCE; term++) print_number(file, all->budget.of[term][m]);
  }
  for (int m = 0; m < 2 * mesh->dim; m++)
    for (int term = FORCE; term < MAX_TERMS; term++)
      if (term_name(s, term)) print_number(file, all->budget.of[term][m]);
  fputc('\n', file);
}

static const Key KEYS[] = {
    {"budget", &BOOLEAN_KEY, "write budget.csv", MEMBER(budget), RUN, "false", .before = "gauges"},
    {0}};

const Recorder BUDGET_LOG = {
    {"budget", KEYS, wanted, NULL}, sum_count,           measure, print_header, print_row,
    .total_count = TOTAL_COUNT,     .conclude = conclude};
