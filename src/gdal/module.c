// The module's entry, and the GeoTIFF files that it writes.
#include "gdal/module.h"

#include <stdarg.h>
#include <stdio.h>

const GdalHost *host;

void set_failure_message(const char *format, ...) {
  char text[MESSAGE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  host->set_failure_message("%s", text);
}

static Status written(void) { return *gdal_error() ? FAIL(WRITE_FAILED, "%s", gdal_error()) : OK; }

// A strip for each row, so that rows are compressed as they come, in any number at a time.
static Status create_map(const char *path, const Image *shape, const char *unit, void **map) {
  GUARDED;
  char *options[] = {"COMPRESS=DEFLATE", "PREDICTOR=3",      "ZLEVEL=1",
                     "BLOCKYSIZE=1",     "BIGTIFF=IF_SAFER", NULL};
  *map = GDALCreate(GDALGetDriverByName("GTiff"), path, shape->size[0], shape->size[1], 1,
                    GDT_Float64, options);
  if (!*map) return FAIL(WRITE_FAILED, "%s", gdal_error());
  Affine affine = shape->affine;
  GDALSetGeoTransform(*map, affine.t);
  OGRSpatialReferenceH reference = reference_of(shape->crs);
  if (reference) GDALSetSpatialRef(*map, reference);
  OSRDestroySpatialReference(reference);
  GDALSetRasterNoDataValue(GDALGetRasterBand(*map, 1), NAN);
  GDALSetRasterUnitType(GDALGetRasterBand(*map, 1), unit);
  return written();
}

static Status write_rows(void *map, int first_row, int row_count, double *values) {
  GUARDED;
  for (int n = 0; n < row_count; n++)
    if (GDALWriteBlock(GDALGetRasterBand(map, 1), 0, first_row + n,
                       values + (size_t)n * GDALGetRasterXSize(map)) != CE_None)
      return FAIL(WRITE_FAILED, "%s", gdal_error());
  return OK;
}

static Status close_map(void *map) {
  GUARDED;
  if (map) GDALClose(map);
  return written();
}

__attribute__((visibility("default"))) GdalEntry kinflux_gdal;

const Gdal *kinflux_gdal(const GdalHost *program) {
  static const Gdal gdal = {&GDAL_FORMAT, parse_crs,  compare_crs, transform_points,
                            warp_image,   create_map, write_rows,  close_map};
  if (strcmp(program->version, KINFLUX_VERSION) != 0) return NULL;
  host = program;
  GUARDED;
  GDALAllRegister();
  return &gdal;
}
