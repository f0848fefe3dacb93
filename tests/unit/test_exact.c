// The exact solutions against mathematics and published tables.
#include "check.h"

#include "analysis/characteristics.h"
#include "analysis/exact.h"
#include "equations/riemann.h"
#include "sample_equations.h"

// Roots.

static double cubic(const void *constant, double x) {
  return x * x * x - *(const double *)constant;
}
static double step_at(const void *place, double x) { return x < *(const double *)place ? -1 : 1e9; }

TEST(roots_and_jumps_are_found_to_the_last_bit) {
  assert_close(narrow_to_root(cubic, &(double){2}, (Interval){0, 100}, 0).high, cbrt(2), 3e-16);
  Interval jump = narrow_to_root(step_at, &(double){0.3}, (Interval){-1, 1}, 0);
  assert_true(jump.low == nextafter(0.3, 0) && jump.high == 0.3);
}

// Riemann problems.

static const double G = 9.81;

// E. F. Toro, Riemann Solvers and Numerical Methods for Fluid Dynamics, chapter 4.
TEST(star_states_match_toro) {
  static const struct {
    Fluid left, right;
    double p, u, rho_left, rho_right;
  } TABLE[] = {
      {{1, 0, 0, 1}, {0.125, 0, 0, 0.1}, 0.30313, 0.92745, 0.42632, 0.26557},
      {{1, -2, 0, 0.4}, {1, 2, 0, 0.4}, 0.00189, 0, 0.02185, 0.02185},
      {{1, 0, 0, 1000}, {1, 0, 0, 0.01}, 460.894, 19.5975, 0.57506, 5.99924},
      {{1, 0, 0, 0.01}, {1, 0, 0, 100}, 46.0950, -6.19633, 5.99242, 0.57511},
      {{5.99924, 19.5975, 0, 460.894},
       {5.99242, -6.19633, 0, 46.0950},
       1691.64,
       8.68975,
       14.2823,
       31.0426},
  };
  for (int i = 0; i < LENGTH(TABLE); i++) {
    Riemann r = riemann_gas(1.4, TABLE[i].left, TABLE[i].right);
    for (int side = -1; side <= 1; side += 2) {
      Fluid f = riemann_sample(&r, TABLE[i].u + side * 0.01);
      double rho = side < 0 ? TABLE[i].rho_left : TABLE[i].rho_right;
      assert_close(f.p, TABLE[i].p, 5e-6 * (1 + TABLE[i].p));
      assert_close(f.u, TABLE[i].u, 5e-6 * (1 + fabs(TABLE[i].u)));
      assert_close(f.rho, rho, 5e-6 * (1 + rho));
    }
  }
}

// G(U) − s U: the flux of mass, both momenta and energy through a ray of speed s.
static double flux_through(Fluid f, double gamma, double s, int k) {
  double energy = f.p / (gamma - 1) + f.rho * (f.u * f.u + f.v * f.v) / 2;
  double conserved[] = {f.rho, f.rho * f.u, f.rho * f.v, energy}, work[] = {0, f.p, 0, f.p * f.u};
  return conserved[k] * (f.u - s) + work[k];
}

// The wave between an outer state and the star state is an admissible shock or a rarefaction.
static void check_wave(const Riemann *r, Fluid outer, int side) {
  double gamma = r->gamma;
  Fluid star = riemann_sample(r, r->u_left + side * 1e-12);
  assert_true(star.v == outer.v);
  if (r->water) assert_close(star.p / (G * star.rho * star.rho / 2), 1, 1e-14);
  if (star.p > outer.p) {
    double s = (star.rho * star.u - outer.rho * outer.u) / (star.rho - outer.rho);
    for (int k = 1; k < (r->water ? 3 : 4); k++)
      assert_close(flux_through(star, gamma, s, k), flux_through(outer, gamma, s, k), 1e-10);
    assert_true(riemann_sample(r, s + side * 1e-9).rho == outer.rho);
    assert_true(riemann_sample(r, s - side * 1e-9).rho == star.rho);
    return;
  }
  double c_outer = sqrt(gamma * outer.p / outer.rho), c_star = sqrt(gamma * star.p / star.rho);
  double ray = (outer.u + star.u + side * (c_outer + c_star)) / 2;
  Fluid fan = riemann_sample(r, ray);
  assert_close(fan.u + side * sqrt(gamma * fan.p / fan.rho), ray, 1e-13);
  for (int i = 0; i < 2; i++) {
    Fluid f = i ? fan : star;
    double c = sqrt(gamma * f.p / f.rho);
    assert_close(f.u - outer.u, side * 2 * (c - c_outer) / (gamma - 1), 1e-13);
    assert_close(f.p / outer.p / pow(f.rho / outer.rho, gamma), 1, 1e-13);
  }
}

