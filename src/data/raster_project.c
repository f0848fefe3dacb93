// A raster of another coordinate system, or a rotated one, seen as a raster of the mesh's cells.
// GDAL warps it piece by piece, each from a window that is small enough to hold.
#include <string.h>

#include "common/memory.h"
#include "data/gdal.h"

enum { SIDE_POINTS = 32, OUTLINE_POINTS = 4 * SIDE_POINTS, MOST_HELD = 1 << 22 };

typedef struct {
  const Gdal *gdal;
  Raster source;
  const char *crs; // of the mesh; empty, like the source's, if the raster is only rotated
  Affine from, to; // of the source and of the mesh
  Window held;
  double *values; // of that window
} Projection;

// Around a window: along its first row, its last column, its last row and its first column.
typedef struct {
  double at[2][OUTLINE_POINTS];
} Outline;

static Outline outline_of(Affine affine, Window window) {
  Outline outline;
  for (int n = 0; n < OUTLINE_POINTS; n++) {
    double along = (double)(n % SIDE_POINTS) / (SIDE_POINTS - 1);
    int side = n / SIDE_POINTS;
    double column = window.start[0] + window.size[0] * (side % 2 ? side == 1 : along);
    double row = window.start[1] + window.size[1] * (side % 2 ? along : side == 2);
    for (int d = 0; d < 2; d++) outline.at[d][n] = affine_point(affine, d, column, row);
  }
  return outline;
}

static Status transform(const Projection *p, const char *from, const char *to, Outline *outline) {
  if (!*from || p->gdal->transform(from, to, OUTLINE_POINTS, outline->at[0], outline->at[1]) == OK)
    return OK;
  return FAIL(BAD_INPUT, "%s: %s", p->source.file->path, failure_message());
}

// The box around a window of the mesh, in columns and rows of the source.
static Status box_in_source(const Projection *p, Affine to, Window window, double low[2],
                            double high[2]) {
  Outline outline = outline_of(to, window);
  TRY(transform(p, p->crs, p->source.crs.wkt, &outline));
  const double *t = p->from.t, determinant = t[1] * t[5] - t[2] * t[4];
  const double middle = affine_point(p->from, 0, p->source.grid.count[0] / 2.0, 0);
  low[0] = low[1] = INFINITY;
  high[0] = high[1] = -INFINITY;
  for (int n = 0; n < OUTLINE_POINTS; n++) {
    double x = outline.at[0][n], y = outline.at[1][n] - t[3];
    if (crs_is_in_degrees(p->source.crs.wkt)) x = middle + remainder(x - middle, 360);
    x -= t[0];
    double place[] = {(x * t[5] - y * t[2]) / determinant, (y * t[1] - x * t[4]) / determinant};
    for (int d = 0; d < 2; d++) {
      low[d] = fmin(low[d], place[d]);
      high[d] = fmax(high[d], place[d]);
    }
  }
  return OK;
}

static Status window_in_source(const Projection *p, Window window, Window *needed) {
  double low[2], high[2];
  TRY(box_in_source(p, p->to, window, low, high));
  for (int d = 0; d < 2; d++) {
    double margin = 2 + 0.001 * (high[d] - low[d]), last = p->source.grid.count[d] - 1;
    needed->start[d] = (int)fmin(fmax(low[d] - margin, 0), last);
    needed->size[d] = (int)fmin(fmax(high[d] + margin, 0), last) + 1 - needed->start[d];
  }
  return OK;
}

static Status hold(Projection *p, Window window) {
  free(p->values);
  p->held = window;
  TRY(ALLOCATE(p->values, window_cells(window)));
  TRY(p->source.format->read(p->source.reader, window, p->values));
  for (size_t n = 0; n < window_cells(window); n++)
    if (!is_value(p->values[n])) p->values[n] = NAN;
  return OK;
}

static Window half_of(Window window, int d, int which) {
  int first = window.size[d] / 2;
  window.start[d] += which * first;
  window.size[d] = which ? window.size[d] - first : first;
  return window;
}

// Files are stored by rows, so a window is cut across them for as long as that makes it smaller.
static Status warp_window(Projection *p, Window window, double *values, ptrdiff_t stride) {
  Window needed, by_half;
  if (!p->source.format->read_to_end) {
    TRY(window_in_source(p, window, &needed));
    if (window_cells(needed) > MOST_HELD && window_cells(window) > 1) {
      TRY(window_in_source(p, half_of(window, 1, 0), &by_half));
      int d = window.size[0] == 1 ||
              (window.size[1] > 1 && window_cells(by_half) < window_cells(needed) / 4 * 3);
      TRY(warp_window(p, half_of(window, d, 0), values, stride));
      return warp_window(p, half_of(window, d, 1), values + window.size[d] / 2 * (d ? stride : 1),
                         stride);
    }
    TRY(hold(p, needed));
  }
  Image from = {p->source.crs.wkt,
                affine_of_window(p->from, p->held),
                {p->held.size[0], p->held.size[1]},
                p->values,
                p->held.size[0]};
  Image to = {
      p->crs, affine_of_window(p->to, window), {window.size[0], window.size[1]}, values, stride};
  if (p->gdal->warp(&from, &to, p->source.file->resampling) == OK) return OK;
  return FAIL(BAD_INPUT, "%s: %s", p->source.file->path, failure_message());
}

