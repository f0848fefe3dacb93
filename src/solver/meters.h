// Meters: how much of the first field crosses a set of faces in a step, or comes from a source.
// They sum the scheme's own fluxes with the stepper's weights, and exactly, so that no split shows.
#pragma once

#include "case/module.h"
#include "common/exact_sum.h"

// The face before cell (i, j) of the block, along d.
typedef struct {
  int i, j, d;
  int sign, meter;
} MeterFace;

typedef struct {
  int count;
  ExactSum *sums;   // of this rank, in the latest step
  double scale;     // by which a stepper has since scaled that step
  int first_source; // the meter of source 0, with the others after it; 0 if they have none
  MeterFace *faces; // sorted by row, once the solver has started
  int face_count, capacity, *row_starts;
  Field scratch; // the x fluxes of a row; for the reference kernel, all those of the block
} Meters;

// Before the solver starts, and after it has moved. Adds so many meters, and gives the number of
// the first.
Status meters_add(Solver *s, int count, int *first);
// Passes over a face that is another rank's.
Status meters_add_face(Solver *s, MeterFace face);
void meters_free(Meters *meters);

void meters_sort(Meters *meters, int rows);

// Before the stages of a step.
void meters_reset(Meters *meters);

// The fluxes at the faces along d in row j, for the columns first <= i < first + width. A face at
// the end of the block goes with the last column.
void meters_add_fluxes(const Solver *s, Stage stage, int d, int j, int first, int width,
                       const double *fluxes);

// What source n has changed in so many cells.
void meters_add_change(const Solver *s, Stage stage, int n, const double *before,
                       const double *after, int count);
