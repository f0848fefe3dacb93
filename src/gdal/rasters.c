// One band of any raster that GDAL reads.
#include <cpl_conv.h>
#include <cpl_string.h>
#include <stdio.h>

#include "common/memory.h"
#include "gdal/module.h"

enum { LEAST_CACHE = 32 << 20 };

typedef struct {
  const char *path;
  GDALDatasetH dataset;
  GDALRasterBandH band, mask; // a mask that is not made from the value for no data, or NULL
  double no_data, scale, offset;
  bool is_signed_byte;
  GIntBig cache_before;
} Reader;

static void close_reader(void *opened) {
  GUARDED;
  Reader *reader = opened;
  if (reader->dataset) GDALClose(reader->dataset);
  GDALSetCacheMax64(reader->cache_before);
  free(reader);
}

// A file of several rasters lists them as DRIVER:file:name.
static Status open_part(Reader *reader, const RasterFile *file) {
  char **parts = GDALGetMetadata(reader->dataset, "SUBDATASETS"), names[MESSAGE_SIZE / 2] = "";
  const char *wanted = file->dataset ? file->dataset : file->usual_dataset, *part;
  for (int n = 1; (part = CSLFetchNameValue(parts, CPLSPrintf("SUBDATASET_%d_NAME", n))); n++) {
    const char *name = strrchr(part, ':') ? strrchr(part, ':') + 1 : part;
    name += strspn(name, "/");
    append_word(names, sizeof names, name);
    if (!wanted || strcmp(name, wanted) != 0) continue;
    GDALDatasetH whole = reader->dataset;
    reader->dataset = NULL;
    Status status = open_local(part, GDAL_OF_RASTER, &reader->dataset);
    GDALClose(whole);
    return status;
  }
  if (!*names) return FAIL(BAD_INPUT, "%s holds neither a raster nor polygons", file->path);
  return FAIL(BAD_INPUT, "%s has several rasters: pick one of %s with 'dataset'", file->path,
              names);
}

static Status choose_band(Reader *reader, const char *wanted, const char *usual) {
  char names[MESSAGE_SIZE / 2] = "";
  GDALRasterBandH only = NULL;
  int count = 0;
  for (int n = 1; n <= GDALGetRasterCount(reader->dataset); n++) {
    GDALRasterBandH band = GDALGetRasterBand(reader->dataset, n);
    const char *name = GDALGetDescription(band), *sought = wanted ? wanted : usual;
    if (sought && (!strcmp(sought, name) || !strcmp(sought, CPLSPrintf("%d", n))))
      reader->band = band;
    if (GDALGetRasterColorInterpretation(band) == GCI_AlphaBand) continue;
    append_word(names, sizeof names, *name ? name : CPLSPrintf("%d", n));
    only = band;
    count++;
  }
  if (!reader->band && !wanted && count == 1) reader->band = only;
  if (!reader->band)
    return FAIL(BAD_INPUT, "%s has the band%s %s: pick one with 'dataset'", reader->path,
                count == 1 ? "" : "s", names);
  if (GDALDataTypeIsComplex(GDALGetRasterDataType(reader->band)))
    return FAIL(BAD_INPUT, "%s holds complex numbers", reader->path);
  return OK;
}

static Status read_grid(GDALDatasetH dataset, Raster *raster) {
  const char *path = raster->file->path;
  RasterGrid *grid = &raster->grid;
  double *t = raster->rotation.t;
  if (GDALGetGeoTransform(dataset, t) != CE_None)
    return FAIL(BAD_INPUT,
                "%s does not say where its cells lie%s%s: place it with gdal_translate -a_ullr",
                path, *gdal_warning() ? ", or is damaged: " : "", gdal_warning());
  raster->is_rotated = t[2] != 0 || t[4] != 0;
  grid->count[0] = GDALGetRasterXSize(dataset);
  grid->count[1] = GDALGetRasterYSize(dataset);
  if (max_int(grid->count[0], grid->count[1]) > MAX_RASTER_SIDE ||
      !isnormal(t[1] * t[5] - t[2] * t[4]))
    return FAIL(BAD_INPUT, "%s is damaged: its cells make no grid", path);
  for (int d = 0; d < 2; d++) {
    double step = t[4 * d + 1];
    grid->descending[d] = step < 0;
    grid->step[d] = fabs(step);
    grid->low[d] = step < 0 ? t[3 * d] + grid->count[d] * step : t[3 * d];
  }
  return crs_of_reference(GDALGetSpatialRef(dataset), &raster->crs);
}

// The ENVI driver gives zeros for what a file lacks.
static Status check_length(const Reader *reader, const RasterGrid *grid) {
  const char *driver = GDALGetDriverShortName(GDALGetDatasetDriver(reader->dataset));
  const char *packed = GDALGetMetadataItem(reader->dataset, "file_compression", "ENVI");
  VSIStatBuf about;
  if (strcmp(driver, "ENVI") != 0 || (packed && *packed != '0') ||
      VSIStat(reader->path, &about) != 0)
    return OK;
  double bytes = (double)grid->count[0] * grid->count[1] * GDALGetRasterCount(reader->dataset) *
                 GDALGetDataTypeSizeBytes(GDALGetRasterDataType(reader->band));
  return (double)about.st_size < bytes ? FAIL(BAD_INPUT, "%s is cut short", reader->path) : OK;
}

