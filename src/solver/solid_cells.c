// Which cells are solid, and what may not lie on them.
#include <stdio.h>

#include "case/settings.h"
#include "common/notice.h"
#include "solver/internal.h"

// Interpolation makes a cell solid if any of four values of the raster is not 0.
static Status review_mask(const Solver *s, const Field *mask, const Field *nearest) {
  RasterFile file = s->c.solid->file;
  file.resampling = NEAREST;
  file.may_have_gaps = true;
  TRY(raster_sample(s->grid.comm, &file, &s->c.mesh, s->grid.start, nearest->size,
                    field_at(nearest, 0, 0, 0), nearest->stride, &(FileReport){0}));
  double spread = 0;
  FOR_CELLS (i, j, mask)
    spread += *field_at(mask, 0, i, j) != 0 && *field_at(nearest, 0, i, j) == 0;
  TRY_MPI(MPI_Allreduce(MPI_IN_PLACE, &spread, 1, MPI_DOUBLE, MPI_SUM, s->grid.comm));
  if (spread > 0)
    notice("solid: interpolation makes %.0f cells solid at which the raster is 0, so walls are "
           "thicker and gaps may close. For a mask, give solid.resample: nearest.",
           spread);
  return OK;
}

Status sample_solid(Solver *s) {
  solid_free(&s->solid);
  if (!case_has_solid(&s->c)) return OK;
  const Value *value = s->c.solid;
  Field mask = {0}, nearest = {0};
  Status status = agree(s->grid.comm, solver_field(s, 1, &mask));
  if (status == OK) status = sample_checked(s, value, -INFINITY, &mask, 0);
  s->solid.mask = mask;
  TRY(status);
  if (!value || !value_is_raster(value) || value->file.resampling != BILINEAR || s->c.is_stand_in)
    return OK;
  status = agree(s->grid.comm, solver_field(s, 1, &nearest));
  if (status == OK) status = review_mask(s, &mask, &nearest);
  field_free(&nearest);
  return status;
}

Status refuse_as_solid(const Solver *s, const char *key, const char *cause) {
  if (!s->c.is_stand_in) return case_refuse(&s->c, key, "%s", cause);
  notice("%s has no open cell on the coarser grid that was checked. The run refuses it only if all "
         "its own cells are solid.",
         key);
  return OK;
}

static Status check_gauges(const Solver *s) {
  for (const Gauge *gauge = s->c.gauges; gauge && gauge < s->c.gauges + s->c.gauge_count; gauge++) {
    int at[2];
    if (!solver_own_cell(s, gauge->at, at) || !solver_is_solid(s, at[0], at[1])) continue;
    char cause[MESSAGE_SIZE];
    snprintf(cause, sizeof cause, "it lies in the solid cell at %s: move it into the flow",
             place_of(s, at[0], at[1]));
    TRY(refuse_as_solid(s, member_key("gauges", gauge->name).text, cause));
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
  if (is_open) return OK;
  return refuse_as_solid(s, stretch->key, "all of its cells are solid, so nothing can pass");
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
  if (s->c.solid && counts[0] == 0 && !s->c.is_stand_in)
    notice("solid: it is 0 at the point of every cell, so it has no effect.");
  solid_blank(solid, &s->aux);
  TRY(halo_exchange_once(&s->grid, &solid->mask));
  TRY(build_walls(s));
  for (Side side = 0; side < SIDE_COUNT; side++)
    FOR_STRETCHES (stretch, s->boundary.sides[side].list)
      if (stretch->kind->is_total) TRY(check_stretch(s, side, stretch));
  return agree(s->grid.comm, check_gauges(s));
}
