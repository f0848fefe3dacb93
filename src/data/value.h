// A value over x, y and t: a formula, a table in time, or a raster or polygons in space. NULL
// stands for zero.
#pragma once

#include "common/field.h"
#include "data/formula.h"
#include "data/raster.h"
#include "data/table.h"

typedef struct Value {
  const char *key; // of the case, for messages
  bool varies_in_space, varies_in_time;
  bool is_rate; // of a source
  Formula *formula;
  RasterFile file;                  // without a formula: a table if the value varies in time
  const char *column, *time_column; // of that,
  Table table;                      // and its rows
  struct Value *next;               // of the same case
} Value;

// Collective. Settles by its content how a file varies that may do so in either way, and reads the
// rows of a table. `start` may be NULL.
Status value_load(MPI_Comm comm, Value *value, const Date *start, double t_end);
void value_free(Value *value);

static inline bool value_is_raster(const Value *value) {
  return !value->formula && value->varies_in_space;
}

// Of a formula or a table. A file that varies in space has only samples, and gives NaN.
double value_at(const Value *value, double x, double y, double t);

// Collective. Sets component k of a block of the mesh, from the cell `start` on, to the value at t.
Status value_sample(MPI_Comm comm, const Value *value, double t, const Mesh *mesh,
                    const int start[2], const Field *block, int k);
