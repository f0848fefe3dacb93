// The keys of shallow water, and its rows of the tables.
#include "water/water.h"

#include "equations/terrain.h"
#include "output/recorder.h"

extern const Model shallow_water_model, terrain_model;

extern const Recorder FLOOD_MAPS, SECTIONS, BALANCE;

static bool can_run_dry(const Case *c) {
  bool can = c->aux[BED] || is_wanted(&INFLOWS.feature, c) || is_wanted(&INFILTRATION.feature, c);
  for (Side side = 0; side < SIDE_COUNT; side++)
    FOR_STRETCHES (stretch, c->sides[side])
      can |= stretch->kind->key || stretch->kind->imposes_flux;
  return can;
}

// The flat bed without dry cells has kernels of its own, which are faster.
static const Model *choose_model(const Case *c) {
  bool terrain = can_run_dry(c) || c->safeguard == ON || is_wanted(&SECTIONS.feature, c) ||
                 is_wanted(&BALANCE.feature, c) || CASE_GET(const Value *, c, "manning");
  return terrain ? &terrain_model : &shallow_water_model;
}

// Unaided, es3 gets through a dam break of more than 4 to 1, but the rarefaction undershoots.
static bool needs_wet_dry(const Solver *s) {
  double most[] = {0, -INFINITY};
  FOR_CELLS (i, j, &s->state)
    for (int n = 0; n < 2; n++)
      most[n] = fmax(most[n], (n ? -1 : 1) * *field_at(&s->state, 0, i, j));
  if (MPI_Allreduce(MPI_IN_PLACE, most, 2, MPI_DOUBLE, MPI_MAX, s->grid.comm) != MPI_SUCCESS)
    return true;
  const double deepest = most[0], shallowest = -most[1];
  return can_run_dry(&s->c) || shallowest <= s->c.parameters[DRY_DEPTH] ||
         (s->c.scheme == ES3 && deepest > 4 * shallowest);
}

static const Key KEYS[] = {
    {"wet_dry", &SAFEGUARD_KEY, "shallow water: the same as safeguard", MEMBER(safeguard), RUN,
     "auto", .before = "kernel"},
    {"dry_depth", &NUMBER_KEY, "shallow water: the depth below which a cell is dry",
     MEMBER(parameters[DRY_DEPTH]), RUN, "1e-10", ABOVE(0), .before = "kernel"},
    {0}};

static const DatasetUnit UNITS[] = {{"x h bed max_h exact_h", "m"},
                                    {"hu hv exact_hu", "m2 s-1"},
                                    {"max_speed", "m s-1"},
                                    {"time arrival_time", "s"},
                                    {0}};

const Extension WATER = {
    .keys = KEYS,
    .tables = {.sides = {&SURFACE_SIDE, &DISCHARGE_SIDE, &WAVE_SIDE, &OUTFLOW_OVER_BED,
                         &INFLOW_SIDE, &NORMAL_SIDE, &FREE_SIDE},
               .sources = {&RAIN, &INFLOWS, &INFILTRATION, &FRICTION},
               .recorders = {&FLOOD_MAPS, &SECTIONS, &BALANCE}},
    .model = choose_model,
    .needs_safeguard = needs_wet_dry,
    .review = review_water,
    .safeguard_key = "wet_dry",
    .units = UNITS,
    .stamped_first = {"bed", "manning"},
};
