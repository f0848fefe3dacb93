// Tells a file's format by its content, and brings its coordinates to those of the mesh.
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "data/gdal.h"
#include "data/raster_format.h"
#include "data/text.h"
#include "data/units.h"
#include "storage/files.h"

static bool has_extension(const char *path, const char *extensions) {
  return word_index(extensions, path_extension(path)) >= 0;
}

// Tables are text, and are neither JSON nor XML, nor hold shapes.
bool is_spatial_file(const char *path) {
  struct stat about;
  if (stat(path, &about) != 0) return false;
  if (S_ISDIR(about.st_mode)) return true;
  if (!S_ISREG(about.st_mode) || has_extension(path, ".xls .xlsx .ods")) return false;
  if (has_extension(path, ".xyz .grd .dem .bil .flt .mif .tab .dxf .gmt")) return true;
  TextFile text;
  if (text_open(path, &text) != OK) return false;
  char head[1024];
  int length = 0;
  bool is_binary = text.unit == 1 && memchr(text.bytes, 0, text.end < 64 ? text.end : 64);
  for (int c; length < (int)sizeof head - 1 && (c = text_next(&text)) != EOF;) {
    is_binary |= c < '\t';
    head[length++] = c < 0x80 ? (char)c : '?';
  }
  head[length] = '\0';
  (void)text_close(&text, path);
  const char *first = trim(head);
  return is_binary || *first == '{' || *first == '<' || strstr(first, "POLYGON") ||
         is_esri_ascii(path);
}

static Status choose_format(const char *path, const RasterFormat **format) {
  TRY(check_is_local(path));
  struct stat about;
  if (stat(path, &about) != 0 || !S_ISDIR(about.st_mode)) {
    TextFile text;
    TRY(text_open(path, &text));
    bool is_empty = text_next(&text) == EOF;
    TRY(text_close(&text, path));
    if (is_empty) return FAIL(BAD_INPUT, "%s is empty", path);
    // These are HDF5 too, in layouts of their own.
    *format = is_esri_ascii(path)                                     ? &ESRI_ASCII
              : is_cf_file(path) && !has_extension(path, ".bag .kea") ? &CF_RASTER
                                                                      : NULL;
    if (*format) return OK;
  }
  const Gdal *gdal;
  char need[MESSAGE_SIZE / 2];
  snprintf(need, sizeof need, "%s is neither an ESRI ASCII grid, HDF5 nor netCDF, so reading it",
           path);
  TRY(gdal_load(need, &gdal));
  *format = gdal->format;
  return OK;
}

static Status open_file(const RasterFile *file, const Mesh *mesh, FileReport *report,
                        Raster *raster) {
  *raster = (Raster){.file = file, .mesh = mesh, .report = report};
  TRY(choose_format(file->path, &raster->format));
  TRY(raster->format->open(raster));
  if (raster->is_polygons) return OK;
  if (file->attribute)
    return FAIL(BAD_INPUT, "%s is a raster: only polygons have an 'attribute'", file->path);
  const RasterGrid *grid = &raster->grid;
  for (int d = 0; d < 2 && !raster->is_rotated; d++)
    if (!isfinite(high_edge(grid, d)) || grid->low[d] + grid->step[d] == grid->low[d])
      return FAIL(BAD_INPUT, "%s: cells of size %g from %c = %g make no grid", file->path,
                  grid->step[d], d ? 'y' : 'x', grid->low[d]);
  return OK;
}

// Cells of a whole number of tenths or ninths of an arc second, at a longitude and a latitude.
static bool looks_like_degrees(const RasterGrid *grid) {
  double parts = grid->step[0] * 3600 * 90, decimals = grid->step[0] * 1e6;
  return grid->step[0] < 0.02 && fabs(parts - round(parts)) < 1e-4 * parts &&
         fabs(decimals - round(decimals)) > 0.05 && fabs(grid->low[0]) <= 360 &&
         fabs(grid->low[1]) <= 90 && fmin(fabs(grid->low[0]), fabs(grid->low[1])) > 1;
}

