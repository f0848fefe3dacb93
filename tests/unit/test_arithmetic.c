// Exact sums, elementary functions, limiters, and the general flux against a closed form.
#include "check.h"

#include <float.h>

#include "common/elementary.h"
#include "common/exact_sum.h"
#include "kinetic/schemes.h"
#include "library/own_equation.h"

static double exact_total(const double *terms, int count) {
  ExactSum sum = {0};
  double total = 0;
  for (int n = 0; n < count; n++) exact_sum_add(&sum, terms[n]);
  assert_ok(exact_sum_totals(MPI_COMM_SELF, &sum, 1, &total));
  return total;
}

TEST(an_exact_sum_loses_nothing) {
  assert_close(exact_total((double[]){1e300, 3, -1e300}, 3), 3, 0);
  assert_close(exact_total((double[]){DBL_MAX, -DBL_TRUE_MIN, -DBL_MAX}, 3), -DBL_TRUE_MIN, 0);
  assert_close(exact_total((double[]){0x1p53, 1, 1, 1, 1}, 5), 0x1p53 + 4, 0);
  assert_true(isnan(exact_total((double[]){1, INFINITY}, 2)));
  double terms[2001] = {-0.75};
  for (int n = 1; n <= 1000; n++) {
    terms[n] = uniform(-1, 1) * pow(10, uniform(-200, 200));
    terms[2001 - n] = -terms[n];
  }
  assert_close(exact_total(terms, LENGTH(terms)), -0.75, 0);
}

TEST(the_elementary_functions_match_the_c_library) {
  for (int trial = 0; trial < 100000; trial++) {
    double x = trial % 2 ? pow(10, uniform(-300, 300)) : uniform(0.5, 2);
    assert_close(logarithm(x), log(x), 3 * DBL_EPSILON * fabs(log(x)));
    assert_close(inverse_cube_root(x) * cbrt(x), 1, 5 * DBL_EPSILON);
  }
}

static double textbook_minmod(double a, double b) {
  return a * b <= 0 ? 0 : fabs(a) < fabs(b) ? a : b;
}

static double limited_jump(Scheme scheme, const double w[3], double convergence, WaveKind kind) {
  return damping(scheme, (WaveAtFace){w[0], w[1], w[2], 1, convergence, kind});
}

TEST(every_limited_jump_has_the_sign_of_the_jump) {
  for (int trial = 0; trial < 100000; trial++) {
    double w[3];
    for (int n = 0; n < 3; n++)
      w[n] = uniform(0, 1) < 0.1 ? 0 : uniform(-1, 1) * pow(10, uniform(-2, 0));
    for (Scheme scheme = 0; scheme < SCHEME_COUNT; scheme++) {
      double convergence = uniform(-1, 1) * pow(10, uniform(-5, 0));
      WaveKind kind = trial % 4;
      WaveKind mirrored_kind = kind == SHOCKS_RISE   ? SHOCKS_FALL
                               : kind == SHOCKS_FALL ? SHOCKS_RISE
                                                     : kind;
      double j = limited_jump(scheme, w, convergence, kind);
      assert_true(j * w[1] >= 0);
      assert_at_most(fabs(j), fabs(w[1]));
      double mirrored[] = {-w[2], -w[1], -w[0]};
      assert_close(limited_jump(scheme, mirrored, convergence, mirrored_kind), -j, 0);
    }
    double before = textbook_minmod(w[0], w[1]), after = textbook_minmod(w[1], w[2]);
    assert_close(limited_jump(ES2, w, 0, 0), w[1] - (before + after) / 2, 1e-16);
    assert_close(limited_jump(ES2_LIMITED, w, 0, 0), w[1] - textbook_minmod(before, after), 0);
  }
}

static void burgers_conserved(UNUSED void *context, const double *V, double *U) { U[0] = V[0] / 2; }
static void burgers_flux(UNUSED void *context, UNUSED int d, const double *U, double *G) {
  G[0] = U[0] * U[0] / 2;
}
static double burgers_entropy_flux(UNUSED void *context, UNUSED int d, const double *U) {
  return 2 * pow(U[0], 3) / 3;
}
static double burgers_speed(UNUSED void *context, UNUSED int d, const double *U) {
  return fabs(U[0]);
}
static double burgers_entropy(UNUSED void *context, const double *U, double *V) {
  V[0] = 2 * U[0];
  return U[0] * U[0];
}

static const KinfluxEquation own_burgers = {.name = "own-burgers",
                                            .count = 1,
                                            .fields = {"u"},
                                            .momentum = NONE,
                                            .conserved = burgers_conserved,
                                            .flux = burgers_flux,
                                            .entropy = burgers_entropy,
                                            .entropy_flux = burgers_entropy_flux,
                                            .speed = burgers_speed};

TEST(both_general_fluxes_give_the_closed_form_of_burgers) {
  KinfluxEquation e = own_burgers;
  for (int trial = 0; trial < 10000; trial++) {
    e.path = trial % 2 ? KINFLUX_STRAIGHT_PATH : KINFLUX_PIECEWISE_PATH;
    double l = trial < 10 ? 0 : uniform(-2, 2), U, G;
    double r = trial % 5 ? l + uniform(-2, 2) * pow(10, uniform(-18, 0)) : l;
    user_two_point(&user_equation_from(&e, &(UserEquation){0})->given, 0, (double[]){2 * l},
                   (double[]){2 * r}, &U, &G);
    assert_close(U, (l + r) / 2, 1e-14);
    assert_close(G, (l * l + l * r + r * r) / 6, 1e-14);
  }
}

TEST(a_faulty_equation_is_refused) {
  UserEquation user;
  KinfluxEquation e = own_burgers;
  assert_ok(user_equation_check(user_equation_from(&e, &user)));
  e.fields[0] = "a<b";
  assert_fails(user_equation_check(user_equation_from(&e, &user)), BAD_INPUT, "field 0");
  e.momentum = 0;
  assert_fails(user_equation_check(user_equation_from(&e, &user)), BAD_INPUT, "momentum");
  e.count = 9;
  assert_fails(user_equation_check(user_equation_from(&e, &user)), BAD_INPUT, "count");
  e.speed = NULL;
  assert_fails(user_equation_check(user_equation_from(&e, &user)), BAD_INPUT, "five functions");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(an_exact_sum_loses_nothing),
      cmocka_unit_test(the_elementary_functions_match_the_c_library),
      cmocka_unit_test(every_limited_jump_has_the_sign_of_the_jump),
      cmocka_unit_test(both_general_fluxes_give_the_closed_form_of_burgers),
      cmocka_unit_test(a_faulty_equation_is_refused),
  };
  MPI_Init(NULL, NULL);
  int failed = cmocka_run_group_tests(tests, NULL, NULL);
  MPI_Finalize();
  return failed;
}
