// A side of the domain is a list of stretches, each of one kind.
#pragma once

#include "data/value.h"
#include "equations/equation.h"

typedef struct Ghost Ghost;

typedef struct {
  const char *name;
  const char *key;   // of the value in time that it takes, if any
  const char *needs; // a key without which this row is passed over for an earlier one of its name
  bool is_periodic;
  bool mirrors;       // ghost cells start as mirror images, and not as copies of the edge cell
  bool keeps_initial; // it reads the initial state of the edge cell, which checkpoints then hold
  bool imposes_flux;  // the ghost cell's momentum is the flux of the first field through the side
  // Changes that start into the ghost cell's state, whose speed then counts for the time step.
  void (*make_ghost)(const Ghost *ghost, double *U);
} SideKind;

typedef struct {
  const SideKind *kind;
  double from, to; // along the side
  const Value *values[MAX_FIELDS];
} Stretch;

// Where stretches overlap, the later one wins.
typedef struct {
  Stretch *stretches;
  int count;
} Stretches;

// NOLINTNEXTLINE(bugprone-macro-parentheses): it declares its argument
#define FOR_STRETCHES(s, list)                                                                     \
  for (const Stretch *s = (list).stretches; s != (list).stretches + (list).count; s++)