static Fluid random_fluid(void) {
  return (Fluid){exp(uniform(-3, 1)), uniform(-4, 4), uniform(-1, 1), exp(uniform(-3, 2))};
}

static Riemann random_problem(bool water) {
  Fluid left = random_fluid(), right = random_fluid();
  return water ? riemann_water(G, left, right) : riemann_gas(uniform(1.2, 3), left, right);
}

TEST(waves_obey_rankine_hugoniot_or_keep_their_invariants) {
  for (int i = 0; i < 2000; i++) {
    Riemann r = random_problem(i % 2);
    if (r.p_star == 0) continue;
    check_wave(&r, r.left, -1);
    check_wave(&r, r.right, 1);
  }
}

// At t = 1 the contents of [−S, S] are what entered through the rays ±S.
TEST(riemann_solutions_conserve_with_or_without_a_vacuum) {
  enum { POINTS = 40000 };
  const double S = 25;
  int vacuums = 0;
  for (int i = 0; i < 60; i++) {
    Riemann r = random_problem(i % 2);
    vacuums += r.p_star == 0;
    double mass = 0, momentum = 0, dx = 2 * S / POINTS;
    for (int j = 0; j < POINTS; j++) {
      Fluid f = riemann_sample(&r, -S + (j + 0.5) * dx);
      mass += f.rho * dx;
      momentum += f.rho * f.u * dx;
    }
    for (int k = 0; k < 2; k++) {
      double entered = flux_through(r.left, r.gamma, -S, k) - flux_through(r.right, r.gamma, S, k);
      assert_close(k ? momentum : mass, entered, 0.02);
    }
  }
  assert_true(vacuums > 0);
}

TEST(a_dam_breaks_onto_dry_or_nearly_dry_ground_as_ritter_says) {
  const double h0 = 0.005, c0 = sqrt(G * h0), films[] = {0, 1e-300, 1e-90, 1e-33};
  for (int i = 0; i < LENGTH(films); i++) {
    Fluid deep = {.rho = h0}, film = {.rho = films[i]};
    Riemann east = riemann_water(G, deep, film), west = riemann_water(G, film, deep);
    for (int j = -20; j <= 30; j++) {
      double s = (j + 0.5) * c0 / 10, fan = fmin(fmax(s, -c0), 2 * c0);
      double h = (2 * c0 - fan) * (2 * c0 - fan) / (9 * G), u = s < 2 * c0 ? 2 * (c0 + fan) / 3 : 0;
      assert_close(riemann_sample(&east, s).rho, h, 1e-17);
      assert_close(riemann_sample(&east, s).u, u, 1e-15);
      assert_close(riemann_sample(&west, -s).rho, h, 1e-17);
      assert_close(riemann_sample(&west, -s).u, -u, 1e-15);
    }
  }
}

TEST(streams_that_part_fast_enough_leave_a_gap) {
  Riemann water = riemann_water(1, (Fluid){1, -4, 0, 0}, (Fluid){1, 4, 0, 0});
  Riemann gas = riemann_gas(1.4, (Fluid){1.4, -7, 0, 1}, (Fluid){1.4, 7, 0, 1});
  for (int side = -1; side <= 1; side += 2) { // both edges move at |u| − 2c/(γ − 1) = 2
    assert_true(riemann_sample(&water, side * 1.999).rho == 0);
    assert_true(riemann_sample(&water, side * 2.001).rho > 0);
    assert_true(riemann_sample(&gas, side * 1.999).p == 0);
    assert_true(riemann_sample(&gas, side * 2.001).p > 0);
  }
  Riemann dry = riemann_water(G, (Fluid){0}, (Fluid){0});
  assert_true(riemann_sample(&dry, 0).rho == 0 && riemann_sample(&dry, 0).u == 0);
}

// Burgers' equation.

static double sine(const void *mean, double x) { return *(const double *)mean + sin(2 * M_PI * x); }
static double two_states(const void *u, double x) { return ((const double *)u)[x >= 0.3]; }
static double box(const void *width, double x) { return x > 0 && x < *(const double *)width; }

static const Interval UNIT = {0, 1};

