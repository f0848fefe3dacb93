// Where on the mesh the work lies, and the split that shares it best. Work is counted in steps of
// one cell that is awake.
#pragma once

#include "grid/grid.h"

// Cells are awake or asleep in squares of this width, which start at its multiples.
enum { PATCH = 8 };

// The work of the cells that are awake, in square bins of whole patches.
typedef struct {
  const Grid *grid;
  double sleeping; // the work of a cell that is not awake
  int width, bins[2];
  double *counts; // in each bin; once they are shared, in all the bins before each corner
  double own;     // in this rank's block
} WorkMap;

// Free it whether or not this succeeds.
Status work_map_create(const Grid *grid, double sleeping, WorkMap *map);
void work_map_free(WorkMap *map);

// The patch of cell (i, j) of this rank's block is awake, and has this much work there.
void work_map_add(WorkMap *map, int i, int j, double work);

// Of this rank's block, asleep or awake.
double work_map_own(const WorkMap *map);

// Collective. Gives every rank the whole map, as the functions below need.
Status work_map_share(WorkMap *map);

// What a step costs the slowest rank of a split, with its halo.
double work_of_slowest(const WorkMap *map, const Grid *grid);

// Collective. The split within the limits whose slowest rank is fastest, as far as it is found.
// The limits must admit an even split. Free the grid whether or not this succeeds.
Status work_best_split(const WorkMap *map, const SplitLimits *limits, Grid *best);
