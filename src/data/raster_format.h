// What raster.c needs of a file format: the grid, then the rows in the file's order.
#pragma once

#include <math.h>

#include "data/raster.h"

enum { MAX_RASTER_SIDE = 1 << 24 };

typedef struct {
  int count[2];
  double low[2], step[2]; // the west or south edge of the cells, and their size
  bool descending[2];     // the file starts at the east or the north
} RasterGrid;

typedef struct {
  // Sets *reader, to be closed whether or not this succeeds.
  Status (*open)(const RasterFile *file, RasterGrid *grid, void **reader);
  // The next rows, with NaN for missing cells.
  Status (*read)(void *reader, int first_row, int row_count, double *values);
  Status (*close)(void *reader);
} RasterFormat;

extern const RasterFormat ESRI_ASCII, HDF5_RASTER;

bool is_hdf5_file(const char *path);

// A value of no-data may have passed through single precision on its way to the header or the
// cells. Anything beyond 1e30 is one of the customary marks, declared or not.
static inline bool is_no_data(double value, double no_data) {
  return !(fabs(value) < 1e30) || (fabs(no_data) < 1e30 && (float)value == (float)no_data);
}
