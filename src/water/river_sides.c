// The kinds of side through which a river enters and leaves. Each imposes its flux, and continues
// the slope of the bed, so that the edge cell feels all of its gravity.
#include "water/ghost_water.h"
#include "water/water.h"

// The ghost cell keeps the depth that the bed gives it, unless the discharge needs more.
static void impose(const Ghost *ghost, double discharge, double least_depth, double *U) {
  Water edge = water_of(ghost, ghost->edge);
  double h = fmax(continued_water(ghost).h, least_depth);
  set_water(
      ghost,
      (Water){h, h > 0 || isnan(discharge) ? discharge / h : 0, discharge > 0 ? 0 : edge.along}, U);
}

// On a steep bed the water enters as fast as it runs in the edge cell.
static void enter(const Ghost *ghost, double discharge, double *U) {
  Water edge = water_of(ghost, ghost->edge),
        water = water_with_discharge(g(ghost), edge, discharge);
  if (discharge < 0) discharge = water.h * water.inward;
  double least = critical_depth(g(ghost), discharge);
  if (discharge > 0 && surface_rise(ghost) > 0 && edge.inward > 0)
    least = fmin(least, discharge / edge.inward);
  impose(ghost, discharge, least, U);
}

static void discharge_ghost(const Ghost *ghost, double *U) { enter(ghost, ghost->values[0], U); }

static void inflow_ghost(const Ghost *ghost, double *U) {
  const Boundary *boundary = ghost->boundary;
  const int along = 1 - (int)ghost->side / 2;
  double share =
      boundary->sides[ghost->side].shares[grid_cell(boundary->grid, along, ghost->along)];
  enter(ghost, share * ghost->values[0] / boundary->method->spacing[along], U);
}

// The conveyance of a cell is h^(5/3)/n. The depths are those below one level, the mean over the
// deep cells, since a cell that drew more for being a little higher would rise further. A film that
// lies below that level, as behind a levee, counts for little more than it is.
static void share_by_conveyance(const Boundary *boundary, Side side, const Stretch *stretch) {
  const BoundarySide *own = &boundary->sides[side];
  const double dry = dry_depth(&boundary->method->physics), *h = own->edge;
  const int cells = own->initial.size[0];
  double(*values)[REACH][MAX_FIELDS] = boundary->values[boundary->latest].of[side];
  double lowest = INFINITY, above_lowest = 0, weights = 0, total = 0;
  bool is_rough = true;
  for (int cell = 0; cell < cells; cell++) {
    if (stretch_at(own, cell) != stretch || isnan(h[cell])) continue;
    lowest = fmin(lowest, initial_edge(boundary, side, cell).aux[BED]);
    is_rough &= values[cell][0][1] > 0;
  }
  for (int cell = 0; cell < cells; cell++) {
    if (stretch_at(own, cell) != stretch || !(h[cell] > dry)) continue;
    above_lowest +=
        square(h[cell]) * (h[cell] + (initial_edge(boundary, side, cell).aux[BED] - lowest));
    weights += square(h[cell]);
  }
  for (int cell = 0; cell < cells; cell++) {
    if (stretch_at(own, cell) != stretch) continue;
    double bed = initial_edge(boundary, side, cell).aux[BED] - lowest;
    double depth = isnan(h[cell]) ? 0
                   : weights > 0  ? fmin(height_above(above_lowest / weights, bed), 2 * h[cell])
                                  : bed < 1e-9;
    total += own->shares[cell] = depth * cbrt(square(depth)) / (is_rough ? values[cell][0][1] : 1);
  }
  for (int cell = 0; cell < cells; cell++)
    if (stretch_at(own, cell) == stretch && total > 0) own->shares[cell] /= total;
}

// Water that leaves faster than its waves takes no condition, and no other can pass critical flow.
static void leave(const Ghost *ghost, double wanted, double *U) {
  Water edge = water_of(ghost, ghost->edge);
  double h = edge.h > dry_depth(physics_of(ghost)) ? edge.h : 0, own = -h * edge.inward,
         critical = h * sqrt(g(ghost) * h);
  double discharge = own >= critical ? own : fmin(wanted, critical);
  impose(ghost, -discharge, fmin(critical_depth(g(ghost), discharge), h), U);
}

static void normal_ghost(const Ghost *ghost, double *U) {
  const double h = ghost->edge[0], slope = ghost->values[0], manning = ghost->values[1];
  leave(ghost, h * cbrt(h * h) * sqrt(slope) / manning, U);
}

// At a brink the flow is critical, with c = (u + 2c_edge)/3. It draws the surface down over a
// length of about h/|∇b|, so where that is less than a cell, the cell runs off as it is.
static void free_ghost(const Ghost *ghost, double *U) {
  const Water edge = water_of(ghost, ghost->edge);
  const double c = fmax(2 * sqrt(g(ghost) * edge.h) - edge.inward, 0) / 3,
               at_brink = c * c * c / g(ghost);
  const double own = fmax(-edge.h * edge.inward, 0), fall = -surface_rise(ghost);
  const double unresolved = fall > 0 ? fmin(fall / edge.h, 1) : 0;
  leave(ghost, at_brink + unresolved * (own - at_brink), U);
}

#define IMPOSED .imposes_flux = true, .continues_slope = true, .varies_by_layer = true

const SideKind DISCHARGE_SIDE = {"discharge", "value", IMPOSED, .make_ghost = discharge_ghost};
const SideKind INFLOW_SIDE = {"inflow",
                              "value",
                              .reads = "manning",
                              .is_total = true,
                              IMPOSED,
                              .share_out = share_by_conveyance,
                              .make_ghost = inflow_ghost};
const SideKind NORMAL_SIDE = {"normal",
                              "slope",
                              .needs = "manning",
                              .reads = "manning",
                              .is_positive = true,
                              IMPOSED,
                              .make_ghost = normal_ghost};
const SideKind FREE_SIDE = {"free", IMPOSED, .make_ghost = free_ghost};
