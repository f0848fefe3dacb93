// Progress with the time left: a bar on a terminal, and sparse lines in a batch log.
#pragma once

#include "solver/solver.h"

typedef struct {
  bool is_shown, is_bar, line_is_open;
  double start, start_fraction; // of this job
  double last, last_fraction;   // when it last printed
} Progress;

Progress progress_start(const Solver *s);
void progress_show(Progress *progress, const Solver *s);

// Clears the bar, so that other lines can follow.
void progress_end(Progress *progress);
