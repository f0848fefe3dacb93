// The whole grid and its sides, before it is split over ranks.
#pragma once

typedef enum { WEST, EAST, SOUTH, NORTH, SIDE_COUNT } Side; // direction = side / 2

static inline const char *side_name(Side side) {
  return (const char *const[]){"west", "east", "south", "north"}[side];
}

// A case names all but the last, which is what `outflow` becomes when there is a bed.
typedef enum {
  PERIODIC,
  FIXED,
  OUTFLOW,
  WALL,
  SURFACE,
  DISCHARGE,
  WAVE,
  OUTFLOW_OVER_BED
} BoundaryKind;

typedef struct {
  int dim;
  int cells[2];           // one dimension has one row,
  double low[2], high[2]; // from y = 0 to 1
  double offset;          // where a cell's point lies, as a fraction of the cell
  BoundaryKind sides[SIDE_COUNT];
} Mesh;

static inline double mesh_spacing(const Mesh *mesh, int d) {
  return (mesh->high[d] - mesh->low[d]) / mesh->cells[d];
}

static inline double mesh_point(const Mesh *mesh, int d, int i) {
  return mesh->low[d] + (i + mesh->offset) * mesh_spacing(mesh, d);
}

static inline double mesh_cell_count(const Mesh *mesh) {
  return (double)mesh->cells[0] * mesh->cells[1];
}

static inline double mesh_cell_volume(const Mesh *mesh) {
  return mesh_spacing(mesh, 0) * mesh_spacing(mesh, 1);
}
