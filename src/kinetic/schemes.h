// What sets the schemes apart: the order of the entropy conserving core, and the jump j that the
// dissipation acts on. es3 dissipates by cells, in generic/es3.h.
#pragma once

#include "common/lanes.h"
#include "equations/equation.h"
#include "kinetic/choices.h"

INLINE bool is_dissipative(Scheme scheme) { return scheme != EC && scheme != EC4; }
INLINE bool has_fourth_order_core(Scheme scheme) { return scheme == EC4 || scheme == ES_SHARP; }

// The largest j/w. At an extremum every limited scheme is the upwind one.
static const double SHARP_SHARE = 0.8;
INLINE double most_damping(Scheme scheme) {
  return scheme == ES_SHARP ? SHARP_SHARE : is_dissipative(scheme);
}

// Where a force drives a flow, V has a slope that is no wave. es1 would damp it, and it would hide
// a sawtooth from es-sharp. So these two see the jumps without it.
INLINE bool needs_level_jumps(Scheme scheme) { return scheme == ES1 || scheme == ES_SHARP; }

// The one nearest to zero if all have one sign, and zero if not.
INLINE Real minmod3(Real a, Real b, Real c) {
  return smaller(larger(b, smaller(larger(a, c), splat(0))), larger(smaller(a, c), splat(0)));
}

// One wave at a face.
typedef struct {
  Real before, w, after; // its jump here, and those at the neighbouring faces
  Real speed;            // |s|
  Real convergence;      // s on the left less s on the right
  WaveKind kind;
} WaveAtFace;

// Damps only what the fourth-order core cannot carry: a compression whose jump is over three times
// its smaller neighbour, and an expansion at a corner or a wiggle. Taking at most 0.8 w keeps the
// longest stable step near the core's own. Where the wave speed hardly varies no shock can form, so
// there j is also held to a third difference, which leaves smooth extrema of third order.
INLINE Real sharp_damping(WaveAtFace at) {
  Real size = absolute(at.w), a = times_sign(at.before, at.w), b = times_sign(at.after, at.w);
  Real least = smaller(a, b), wanted = add_scaled(size, -3, least);
  if (at.kind == SHOCKS_RISE || at.kind == SHOCKS_FALL) {
    Mask expands = at.kind == SHOCKS_RISE ? less(at.w, splat(0)) : less(splat(0), at.w);
    wanted = choose(expands, add_scaled(add_scaled(larger(a, b), -2, size), -8, least), wanted);
  }
  Real allowed = at.speed * add_scaled(4 * size, -2, a + b);
  if (at.kind != LINEAR_WAVE) allowed = larger(allowed, 256 * size * absolute(at.convergence));
  return times_sign(
      larger(smaller(at.speed * smaller(wanted, SHARP_SHARE * size), allowed), splat(0)), at.w);
}

// |s| j. It is zero or has the sign of w, which is all that entropy stability asks.
INLINE Real damping(Scheme scheme, WaveAtFace at) {
  switch (scheme) {
  case ES1: return at.speed * at.w;
  case ES2: return at.speed * (at.w - mean(minmod(at.before, at.w), minmod(at.after, at.w)));
  case ES2_LIMITED: return at.speed * (at.w - minmod3(at.before, at.w, at.after));
  case ES_SHARP: return sharp_damping(at);
  default: return splat(0);
  }
}
