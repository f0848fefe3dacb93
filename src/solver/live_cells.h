// Live cells are those from which a change can spread. What a step can reach from them is awake.
#pragma once

#include "solver/cell_set.h"
#include "solver/source.h"
#include "solver/sweep.h"

// Which cells may sleep. Solid ones do in any case.
typedef enum {
  SOLID_CELLS,
  EMPTY_CELLS,   // all of their fields are zero, and the equation may vanish
  UNIFORM_CELLS, // they are like their neighbours, and nothing but the fluxes acts on them
} Sleepers;

Sleepers sleepers_of(const Solver *s);

// Whether none sleeps now, and whether any can, now or later.
bool all_are_awake(const Solver *s);
bool cells_may_sleep(const Solver *s);

// How many cells a step reaches. Nothing crosses a face between two empty cells, so a stage carries
// water by one cell at most.
static inline int step_reach(Sleepers sleepers) {
  return sleepers == UNIFORM_CELLS ? HALO : MAX_STAGES;
}

// Makes s->awake->near, for these stages.
void find_live_cells(const Solver *s, Sleepers sleepers, const Stages *stages);

// Whether a cell at a side is not solid, and has a ghost cell that is no mirror image.
bool has_ghost_of_its_own(const Solver *s, Side side, int along);

// How many sources are tried on each empty cell, in each step.
int count_tried_sources(const Sources *sources);

// Makes a set of the block's cells that are not solid.
void find_fluid_cells(const Solver *s, const CellSet *fluid);
