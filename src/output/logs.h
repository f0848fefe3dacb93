// The CSV files that gain a row at each step. Their sums over the ranks travel during the next
// step, so no rank waits for them. All functions that return a Status are collective.
#pragma once

#include <stdio.h>

#include "solver/solver.h"

typedef enum { ENTROPY_LOG, BUDGET_LOG, GAUGE_LOG, LOG_COUNT } Log;

typedef struct {
  Sums sums;
  Budget budget;
  double gauges[];
} LogSums;

typedef struct {
  FILE *files[LOG_COUNT];     // on rank 0, those that the case asks for
  int64_t lengths[LOG_COUNT]; // in bytes, at the latest logs_flush
  int errors[LOG_COUNT];      // the errno of a write that failed
  LogSums *sums;              // of the row in flight
  MPI_Request request;
  bool is_first_rank, in_flight;
  long step;
  double time, dt, lambda, least_positive;
} Logs;

// Whether each file is at least of the length that a checkpoint counts on. For rank 0.
Status logs_check_lengths(const Case *c, const int64_t lengths[LOG_COUNT]);

// Opens the files, cut to logs->lengths. A file of length zero starts with its header.
Status logs_open(Logs *logs, const Solver *s);

// Starts the row of the latest step, and prints the one before.
Status logs_add(Logs *logs, Solver *s);

// Whether a write has failed on this rank. logs_flush then reports it.
bool logs_failed(const Logs *logs);

// Brings every row to the disk.
Status logs_flush(Logs *logs, Solver *s);

void logs_close(Logs *logs);
