// Solid cells take no part, and their faces are walls. They hold NaN in the state and the aux
// fields, so that nothing can read one and go unnoticed.
#pragma once

#include "common/field.h"

enum { SOLID_GROUP = PADDING }; // columns; a whole number of registers

typedef struct {
  Field mask;   // 1 or 0, in the halo and the ghost cells too. No values in a case without them
  double count; // over all ranks
  // By row and group of columns: whether its x faces, or the y faces above, reach a solid cell.
  bool *is_walled;
  int groups; // in a row
} Solid;

static inline bool solid_at(const Solid *solid, int i, int j) {
  return solid->mask.values && *field_at(&solid->mask, 0, i, j) != 0;
}

// Once the mask is complete.
Status solid_find_walls(Solid *solid, int dim);
void solid_free(Solid *solid);

// Where the run of columns ends that starts at `from` in row j, and is walled or not throughout.
// That is `to` at the latest.
int solid_run_end(const Solid *solid, int j, int from, int to, bool *is_walled);

// Sets each component of a field to NaN in the block's solid cells.
void solid_blank(const Solid *solid, const Field *field);
