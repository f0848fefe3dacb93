// Moving a field from one split of a mesh to another, over the same ranks.
#pragma once

#include "common/field.h"
#include "grid/grid.h"

// Collective. The field comes to lie on the block of `to`. If its halo and ghost cells were filled,
// they are so again, with the same bits. One that was never made stays so.
Status move_field(const Grid *from, const Grid *to, Field *field);
