// Manning friction. Its loop is in friction_lanes.c.
#include "solver/source.h"

extern ApplySource NAMES_IN_EACH_SET(apply_friction);

// Over a bed the budget has this column even where n = 0: the momentum lost as cells run dry.
static bool wanted(const Case *c) {
  return CASE_GET(const Value *, c, "manning") || (c->budget && CASE_GET(const Value *, c, "bed"));
}

static const Key KEYS[] = {{"manning", &VALUE_IN_SPACE_KEY,
                            "shallow water: Manning's coefficient of friction, in x, y",
                            .role = PROBLEM, .before = "initial"},
                           {0}};

const Source FRICTION = {.feature = {"friction", KEYS, wanted, NULL},
                         .value = "manning",
                         .apply = BY_SET(apply_friction),
                         .is_shared_equally = true,
                         .is_drag = true};
