// The kinds of side through which water enters and leaves.
#include "equations/terrain.h"
#include "grid/boundary.h"
#include "water/open_water.h"

static const Physics *physics_of(const Ghost *ghost) { return &ghost->boundary->method->physics; }
static double g(const Ghost *ghost) { return gravity(physics_of(ghost)); }
static double inwards(const Ghost *ghost) { return ghost->side % 2 ? -1 : 1; }

static Water water_of(const Ghost *ghost, const double *U) {
  double inverse = U[0] > dry_depth(physics_of(ghost)) ? 1 / U[0] : 0;
  return (Water){U[0], inwards(ghost) * U[1 + ghost->side / 2] * inverse,
                 U[2 - ghost->side / 2] * inverse};
}

static void set_water(const Ghost *ghost, Water water, double *U) {
  U[0] = water.h;
  U[1 + ghost->side / 2] = inwards(ghost) * water.h * water.inward;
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

static void wave_ghost(const Ghost *ghost, double *U) {
  Water initial = initial_water(ghost);
  if (initial.h <= dry_depth(physics_of(ghost)))
    surface_ghost(ghost, U);
  else
    set_water(ghost, water_with_wave(g(ghost), water_of(ghost, U), given_depth(ghost), initial), U);
}

// Beside a slope, a copy of the edge cell feeds back on itself, and a lake fills or drains without
// end. There the water outside stays as it began, and lets waves out.
static void outflow_ghost(const Ghost *ghost, double *U) {
  if (ghost_aux(ghost, BED, 0) == ghost_aux(ghost, BED, 1)) return;
  Water initial = initial_water(ghost);
  set_water(ghost, water_with_wave(g(ghost), water_of(ghost, U), initial.h, initial), U);
}

const SideKind SURFACE_SIDE = {"surface", "value", .make_ghost = surface_ghost};
const SideKind DISCHARGE_SIDE = {"discharge", "value", .imposes_flux = true,
                                 .make_ghost = discharge_ghost};
const SideKind WAVE_SIDE = {"wave", "value", .keeps_initial = true, .make_ghost = wave_ghost};
const SideKind OUTFLOW_OVER_BED = {"outflow", .needs = "bed", .keeps_initial = true,
                                   .make_ghost = outflow_ghost};