static Status read_projected(void *reader, Window window, double *values) {
  return warp_window(reader, window, values, window.size[0]);
}

static void close_projected(void *reader) {
  Projection *p = reader;
  raster_close(&p->source);
  free(p->values);
  free(p);
}

static const RasterFormat PROJECTED = {.read = read_projected, .close = close_projected};

// A box whose sides each touch one side of the raster from within, so that it has no empty
// corners. Its cells have the area of the raster's, to two digits, and start at a multiple of that.
static Status grid_inside(const Projection *p, RasterGrid *grid) {
  const int *count = p->source.grid.count;
  Outline outline = outline_of(p->from, (Window){.size = {count[0], count[1]}});
  TRY(transform(p, p->source.crs.wkt, p->crs, &outline));
  double low[2] = {-INFINITY, -INFINITY}, high[2] = {INFINITY, INFINITY}, across[2][2];
  for (int side = 0; side < 4; side++) {
    const int first = side * SIDE_POINTS, middle = first + SIDE_POINTS / 2;
    double *outward = across[side % 2];
    for (int d = 0; d < 2; d++)
      outward[d] =
          outline.at[d][middle] - outline.at[d][(middle + 2 * SIDE_POINTS) % OUTLINE_POINTS];
    int d = fabs(outward[1]) > fabs(outward[0]);
    for (const double *at = &outline.at[d][first]; at < &outline.at[d][first] + SIDE_POINTS; at++)
      if (outward[d] > 0)
        high[d] = fmin(high[d], *at);
      else
        low[d] = fmax(low[d], *at);
  }
  double area = fabs(across[0][0] * across[1][1] - across[0][1] * across[1][0]);
  double step = sqrt(area / count[0] / count[1]), digit = pow(10, floor(log10(step)) - 1);
  step = digit < 1 ? round(step / digit) / round(1 / digit) : round(step / digit) * digit;
  *grid = (RasterGrid){.step = {step, step}};
  for (int d = 0; d < 2; d++) {
    double first = ceil(low[d] / step), cells = floor(high[d] / step) - first;
    if (!(cells >= 2 && cells <= MAX_RASTER_SIDE))
      return FAIL(BAD_INPUT, "%s lies too far askew to give a grid: give 'domain' and 'cells'",
                  p->source.file->path);
    grid->low[d] = first * step;
    grid->count[d] = (int)cells;
  }
  return OK;
}

static Status check_covers(const Projection *p, Mesh domain) {
  domain.offset = 0.5;
  RasterGrid grid = grid_of_mesh(&domain), inside;
  double low[2], high[2];
  TRY(box_in_source(p, affine_of_grid(&grid), (Window){.size = {grid.count[0], grid.count[1]}}, low,
                    high));
  const int *count = p->source.grid.count;
  if (fmin(low[0], low[1]) >= -EXTENT_SLACK &&
      fmax(high[0] - count[0], high[1] - count[1]) <= EXTENT_SLACK)
    return OK;
  const char *path = p->source.file->path;
  if (grid_inside(p, &inside) != OK)
    return FAIL(BAD_INPUT, "%s is too small: projected, it does not cover the domain", path);
  return FAIL(BAD_INPUT,
              "%s is too small: projected, it covers x from %.10g to %.10g and y from %.10g to "
              "%.10g, and the domain x from %.10g to %.10g and y from %.10g to %.10g",
              path, inside.low[0], high_edge(&inside, 0), inside.low[1], high_edge(&inside, 1),
              domain.low[0], domain.high[0], domain.low[1], domain.high[1]);
}

Status raster_project(Raster *raster) {
  const Gdal *gdal;
  Projection *p;
  TRY(gdal_load("projecting a raster", &gdal));
  TRY(ALLOCATE(p, 1));
  *p = (Projection){gdal, *raster, *raster->crs.wkt ? raster->file->crs : "",
                    .from = raster->is_rotated ? raster->rotation : affine_of_grid(&raster->grid)};
  raster->format = &PROJECTED;
  raster->reader = p;
  if (*p->crs) report_append(raster->report, ", projected to %s", crs_name(p->crs).text);
  if (!raster->mesh) return grid_inside(p, &raster->grid);
  if (raster->mesh->dim == 1)
    return FAIL(BAD_INPUT, "%s must be projected, but the domain has no y", raster->file->path);
  TRY(check_covers(p, *raster->mesh));
  raster->grid = grid_of_mesh(raster->mesh);
  p->to = affine_of_grid(&raster->grid);
  if (!p->source.format->read_to_end) return OK;
  Window all;
  TRY(window_in_source(p, (Window){.size = {raster->grid.count[0], raster->grid.count[1]}}, &all));
  TRY(hold(p, all));
  return p->source.format->read_to_end(p->source.reader);
}
