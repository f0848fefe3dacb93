#include "solver/cell_set.h"

#include <string.h>

#include "common/memory.h"

static size_t length_of(const CellSet *set) { return (size_t)set->words * (set->rows + 2 * HALO); }

Status set_create(const int size[2], CellSet *set) {
  *set = (CellSet){.words = (int)group_of_column(size[0] + 2 * GROUP) / 64 + 1, .rows = size[1]};
  return ALLOCATE(set->bits, length_of(set));
}

void set_free(CellSet *set) { free(set->bits); }

void set_clear(const CellSet *set) { memset(set->bits, 0, length_of(set) * sizeof *set->bits); }

void set_spread(const CellSet *set, const CellSet *from, int rows, bool sideways) {
  const Range all = {-HALO, set->rows + HALO};
  set_clear(set);
  for (int j = all.from; j < all.to; j++) {
    const Range near = overlap(widened((Range){j, j + 1}, rows), all);
    const uint64_t *row = set_row(from, j);
    for (int w = 0; w < set->words; w++) {
      uint64_t bits = row[w];
      if (sideways) {
        bits |= row[w] << 1 | (w > 0 ? row[w - 1] >> 63 : 0);
        bits |= row[w] >> 1 | (w + 1 < set->words ? row[w + 1] << 63 : 0);
      }
      for (int other = near.from; bits && other < near.to; other++) set_row(set, other)[w] |= bits;
    }
  }
}

bool set_exceeds(const CellSet *a, const CellSet *b) {
  for (size_t n = 0; n < length_of(a); n++)
    if (a->bits[n] & ~b->bits[n]) return true;
  return false;
}