TEST(a_sine_wave_follows_its_characteristics_and_never_crosses_its_shock) {
  const double mean = 0, times[] = {1e-12, 0.1 / (2 * M_PI), 1 / (2 * M_PI), 0.25, 3};
  Characteristics c = characteristics_of(sine, &mean, UNIT, true);
  for (int i = 0; i < LENGTH(times); i++)
    for (int j = 1; j < 128; j++) {
      double t = times[i], x = j / 256.0, u = characteristics_sample(&c, x, t);
      assert_close(u, sine(&mean, x - u * t), 1e-15 * (1 + 2 * M_PI * t));
      assert_true(u > 0 && x - u * t > 0);
      assert_close(characteristics_sample(&c, 1 - x, t), -u, 3e-15);
    }
  assert_close(characteristics_sample(&c, 0.5, 0.25), 0, 1e-15);
  assert_true(characteristics_sample(&c, 0.5 - 1e-10, 0.25) > 0.99);
  assert_true(characteristics_sample(&c, 0.5 + 1e-10, 0.25) < -0.99);
}

TEST(a_mean_flow_carries_the_solution_round_and_round) {
  const double still = 0, mean = 1.7, t = 40;
  Characteristics a = characteristics_of(sine, &still, UNIT, true);
  Characteristics b = characteristics_of(sine, &mean, UNIT, true);
  for (int i = 0; i < 50; i++) {
    double x = uniform(0, 1);
    assert_close(characteristics_sample(&b, x, t) - mean,
                 characteristics_sample(&a, x - mean * t, t), 1e-14);
  }
}

TEST(a_jump_becomes_a_shock_or_a_fan) {
  for (int i = 0; i < 200; i++) {
    double u[] = {uniform(-2, 2), uniform(-2, 2)}, t = exp(uniform(-6, 2)), s = (u[0] + u[1]) / 2;
    Characteristics c = characteristics_of(two_states, u, UNIT, false);
    double rays[] = {uniform(-3, 3), s - 1e-6, s + 1e-6};
    for (int j = 0; j < LENGTH(rays); j++) {
      double expected = u[0] > u[1] ? u[rays[j] > s] : fmin(fmax(rays[j], u[0]), u[1]);
      assert_close(characteristics_sample(&c, 0.3 + rays[j] * t, t), expected, 1e-15 + 2e-16 / t);
    }
    assert_close(characteristics_sample(&c, 0.3 + s * t, t), s, 1e-15 + 2e-16 / t);
  }
}

// Once the fan has caught the shock, u = x/t up to x = √(2 t area).
TEST(a_box_decays_into_a_triangle_of_the_same_area) {
  const double width = 0.1, t = 7, front = sqrt(2 * t * width);
  Characteristics c = characteristics_of(box, &width, (Interval){-1, 1}, false);
  assert_close(characteristics_sample(&c, -0.1, t), 0, 0);
  assert_close(characteristics_sample(&c, front - 1e-9, t), (front - 1e-9) / t, 1e-15);
  assert_close(characteristics_sample(&c, front + 1e-9, t), 0, 0);
}

// From a case to its solution.

#define LINE "domain: {x: [0, 1]}\ncells: 8\nboundary: outflow\nt_end: 1\n"
#define SQUARE "domain: {x: [0, 1], y: [0, 1]}\ncells: 8\nboundary: outflow\nt_end: 1\n"
#define DAM "equation: shallow-water\ngravity: 1\nexact: riemann\n"
#define STEEPENING "equation: burgers\nexact: characteristics\n"

// Samples the exact solution of a case over a bed at height 1. Without one, w is left alone.
static Status sample(const char *text, double x, double y, double t, double *w) {
  Case c;
  assert_ok(
      case_from_text(MPI_COMM_SELF, "test", text, (const char *[]){NULL}, sample_catalogue(), &c));
  Exact *exact;
  Status status = exact_create(&c, &exact);
  if (exact) exact_primitives(exact, x, y, t, 1, w);
  exact_destroy(exact);
  case_free(&c);
  return status;
}

TEST(formulas_give_the_depth_and_leave_the_rest_unknown) {
  double w[MAX_FIELDS] = {-1};
  assert_ok(sample(LINE "equation: burgers\ninitial: {u: 1}", 0, 0, 1, w));
  assert_close(w[0], -1, 0);
  const char *text =
      LINE "equation: shallow-water\nbed: 1\ninitial: {surface: x}\nexact: {surface: x + t}";
  assert_ok(sample(text, 0.5, 0, 2, w));
  assert_close(w[0], 1.5, 0);
  assert_true(isnan(w[1]));
  assert_ok(sample(text, 0.5, 0, 0, w));
  assert_close(w[0], 0, 0);
}

