// The kinds of side that need no physics.
#include "grid/boundary.h"

const SideKind PERIODIC_SIDE = {"periodic", .is_periodic = true};
const SideKind FIXED_SIDE = {"fixed", .keeps_initial = true, .make_ghost = ghost_initial};

const SideKind WALL_SIDE = {"wall", .mirrors = true};
