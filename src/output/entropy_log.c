// entropy.csv: η, each H_m and the conserved fields, summed over the domain.
#include "output/recorder.h"

static int sum_count(UNUSED const Solver *s) { return sizeof(Sums) / sizeof(double); }
static void measure(const Solver *s, double *sums) { memcpy(sums, &s->sums, sizeof s->sums); }

static void print_header(FILE *file, const Solver *s) {
  const Equation *equation = s->c.equation;
  fputs("step,time,dt,lambda,eta,eta_signed,eta_absolute", file);
  for (int m = 1; m <= 2 * s->c.mesh.dim; m++)
    fprintf(file, ",H%d,H%d_signed,H%d_absolute", m, m, m);
  for (int k = 0; k < equation->count; k++)
    if (field_is_shown(equation, s->c.mesh.dim, k)) fprintf(file, ",total_%s", equation->fields[k]);
  if (equation->positive[0]) fputs(",least", file);
  for (int k = 0; k < equation->count; k++)
    if (equation->positive[k]) fprintf(file, "_%s", equation->primitives[k]);
  fputc('\n', file);
}

static void print_row(FILE *file, const Solver *s, const LogRow *row) {
  const Mesh *mesh = &s->c.mesh;
  const Sums *sums = (const Sums *)row->sums;
  fprintf(file, "%ld,%.17g,%.17g,%.17g", row->step, row->time, row->dt, row->lambda);
  for (int n = 0; n <= 2 * mesh->dim; n++) {
    Entropy entropy = entropy_of_sums(s, row->lambda, sums, n);
    print_number(file, entropy.total);
    print_number(file, entropy.signed_error);
    print_number(file, entropy.absolute_error);
  }
  for (int k = 0; k < s->c.equation->count; k++)
    if (field_is_shown(s->c.equation, mesh->dim, k))
      print_number(file, sums->conserved[k] * mesh_cell_volume(mesh));
  if (s->c.equation->positive[0]) print_number(file, row->least_positive);
  fputc('\n', file);
}

const Recorder ENTROPY_LOG = {
    {.name = "entropy"}, sum_count, measure, print_header, .print_row = print_row};
