// In subcritical flow the Riemann invariant u - 2c leaves the domain and u + 2c enters it, so a
// side may set one quantity. A flow that leaves faster than its waves takes no condition.
#include "water/open_water.h"

#include <math.h>
#include <stdbool.h>

static double celerity(double gravity, double h) { return sqrt(gravity * h); }

double critical_depth(double gravity, double discharge) {
  return cbrt(discharge * discharge / gravity);
}

static double leaving_invariant(double gravity, Water edge) {
  return edge.inward - 2 * celerity(gravity, edge.h);
}

static bool leaves_supercritically(double gravity, Water edge) {
  return edge.inward < -celerity(gravity, edge.h);
}

// Water that enters brings no velocity along the side.
static Water outside(double h, double inward, Water edge) {
  return (Water){h, inward, inward > 0 ? 0 : edge.along};
}

// Onto dry land the inflow is critical, as over a weir.
Water water_at_depth(double gravity, Water edge, double depth) {
  if (leaves_supercritically(gravity, edge) && depth < edge.h) return edge;
  double c = celerity(gravity, depth);
  return outside(depth, fmin(leaving_invariant(gravity, edge) + 2 * c, c), edge);
}

// An inflow is at least as deep as critical flow, and an outflow takes no more than critical flow
// can carry, so that it dies away as the edge runs dry.
Water water_with_discharge(double gravity, Water edge, double discharge) {
  double most_out = edge.h * celerity(gravity, edge.h);
  double q = discharge < -most_out ? -most_out : discharge;
  double h = q > 0 ? fmax(edge.h, critical_depth(gravity, q)) : edge.h;
  return outside(h, h > 0 || isnan(q) ? q / h : 0, edge);
}

// A simple wave brings the invariant u + 2c = 4c - 2c₀ into water at rest.
double depth_behind_wave(double undisturbed, double depth) {
  double root = fmax(2 * sqrt(depth) - sqrt(undisturbed), 0);
  return root * root;
}

Water water_with_wave(double gravity, Water edge, double depth, Water undisturbed) {
  if (leaves_supercritically(gravity, edge)) return edge;
  double entering = undisturbed.inward + 2 * celerity(gravity, depth);
  double leaving = leaving_invariant(gravity, edge);
  double c = entering < leaving ? 0 : (entering - leaving) / 4;
  double inward = (entering + leaving) / 2;
  return (Water){c * c / gravity, inward, inward > 0 ? undisturbed.along : edge.along};
}
