// gauges.csv: the solution at named points.
#include "common/escape.h"
#include "output/recorder.h"

static bool wanted(const Case *c) { return c->gauge_count > 0; }
static int levels(const Case *c) { return c->equation->level != NULL; }

// The primitive variables, after the level if there is one.
static int values_per_gauge(const Case *c) { return levels(c) + c->equation->count; }
static int sum_count(const Solver *s) { return s->c.gauge_count * values_per_gauge(&s->c); }

static void print_header(FILE *file, const Solver *s) {
  const Case *c = &s->c;
  fputs("time", file);
  for (int n = 0; n < c->gauge_count; n++)
    for (int k = -levels(c); k < c->equation->count; k++) {
      char suffix[64];
      snprintf(suffix, sizeof suffix, "_%s",
               k < 0 ? c->equation->level : c->equation->primitives[k]);
      fputc(',', file);
      print_csv(file, c->gauges[n].name, suffix);
    }
  fputc('\n', file);
}

static void print_row(FILE *file, const Solver *s, const LogRow *row) {
  fprintf(file, "%.17g", row->time);
  for (int n = 0; n < sum_count(s); n++) print_number(file, row->sums[n]);
  fputc('\n', file);
}

// Returns whether the cell holds anything.
static bool read_cell(const Solver *s, int i, int j, double *values) {
  if (solver_is_solid(s, i, j)) return false;
  Point point = solver_point(s, &s->state, i, j);
  values[0] = point.primitives[0] + solver_datum(s, i, j);
  memcpy(values + levels(&s->c), point.primitives, s->state.count * sizeof *values);
  return !point.is_empty;
}

// How far two cells share one level: 1 if what lies above the higher datum is as thick as the step
// between them, and 0 if nothing joins them. Each reading starts with the level and the thickness.
static double connection(const double *a, const double *b) {
  double datums[] = {a[0] - a[1], b[0] - b[1]}, step = fabs(datums[0] - datums[1]);
  double shared = fmin(a[0], b[0]) - fmax(datums[0], datums[1]);
  return shared >= step ? 1 : fmax(shared, 0) / step;
}

// Bilinear between the four nearest points, as far as they are connected with the gauge's own cell.
// The height of a bank is no level, nor is that of a film further down the slope.
static void read_gauge(const Solver *s, const Gauge *gauge, double *values) {
  const Mesh *mesh = &s->c.mesh;
  int own[2], low[] = {0, 0}, count = values_per_gauge(&s->c);
  if (!solver_own_cell(s, gauge->at, own)) return;
  double fraction[] = {0, 0};
  for (int d = 0; d < mesh->dim; d++) {
    double at = (gauge->at[d] - mesh->low[d]) / mesh_spacing(mesh, d) - mesh->offset;
    if (!mesh->periodic[d]) at = fmin(fmax(at, 0), mesh->cells[d] - 1);
    low[d] = (int)floor(at) - s->grid.start[d];
    fraction[d] = at - floor(at);
  }
  if (!read_cell(s, own[0], own[1], values)) return;
  double sums[1 + MAX_FIELDS] = {0}, total = 0, corner[1 + MAX_FIELDS];
  for (int n = 0; n < 4; n++) {
    int right = n % 2, above = n / 2;
    double weight =
        (right ? fraction[0] : 1 - fraction[0]) * (above ? fraction[1] : 1 - fraction[1]);
    if (weight == 0) continue;
    if (solver_is_solid(s, own[0], low[1] + above) && solver_is_solid(s, low[0] + right, own[1]))
      continue; // a diagonal wall lies between them
    if (!read_cell(s, low[0] + right, low[1] + above, corner)) continue;
    if (levels(&s->c)) weight *= connection(values, corner);
    for (int k = 0; k < count; k++) sums[k] += weight * corner[k];
    total += weight;
  }
  for (int k = 0; total > 0 && k < count; k++) values[k] = sums[k] / total;
}

// A gauge is read by the one rank that owns its cell, and is zero on the others. So a sum over the
// ranks gathers the gauges without changing a bit.
static void measure(const Solver *s, double *values) {
  for (int n = 0; n < s->c.gauge_count; n++)
    read_gauge(s, &s->c.gauges[n], values + n * values_per_gauge(&s->c));
}

const Recorder GAUGES = {
    {"gauges", .is_wanted = wanted}, sum_count, measure, print_header, .print_row = print_row};
