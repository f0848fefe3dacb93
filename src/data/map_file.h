// A field of the mesh as a GeoTIFF.
#pragma once

#include "common/field.h"
#include "common/mesh.h"
#include "common/ranks.h"

typedef struct {
  const char *path;
  const char *crs; // as WKT; or NULL
  const char *unit;
} MapFile;

// Collective: rank 0 writes, a block of rows at a time, and the file appears whole or not at all.
// The field is a block of the mesh from the cell `start` on; NaN in its component k is no data.
Status map_write(MPI_Comm comm, const MapFile *file, const Mesh *mesh, const int start[2],
                 const Field *field, int k);
