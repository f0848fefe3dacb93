// Ghost cells: the two layers beyond each side of the domain that is not periodic. A rank fills
// those within its halo, whether or not its own block touches that side.
#pragma once

#include "common/field.h"
#include "grid/grid.h"

typedef struct {
  const Grid *grid;
  BoundaryKind kinds[SIDE_COUNT];
  int count;        // of components
  int reflected[2]; // the components that walls across x and y reverse
  // The initial state along each side that needs it, as one row with the block's indices.
  Field initial[SIDE_COUNT];
  // For the open sides of shallow water.
  double gravity, dry_depth;
  const Field *bed;
} Boundary;

// What the open sides prescribe at one time.
typedef struct {
  double on[SIDE_COUNT];
} Forcing;

static inline bool is_open(BoundaryKind kind) { return kind >= SURFACE && kind <= WAVE; }
static inline bool needs_initial(BoundaryKind kind) {
  return kind == FIXED || kind == WAVE || kind == OUTFLOW_OVER_BED;
}

static inline bool has_open_side(const Mesh *mesh) {
  bool open = false;
  for (Side side = 0; side < SIDE_COUNT; side++) open |= is_open(mesh->sides[side]);
  return open;
}

// Makes room for the initial state along the sides.
Status boundary_create(const Grid *grid, int count, bool has_bed, Boundary *boundary);
void boundary_free(Boundary *boundary);

// Keeps the sides of a state whose halo is filled.
void boundary_keep_initial(const Boundary *boundary, const Field *state);
// The reverse, for the cells of the block itself.
void boundary_restore_initial(const Boundary *boundary, const Field *state);

// The cell along d from which a ghost cell is made; for any other cell, itself.
int boundary_source(const Boundary *boundary, int d, int index);

// Turns the state of that cell into the ghost cell's. `along` is the index along the side.
void boundary_make_ghost(const Boundary *boundary, const Forcing *forcing, Side side, int along,
                         double *U);

// These act on the columns from <= i < to of row j. The rows start at the column `first`.
void boundary_fill_ends(const Boundary *boundary, const Forcing *forcing, Row row, int j, int first,
                        int from, int to);
void boundary_fill_row(const Boundary *boundary, const Forcing *forcing, Row source, Row ghost,
                       int j, int first, int from, int to);

// Fills all ghost cells of a field whose halo is filled.
void boundary_fill(const Boundary *boundary, const Forcing *forcing, const Field *field);
