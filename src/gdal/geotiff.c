// Writing a GeoTIFF.
#include "gdal/module.h"

static Status written(void) { return *gdal_error() ? FAIL(WRITE_FAILED, "%s", gdal_error()) : OK; }

// A strip for each row, so that rows are compressed as they come, in any number at a time.
Status create_map(const char *path, const Image *shape, const char *unit, void **map) {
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

Status write_rows(void *map, int first_row, int row_count, double *values) {
  GUARDED;
  for (int n = 0; n < row_count; n++)
    if (GDALWriteBlock(GDALGetRasterBand(map, 1), 0, first_row + n,
                       values + (size_t)n * GDALGetRasterXSize(map)) != CE_None)
      return FAIL(WRITE_FAILED, "%s", gdal_error());
  return OK;
}

Status close_map(void *map) {
  GUARDED;
  if (map) GDALClose(map);
  return written();
}
