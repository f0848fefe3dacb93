// What sets the schemes apart: the order of the entropy conserving core, and the jump j that the
// dissipation acts on.
#pragma once

#include "common/lanes.h"
#include "kinetic/choices.h"

INLINE bool is_dissipative(Scheme scheme) { return scheme != EC && scheme != EC4; }
INLINE bool has_fourth_order_core(Scheme scheme) { return scheme == EC4 || scheme == ES_SHARP; }

// minmod(a, b) is a, clamped to lie between 0 and b.
INLINE Real minmod(Real a, Real b) {
  return smaller(larger(a, smaller(b, splat(0))), larger(b, splat(0)));
}

// w is a wave's jump at the face, and `before` and `after` are its jumps at the neighbouring faces.
// The result is zero or has the sign of w, which is all that entropy stability asks.
INLINE Real limited_jump(Scheme scheme, Real before, Real w, Real after) {
  switch (scheme) {
  case ES1: return w;
  case ES2: return w - mean(minmod(before, w), minmod(after, w));
  case ES2_LIMITED:
    return w - smaller(larger(w, smaller(larger(before, after), splat(0))),
                       larger(smaller(before, after), splat(0)));
  case ES_SHARP: return w - minmod(4 * minmod(before, after), w);
  default: return splat(0);
  }
}
