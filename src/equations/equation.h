// What an equation declares: all that the program knows of it without compiling its physics.
#pragma once

#include <stdbool.h>

enum { MAX_FIELDS = 8, MAX_AUX = 2, MAX_PARAMETERS = 4, NONE = -1 };

// A number that a case may set.
typedef struct {
  const char *key, *help;
  const char *fallback; // the default
  double above;
} Parameter;

// A field that a case gives and the solution does not change. A scalar is zero unless it is given,
// and frames hold it. A vector is required, has two components, and is reversed by walls.
typedef struct {
  const char *key, *help;
  bool is_vector;
} AuxField;

typedef struct Physics Physics;

// Gives U, a state at a side across direction d, the waves that enter from the state `far` beyond
// it. `outwards` is 1 or -1.
typedef void FarField(const Physics *p, int d, double outwards, const double *far, double *U);

typedef struct {
  const char *name;
  int count;                          // of fields; one dimension carries a zero y momentum
  const char *fields[MAX_FIELDS];     // conserved, as frames name them
  const char *primitives[MAX_FIELDS]; // as `initial` and `exact` name them
  const char *positive[MAX_FIELDS];   // what messages call those that must be above zero
  int momentum;                       // index of the x momentum, with y next; or NONE
  Parameter parameters[MAX_PARAMETERS];
  AuxField aux[MAX_AUX];
  const char *level;         // names the first primitive plus the first aux field; or NULL
  const char *exact_solvers; // names that `exact` accepts; or NULL
  FarField *far_field;       // NULL: by linearising the flux
} Equation;

// Whether users see field k: in one dimension the y momentum is hidden.
static inline bool field_is_shown(const Equation *equation, int dim, int k) {
  return dim == 2 || equation->momentum == NONE || k != equation->momentum + 1;
}

// The first primitive, from the level.
static inline double height_above(double level, double aux) {
  return level < aux ? 0 : level - aux;
}

// The sign of r·[[V]] in a wave's shocks, if it has any and the sign is known.
typedef enum { ANY_WAVE, LINEAR_WAVE, SHOCKS_RISE, SHOCKS_FALL } WaveKind;

typedef struct UserEquation UserEquation;

// What the functions of an equation are told of the case.
struct Physics {
  double parameters[MAX_PARAMETERS];
  bool safeguard; // faces that the scheme cannot keep positive take a safer flux
  const UserEquation *user;
  int count; // of its fields
};
