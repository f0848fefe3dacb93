// The kinds of side that need no physics.
#include "grid/boundary.h"

const SideKind PERIODIC_SIDE = {"periodic", .is_periodic = true};
const SideKind FIXED_SIDE = {"fixed", .keeps_initial = true, .make_ghost = ghost_initial};

const SideKind WALL_SIDE = {"wall", .mirrors = true};

void prescribed_ghost(const Ghost *ghost, double *U) {
  const Boundary *boundary = ghost->boundary;
  double primitives[MAX_FIELDS];
  memcpy(primitives, ghost->values, sizeof primitives);
  if (ghost->stretch->is_level)
    primitives[0] = height_above(primitives[0],
                                 boundary->aux->count > 0 ? ghost_aux(ghost, 0, -ghost->layer) : 0);
  boundary->model->conserved(&boundary->method->physics, primitives, U);
}

const SideKind STATE_SIDE = {"state",
                             "value",
                             .gives_primitives = true,
                             .continues_slope = true,
                             .varies_by_layer = true,
                             .make_ghost = prescribed_ghost};
