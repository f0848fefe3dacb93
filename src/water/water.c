// The keys of shallow water, and its rows of the tables.
#include "water/water.h"

#include "equations/terrain.h"
#include "solver/solver.h"

extern const Model shallow_water_model, terrain_model;
extern const SideKind SURFACE_SIDE, DISCHARGE_SIDE, WAVE_SIDE, OUTFLOW_OVER_BED;
extern const Source FRICTION;
extern const Recorder FLOOD_MAPS;

static bool can_run_dry(const Case *c) {
  bool can = c->aux[BED];
  for (Side side = 0; side < SIDE_COUNT; side++)
    FOR_STRETCHES (stretch, c->sides[side]) can |= stretch->kind->key != NULL;
  return can;
}

// The flat bed without dry cells has kernels of its own, which are faster.
static const Model *choose_model(const Case *c) {
  bool terrain = can_run_dry(c) || c->safeguard == ON || CASE_GET(const Value *, c, "manning");
  return terrain ? &terrain_model : &shallow_water_model;
}

static bool needs_wet_dry(const Solver *s) {
  bool needed = can_run_dry(&s->c);
  FOR_CELLS (i, j, &s->state) needed |= *field_at(&s->state, 0, i, j) <= s->c.parameters[DRY_DEPTH];
  return needed;
}

static const Key KEYS[] = {
    {"wet_dry", &SWITCH_KEY, "shallow water: auto: with a bed, an open side or a dry cell",
     MEMBER(safeguard), RUN, "auto", .before = "kernel"},
    {"dry_depth", &NUMBER_KEY, "shallow water: the depth below which a cell is dry",
     MEMBER(parameters[DRY_DEPTH]), RUN, "1e-10", ABOVE(0), .before = "kernel"},
    {0}};

const Extension WATER = {
    .keys = KEYS,
    .tables = {.sides = {&SURFACE_SIDE, &DISCHARGE_SIDE, &WAVE_SIDE, &OUTFLOW_OVER_BED},
               .sources = {&FRICTION},
               .recorders = {&FLOOD_MAPS}},
    .model = choose_model,
    .needs_safeguard = needs_wet_dry,
    .safeguard_key = "wet_dry",
    .stamped_first = {"bed", "manning"},
};
