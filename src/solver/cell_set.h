// A set of cells of a block and its halo. They belong to it in groups of columns, which are whole
// registers, with a bit for each group of each row.
#pragma once

#include <stdint.h>

#include "common/field.h"

enum { GROUP = PADDING };

typedef struct {
  uint64_t *bits;
  int words, rows; // of a row; and those of the block
} CellSet;

// It starts empty.
Status set_create(const int size[2], CellSet *set);
void set_free(CellSet *set);
void set_clear(const CellSet *set);

// Makes `set` the cells within so many rows of those of another, and if `sideways` within a group.
void set_spread(const CellSet *set, const CellSet *from, int rows, bool sideways);

// Whether a has a cell that b lacks.
bool set_exceeds(const CellSet *a, const CellSet *b);

static inline uint64_t *set_row(const CellSet *set, int j) {
  return set->bits + (ptrdiff_t)(j + HALO) * set->words;
}

// Two groups lie before column 0.
static inline unsigned group_of_column(int i) { return (unsigned)(i + 2 * GROUP) / GROUP; }

static inline void set_add(const CellSet *set, Range columns, int j) {
  for (unsigned g = group_of_column(columns.from); g <= group_of_column(columns.to - 1); g++)
    set_row(set, j)[g / 64] |= UINT64_C(1) << g % 64;
}

// The first of these columns of row j that is in the set, or out of it; or else their end.
static inline int set_find(const CellSet *set, int j, Range columns, bool inside) {
  const uint64_t *row = set_row(set, j), flip = inside ? 0 : UINT64_MAX;
  for (int i = columns.from; i < columns.to;) {
    const unsigned g = group_of_column(i);
    const uint64_t ahead = (row[g / 64] ^ flip) >> g % 64;
    if (ahead & 1) return i;
    i = (i & -GROUP) + GROUP * (ahead ? __builtin_ctzll(ahead) : 64 - (int)(g % 64));
  }
  return columns.to;
}

// The first run among these columns that is in the set, or out of it. Blank if there is none. NULL
// stands for all cells.
static inline Range set_run(const CellSet *set, int j, Range columns, bool inside) {
  if (!set) return inside ? columns : (Range){0};
  const int from = set_find(set, j, columns, inside);
  return (Range){from, set_find(set, j, (Range){from, columns.to}, !inside)};
}

// Runs are too short for the processor to foresee them, but lie much as they did a row or two
// below. This fetches the first components of one into the cache.
static inline void fetch_run(const Field *field, int count, Range run, int j) {
  for (int k = 0; k < count && j < field->size[1]; k++)
    for (int i = run.from; i < run.to; i += GROUP) fetch(field_at(field, k, i, j));
}

// NOLINTBEGIN(bugprone-macro-parentheses): they declare their argument
#define FOR_PARTS(run, set, j, columns, inside)                                                    \
  for (Range run = set_run(set, j, columns, inside); !is_blank(run);                               \
       run = set_run(set, j, (Range){run.to, (columns).to}, inside))
#define FOR_RUNS(run, set, j, columns) FOR_PARTS (run, set, j, columns, true)
#define FOR_GAPS(gap, set, j, columns) FOR_PARTS (gap, set, j, columns, false)
// NOLINTEND(bugprone-macro-parentheses)
