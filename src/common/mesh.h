// The whole grid, before it is split over ranks.
#pragma once

#include <math.h>
#include <stdbool.h>

typedef enum { WEST, EAST, SOUTH, NORTH, SIDE_COUNT } Side; // direction = side / 2

static inline const char *side_name(Side side) {
  return (const char *const[]){"west", "east", "south", "north"}[side];
}

typedef struct {
  int dim;
  int cells[2];           // one dimension has one row,
  double low[2], high[2]; // from y = 0 to 1
  double offset;          // where a cell's point lies, as a fraction of the cell
  bool periodic[2];
} Mesh;

static inline double mesh_spacing(const Mesh *mesh, int d) {
  return (mesh->high[d] - mesh->low[d]) / mesh->cells[d];
}

static inline double mesh_point(const Mesh *mesh, int d, int i) {
  return mesh->low[d] + (i + mesh->offset) * mesh_spacing(mesh, d);
}

// The cell whose point is nearest to a coordinate.
static inline int mesh_nearest_cell(const Mesh *mesh, int d, double at) {
  double cell = floor((at - mesh->low[d]) / mesh_spacing(mesh, d) - mesh->offset + 0.5);
  return (int)fmin(fmax(cell, 0), mesh->cells[d] - 1);
}

static inline double mesh_cell_count(const Mesh *mesh) {
  return (double)mesh->cells[0] * mesh->cells[1];
}

static inline double mesh_cell_volume(const Mesh *mesh) {
  return mesh_spacing(mesh, 0) * mesh_spacing(mesh, 1);
}
