// GDAL, through the module of src/gdal. It brings about a hundred libraries, so it is loaded only
// when a file needs it, and only on the rank that reads the file.
#pragma once

#include <string.h>

#include "data/raster_format.h"

// Values in memory, with their place. NaN is no value.
typedef struct {
  const char *crs; // may be empty
  Affine affine;
  int size[2];
  double *values;
  ptrdiff_t stride; // between rows
} Image;

typedef struct {
  const RasterFormat *format; // all its rasters, and polygons as a raster of the mesh's cells
  Status (*parse_crs)(const char *text, Crs *crs);
  Status (*compare_crs)(const char *one, const char *other, bool *same);
  Status (*transform)(const char *from, const char *to, int count, double *x, double *y);
  Status (*warp)(const Image *from, const Image *to, Resampling resampling);
  // A GeoTIFF of the image's size and place. Close it whether or not this succeeds.
  Status (*create_map)(const char *path, const Image *shape, const char *unit, void **map);
  Status (*write_rows)(void *map, int first_row, int row_count, double *values);
  Status (*close_map)(void *map);
} Gdal;

// The module exports none of its own symbols but this, and sees none of the program's.
typedef struct {
  const char *version;
  void (*set_failure_message)(const char *format, ...);
  Status (*refuse_units)(const char *path, const char *wkt, double x, double y);
} GdalHost;

typedef const Gdal *GdalEntry(const GdalHost *host);
#define GDAL_ENTRY "kinflux_gdal"

// `need` starts the message if there is no GDAL: "projecting a raster".
Status gdal_load(const char *need, const Gdal **gdal);

// Whether a name is a URL, or lies in one of GDAL's virtual file systems other than an archive.
static inline bool is_remote(const char *name) {
  for (const char *at = name; (at = strstr(at, "/vsi")); at++) {
    bool starts_name = at == name || strchr("/\"{:,=", at[-1]);
    if (starts_name && strncmp(at, "/vsizip/", 8) != 0 && strncmp(at, "/vsigzip/", 9) != 0 &&
        strncmp(at, "/vsitar/", 8) != 0)
      return true;
  }
  return strstr(name, "://");
}

static inline Status check_is_local(const char *path) {
  if (!is_remote(path)) return OK;
  return FAIL(BAD_INPUT, "%s is a URL or a remote path: only local files are read", path);
}
