// What the rest of the program knows of an equation without compiling against its physics.
#pragma once

#include <stdbool.h>

enum { MAX_FIELDS = 8, MAX_AUX = 2, NONE = -1 };

typedef struct {
  const char *name;
  int count;                          // of fields; one dimension carries a zero y momentum
  const char *fields[MAX_FIELDS];     // conserved, as frames name them: h, hu, hv
  const char *primitives[MAX_FIELDS]; // as `initial` and `exact` name them: h, u, v
  bool positive[MAX_FIELDS];          // primitives that must be above zero
  int momentum;                       // index of the x momentum, with y next; or NONE
  const char *keys;                   // case keys that only this equation has: "gravity bed"
  const char *exact_solvers;          // names that `exact` accepts: "riemann"
} Equation;

// Whether users see field k: in one dimension the y momentum is hidden.
static inline bool field_is_shown(const Equation *equation, int dim, int k) {
  return dim == 2 || equation->momentum == NONE || k != equation->momentum + 1;
}

// The sign of r·[[V]] in a wave's shocks, if it has any and the sign is known.
typedef enum { ANY_WAVE, LINEAR_WAVE, SHOCKS_RISE, SHOCKS_FALL } WaveKind;

typedef struct UserEquation UserEquation;

// The parameters of every equation.
typedef struct {
  double gravity, gamma;
  double dry_depth; // water this thin is at rest
  bool friction;
  bool safeguard; // faces that the scheme cannot keep positive take a safer flux
  const UserEquation *user;
  int count; // of its fields
} Physics;
