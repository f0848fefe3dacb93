#include "equations/user_equation.h"

#include <ctype.h>
#include <float.h>
#include <math.h>
#include <string.h>

#include "common/memory.h"

// Names become keys, datasets, columns and XML, so they are plain and clash with none of ours.
static bool is_free_name(const char *name) {
  static const char *const taken[] = {"x", "y", "time", "file", "surface", "H1", "H2", "H3", "H4"};
  static const char *const prefixes[] = {"x_edges", "y_edges", "frame_", "exact_",
                                         "F1_",     "F2_",     "F3_",    "F4_",
                                         "west_",   "east_",   "south_", "north_"};
  if (!name || !isalpha((unsigned char)name[0]) || strlen(name) > 32) return false;
  for (const char *c = name; *c; c++)
    if (!isalnum((unsigned char)*c) && *c != '_') return false;
  for (int k = 0; k < LENGTH(taken); k++)
    if (strcmp(name, taken[k]) == 0) return false;
  for (int k = 0; k < LENGTH(prefixes); k++)
    if (strncmp(name, prefixes[k], strlen(prefixes[k])) == 0) return false;
  return true;
}

Status user_equation_check(const UserEquation *user) {
  const Equation *e = &user->equation;
  const UserFunctions *f = &user->given;
  if (!e->name || !f->conserved || !f->flux || !f->entropy || !f->entropy_flux || !f->speed)
    return FAIL(BAD_INPUT, "your equation needs a name and all five functions");
  if (e->count < 1 || e->count > MAX_FIELDS)
    return FAIL(BAD_INPUT, "%s: count must be from 1 to %d", e->name, MAX_FIELDS);
  if (e->momentum < NONE || e->momentum + 1 >= e->count)
    return FAIL(BAD_INPUT, "%s: momentum must be -1, or the first of two fields", e->name);
  for (int k = 0; k < e->count; k++) {
    bool free = is_free_name(e->fields[k]);
    for (int other = 0; free && other < k; other++)
      free = strcmp(e->fields[k], e->fields[other]) != 0;
    if (!free)
      return FAIL(BAD_INPUT, "%s: field %d needs a name of its own, of letters, digits and _",
                  e->name, k);
  }
  return OK;
}

// U and G are the gradients, in V, of the potentials V·U - η and V·G - ω. So the mean of either
// along a straight leg, times the leg, is the jump of its potential: the entropy condition.
typedef struct {
  double gradient[2][MAX_FIELDS]; // U and G
  double potential[2];
  double size[2]; // of the terms of the potential, which sets its round-off
} Potentials;

static Potentials potentials_at(const UserFunctions *e, int d, const double *V) {
  Potentials at = {0};
  double unused[MAX_FIELDS];
  e->conserved(e->context, V, at.gradient[0]);
  e->flux(e->context, d, at.gradient[0], at.gradient[1]);
  double pair[] = {e->entropy(e->context, at.gradient[0], unused),
                   e->entropy_flux(e->context, d, at.gradient[0])};
  for (int n = 0; n < 2; n++) {
    at.potential[n] = -pair[n];
    at.size[n] = fabs(pair[n]);
    for (int k = 0; k < e->count; k++) {
      at.potential[n] += V[k] * at.gradient[n][k];
      at.size[n] += fabs(V[k] * at.gradient[n][k]);
    }
  }
  return at;
}

// The means of U and G along a leg, by four-point Gauss quadrature. Where that misses the jump of a
// potential by more than round-off, the rest is added along the leg. A short leg never needs it, so
// nothing is divided by a vanishing jump.
static void leg_means(const UserFunctions *e, int d, const double *from, const double *to,
                      double means[2][MAX_FIELDS]) {
  static const double nodes[] = {-0.8611363115940526, -0.3399810435848563, 0.3399810435848563,
                                 0.8611363115940526};
  static const double weights[] = {0.3478548451374538, 0.6521451548625462, 0.6521451548625462,
                                   0.3478548451374538};
  memset(means, 0, 2 * sizeof *means);
  for (int q = 0; q < LENGTH(nodes); q++) {
    double V[MAX_FIELDS], U[MAX_FIELDS], G[MAX_FIELDS];
    for (int k = 0; k < e->count; k++) V[k] = (from[k] + to[k] + nodes[q] * (to[k] - from[k])) / 2;
    e->conserved(e->context, V, U);
    e->flux(e->context, d, U, G);
    for (int k = 0; k < e->count; k++) {
      means[0][k] += weights[q] / 2 * U[k];
      means[1][k] += weights[q] / 2 * G[k];
    }
  }
  Potentials first = potentials_at(e, d, from), last = potentials_at(e, d, to);
  double length2 = 0, size2 = 0;
  for (int k = 0; k < e->count; k++) {
    length2 += (to[k] - from[k]) * (to[k] - from[k]);
    size2 += from[k] * from[k];
  }
  if (length2 <= 1e-8 * size2) return;
  for (int n = 0; n < 2; n++) {
    double missed = last.potential[n] - first.potential[n];
    for (int k = 0; k < e->count; k++) missed -= (to[k] - from[k]) * means[n][k];
    if (fabs(missed) <= 16 * DBL_EPSILON * (first.size[n] + last.size[n])) continue;
    for (int k = 0; k < e->count; k++) means[n][k] += missed / length2 * (to[k] - from[k]);
  }
}

// The piecewise path changes one entropy variable at a time, and leg k gives component k: the
// paper's quotient [[χ]]/[[V_k]]. This adds half of it.
static void add_half_of_piecewise(const UserFunctions *e, int d, const double *from,
                                  const double *to, double means[2][MAX_FIELDS]) {
  double corner[MAX_FIELDS], next[MAX_FIELDS], leg[2][MAX_FIELDS];
  memcpy(next, from, e->count * sizeof *next);
  for (int k = 0; k < e->count; k++) {
    memcpy(corner, next, e->count * sizeof *next);
    next[k] = to[k];
    leg_means(e, d, corner, next, leg);
    means[0][k] += leg[0][k] / 2;
    means[1][k] += leg[1][k] / 2;
  }
}

void user_two_point(const UserFunctions *e, int d, const double *left, const double *right,
                    double *U, double *G) {
  double means[2][MAX_FIELDS] = {0};
  if (e->piecewise_path) {
    // One way alone is not symmetric in the two states, and so only of first order.
    add_half_of_piecewise(e, d, left, right, means);
    add_half_of_piecewise(e, d, right, left, means);
  } else {
    leg_means(e, d, left, right, means);
  }
  memcpy(U, means[0], e->count * sizeof *U);
  memcpy(G, means[1], e->count * sizeof *G);
}
