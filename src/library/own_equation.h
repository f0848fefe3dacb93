// From the public description of a user's equation to ours.
#pragma once

#include <string.h>

#include "equations/user_equation.h"
#include "kinflux/kinflux.h"

_Static_assert((int)KINFLUX_MAX_FIELDS == (int)MAX_FIELDS, "the two limits are one");

// Returns `user`, or NULL if nothing is given.
static inline const UserEquation *user_equation_from(const KinfluxEquation *e, UserEquation *user) {
  if (!e) return NULL;
  *user = (UserEquation){{e->name, e->count, .momentum = e->momentum},
                         {e->count, e->path == KINFLUX_PIECEWISE_PATH, e->context, e->conserved,
                          e->flux, e->entropy, e->entropy_flux, e->speed}};
  memcpy(user->equation.fields, e->fields, sizeof e->fields);
  memcpy(user->equation.primitives, e->fields, sizeof e->fields);
  return user;
}