static void describe(const Raster *raster) {
  const RasterGrid *grid = &raster->grid;
  report_append(raster->report, ", %d x %d cells", grid->count[0], grid->count[1]);
  if (!raster->is_rotated)
    report_append(raster->report, " of %g x %g, over x = %.10g to %.10g, y = %.10g to %.10g",
                  grid->step[0], grid->step[1], grid->low[0], high_edge(grid, 0), grid->low[1],
                  high_edge(grid, 1));
  if (*raster->crs.wkt) report_append(raster->report, " in %s", crs_name(raster->crs.wkt).text);
}

// Where the file names no unit for its values, its coordinate system may hint at one.
static void doubt_unit_of_values(const Raster *raster) {
  const RasterFile *file = raster->file;
  const double height = crs_height_unit(raster->crs.wkt);
  const double length = file->ignores_crs ? 1 : crs_unit(raster->crs.wkt);
  if (file->scale) return;
  if (*raster->unit)
    doubt_unit(raster->report, file->path, unit_named(raster->unit), file->unit);
  else if (height != 1 || length != 1)
    report_doubt(raster->report,
                 "%s has its %s in units of %g m, but its values are used as they stand: "
                 "give a 'scale' if they are in those units too, or else 'scale: 1'",
                 file->path, height != 1 ? "heights" : "coordinates",
                 height != 1 ? height : length);
}

static Status place(Raster *raster) {
  const RasterFile *file = raster->file;
  const RasterGrid *grid = &raster->grid;
  char *wkt = raster->crs.wkt;
  if (*wkt && !file->crs && !file->ignores_crs && !crs_is_in_metres(wkt)) {
    Affine affine = raster->is_rotated ? raster->rotation : affine_of_grid(grid);
    return crs_refuse_units(file->path, wkt,
                            affine_point(affine, 0, grid->count[0] / 2.0, grid->count[1] / 2.0),
                            affine_point(affine, 1, grid->count[0] / 2.0, grid->count[1] / 2.0));
  }
  if (!*wkt && !file->ignores_crs && !raster->is_rotated && looks_like_degrees(grid))
    report_doubt(raster->report,
                 "%s has cells of %g, which look like degrees, but is read in metres: put a .prj "
                 "file beside it, and give the case a 'crs'",
                 file->path, grid->step[0]);
  doubt_unit_of_values(raster);
  bool same = true;
  if (*wkt && file->crs && crs_are_same(wkt, file->crs, &same) != OK)
    return FAIL(BAD_INPUT, "%s: %s", file->path, failure_message());
  if (same) *wkt = '\0';
  return same && !raster->is_rotated ? OK : raster_project(raster);
}

Status raster_open(const RasterFile *file, const Mesh *mesh, FileReport *report, Raster *raster) {
  TRY(open_file(file, mesh, report, raster));
  if (raster->is_polygons) return OK;
  describe(raster);
  return place(raster);
}

void raster_close(Raster *raster) {
  if (raster->reader) raster->format->close(raster->reader);
  raster->reader = NULL;
}

void raster_crs(const RasterFile *file, Crs *crs) {
  Raster raster;
  Status status = open_file(file, NULL, &(FileReport){0}, &raster);
  raster_close(&raster);
  *crs = status == OK && crs_is_in_metres(raster.crs.wkt) ? raster.crs : (Crs){""};
}

Status raster_mesh(const RasterFile *file, Mesh *mesh) {
  Raster raster;
  Status status = raster_open(file, NULL, &(FileReport){0}, &raster);
  raster_close(&raster);
  TRY(status);
  if (raster.is_polygons)
    return FAIL(BAD_INPUT, "%s holds polygons, which give no grid: give 'domain' and 'cells'",
                file->path);
  mesh->dim = raster.grid.count[1] > 1 ? 2 : 1;
  for (int d = 0; d < 2; d++) {
    mesh->cells[d] = raster.grid.count[d];
    mesh->low[d] = d < mesh->dim ? raster.grid.low[d] : 0;
    mesh->high[d] = d < mesh->dim ? high_edge(&raster.grid, d) : 1;
  }
  return OK;
}
