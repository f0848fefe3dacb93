// Where a step has work to do. The cells that it cannot change are left asleep.
#pragma once

#include "solver/awake_halo.h"
#include "solver/live_cells.h"

typedef struct {
  // Each cell of the block outside `region.made` is the same in the state and the next state.
  Region region;
  bool is_whole;
  CellSet made, drawn;
  CellSet near;  // within a step's reach of a live cell of the same row
  CellSet spare; // holds nothing from one step to the next
  CellSet fluid; // the block's cells that are not solid, if the equation may vanish
  AwakeHalo halo;
} Awake;

// NOLINTBEGIN(bugprone-macro-parentheses): it declares its arguments
#define FOR_AWAKE_RUNS(run, j, awake)                                                              \
  for (int j = (awake)->region.rows.from; j < (awake)->region.rows.to; j++)                        \
    FOR_RUNS (run, (awake)->region.made, j, (awake)->region.columns)
// NOLINTEND(bugprone-macro-parentheses)

// Makes s->awake. Destroy it whether or not this succeeds.
Status awake_create(Solver *s);
void awake_destroy(Awake *awake);

// For whoever writes the state or the next state in any other way than by sweep_awake.
void wake_all(const Solver *s);

// For a source's `wake`: it may fill these cells, given by their indices in the whole mesh.
void wake_cells(const Solver *s, Box cells);

// Between steps: the cells that the next one would make, if its sources stayed as they are now.
// They depend on the state and the time alone, and the sets last until that step.
Region foresee_region(const Solver *s);

// Makes s->next from s->state, with the bits of a sweep over the whole block.
void sweep_awake(const Solver *s, const Stages *stages, Tally *tally);