// At the dam Ritter's solution has 4/9 of the depth and 2/3 of the wave speed.
TEST(the_jump_is_found_in_x_or_in_y) {
  double w[MAX_FIELDS] = {0};
  const char *in_x = LINE DAM "initial: {h: 'x < 0.3 ? 9 : 0'}";
  assert_ok(sample(in_x, 0.3, 0, 1e-9, w));
  assert_close(w[0], 4, 1e-14);
  assert_close(w[1], 2, 1e-14);
  assert_ok(sample(in_x, 0.29, 0, 0, w));
  assert_close(w[0], 9, 0);
  assert_ok(sample(SQUARE DAM "initial: {h: 'y < 0.7 ? 0 : 9', u: 5}", 0.1, 0.7, 1e-9, w));
  assert_close(w[0], 4, 1e-14);
  assert_close(w[1], 5, 0);
  assert_close(w[2], -2, 1e-14);
  assert_ok(sample(LINE DAM "initial: {h: 2, u: 3}", 0.5, 0, 1, w));
  assert_close(w[0], 2, 0);
  assert_close(w[1], 3, 0);
}

TEST(each_equation_gets_its_solver) {
  double w[MAX_FIELDS] = {0};
  assert_ok(sample(LINE "equation: euler\ngamma: 1.4\nexact: riemann\n"
                        "initial: {rho: 'x < 0.5 ? 1 : 0.125', p: 'x < 0.5 ? 1 : 0.1'}",
                   0.6, 0, 0.2, w));
  assert_close(w[3], 0.30313, 5e-6);
  assert_ok(sample(LINE STEEPENING "initial: {u: x}", 0.6, 0, 2, w));
  assert_close(w[0], 0.6 / (1 + 2), 1e-15);
}

TEST(a_solver_refuses_a_case_that_it_does_not_fit) {
  static const char *const REFUSED[][2] = {
      {LINE DAM "initial: {h: 1 + x}", "two constant"},
      {LINE DAM "initial: {h: 'abs(x - 0.5) < 0.01 ? 2 : 1'}", "two constant"},
      {SQUARE DAM "initial: {h: 'x < y ? 2 : 1'}", "two constant"},
      {LINE DAM "initial: {h: 1}\nbed: x", "bed"},
      {LINE DAM "initial: {h: 1}\nmanning: 0.03", "friction"},
      {SQUARE STEEPENING "initial: {u: x}", "one dimension"},
      {LINE STEEPENING "initial: {u: sqrt(x - 0.5)}", "finite"},
      {LINE STEEPENING "initial: {u: 1/x}", "finite"},
  };
  double w[MAX_FIELDS];
  for (int i = 0; i < LENGTH(REFUSED); i++)
    assert_fails(sample(REFUSED[i][0], 0, 0, 1, w), BAD_INPUT, REFUSED[i][1]);
}

int main(int argc, char **argv) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(roots_and_jumps_are_found_to_the_last_bit),
      cmocka_unit_test(star_states_match_toro),
      cmocka_unit_test(waves_obey_rankine_hugoniot_or_keep_their_invariants),
      cmocka_unit_test(riemann_solutions_conserve_with_or_without_a_vacuum),
      cmocka_unit_test(a_dam_breaks_onto_dry_or_nearly_dry_ground_as_ritter_says),
      cmocka_unit_test(streams_that_part_fast_enough_leave_a_gap),
      cmocka_unit_test(a_sine_wave_follows_its_characteristics_and_never_crosses_its_shock),
      cmocka_unit_test(a_mean_flow_carries_the_solution_round_and_round),
      cmocka_unit_test(a_jump_becomes_a_shock_or_a_fan),
      cmocka_unit_test(a_box_decays_into_a_triangle_of_the_same_area),
      cmocka_unit_test(formulas_give_the_depth_and_leave_the_rest_unknown),
      cmocka_unit_test(the_jump_is_found_in_x_or_in_y),
      cmocka_unit_test(each_equation_gets_its_solver),
      cmocka_unit_test(a_solver_refuses_a_case_that_it_does_not_fit),
  };
  MPI_Init(&argc, &argv);
  int failures = cmocka_run_group_tests(tests, NULL, NULL);
  MPI_Finalize();
  return failures;
}