// Windows of rows cut across tiles, so the cache holds a row of those, and little more.
static void limit_cache(const Reader *reader) {
  int width, height;
  GDALGetBlockSize(reader->band, &width, &height);
  double row = ((double)GDALGetRasterXSize(reader->dataset) + width) * height *
               GDALGetDataTypeSizeBytes(GDALGetRasterDataType(reader->band));
  GDALSetCacheMax64((GIntBig)fmin(LEAST_CACHE + row * GDALGetRasterCount(reader->dataset),
                                  (double)reader->cache_before));
}

static void read_packing(Reader *reader, Raster *raster) {
  GDALRasterBandH band = reader->band;
  int has_no_data = 0;
  reader->no_data = GDALGetRasterNoDataValue(band, &has_no_data);
  if (!has_no_data) reader->no_data = NAN;
  if (!(GDALGetMaskFlags(band) & (GMF_ALL_VALID | GMF_NODATA)))
    reader->mask = GDALGetMaskBand(band);
  reader->scale = GDALGetRasterScale(band, NULL);
  reader->offset = GDALGetRasterOffset(band, NULL);
  const char *type = GDALGetMetadataItem(band, "PIXELTYPE", "IMAGE_STRUCTURE");
  reader->is_signed_byte = type && !strcmp(type, "SIGNEDBYTE");
  snprintf(raster->unit, sizeof raster->unit, "%s", GDALGetRasterUnitType(band));
  report_append(raster->report, "band %d of a raster in the format %s", GDALGetBandNumber(band),
                GDALGetDriverShortName(GDALGetDatasetDriver(reader->dataset)));
  report_packing(raster->report, reader->scale, reader->offset);
}

static bool wants_polygons(GDALDatasetH dataset, const RasterFile *file) {
  bool has_raster = GDALGetRasterCount(dataset) > 0 || GDALGetMetadata(dataset, "SUBDATASETS");
  return GDALDatasetGetLayerCount(dataset) > 0 &&
         (!has_raster || file->attribute ||
          (file->dataset && GDALDatasetGetLayerByName(dataset, file->dataset)));
}

static Status open_file(Raster *raster) {
  GUARDED;
  const RasterFile *file = raster->file;
  Reader *reader;
  TRY(ALLOCATE(reader, 1));
  *reader = (Reader){file->path, .cache_before = GDALGetCacheMax64()};
  raster->reader = reader;
  TRY(open_local(file->path, GDAL_OF_RASTER | GDAL_OF_VECTOR, &reader->dataset));
  if (wants_polygons(reader->dataset, file)) {
    raster->reader = NULL;
    Status status = open_polygons(reader->dataset, raster);
    close_reader(reader);
    return status;
  }
  bool has_parts = GDALGetRasterCount(reader->dataset) == 0;
  if (has_parts) TRY(open_part(reader, file));
  TRY(choose_band(reader, has_parts ? NULL : file->dataset, file->usual_dataset));
  TRY(read_grid(reader->dataset, raster));
  TRY(check_length(reader, &raster->grid));
  read_packing(reader, raster);
  limit_cache(reader);
  if (strstr(gdal_warning(), "IO error"))
    return FAIL(BAD_INPUT, "%s is damaged or cut short: %s", file->path, gdal_warning());
  if (*gdal_warning())
    report_doubt(raster->report, "%s: GDAL warns: %s", file->path, gdal_warning());
  return OK;
}

static Status read_band(const Reader *reader, GDALRasterBandH band, Window w, GDALDataType type,
                        void *values) {
  if (GDALRasterIO(band, GF_Read, w.start[0], w.start[1], w.size[0], w.size[1], values, w.size[0],
                   w.size[1], type, 0, 0) == CE_None &&
      !*gdal_error())
    return OK;
  return FAIL(BAD_INPUT, "%s is damaged or cut short, from row %d on: %s", reader->path,
              w.start[1] + 1, gdal_error());
}

static Status apply_mask(const Reader *reader, Window window, double *values) {
  unsigned char *is_valid;
  TRY(ALLOCATE(is_valid, window_cells(window)));
  Status status = read_band(reader, reader->mask, window, GDT_Byte, is_valid);
  for (size_t n = 0; n < window_cells(window); n++)
    if (!is_valid[n]) values[n] = NAN;
  free(is_valid);
  return status;
}

static Status read_window(void *opened, Window window, double *values) {
  GUARDED;
  const Reader reader = *(const Reader *)opened;
  TRY(read_band(&reader, reader.band, window, GDT_Float64, values));
  for (size_t n = 0; n < window_cells(window); n++) {
    double stored = reader.is_signed_byte && values[n] > 127 ? values[n] - 256 : values[n];
    values[n] = is_no_data(stored, reader.no_data) ? NAN : stored * reader.scale + reader.offset;
  }
  return reader.mask ? apply_mask(&reader, window, values) : OK;
}

const RasterFormat GDAL_FORMAT = {open_file, read_window, .close = close_reader};
