// budget.csv: the change of each H_m in a step, and the terms that make it up.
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

static void print_row(FILE *file, const Solver *s, const LogRow *row) {
  if (row->step == 0) return;
  const Mesh *mesh = &s->c.mesh;
  const Measured *all = (const Measured *)row->sums;
  double volume = mesh_cell_count(mesh) * mesh_cell_volume(mesh);
  fprintf(file, "%ld,%.17g", row->step, row->time);
  for (int m = 0; m < 2 * mesh->dim; m++) {
    print_number(file, entropy_of_sums(mesh, row->lambda, &all->sums, 1 + m).signed_error * volume);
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
    {"budget", KEYS, wanted, NULL}, sum_count, measure, print_header, .print_row = print_row};
