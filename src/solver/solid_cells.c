// Which cells are solid, and what may not lie on them.
#include "case/settings.h"
#include "common/notice.h"
#include "solver/internal.h"

Status sample_solid(Solver *s) {
  solid_free(&s->solid);
  if (!case_has_solid(&s->c)) return OK;
  Field mask = {0};
  Status status = agree(s->grid.comm, solver_field(s, 1, &mask));
  if (status == OK) status = sample_checked(s, s->c.solid, -INFINITY, &mask, 0);
  s->solid.mask = mask;
  return status;
}

static Status check_gauges(const Solver *s) {
  for (const Gauge *gauge = s->c.gauges; gauge && gauge < s->c.gauges + s->c.gauge_count; gauge++) {
    int at[2];
    if (!solver_own_cell(s, gauge->at, at) || !solver_is_solid(s, at[0], at[1])) continue;
    return case_refuse(&s->c, member_key("gauges", gauge->name).text,
                       "it lies in the solid cell at %s: move it into the flow",
                       place_of(s, at[0], at[1]));
  }
  return OK;
}

// A total that has no cell to pass through would be lost.
static Status check_stretch(const Solver *s, Side side, const Stretch *stretch) {
  const Grid *grid = &s->grid;
  int is_open = false;
  for (int along = 0; along < side_length(grid, side); along++)
    is_open |= is_open_cell_of(&s->boundary, side, stretch, along);
  TRY_MPI(MPI_Allreduce(MPI_IN_PLACE, &is_open, 1, MPI_INT, MPI_LOR, grid->comm));
  return is_open
             ? OK
             : case_refuse(&s->c, stretch->key, "all of its cells are solid, so nothing can pass");
}

Status build_walls(Solver *s) {
  boundary_take_solid(&s->boundary);
  return agree(s->grid.comm, solid_find_walls(&s->solid, s->c.mesh.dim));
}

Status settle_solid(Solver *s) {
  Solid *solid = &s->solid;
  if (!solid->mask.values) return OK;
  double counts[2] = {0}; // by the key, and in all
  FOR_CELLS (i, j, &solid->mask) {
    double *mask = field_at(&solid->mask, 0, i, j);
    counts[0] += *mask != 0;
    counts[1] += *mask = *mask != 0 || isnan(solver_datum(s, i, j));
  }
  TRY_MPI(MPI_Allreduce(MPI_IN_PLACE, counts, 2, MPI_DOUBLE, MPI_SUM, s->grid.comm));
  solid->count = counts[1];
  if (solver_fluid_cells(s) == 0)
    return case_refuse(&s->c, counts[0] > 0 ? "solid" : s->c.aux[0]->key,
                       "every cell is solid, so there is nothing to compute");
  if (s->c.solid && counts[0] == 0)
    notice("solid: it is 0 at the point of every cell, so it has no effect.");
  solid_blank(solid, &s->aux);
  TRY(halo_exchange_once(&s->grid, &solid->mask));
  TRY(build_walls(s));
  for (Side side = 0; side < SIDE_COUNT; side++)
    FOR_STRETCHES (stretch, s->boundary.sides[side].list)
      if (stretch->kind->is_total) TRY(check_stretch(s, side, stretch));
  return agree(s->grid.comm, check_gauges(s));
}
