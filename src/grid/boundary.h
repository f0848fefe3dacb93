// Ghost cells: the two layers beyond each side of the domain that is not periodic. A rank fills
// those within its halo, whether or not its own block touches that side.
#pragma once

#include "grid/grid.h"
#include "grid/side.h"
#include "grid/solid.h"
#include "kinetic/model.h"

// The arrays run along the whole side, on every rank.
typedef struct {
  Stretches list;
  int *stretch_of; // each cell's
  bool *imposes;   // whether its kind imposes the flux; NULL if none does
  Field initial; // the edge cells' state at the start, then their aux fields; if some kind keeps it
  double (*constants)[MAX_CONSTANTS]; // of each stretch
  double (*everywhere)[MAX_FIELDS];   // of each stretch: the latest of its values that are uniform
  void **contexts;                    // of each stretch
  double *edge, *shares; // if a total is shared out: the first field now, and each cell's share
  bool has_speed;        // some kind makes ghost states of its own
} BoundarySide;

// That of a cell, by its index in the whole mesh.
static inline const Stretch *stretch_at(const BoundarySide *side, int cell) {
  return &side->list.stretches[side->stretch_of[cell]];
}

typedef struct {
  const char *what, *key; // "not finite"; NULL if all is well
  double at[2];
} SideFault;

// The values of all stretches at one time, by cell and layer. A side that has none is NULL.
typedef struct {
  double time;
  double (*of[SIDE_COUNT])[REACH][MAX_FIELDS];
  SideFault fault;
} SideValues;

struct Boundary {
  const Grid *grid;
  const Model *model;
  const Method *method;
  const Field *aux;
  const Solid *solid;
  bool has_drag, is_driven; // by sources that only slow a flow, or by others
  BoundarySide sides[SIDE_COUNT];
  SideValues values[2]; // at the two latest times that were asked for
  int latest;
};

// What a kind of side is told of one ghost cell.
struct Ghost {
  const Boundary *boundary;
  Side side;
  int along, layer; // its index in this rank's block; 1 beside the edge cell, or 2
  const Stretch *stretch;
  const double *values, *constants;
  double edge[MAX_FIELDS], next[MAX_FIELDS]; // the two cells inside
};

typedef struct {
  double U[MAX_FIELDS], aux[MAX_AUX];
} EdgeCell;

// By its index in the whole mesh.
static inline EdgeCell initial_edge(const Boundary *boundary, Side side, int cell) {
  const Field *initial = &boundary->sides[side].initial;
  const int count = initial->count - MAX_AUX;
  EdgeCell edge = {0};
  for (int k = 0; k < count; k++) edge.U[k] = *field_at(initial, k, cell, 0);
  for (int k = 0; k < MAX_AUX; k++) edge.aux[k] = *field_at(initial, count + k, cell, 0);
  return edge;
}

// The initial state of the edge cell.
static inline void ghost_initial(const Ghost *ghost, double *U) {
  const Field *initial = &ghost->boundary->sides[ghost->side].initial;
  int cell = grid_cell(ghost->boundary->grid, 1 - (int)ghost->side / 2, ghost->along);
  for (int k = 0; k < initial->count - MAX_AUX; k++) U[k] = *field_at(initial, k, cell, 0);
}

static inline double ghost_outwards(const Ghost *ghost) { return ghost->side % 2 ? 1 : -1; }

// The index across a side of the cell so many in from the edge cell, or out if that is negative.
static inline int inwards_from(const Grid *grid, Side side, int inwards) {
  return grid_edge(grid, side) + (side % 2 ? -inwards : inwards);
}

typedef struct {
  int i, j;
} CellIndex;

// That cell of the block, at a place along the side.
static inline CellIndex side_cell(const Grid *grid, Side side, int along, int inwards) {
  const int across = inwards_from(grid, side, inwards);
  return side / 2 ? (CellIndex){along, across} : (CellIndex){across, along};
}

static inline double *side_at(const Grid *grid, const Field *field, int k, Side side, int along,
                              int inwards) {
  const CellIndex cell = side_cell(grid, side, along, inwards);
  return field_at(field, k, cell.i, cell.j);
}

// How many of this rank's own cells lie at a side. A periodic side has none.
static inline int side_length(const Grid *grid, Side side) {
  return !grid->mesh.periodic[side / 2] && grid_touches(grid, side) ? grid->size[1 - side / 2] : 0;
}

static inline bool side_is_solid(const Boundary *boundary, Side side, int along, int inwards) {
  const Field *mask = &boundary->solid->mask;
  return mask->values && *side_at(boundary->grid, mask, 0, side, along, inwards) != 0;
}

