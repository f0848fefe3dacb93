// Where on the mesh the work lies, and the split that shares it best. Work is counted in steps of
// one cell that is awake.
#pragma once

#include "grid/grid.h"

// What a block costs wherever it lies.
typedef struct {
  double cell;   // each of its cells
  double cut[2]; // each along a border with the next block in x, or in y
} BlockCosts;

// All other work, in square bins.
typedef struct {
  const Grid *grid;
  BlockCosts costs;
  int width, bins[2];
  double *counts; // in each bin; once they are shared, in all the bins before each corner
  double own;     // in this rank's block
} WorkMap;

// Free it whether or not this succeeds.
Status work_map_create(const Grid *grid, BlockCosts costs, WorkMap *map);
void work_map_free(WorkMap *map);

// Each of these cells of row j of this rank's block has so much work.
void work_map_add(WorkMap *map, Range columns, int j, double work);

// Of this rank's block, asleep or awake.
double work_map_own(const WorkMap *map);

// Collective. Gives every rank the whole map, as the functions below need.
Status work_map_share(WorkMap *map);

// What a step costs the slowest rank of a split, with its halo.
double work_of_slowest(const WorkMap *map, const Grid *grid);

// Collective. The split within the limits whose slowest rank is fastest, as far as it is found.
// The limits must admit an even split. Free the grid whether or not this succeeds.
Status work_best_split(const WorkMap *map, const SplitLimits *limits, Grid *best);
