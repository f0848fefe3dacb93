// The kinds of side that set the level of the water outside.
#include "grid/far_sides.h"
#include "water/ghost_water.h"
#include "water/water.h"

static Water initial_water(const Ghost *ghost) {
  double U[MAX_FIELDS] = {0};
  ghost_initial(ghost, U);
  return water_of(ghost, U);
}

// The level is that at the side itself, half a cell from either point.
static void surface_ghost(const Ghost *ghost, double *U) {
  double level = ghost->values[0] + (ghost->layer - 0.5) * surface_rise(ghost);
  double depth = height_above(level, ghost_aux(ghost, BED, -ghost->layer));
  set_water(ghost, water_at_depth(g(ghost), continued_water(ghost), depth), U);
}

static void find_deepest(const Boundary *boundary, Side side, const Stretch *stretch,
                         double *constants) {
  const BoundarySide *own = &boundary->sides[side];
  constants[DEEPEST] = 0;
  for (int cell = 0; cell < own->initial.size[0]; cell++) {
    EdgeCell edge = initial_edge(boundary, side, cell);
    if (stretch_at(own, cell) != stretch || !(edge.U[0] > constants[DEEPEST])) continue;
    constants[DEEPEST] = edge.U[0];
    constants[ITS_BED] = edge.aux[BED];
  }
}

// The value is a simple wave over the deepest bed of the stretch. Against a wall that would come to
// rest at some level, and every other cell gets the same one, or the side would drive a current.
static void wave_ghost(const Ghost *ghost, double *U) {
  const double deepest = ghost->constants[DEEPEST], its_bed = ghost->constants[ITS_BED];
  if (deepest <= dry_depth(physics_of(ghost))) {
    set_water(ghost,
              water_at_depth(g(ghost), water_of(ghost, U),
                             height_above(ghost->values[0], ghost_aux(ghost, BED, 0))),
              U);
    return;
  }
  const Water initial = initial_water(ghost);
  const double bed = ghost_aux(ghost, BED, 0) - its_bed;
  double undisturbed =
      initial.h > dry_depth(physics_of(ghost)) ? fmax(initial.h + bed, 0) : deepest;
  double at_rest = depth_behind_wave(undisturbed, height_above(ghost->values[0], its_bed));
  set_water(ghost,
            water_with_wave(g(ghost), water_of(ghost, U), height_above(at_rest, bed), initial), U);
}

// Beside a slope a copy of the edge cell feeds back on itself, at about the rate c |∇b|/h, and a
// lake would fill or drain forever. So the side returns to its initial state a few times faster.
double outflow_hold(double drop, double depth) {
  return drop == 0 ? 0 : fmin(1, 8 * fabs(drop) / depth);
}

static void outflow_ghost(const Ghost *ghost, double *U) {
  outflow_ghost_holding(
      ghost, outflow_hold(ghost_aux(ghost, BED, 0) - ghost_aux(ghost, BED, 1), ghost->edge[0]), U);
}

const SideKind SURFACE_SIDE = {"surface", "value", .continues_slope = true, .varies_by_layer = true,
                               .make_ghost = surface_ghost};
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
