// A recorder: something that a run keeps. It may have a log, a field, or both, and leaves out the
// members that it does not need. Checkpoints save and restore both for it.
#pragma once

#include <stdio.h>

#include "solver/solver.h"

typedef struct Record Record;

enum { MAX_TOTALS = 16 };

// One step, as a log sees it.
typedef struct {
  long step;
  double time, dt, lambda, least_positive, meter_scale;
  const double *sums; // what the recorder measured, summed over the ranks
  double *totals;     // its own, carried from row to row and over a resume; zeros at first
} LogRow;

struct Recorder {
  Feature feature; // its field has doubles_per_cell components

  // NAME.csv gains a row at the start and at each step. Rank 0 prints it a step later, so all that
  // a row needs of the state must be among the sums. Each print ends its own line.
  int (*sum_count)(const Solver *s);
  void (*measure)(const Solver *s, double *sums); // they start as zeros
  void (*print_header)(FILE *file, const Solver *s);
  void (*print_row)(FILE *file, const Solver *s, const LogRow *row);

  // In place of `measure`, for a log of the solver's meters. The first is collective, and is called
  // again when the split has moved.
  Status (*add_meters)(Solver *s, int *first_meter);
  void (*read_meters)(const Solver *s, int first_meter, double *sums);

  int total_count;
  void (*conclude)(const Solver *s, const double *totals); // on rank 0, when the run has finished

  // The field is set at the start of a run, after each step, or before each frame.
  void (*start)(const Solver *s, const Field *field);
  void (*update)(const Solver *s, const Field *field);
  void (*prepare_frame)(const Record *record, const Field *field);
  // What frames or checkpoints hold of it. Each returns the number of layers.
  int (*frame_layers)(const Record *record, const Field *field, Layer *layers);
  int (*checkpoint_layers)(const Record *record, const Field *field, Layer *layers);

  // Collective. Writes files when the run has finished: these, as a list of paths in its folder.
  Status (*finish)(const Solver *s, const Field *field);
  const char *files;
};

// ",value". Adding zero turns -0 into 0, as the sum over several ranks does.
static inline void print_number(FILE *file, double value) { fprintf(file, ",%.17g", value + 0.0); }
