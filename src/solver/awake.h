// Where a step has work to do. Under an equation that may vanish, a cell whose fields are all zero
// stays so until something reaches it, and is left asleep. So are solid cells, under any equation.
#pragma once

#include "solver/sweep.h"

typedef struct Tile Tile;

// Outside these boxes of the block, each cell is solid or zero, in the state and in the next state.
// They do not overlap.
typedef struct {
  Box *boxes;
  int count;
  bool is_whole; // one box is the block, and the tiles say nothing
  Tile *tiles;
  int tile_counts[2];
} Awake;

// NOLINTBEGIN(bugprone-macro-parentheses): it declares its arguments
#define FOR_AWAKE_ROWS(box, j, awake)                                                              \
  for (const Box *box = (awake)->boxes; box < (awake)->boxes + (awake)->count; box++)              \
    for (int j = box->from[1]; j < box->to[1]; j++)
// NOLINTEND(bugprone-macro-parentheses)

// Makes s->awake. Destroy it whether or not this succeeds.
Status awake_create(Solver *s);
void awake_destroy(Awake *awake);

// For whoever writes the state or the next state in any other way than by sweep_awake.
void wake_all(const Solver *s);

// For a source's `wake`: it may fill these cells, given by their indices in the whole mesh.
void wake_cells(const Solver *s, Box cells);

// Makes s->next from s->state, with the bits of a sweep over the whole block.
void sweep_awake(const Solver *s, const Stages *stages, Tally *tally);
