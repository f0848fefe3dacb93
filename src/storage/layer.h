// An array of doubles in a file, and the part of it that this rank holds.
#pragma once

#include <stdint.h>

#include "common/field.h"
#include "common/mesh.h"
#include "common/ranks.h"

typedef struct {
  char name[64];
  int dim;               // 1: [x]; 2: [y, x]
  int cells[2];          // x first, here as everywhere
  int start[2], size[2]; // the size is zero on a rank that holds none of it
  double *values;
  ptrdiff_t stride; // between rows
  bool on_mesh;     // has x and y as its dimension scales
} Layer;

// Component k of a block of the mesh, from the cell `start` on.
Layer field_layer(const char *name, const Mesh *mesh, const int start[2], const Field *field,
                  int k);

// A list of `length` values, of which this rank holds `size` from `start` on.
Layer list_layer(const char *name, int length, int start, int size, double *values);

// Collective. A checksum of the layers' names, places and bits that does not depend on the split.
Status layers_checksum(MPI_Comm comm, const Layer *layers, int count, uint64_t *checksum);

uint64_t bytes_checksum(const void *bytes, size_t count);
