// The CSV files that gain a row at each step. Their sums over the ranks travel during the next
// step, so no rank waits for them. All functions that return a Status are collective.
#pragma once

#include "output/recorder.h"

// Each array has a place for every row of the module's table of recorders.
typedef struct {
  FILE *files[MAX_ROWS];     // on rank 0, those that the case asks for
  int64_t lengths[MAX_ROWS]; // in bytes, at the latest logs_flush
  int errors[MAX_ROWS];      // the errno of a write that failed
  int first_meters[MAX_ROWS];
  int starts[MAX_ROWS + 1]; // of their parts of the sums
  double *sums;             // of the row in flight
  double totals[MAX_ROWS][MAX_TOTALS];
  LogRow row;
  MPI_Request request;
  bool in_flight;
} Logs;

// Whether each file is at least of the length that a checkpoint counts on. For rank 0.
Status logs_check_lengths(const Case *c, const int64_t lengths[MAX_ROWS]);

// Before the solver starts, and after it has moved.
Status logs_add_meters(Logs *logs, Solver *s);

// Opens the files, cut to logs->lengths. A file of length zero starts with its header.
Status logs_open(Logs *logs, const Solver *s);

// Starts the row of the latest step, and prints the one before.
Status logs_add(Logs *logs, Solver *s);

// Whether a write has failed on this rank. logs_flush then reports it.
bool logs_failed(const Logs *logs);

// Brings every row to the disk.
Status logs_flush(Logs *logs, Solver *s);

// After the last flush of a run that has finished.
void logs_conclude(const Logs *logs, const Solver *s);

void logs_close(Logs *logs);
