#include "kinetic/stability.h"

#include <complex.h>

#include "kinetic/schemes.h"

// Von Neumann's analysis of a core that is damped by so many times the upwind scheme's dissipation.
static bool is_stable(double courant, bool fourth_order, double dissipation) {
  enum { MODES = 90 };
  for (int mode = 1; mode <= MODES; mode++) {
    double angle = M_PI * mode / MODES;
    double slope = fourth_order ? (8 * sin(angle) - sin(2 * angle)) / 6 : sin(angle);
    double complex z = -courant * (dissipation * (1 - cos(angle)) + slope * I);
    if (cabs(1 + z * (1 + z * (0.5 + z / 6))) > 1) return false;
  }
  return true;
}

// To three decimals, so that no library's last digit can change the length of a step.
static double limit_of(bool fourth_order, double dissipation) {
  int stable = 0, unstable = 4000;
  while (unstable - stable > 1) {
    int middle = (stable + unstable) / 2;
    *(is_stable(middle / 1e3, fourth_order, dissipation) ? &stable : &unstable) = middle;
  }
  return stable / 1e3;
}

// In units of the upwind scheme's. The waves of es3 are always scaled truly.
static double dissipation_scale(const Model *model, Scheme scheme) {
  return scheme == ES3 ? 1 : model->face_wave_scale;
}

double stable_courant_sum(const Model *model, const Method *method) {
  const Scheme scheme = method->scheme;
  const bool fourth_order = has_fourth_order_core(scheme);
  double most = most_damping(scheme) * dissipation_scale(model, scheme);
  double limit = fmin(limit_of(fourth_order, 0), limit_of(fourth_order, most));
  // The safeguard upwinds, and under a dissipative scheme it may come on at any step.
  return method->physics.safeguard || is_dissipative(scheme) ? fmin(limit, limit_of(false, 1))
                                                             : limit;
}

// The sum stays 4.5% within the limit, which makes it 1.2 for upwinding. A limiter lets a jump ring
// well before that, so each direction is held to 0.7 as well.
Courant automatic_courant(const Model *model, const Method *method) {
  const Scheme scheme = method->scheme;
  return (Courant){0.955 * stable_courant_sum(model, method),
                   is_dissipative(scheme) ? 0.7 / dissipation_scale(model, scheme) : INFINITY};
}
