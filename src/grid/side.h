// A side of the domain is a list of stretches, each of one kind.
#pragma once

#include "data/value.h"
#include "equations/equation.h"

typedef struct Boundary Boundary;
typedef struct Ghost Ghost;
typedef struct Stretch Stretch;

enum { MAX_CONSTANTS = MAX_FIELDS + 1 };

typedef struct {
  const char *name;
  const char *key;   // of the value in time that it takes, if any
  const char *needs; // a key without which this row is passed over for an earlier one of its name
  bool is_periodic;
  bool mirrors;          // its ghost cells are mirror images, and it makes none of its own
  bool keeps_initial;    // it reads the side's initial state, which checkpoints then hold,
  bool may_lack_initial; // but for those of 1.0.0
  bool imposes_flux; // the ghost cell's momentum is the flux of the first field through the side
  bool lets_waves_out;
  bool varies_by_layer; // or else the outer ghost cell is the same as the inner
  // Works out constants for a stretch, once the side's initial state is known. On every rank.
  void (*prepare)(const Boundary *boundary, Side side, const Stretch *stretch, double *constants);
  // Changes the state that continues the interior into the ghost cell's. Its speed counts for Δt.
  void (*make_ghost)(const Ghost *ghost, double *U);
} SideKind;

struct Stretch {
  const SideKind *kind;
  double from, to; // along the side
  const Value *values[MAX_FIELDS];
};

// Where stretches overlap, the later one wins.
typedef struct {
  Stretch *stretches;
  int count;
} Stretches;

// NOLINTNEXTLINE(bugprone-macro-parentheses): it declares its argument
#define FOR_STRETCHES(s, list)                                                                     \
  for (const Stretch *s = (list).stretches; s != (list).stretches + (list).count; s++)
