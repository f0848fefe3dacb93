#include "grid/solid.h"

#include <math.h>

#include "common/memory.h"

static int group_of(const Solid *solid, int i, int j) {
  return (j + HALO) * solid->groups + (i + 2 * SOLID_GROUP) / SOLID_GROUP;
}

static void mark(const Solid *solid, int i, int j, int reach) {
  for (int end = -1; j >= -HALO && j < solid->mask.size[1] + HALO && end <= 1; end += 2)
    solid->is_walled[group_of(solid, i + end * reach, j)] = true;
}

// A face reads two cells on either side, and the neighbours along it of the nearest two.
static void mark_around(const Solid *solid, int i, int j) {
  for (int up = -REACH; up < REACH; up++) mark(solid, i, j + up, REACH - abs(up));
}

Status solid_find_walls(Solid *solid, int dim) {
  const int *size = solid->mask.size, rows = dim == 2 ? HALO : 0;
  solid->groups = size[0] / SOLID_GROUP + 5;
  const int count = (size[1] + 2 * HALO) * solid->groups;
  free(solid->is_walled);
  TRY(ALLOCATE(solid->is_walled, count));
  for (int j = -rows; j < size[1] + rows; j++)
    for (int i = -HALO; i < size[0] + HALO; i++)
      if (solid_at(solid, i, j)) mark_around(solid, i, j);
  // Each run works out its first x faces afresh, so a short one does not pay.
  for (int n = 1; n + 1 < count; n++)
    solid->is_walled[n] |= solid->is_walled[n - 1] && solid->is_walled[n + 1];
  return OK;
}

void solid_free(Solid *solid) {
  field_free(&solid->mask);
  free(solid->is_walled);
  *solid = (Solid){0};
}

int solid_run_end(const Solid *solid, int j, int from, int to, bool *is_walled) {
  int group = group_of(solid, from, j), end = from & -SOLID_GROUP;
  *is_walled = solid->is_walled[group];
  while (end < to && solid->is_walled[group++] == *is_walled) end += SOLID_GROUP;
  return min_int(end, to);
}

void solid_blank(const Solid *solid, const Field *field) {
  for (int k = 0; solid->count > 0 && k < field->count; k++)
    FOR_CELLS (i, j, field)
      if (solid_at(solid, i, j)) *field_at(field, k, i, j) = NAN;
}
