// Rasters and polygons, sampled at the points of a mesh.
#pragma once

#include "common/mesh.h"
#include "common/ranks.h"
#include "data/crs.h"

typedef enum { BILINEAR, MEAN, NEAREST } Resampling;
#define RESAMPLING_NAMES "bilinear mean nearest"

// All but the path and the fill may be left out.
typedef struct {
  const char *path;
  const char *dataset;       // a variable, band or layer, where the file leaves a doubt
  double fill;               // stands for missing cells; NaN refuses them
  const char *usual_dataset; // settles the doubt if the file has one of this name
  const char *attribute;     // of polygons, that gives their values
  double scale;
  Resampling resampling;
  bool keeps_missing; // a point that needs a missing cell becomes NaN, and is not refused
  bool may_have_gaps; // likewise, but polygons keep their fill
  const char *crs;    // of the mesh, as WKT
  bool ignores_crs;   // the file's coordinates are taken as they stand
  const char *unit;   // that the values should have, if it is not SI
  bool is_depth;      // values that count downward are wanted as they are
  bool is_state;      // a dataset of the mesh's shape needs no coordinates, and any size is a value
} RasterFile;

// Whether the file is a raster or polygons, rather than a table, by its content and its name.
bool is_spatial_file(const char *path);

// Sets dim, cells, low and high so that the mesh has a cell centred on each value; or, if the
// raster must be projected, so that it has cells of about their size, all inside the raster.
Status raster_mesh(const RasterFile *file, Mesh *mesh);

// The file's own coordinate system, if that is in metres. Its faults are left for sampling to find.
void raster_crs(const RasterFile *file, Crs *crs);

// Whether an HDF5 or netCDF file has a variable of this name. Any other file is refused.
Status raster_has_variable(const char *path, const char *name, bool *found);

// Collective. Samples at this rank's cells, start[d] <= index < start[d] + size[d], into
// values[(j - start[1]) * stride + (i - start[0])]. No rank holds the whole raster, and the bits do
// not depend on the split.
Status raster_sample(MPI_Comm comm, const RasterFile *file, const Mesh *mesh, const int start[2],
                     const int size[2], double *values, ptrdiff_t stride, FileReport *report);