// The edge cell stands in for a solid one further in.
static inline double ghost_aux(const Ghost *ghost, int k, int inwards) {
  const Boundary *boundary = ghost->boundary;
  if (inwards > 0 && side_is_solid(boundary, ghost->side, ghost->along, inwards)) inwards = 0;
  return *side_at(boundary->grid, boundary->aux, k, ghost->side, ghost->along, inwards);
}

// Everything about a state in the edge cell.
static inline Point ghost_point(const Ghost *ghost, const double *U) {
  double aux[MAX_AUX] = {0};
  for (int k = 0; k < ghost->boundary->aux->count; k++) aux[k] = ghost_aux(ghost, k, 0);
  Point point;
  ghost->boundary->model->evaluate(ghost->boundary->method, U, aux, &point);
  return point;
}

// By a cell's index in this rank's block.
static inline const Stretch *boundary_stretch(const Boundary *boundary, Side side, int along) {
  return stretch_at(&boundary->sides[side], grid_cell(boundary->grid, 1 - (int)side / 2, along));
}

static inline const SideKind *boundary_kind(const Boundary *boundary, Side side, int along) {
  return boundary_stretch(boundary, side, along)->kind;
}

// Whether an edge cell of the block belongs to the stretch, and is not solid.
static inline bool is_open_cell_of(const Boundary *boundary, Side side, const Stretch *stretch,
                                   int along) {
  return boundary_stretch(boundary, side, along) == stretch &&
         !side_is_solid(boundary, side, along, 0);
}

// Those of a side's ghost cells, along it, that lie within this rank's halo.
Range boundary_near(const Boundary *boundary, Side side);

static inline bool boundary_imposes(const Boundary *boundary, Side side, int along) {
  const bool *imposes = boundary->sides[side].imposes;
  return imposes && imposes[grid_cell(boundary->grid, 1 - (int)side / 2, along)];
}

// Refuses a cell without a stretch, and a stretch without a cell. `key` is then the one at fault.
Status boundary_check_side(const Mesh *mesh, Side side, Stretches list, const char **key);

// Makes the sides of a boundary whose first five members are set. The second is collective, and
// sets `key` to that of a value at fault.
Status boundary_allocate(Boundary *boundary, const Stretches sides[SIDE_COUNT]);
Status boundary_sample_rasters(Boundary *boundary, const char **key);
void boundary_free(Boundary *boundary);

// Completes the mask of the solid cells, whose halo is filled, and closes the sides at them.
void boundary_take_solid(const Boundary *boundary);

// Sets this rank's part of a side's initial state, if the side keeps one.
void boundary_take_initial(const Boundary *boundary, Side side, const Field *state);

// Collective. Gives every rank all the parts, and has the kinds prepare their stretches.
Status boundary_share_initial(const Boundary *boundary);

// Valid until two other times have been asked for.
const SideValues *boundary_values(Boundary *boundary, double time);

// The first value that the case gives for a cell of a side, by its index in this rank's block.
double boundary_value_at(const Boundary *boundary, Side side, int along, double time);

// For a block that has moved, as the values that vary are kept only within its halo.
void boundary_forget_values(Boundary *boundary);

// Those of the latest values that have a fault on this rank; or NULL.
const SideValues *boundary_faulty_values(const Boundary *boundary);

// Collective. Shares out the totals for a step from this state. Values must have been asked for.
Status boundary_share_out(const Boundary *boundary, const Field *state);

// The ghost cell of a kind that gives primitives.
void prescribed_ghost(const Ghost *ghost, double *U);

// These act on the columns from <= i < to, of rows that start at the column `first`. The first
// fills the ghost cells at the ends of row j. The second fills a side's ghost rows, counted
// outwards, from the rows inside, counted inwards. The outer one may be left without values.
void boundary_fill_ends(const Boundary *boundary, const SideValues *values, Row row, int j,
                        int first, int from, int to);
void boundary_fill_rows(const Boundary *boundary, const SideValues *values, Side side,
                        const Row inside[REACH], const Row outside[REACH], int first, int from,
                        int to);

// Fills all ghost cells of a state whose halo is filled. Without values, it does so for the aux
// fields, which are mirrored where the state is, and continued level elsewhere.
void boundary_fill(const Boundary *boundary, const SideValues *values, const Field *field);

typedef struct {
  double speed, pace;
} Speeds;

// The greatest in the ghost cells beside this rank's block. They need not be filled.
Speeds boundary_speeds(const Boundary *boundary, const SideValues *values, const Field *state);
