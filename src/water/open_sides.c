// The kinds of side through which water enters and leaves.
#include "equations/terrain.h"
#include "grid/far_sides.h"
#include "water/open_water.h"
#include "water/water.h"

static const Physics *physics_of(const Ghost *ghost) { return &ghost->boundary->method->physics; }
static double g(const Ghost *ghost) { return gravity(physics_of(ghost)); }

static Water water_of(const Ghost *ghost, const double *U) {
  double inverse = U[0] > dry_depth(physics_of(ghost)) ? 1 / U[0] : 0;
  return (Water){U[0], -ghost_outwards(ghost) * U[1 + ghost->side / 2] * inverse,
                 U[2 - ghost->side / 2] * inverse};
}

static void set_water(const Ghost *ghost, Water water, double *U) {
  U[0] = water.h;
  U[1 + ghost->side / 2] = -ghost_outwards(ghost) * water.h * water.inward;
  U[2 - ghost->side / 2] = water.h * water.along;
}

static Water initial_water(const Ghost *ghost) {
  double U[MAX_FIELDS] = {0};
  ghost_initial(ghost, U);
  return water_of(ghost, U);
}

static double given_depth(const Ghost *ghost) {
  return height_above(ghost->values[0], ghost_aux(ghost, BED, 0));
}

static void surface_ghost(const Ghost *ghost, double *U) {
  set_water(ghost, water_at_depth(g(ghost), water_of(ghost, U), given_depth(ghost)), U);
}

static void discharge_ghost(const Ghost *ghost, double *U) {
  set_water(ghost, water_with_discharge(g(ghost), water_of(ghost, U), ghost->values[0]), U);
}

static void find_deepest(const Boundary *boundary, Side side, const Stretch *stretch,
                         double *constants) {
  const BoundarySide *own = &boundary->sides[side];
  constants[DEEPEST] = 0;
  for (int cell = 0; cell < own->initial.size[0]; cell++) {
    EdgeCell edge = initial_edge(boundary, side, cell);
    if (own->list.stretches + own->stretch_of[cell] != stretch || edge.U[0] <= constants[DEEPEST])
      continue;
    constants[DEEPEST] = edge.U[0];
    constants[ITS_BED] = edge.aux[BED];
  }
}

// The value is a simple wave where the stretch is deepest. Against a wall that would come to rest
// at some level, and every other cell is given the same one, or the side would drive a current.
static void wave_ghost(const Ghost *ghost, double *U) {
  const double deepest = ghost->constants[DEEPEST], its_bed = ghost->constants[ITS_BED];
  if (deepest <= dry_depth(physics_of(ghost))) {
    surface_ghost(ghost, U);
    return;
  }
  double at_rest = depth_behind_wave(deepest, height_above(ghost->values[0], its_bed));
  double depth = height_above(at_rest, ghost_aux(ghost, BED, 0) - its_bed);
  set_water(ghost, water_with_wave(g(ghost), water_of(ghost, U), depth, initial_water(ghost)), U);
}

// Beside a slope a copy of the edge cell feeds back on itself, at about the rate c |∇b|/h, and a
// lake would fill or drain without end. So the side returns to its initial state a few times
// faster.
double outflow_hold(double drop, double depth) {
  return drop == 0 ? 0 : fmin(1, 8 * fabs(drop) / depth);
}

static void outflow_ghost(const Ghost *ghost, double *U) {
  outflow_ghost_holding(
      ghost, outflow_hold(ghost_aux(ghost, BED, 0) - ghost_aux(ghost, BED, 1), ghost->edge[0]), U);
}

const SideKind SURFACE_SIDE = {"surface", "value", .make_ghost = surface_ghost};
const SideKind DISCHARGE_SIDE = {"discharge", "value", .imposes_flux = true,
                                 .make_ghost = discharge_ghost};
const SideKind WAVE_SIDE = {"wave",
                            "value",
                            .keeps_initial = true,
                            .lets_waves_out = true,
                            .prepare = find_deepest,
                            .make_ghost = wave_ghost};
const SideKind OUTFLOW_OVER_BED = {"outflow",
                                   .needs = "bed",
                                   .keeps_initial = true,
                                   .lets_waves_out = true,
                                   .prepare = outflow_prepare,
                                   .make_ghost = outflow_ghost};
