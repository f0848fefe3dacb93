// All that a run keeps in its output folder.
#pragma once

#include "analysis/data_files.h"
#include "analysis/exact.h"
#include "output/logs.h"

struct Record {
  Solver *solver;
  Exact *exact;     // or NULL
  char *yaml;       // the resolved case
  char *data_files; // their stamp
  Logs logs;
  struct {
    const Recorder *recorder;
    Field field;
  } parts[MAX_ROWS]; // those that the case wants
  int part_count;
  double *frame_times;
  int frame_count, frame_capacity;
  double loop_seconds; // of this job and those before it
};

// Collective. Free the record whether or not this succeeds. It touches no file.
Status record_create(Solver *solver, Record *record);

// Collective. Resolves the case, once the solver has started.
Status record_take_case(Record *record);

// Collective. Has each recorder take the initial state, or that of the latest step.
Status record_step(Record *record);

// Collective, between steps. Moves the solver and the recorders to a split, if `other` holds one.
// The caller frees that. The second does so if the work has come to lie unevenly.
Status record_move(Record *record, Grid *other);
Status record_follow_work(Record *record);

// Collective. Has each recorder write what it leaves after a finished run.
Status record_finish(Record *record);

void record_free(Record *record);

// Turns off the recorders that have a switch.
void record_nothing_optional(Case *c);

// The components from `first` on, named after the shown conserved fields. Returns how many.
int conserved_layers(const Solver *s, const char *prefix, const Field *field, int first,
                     Layer *layers);

// Each F_m and H_m of a field of populations. Returns how many.
int population_layers(const Solver *s, const Field *populations, Layer *layers);
