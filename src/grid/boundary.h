// Ghost cells: the two layers beyond each side of the domain that is not periodic. A rank fills
// those within its halo, whether or not its own block touches that side.
#pragma once

#include "grid/grid.h"
#include "grid/side.h"
#include "kinetic/model.h"

// The arrays run along the whole side, on every rank.
typedef struct {
  Stretches list;
  int *stretch_of; // each cell's
  bool *imposes;   // whether its kind imposes the flux; NULL if none does
  Field initial;   // the state of the edge cells at the start, if some kind keeps it
  bool has_speed;  // some kind makes ghost states of its own
} BoundarySide;

// The values of all stretches at one time.
typedef struct {
  double time;
  double (*of[SIDE_COUNT])[MAX_FIELDS];
  int not_finite; // a side on which one is so, or NONE
} SideValues;

typedef struct {
  const Grid *grid;
  const Model *model;
  const Method *method;
  const Field *aux;
  BoundarySide sides[SIDE_COUNT];
  SideValues values[2]; // at the two latest times that were asked for
  int latest;
} Boundary;

// What a kind of side is told of one ghost cell.
struct Ghost {
  const Boundary *boundary;
  Side side;
  int along;            // its index in this rank's block
  const double *values; // of its stretch
};

// The initial state of the edge cell.
static inline void ghost_initial(const Ghost *ghost, double *U) {
  const Boundary *boundary = ghost->boundary;
  int cell = grid_cell(boundary->grid, 1 - (int)ghost->side / 2, ghost->along);
  field_get(&boundary->sides[ghost->side].initial, cell, 0, U);
}

// The index across a side of the cell so many in from the edge cell, or out if that is negative.
static inline int inwards_from(const Grid *grid, Side side, int inwards) {
  return grid_edge(grid, side) + (side % 2 ? -inwards : inwards);
}

static inline double *side_at(const Grid *grid, const Field *field, int k, Side side, int along,
                              int inwards) {
  int across = inwards_from(grid, side, inwards);
  return field_at(field, k, side / 2 ? along : across, side / 2 ? across : along);
}

static inline double ghost_aux(const Ghost *ghost, int k, int inwards) {
  const Boundary *boundary = ghost->boundary;
  return *side_at(boundary->grid, boundary->aux, k, ghost->side, ghost->along, inwards);
}

static inline bool boundary_imposes(const Boundary *boundary, Side side, int along) {
  const bool *imposes = boundary->sides[side].imposes;
  return imposes && imposes[grid_cell(boundary->grid, 1 - (int)side / 2, along)];
}

// Makes the sides of a boundary whose first four members are set.
Status boundary_allocate(Boundary *boundary, const Stretches sides[SIDE_COUNT]);
void boundary_free(Boundary *boundary);

// Collective. Each rank at a side sets its part of the initial state there, from `state` or, if
// that is NULL, beforehand. Then every rank has all of it.
Status boundary_keep_initial(const Boundary *boundary, const Field *state);

// Valid until two other times have been asked for.
const SideValues *boundary_values(Boundary *boundary, double time);

// Fails with `status` if one of the latest values is not finite.
Status boundary_check_values(const Boundary *boundary, Status status);

// These act on the columns from <= i < to of row j, in rows that start at the column `first`. The
// first fills the ghost cells at the row's ends. The second fills a ghost row from the rows inside.
void boundary_fill_ends(const Boundary *boundary, const SideValues *values, Row row, int j,
                        int first, int from, int to);
void boundary_fill_row(const Boundary *boundary, const SideValues *values, const Row inside[REACH],
                       Row row, int j, int first, int from, int to);

// Fills all ghost cells of a state whose halo is filled. Without values, it does so for the aux
// fields, which are mirrored where the state is, and continued level elsewhere.
void boundary_fill(const Boundary *boundary, const SideValues *values, const Field *field);

typedef struct {
  double speed, pace;
} Speeds;

// The greatest in the ghost cells beside this rank's block. They need not be filled.
Speeds boundary_speeds(const Boundary *boundary, const SideValues *values, const Field *state);
