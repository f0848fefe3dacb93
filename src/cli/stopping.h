// When a job checkpoints, and when it stops early. Each rank votes, and the step's own reduction
// counts the votes, so that all ranks act at the same step.
#pragma once

#include "solver/solver.h"

// The later reason wins.
typedef enum { GO_ON, MAX_STEPS_TAKEN, WALLTIME_NEAR, SIGNALLED, LOG_FAILED } StopReason;

typedef struct {
  long first_step;
  double last_checkpoint;
  double longest_step, longest_write; // in seconds, to leave time for the last of each
} Stopping;

// Starts the job's clock, and has SIGTERM and SIGUSR1 ask for a stop. Call it first of all.
void stopping_prepare(void);

// Seconds since then.
double job_seconds(void);

// Before a step.
void cast_votes(const Stopping *stopping, Solver *s, bool log_failed);

// After it.
StopReason agreed_stop(const Stopping *stopping, const Solver *s);
bool agreed_checkpoint(const Solver *s);
