// Rasters in ESRI ASCII or HDF5, sampled at the points of a mesh.
#pragma once

#include "common/mesh.h"
#include "common/ranks.h"

typedef struct {
  const char *path;
  const char *dataset;       // in an HDF5 file; NULL if the file leaves no doubt
  double fill;               // stands for missing cells; NaN refuses them
  const char *usual_dataset; // settles the doubt if the file has one of this name; may be NULL
} RasterFile;

// Sets dim, cells, low and high so that the mesh has a cell centred on each value.
Status raster_mesh(const RasterFile *file, Mesh *mesh);

// Collective. Interpolates bilinearly to this rank's cells, start[d] <= index < start[d] + size[d],
// into values[(j - start[1]) * stride + (i - start[0])]. No rank holds the whole raster, and the
// bits do not depend on the split.
Status raster_sample(MPI_Comm comm, const RasterFile *file, const Mesh *mesh, const int start[2],
                     const int size[2], double *values, ptrdiff_t stride);
