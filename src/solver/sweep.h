// Runs the fused kernel over a block, with all the stages of a step in one pass through memory.
#pragma once

#include "grid/boundary.h"
#include "solver/cell_set.h"
#include "solver/source.h"

enum { MAX_STAGES = HALO / REACH };

// Of the faces before this rank's cells, over so many stages.
typedef struct {
  FaceReport report;
  int stages;
} FaceCount;

// The few rows that a stage keeps. Row j of a ring of four is at j mod 4.
typedef struct {
  Field in, cells; // rings
  Field faces;     // the latest y faces
} StageRows;

typedef struct {
  const RowKernel *kernel;
  const Boundary *boundary; // and through it the grid, the method and the aux fields
  const Sources *sources;
  const Solver *solver; // for those
  StageRows rows[MAX_STAGES];
  FaceCount *faces;
  Field imposed; // a row for each direction, as a RowTask takes it
} Sweep;

// Stages to run in turn, and what the sides prescribe at the start of each but the first.
typedef struct {
  int count;
  Stage stages[MAX_STAGES];
  const SideValues *sides[MAX_STAGES];
  const Field *aux[MAX_STAGES];
  Budget *budget; // or NULL: gains their terms
} Stages;

// The part of a block that a sweep makes. The columns start at a whole register. Where there are
// sets, each cell outside `made` must be one that no stage changes, and `drawn` has all that `made`
// reads. The y faces of sleeping cells must be as they were below, or idle.
typedef struct {
  Range columns, rows;
  const CellSet *made, *drawn;
  bool tallies_sleepers; // they are not empty, and each gap in a row of `made` is uniform
} Region;

// Makes the rows of a sweep whose other members are set.
Status sweep_allocate(Sweep *sweep);
void sweep_free(Sweep *sweep);

// `in` has its halo and ghost cells filled. With a tally, adds `out` and its change since `base`.
void sweep_run(const Sweep *sweep, const Stages *stages, const Region *region, const Field *in,
               const Field *base, const Field *out, Tally *tally);

// The tally alone.
void sweep_tally(const Sweep *sweep, const Field *before, const Field *after, Tally *tally);
