// An open raster, and what a file format must do to give one: its grid, then windows of its cells.
#pragma once

#include <math.h>

#include "data/raster.h"

enum { MAX_RASTER_SIDE = 1 << 24 };

// Of a cell. Headers round the cell size, so a raster made for a domain can fall a little short.
#define EXTENT_SLACK 0.01

typedef struct {
  int count[2];
  double low[2], step[2]; // the west or south edge of the cells, and their size
  bool descending[2];     // the file starts at the east or the north
  bool is_mesh;           // its cells are those of the mesh, whatever rounding says
} RasterGrid;

// Columns and rows, in the file's order.
typedef struct {
  int start[2], size[2];
} Window;

// GDAL's geotransform: the corner of column i and row j is at x = t[0] + i t[1] + j t[2],
// y = t[3] + i t[4] + j t[5].
typedef struct {
  double t[6];
} Affine;

typedef struct RasterFormat RasterFormat;

typedef struct {
  const RasterFile *file;
  const Mesh *mesh; // NULL while the mesh is still to be made
  FileReport *report;
  const RasterFormat *format;
  void *reader;
  RasterGrid grid;
  bool is_rotated, is_polygons;
  Affine rotation; // places a rotated raster, whose grid has only its counts
  Crs crs;
  char unit[NAME_SIZE]; // of the values, if the file names one
} Raster;

struct RasterFormat {
  // Sets the reader, to be closed whether or not this succeeds, and what follows it in the raster.
  Status (*open)(Raster *raster);
  // Row after row, with NaN for missing cells.
  Status (*read)(void *reader, Window window, double *values);
  // Text can only be read forward, and is checked to its end by this. NULL for other formats.
  Status (*read_to_end)(void *reader);
  void (*close)(void *reader);
};

extern const RasterFormat ESRI_ASCII, CF_RASTER;

bool is_esri_ascii(const char *path);
bool is_cf_file(const char *path);

// Opens a file of any format, in the mesh's coordinates. Close it whether or not this succeeds.
Status raster_open(const RasterFile *file, const Mesh *mesh, FileReport *report, Raster *raster);
void raster_close(Raster *raster);

// Replaces an open raster by its projection: onto the mesh, or without one, onto a grid inside it.
Status raster_project(Raster *raster);

static inline double high_edge(const RasterGrid *grid, int d) {
  return grid->low[d] + grid->count[d] * grid->step[d];
}

// A cell around each point of the mesh, from the north-west.
static inline RasterGrid grid_of_mesh(const Mesh *mesh) {
  RasterGrid grid = {.descending[1] = true, .is_mesh = true};
  for (int d = 0; d < 2; d++) {
    grid.count[d] = mesh->cells[d];
    grid.step[d] = mesh_spacing(mesh, d);
    grid.low[d] = mesh->low[d] + (mesh->offset - 0.5) * grid.step[d];
  }
  return grid;
}

static inline Affine affine_of_grid(const RasterGrid *grid) {
  Affine affine = {{0}};
  for (int d = 0; d < 2; d++) {
    affine.t[3 * d] = grid->descending[d] ? high_edge(grid, d) : grid->low[d];
    affine.t[4 * d + 1] = grid->descending[d] ? -grid->step[d] : grid->step[d];
  }
  return affine;
}

static inline double affine_point(Affine affine, int d, double column, double row) {
  return affine.t[3 * d] + column * affine.t[3 * d + 1] + row * affine.t[3 * d + 2];
}

static inline Affine affine_of_window(Affine affine, Window window) {
  Affine moved = affine;
  for (int d = 0; d < 2; d++)
    moved.t[3 * d] = affine_point(affine, d, window.start[0], window.start[1]);
  return moved;
}

static inline size_t window_cells(Window window) {
  return (size_t)window.size[0] * (size_t)window.size[1];
}

// NaN is no value, nor is any magnitude from 1e30 on: files use those for no data, declared or not.
static inline bool is_value(double value) { return fabs(value) < 1e30; }

// A mark for no data may have passed through single precision on its way into the file.
static inline bool is_no_data(double value, double no_data) {
  return is_value(no_data) ? is_value(value) && (float)value == (float)no_data : value == no_data;
}

// For a file that holds n in place of the value scale * n + offset.
static inline void report_packing(FileReport *report, double scale, double offset) {
  if (scale != 1 || offset != 0) report_append(report, ", unpacked as %g n + %g", scale, offset);
}
