// Coordinate systems, and points and images brought from one to another.
#include <cpl_conv.h>
#include <cpl_string.h>
#include <gdal_utils.h>
#include <stdio.h>

#include "gdal/module.h"

OGRSpatialReferenceH reference_of(const char *wkt) {
  OGRSpatialReferenceH reference = *wkt ? OSRNewSpatialReference(wkt) : NULL;
  if (reference) OSRSetAxisMappingStrategy(reference, OAMS_TRADITIONAL_GIS_ORDER);
  return reference;
}

// Heights are never converted, so a system's vertical part is dropped.
Status crs_of_reference(OGRSpatialReferenceH reference, Crs *crs) {
  *crs->wkt = '\0';
  if (!reference) return OK;
  OGRSpatialReferenceH plane = OSRClone(reference);
  if (OSRIsCompound(plane)) OSRStripVertical(plane);
  char *wkt = NULL;
  OSRExportToWktEx(plane, &wkt, NULL);
  int length = snprintf(crs->wkt, CRS_SIZE, "%s", wkt ? wkt : "");
  CPLFree(wkt);
  OSRDestroySpatialReference(plane);
  if (length > 0 && length < CRS_SIZE) return OK;
  *crs->wkt = '\0';
  return FAIL(BAD_INPUT, "the coordinate system cannot be written as WKT");
}

Status parse_crs(const char *text, Crs *crs) {
  GUARDED;
  TRY(check_is_local(text));
  OGRSpatialReferenceH reference = OSRNewSpatialReference(NULL);
  char **lines = CSLTokenizeString2(text, "\n", 0);
  bool is_code = *text && !text[strspn(text, "0123456789")];
  OGRErr error =
      after_name(text, "projection")
          ? OSRImportFromESRI(reference, lines)
          : OSRSetFromUserInput(reference, is_code ? CPLSPrintf("EPSG:%.20s", text) : text);
  Status status =
      error == OGRERR_NONE
          ? crs_of_reference(reference, crs)
          : FAIL(BAD_INPUT, "'%.200s' is no coordinate system, such as EPSG:32756", text);
  CSLDestroy(lines);
  OSRDestroySpatialReference(reference);
  return status;
}

// A local system is tied to no place on the Earth, so nothing can be brought to it or from it.
Status compare_crs(const char *one, const char *other, bool *same) {
  GUARDED;
  OGRSpatialReferenceH a = reference_of(one), b = reference_of(other);
  const char *const options[] = {"IGNORE_DATA_AXIS_TO_SRS_AXIS_MAPPING=YES", NULL};
  *same = a && b &&
          (OSRIsSameEx(a, b, options) ||
           ((OSRIsLocal(a) || OSRIsLocal(b)) && !OSRIsGeographic(a) && !OSRIsGeographic(b) &&
            OSRGetLinearUnits(a, NULL) == OSRGetLinearUnits(b, NULL)));
  Status status = a && b ? OK : FAIL(BAD_INPUT, "a coordinate system is damaged: %s", gdal_error());
  OSRDestroySpatialReference(a);
  OSRDestroySpatialReference(b);
  return status;
}

Status transform_points(const char *from, const char *to, int count, double *x, double *y) {
  GUARDED;
  OGRSpatialReferenceH a = reference_of(from), b = reference_of(to);
  OGRCoordinateTransformationH transformation =
      a && b ? OCTNewCoordinateTransformation(a, b) : NULL;
  bool done = transformation && OCTTransform(transformation, count, x, y, NULL);
  for (int n = 0; n < count; n++) done &= isfinite(x[n]) && isfinite(y[n]);
  OCTDestroyCoordinateTransformation(transformation);
  OSRDestroySpatialReference(a);
  OSRDestroySpatialReference(b);
  if (done) return OK;
  return FAIL(BAD_INPUT, "it does not lie where the domain does, or cannot be projected there: %s",
              gdal_error());
}

GDALDatasetH dataset_of_image(const Image *image) {
  GDALDatasetH dataset = GDALCreate(GDALGetDriverByName("MEM"), "", image->size[0], image->size[1],
                                    0, GDT_Float64, NULL);
  if (!dataset) return NULL;
  char pointer[64], stride[64];
  snprintf(pointer, sizeof pointer, "DATAPOINTER=%p", (void *)image->values);
  snprintf(stride, sizeof stride, "LINEOFFSET=%zu", image->stride * sizeof(double));
  GDALAddBand(dataset, GDT_Float64, (char *[]){pointer, stride, NULL});
  Affine affine = image->affine;
  GDALSetGeoTransform(dataset, affine.t);
  if (*image->crs) GDALSetProjection(dataset, image->crs);
  return dataset;
}

// Every point is projected exactly, and a scale of 1 keeps `bilinear` to its four neighbours.
Status warp_image(const Image *from, const Image *to, Resampling resampling) {
  GUARDED;
  char *const methods[] = {[BILINEAR] = "bilinear", [MEAN] = "average", [NEAREST] = "near"};
  char *words[] = {"-r",  methods[resampling], "-et",        "0",   "-wo",        "XSCALE=1",
                   "-wo", "YSCALE=1",          "-srcnodata", "nan", "-dstnodata", "nan",
                   "-wo", "INIT_DEST=NO_DATA", "-wm",        "256", NULL};
  for (int j = 0; j < to->size[1]; j++)
    for (int i = 0; i < to->size[0]; i++) to->values[j * to->stride + i] = NAN;
  GDALDatasetH source = dataset_of_image(from), target = dataset_of_image(to);
  GDALWarpAppOptions *options = GDALWarpAppOptionsNew(words, NULL);
  bool done = source && target && options && GDALWarp(NULL, target, 1, &source, options, NULL);
  GDALWarpAppOptionsFree(options);
  if (target) GDALClose(target);
  if (source) GDALClose(source);
  return done ? OK : FAIL(BAD_INPUT, "cannot project it: %s", gdal_error());
}
