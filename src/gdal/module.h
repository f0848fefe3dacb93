// What the files of the GDAL module share.
#pragma once

#include <gdal.h>
#include <ogr_srs_api.h>

#include "data/gdal.h"

extern const GdalHost *host;

// guard.c

// Every function that the program calls starts with this. Until it returns, this thread's GDAL is
// silent and cannot reach the network. A host program's own use of GDAL is left as it was.
#define GUARDED __attribute__((cleanup(guard_leave), unused)) const int guard = guard_enter()
int guard_enter(void);
void guard_leave(const int *unused);

// The first error and the first warning since the guard began; empty if there was none.
const char *gdal_error(void);
const char *gdal_warning(void);

// Opens a file, or a part of one such as GPKG:file:table, if it and all that it names are local.
Status open_local(const char *name, unsigned kinds, GDALDatasetH *dataset);

// projection.c

// With x east and y north, whatever the system's own order. NULL if the text is empty or unsound.
OGRSpatialReferenceH reference_of(const char *wkt);
Status crs_of_reference(OGRSpatialReferenceH reference, Crs *crs);
Status parse_crs(const char *text, Crs *crs);
Status compare_crs(const char *one, const char *other, bool *same);
Status transform_points(const char *from, const char *to, int count, double *x, double *y);
Status warp_image(const Image *from, const Image *to, Resampling resampling);

// A dataset over the image's own values.
GDALDatasetH dataset_of_image(const Image *image);

// geotiff.c
Status create_map(const char *path, const Image *shape, const char *unit, void **map);
Status write_rows(void *map, int first_row, int row_count, double *values);
Status close_map(void *map);

// rasters.c
extern const RasterFormat GDAL_FORMAT;

// polygons.c. Becomes the raster's format and reader.
Status open_polygons(GDALDatasetH dataset, Raster *raster);
