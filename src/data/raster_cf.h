// A raster among the variables of an HDF5 or netCDF file, by the CF conventions.
#pragma once

#include "data/raster_format.h"
#include "data/variables.h"

typedef struct {
  const Variable *values;
  const Variable *axes[2]; // the coordinates; NULL for y in one dimension, and for a bare state
  int dimension[2];        // of the values, along x and y; -1 for a y that they lack
  size_t layer[MAX_RANK];  // the index along each other dimension
} Layout;

typedef struct {
  char text[NAME_SIZE];
} AttributeText;

static inline AttributeText attribute_text(const Variables *variables, const Variable *of,
                                           const char *name) {
  AttributeText found;
  variables->format->text(variables, of, name, found.text, sizeof found.text);
  return found;
}

static inline double attribute_number(const Variables *variables, const Variable *of,
                                      const char *name, double fallback) {
  Numbers numbers = variables->format->numbers(variables, of, name);
  return numbers.count == 1 ? numbers.values[0] : fallback;
}

// raster_cf_grid.c: chooses the variable, and sets the raster's grid and coordinate system.
Status find_layout(const Variables *variables, Raster *raster, Layout *layout);
