#include "output/gauges.h"

#include "common/memory.h"
#include "output/escape.h"

// The primitive variables, after the surface if there is one.
static int values_per_gauge(const Case *c) {
  return is_shallow_water(c->equation) + c->equation->count;
}

int gauge_value_count(const Case *c) { return c->gauge_count * values_per_gauge(c); }

void print_gauge_header(FILE *file, const Case *c) {
  fputs("time", file);
  for (int n = 0; n < c->gauge_count; n++)
    for (int k = -is_shallow_water(c->equation); k < c->equation->count; k++) {
      char suffix[64];
      snprintf(suffix, sizeof suffix, "_%s", k < 0 ? "surface" : c->equation->primitives[k]);
      fputc(',', file);
      print_csv(file, c->gauges[n].name, suffix);
    }
}

// Returns whether the cell is wet.
static bool read_cell(const Solver *s, int i, int j, double *values) {
  Point point = solver_point(s, &s->state, i, j);
  bool is_water = is_shallow_water(s->c.equation);
  values[0] = point.primitives[0] + solver_bed(s, i, j);
  memcpy(values + is_water, point.primitives, s->state.count * sizeof *values);
  return !is_water || point.primitives[0] > s->method.physics.dry_depth;
}

// Bilinear between the four nearest points. Dry cells are left out, since the height of a bank is
// no water level; a gauge whose own cell is dry reads that cell.
static void read_gauge(const Solver *s, const Gauge *gauge, double *values) {
  const Mesh *mesh = &s->c.mesh;
  int own[] = {0, 0}, low[] = {0, 0}, count = values_per_gauge(&s->c);
  double fraction[] = {0, 0};
  for (int d = 0; d < mesh->dim; d++) {
    double at = (gauge->at[d] - mesh->low[d]) / mesh_spacing(mesh, d) - mesh->offset;
    if (mesh->sides[2 * d] != PERIODIC) at = fmin(fmax(at, 0), mesh->cells[d] - 1);
    own[d] = clamp_int((int)floor(at + 0.5), 0, mesh->cells[d] - 1) - s->grid.start[d];
    if (own[d] < 0 || own[d] >= s->grid.size[d]) return;
    low[d] = (int)floor(at) - s->grid.start[d];
    fraction[d] = at - floor(at);
  }
  if (!read_cell(s, own[0], own[1], values)) return;
  double sums[1 + MAX_FIELDS] = {0}, total = 0, corner[1 + MAX_FIELDS];
  for (int n = 0; n < 4; n++) {
    int right = n % 2, above = n / 2;
    double weight =
        (right ? fraction[0] : 1 - fraction[0]) * (above ? fraction[1] : 1 - fraction[1]);
    if (weight == 0 || !read_cell(s, low[0] + right, low[1] + above, corner)) continue;
    for (int k = 0; k < count; k++) sums[k] += weight * corner[k];
    total += weight;
  }
  for (int k = 0; total > 0 && k < count; k++) values[k] = sums[k] / total;
}

void read_gauges(const Solver *s, double *values) {
  memset(values, 0, gauge_value_count(&s->c) * sizeof *values);
  for (int n = 0; n < s->c.gauge_count; n++)
    read_gauge(s, &s->c.gauges[n], values + n * values_per_gauge(&s->c));
}
