// Values on a block of cells and the halo around it. A row holds each component in turn.
#pragma once

#include "common/status.h"

enum {
  REACH = 2,        // cells that a stage reads on either side
  HALO = 3 * REACH, // so that one exchange serves the three stages of a step
  PADDING = 8,      // columns on either side of a row: the halo, up to a whole cache line
};

// The columns or rows from <= index < to.
typedef struct {
  int from, to;
} Range;

static inline bool is_blank(Range r) { return r.from >= r.to; }
static inline Range overlap(Range a, Range b) {
  return (Range){a.from > b.from ? a.from : b.from, a.to < b.to ? a.to : b.to};
}
static inline Range widened(Range r, int by) { return (Range){r.from - by, r.to + by}; }
static inline Range shifted(Range r, int by) { return (Range){r.from + by, r.to + by}; }
static inline bool in_range(Range r, int index) { return index >= r.from && index < r.to; }

// NOLINTNEXTLINE(bugprone-macro-parentheses): it declares its argument
#define FOR_RANGE(n, range) for (int n = (range).from, n##_end = (range).to; n < n##_end; n++)

typedef struct {
  int size[2], count;
  ptrdiff_t stride; // between components
  ptrdiff_t origin; // of cell (0, 0)
  ptrdiff_t length;
  double *values;
} Field;

// Of a block so wide. An odd number of cache lines spreads the rows over all the sets of a cache.
#define FIELD_STRIDE(width) (((((ptrdiff_t)(width) + PADDING - 1) / PADDING + 2) | 1) * PADDING)

// The layout alone, with no values.
Field field_layout(int dim, const int size[2], int count);

// Filled with zeros, and each row aligned to a cache line.
Status field_create(int dim, const int size[2], int count, Field *field);
void field_free(Field *field);

static inline void field_swap(Field *a, Field *b) {
  Field first = *a;
  *a = *b;
  *b = first;
}

static inline ptrdiff_t field_offset(const Field *field, int k, int i, int j) {
  return field->origin + ((ptrdiff_t)j * field->count + k) * field->stride + i;
}

static inline double *field_at(const Field *field, int k, int i, int j) {
  return field->values + field_offset(field, k, i, j);
}

// Asks for a value to be brought into the cache. Without the empty statement, GCC would drop the
// calls of a function that does nothing else.
static inline void fetch(const double *value) {
  __builtin_prefetch(value);
  __asm__ volatile("");
}

static inline void field_get(const Field *field, int i, int j, double *values) {
  for (int k = 0; k < field->count; k++) values[k] = *field_at(field, k, i, j);
}

static inline void field_set(const Field *field, int i, int j, const double *values) {
  for (int k = 0; k < field->count; k++) *field_at(field, k, i, j) = values[k];
}

// Component k of column i is values[k * stride + i].
typedef struct {
  double *values;
  ptrdiff_t stride;
} Row;

static inline double *row_at(Row row, int k, int i) { return row.values + k * row.stride + i; }

static inline void copy_column(Row row, int count, int from, int to) {
  for (int k = 0; k < count; k++) *row_at(row, k, to) = *row_at(row, k, from);
}

// Row j from column i on. A field with no components gives a row that must not be read.
static inline Row field_row(const Field *field, int i, int j) {
  return (Row){field->count ? field_at(field, 0, i, j) : field->values, field->stride};
}

// NOLINTBEGIN(bugprone-macro-parentheses): it declares its arguments
#define FOR_CELLS(i, j, field)                                                                     \
  for (int j = 0; j < (field)->size[1]; j++)                                                       \
    for (int i = 0; i < (field)->size[0]; i++)
// NOLINTEND(bugprone-macro-parentheses)
