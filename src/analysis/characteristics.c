// The characteristic from a foot y reaches x at time t if y + t u₀(y) = x. Once shocks form there
// are several, and by the Lax-Oleinik formula the right one has the least action
//
//     A(y) = ∫^y u₀ + (x − y)²/(2t).
//
// As t A′(y) = y + t u₀(y) − x, the candidates are the places where that rises through zero.
#include "analysis/characteristics.h"

#include <math.h>

enum {
  SURVEY = 4096, // samples of the initial state, for its range
  SCAN = 512,    // samples of the feet that could reach a point
};

// The characteristics that reach one point, met from left to right.
typedef struct {
  const Characteristics *c;
  double x, t;
  int count;
  double foot, integral; // the latest foot, and ∫ u₀ to it from the first
  double least;          // the least action so far
  double left, right;    // u on the first and the last characteristic that has it
} Search;

static double clamp(double x, double a, double b) { return fmin(fmax(x, fmin(a, b)), fmax(a, b)); }
static double length(Interval i) { return i.high - i.low; }
static double max_abs_speed(const Characteristics *c) { return fmax(c->fastest, -c->slowest); }

static double u0(const Characteristics *c, double y) {
  Interval d = c->domain;
  if (c->periodic) y -= length(d) * floor((y - d.low) / length(d));
  return c->initial(c->context, clamp(y, d.low, d.high));
}

// ∫ u₀ from a to b by the five-point Lobatto rule. It samples the ends, so no jump escapes it.
static double lobatto(const Characteristics *c, double a, double b) {
  double m = (a + b) / 2, d = sqrt(3.0 / 7) * (b - a) / 2;
  double sum = 9 * (u0(c, a) + u0(c, b)) + 49 * (u0(c, m - d) + u0(c, m + d)) + 64 * u0(c, m);
  return (b - a) * sum / 180;
}

// Halves the interval until the estimate stands. A long one might hide a narrow feature.
static double refine(const Characteristics *c, double a, double b, double estimate) {
  double m = (a + b) / 2, left = lobatto(c, a, m), right = lobatto(c, m, b);
  double size = length(c->domain);
  bool unsure =
      b - a > size / 64 || fabs(left + right - estimate) > 1e-15 * size * max_abs_speed(c);
  return unsure && a < m && m < b ? refine(c, a, m, left) + refine(c, m, b, right) : left + right;
}

static double integral(const Characteristics *c, double a, double b) {
  return refine(c, a, b, lobatto(c, a, b));
}

Characteristics characteristics_of(Function *initial, const void *context, Interval domain,
                                   bool periodic) {
  Characteristics c = {initial, context, domain, periodic, INFINITY, -INFINITY, 0};
  for (int i = 0; i <= SURVEY; i++) {
    double u = u0(&c, domain.low + length(domain) * i / SURVEY);
    c.slowest = fmin(c.slowest, u);
    c.fastest = fmax(c.fastest, u);
  }
  c.mean = integral(&c, domain.low, domain.high) / length(domain);
  return c;
}

// How far beyond x the characteristic from y lands.
static double overshoot(const void *search, double y) {
  const Search *s = search;
  return y - s->x + s->t * u0(s->c, y);
}

// Finds the foot within a bracket, and keeps its characteristic if none so far has less action.
static void consider(Search *s, Interval bracket) {
  const Characteristics *c = s->c;
  double reach = s->t * max_abs_speed(c);
  bracket = narrow_to_root(overshoot, s, bracket, 1e-17 * reach);

  // Where u₀ is smooth the clamp gives u₀(y), which is accurate however small t is. Where it jumps
  // the point lies in a fan, and the slope stands.
  double y = bracket.high, slope = (s->x - y) / s->t;
  double u = clamp(slope, u0(c, bracket.low), u0(c, y));

  if (s->count++ > 0) s->integral += integral(c, s->foot, y);
  s->foot = y;
  double action = s->integral + s->t * slope * slope / 2;
  double tie = 1e-13 * max_abs_speed(c) * (length(c->domain) + reach);
  if (action < s->least - tie) {
    s->least = action;
    s->left = u;
  }
  if (action <= s->least + tie) s->right = u;
}

// Where to look for feet. Periodic data have A(y) = periodic + (x − t mean − y)²/(2t), which is
// least within half a period of the parabola's vertex. Other data have no detail beyond the domain.
static Interval likely_feet(const Characteristics *c, double x, double t) {
  double vertex = x - t * c->mean, half = length(c->domain) / 2;
  Interval limit = c->periodic ? (Interval){vertex - half, vertex + half} : c->domain;
  return (Interval){clamp(x - t * c->fastest, limit.low, limit.high),
                    clamp(x - t * c->slowest, limit.low, limit.high)};
}

// The first of y, y + step, y + 3 step, ... whose characteristic lands on that side of x.
static double step_out(const Search *s, double y, double step) {
  while (overshoot(s, y) * copysign(1, step) <= 0) {
    y += step;
    step *= 2;
  }
  return y;
}

double characteristics_sample(const Characteristics *c, double x, double t) {
  Search s = {.c = c, .x = x, .t = t, .least = INFINITY, .left = NAN, .right = NAN};
  Interval feet = likely_feet(c, x, t);
  double step = length(c->domain) / SURVEY;

  // The scan starts short of x and ends beyond it, so it meets at least one characteristic.
  double previous = step_out(&s, feet.low, -step);
  bool was_short = true;
  for (int i = 0; i <= SCAN + 1; i++) {
    double y = i <= SCAN ? feet.low + length(feet) * i / SCAN : step_out(&s, previous, step);
    bool is_short = overshoot(&s, y) < 0;
    if (was_short && !is_short) consider(&s, (Interval){previous, y});
    previous = y;
    was_short = is_short;
  }
  return (s.left + s.right) / 2;
}
