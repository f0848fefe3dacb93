// A side of the domain is a list of stretches, each of one kind.
#pragma once

#include "data/value.h"
#include "equations/equation.h"

typedef struct Boundary Boundary;
typedef struct Case Case;
typedef struct Ghost Ghost;
typedef struct Stretch Stretch;

enum { MAX_CONSTANTS = MAX_FIELDS + 1 };

typedef struct {
  const char *name;
  const char *key;   // of the value that it takes, if any
  const char *needs; // a key without which this row is passed over for an earlier one of its name
  const char *reads; // a key of the case whose value it is given as its second
  bool is_periodic;
  bool gives_primitives; // its values are a state, at the ghost cells' own points
  bool is_total;         // its value is one for the whole stretch, and varies only in time
  bool is_positive;      // its values must be above zero
  bool continues_slope;  // the aux fields go on in a straight line, and not level
  bool mirrors;          // its ghost cells are mirror images, and it makes none of its own
  bool keeps_initial;    // it reads the side's initial state, which checkpoints then hold,
  bool may_lack_initial; // but for those of 1.0.0
  bool imposes_flux; // the ghost cell's momentum is the flux of the first field through the side
  bool lets_waves_out;
  bool varies_by_layer; // or else the outer ghost cell is the same as the inner
  // For a kind that has its values from elsewhere than its keys.
  Status (*open)(const Case *c, void **context);
  void (*sample)(void *context, const double at[2], double time, double *values);
  void (*close)(void *context);
  // Sets each cell's share of a total, from the edge cells of the state. On every rank, each step.
  void (*share_out)(const Boundary *boundary, Side side, const Stretch *stretch);
  // Works out constants for a stretch, once the side's initial state is known. On every rank.
  void (*prepare)(const Boundary *boundary, Side side, const Stretch *stretch, double *constants);
  // Changes the state that continues the interior into the ghost cell's. Its speed counts for Δt.
  void (*make_ghost)(const Ghost *ghost, double *U);
} SideKind;

struct Stretch {
  const SideKind *kind;
  const char *key; // in messages
  double from, to; // along the side
  const Value *values[MAX_FIELDS];
  bool is_level; // the first is the equation's level
};

// Where stretches overlap, the later one wins.
typedef struct {
  Stretch *stretches;
  int count;
} Stretches;

// NOLINTBEGIN(bugprone-macro-parentheses): it declares its argument
#define FOR_STRETCHES(s, list)                                                                     \
  for (const Stretch *s = (list).stretches; s && s < (list).stretches + (list).count; s++)
// NOLINTEND(bugprone-macro-parentheses)
