// All that a run keeps in its output folder.
#pragma once

#include "analysis/data_files.h"
#include "analysis/exact.h"
#include "output/logs.h"

typedef struct {
  Solver *solver;
  Exact *exact; // or NULL
  char *yaml;   // the resolved case
  DataStamp data_files;
  Logs logs;
  Field maps;
  Field populations; // velocity by velocity, F_m and then H_m
  double *frame_times;
  int frame_count;
  double loop_seconds; // of this job and those before it
} Record;

// Collective. Free the record whether or not this succeeds. It touches no file.
Status record_create(Solver *solver, Record *record);

// Collective. Resolves the case, once the solver has started.
Status record_take_case(Record *record);

void record_free(Record *record);
