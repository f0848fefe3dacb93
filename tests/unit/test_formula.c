#include "check.h"

#include <stdio.h>

#include "data/expression.h"

static const Definition DEFINITIONS[] = {
    {"R", "2"},           {"r", "hypot(x, y)"},        {"inside", "r < R"},
    {"T", "4 * R"},       {"phase", "2 * pi * t / T"}, {"early", "late"},
    {"late", "sqrt(-1)"},
};

static Status create(const char *text, const char *variables, Formula **formula) {
  return formula_create(text, variables, DEFINITIONS, LENGTH(DEFINITIONS), formula);
}

static double value_of_graph(const Formula *formula, const double variables[3]) {
  Expression e = {0};
  int result = 0;
  assert_ok(expression_add(&e, formula, &result));
  double *values = calloc(e.count, sizeof *values);
  for (int n = 0; n < e.count; n++) {
    const double *operands[3];
    for (int k = 0; k < 3; k++) operands[k] = values + max_int(e.nodes[n].operands[k], 0);
    node_evaluate(&e.nodes[n], operands, values + n, 1);
    if (e.nodes[n].operation == VARIABLE) values[n] = variables[e.nodes[n].depends / 2];
  }
  double value = values[result];
  free(values);
  free(e.nodes);
  return value;
}

// At a point, and as a row of one: the two must agree.
static double value_at(const char *text, double x, double y, double t) {
  Formula *formula;
  assert_ok(create(text, "xyt", &formula));
  double value = formula_value(formula, x, y, t);
  if (isfinite(value))
    assert_close(value_of_graph(formula, (double[]){x, y, t}), value, 1e-14 * (1 + fabs(value)));
  formula_destroy(formula);
  return value;
}

TEST(formulas_have_their_usual_meaning) {
  const struct {
    const char *text;
    double value; // at x = 3, y = 4, t = 2
  } formulas[] = {
      {"pi", M_PI},
      {"e", M_E},
      {"1/3", 1.0 / 3},
      {"0.1", 0.1},
      {".5e1 + 2. + 1E-1", 7.1},
      {"-x^2", -9},
      {"-2^2", -4},
      {"1 - x^2", -8},
      {"2^-t", 0.25},
      {"2^3^2", 512},
      {"x^-t*y/t/2 - -x^t^0 + +y", 7 + 1. / 9},
      {"x < y ? t > 2 ? 1 : 2 : 3", 2},
      {"x + 1 == y || 0 && 0", 1},
      {"x - 2*x - (1 - x)", -1},
      {"log(e) + ln(e) + log10(100) + log2(8)", 7},
      {"mod(-1, x)", 2},
      {"floor(-0.5) + ceil(0.5) + round(2.5)", 3},
      {"atan2(y, x)", atan2(4, 3)},
      {"erf(1)", erf(1)},
      {"min(x, y, t) + 10 * max(x, y, t)", 42},
      {"abs(-x) * sign(-y) + sign(0)", -3},
      {"x < y ? 1 : 2", 1},
      {"x > y ? 1 : t == 2 ? 5 : 6", 5},
      {"x >= 3 && y != 4 || t <= 1", 0},
      {"SIN (PI / 2) * X", 3},
      {"\tx +\r\n y ", 7},
  };
  for (int i = 0; i < LENGTH(formulas); i++)
    if (value_at(formulas[i].text, 3, 4, 2) != formulas[i].value)
      fail_msg("%s is %.17g", formulas[i].text, value_at(formulas[i].text, 3, 4, 2));
  assert_true(isnan(value_at("max(0, sqrt(-x))", 1, 0, 0)));
}

TEST(definitions_follow_the_point) {
  Formula *formula;
  assert_ok(create("inside ? R - r : r", "xy", &formula));
  assert_close(formula_value(formula, 3, 4, 0), 5, 0);
  assert_close(formula_value(formula, 0, 0.5, 0), 1.5, 0);
  formula_destroy(formula);
  assert_close(value_at("sin(phase)", 0, 0, 2), 1, 1e-15);
  assert_close(value_at("T", 0, 0, 2), 8, 0);
}

TEST(mistakes_are_refused_with_their_cause) {
  const char *mistakes[][3] = {
      {"x = 1", "x", "'=' at column 3"},
      {"0,5", "", "decimals with a point"},
      {"(0,5)", "", "without a function"},
      {"sin(0,5)", "", "Too many"},
      {"x**2", "x", "'^'"},
      {"x % 2", "x", "mod(a, b)"},
      {"2x", "x", "missing before column 2"},
      {"2 (x)", "x", "missing before column 3"},
      {"sqr(x)", "x", "did you mean 'sqrt'"},
      {"sin x", "x", "needs brackets"},
      {"min()", "", "empty"},
      {"rnd()", "", "unknown name"},
      {"_pi", "", "unknown name"},
      {"(1", "", "')' is missing"},
      {"1)", "", "closes nothing"},
      {"1 +", "", "a value is missing"},
      {"1 + * 2", "", "Unexpected"},
      {"x < 0 ? 1", "x", "else"},
      {" ", "", "empty"},
      {"\"a\"", "", "unexpected '\"'"},
      {"1 − x", "x", "column 3 is not plain ASCII"},
      {"x + y", "x", "'y' at column 5"},
      {"x / X", "x", "both 'x' and 'X'"},
      {"inside", "t", "in 'inside': in 'r': 'x' at column 7"},
      {"early", "", "in 'early': unknown name 'late'"},
  };
  for (int i = 0; i < LENGTH(mistakes); i++) {
    Formula *formula;
    assert_fails(create(mistakes[i][0], mistakes[i][1], &formula), BAD_INPUT, mistakes[i][2]);
    assert_null(formula);
  }
}

TEST(length_is_limited) {
  char text[MAX_FORMULA_LENGTH + 2] = "+1";
  for (int i = 2; i < MAX_FORMULA_LENGTH; i++) text[i] = text[i - 2];
  assert_close(value_at(text, 0, 0, 0), MAX_FORMULA_LENGTH / 2.0, 0);
  text[MAX_FORMULA_LENGTH] = '0';
  Formula *formula;
  assert_fails(create(text, "", &formula), BAD_INPUT, "4000 characters");
}

TEST(a_definition_is_evaluated_once_however_often_it_is_used) {
  char names[MAX_DEFINITIONS][16], texts[MAX_DEFINITIONS][32] = {"x"};
  Definition chain[MAX_DEFINITIONS];
  for (int i = 0; i < MAX_DEFINITIONS; i++) {
    snprintf(names[i], sizeof names[i], "a%d", i);
    if (i > 0) snprintf(texts[i], sizeof texts[i], "a%d + a%d", i - 1, i - 1);
    chain[i] = (Definition){names[i], texts[i]};
  }
  Formula *formula;
  assert_ok(formula_create("a99", "x", chain, MAX_DEFINITIONS, &formula));
  assert_close(formula_value(formula, 1, 0, 0), ldexp(1, 99), 0);
  formula_destroy(formula);
}

TEST(definitions_cannot_hide_built_in_names) {
  assert_ok(formula_check_name("h_0"));
  assert_fails(formula_check_name("t"), BAD_INPUT, "already has a meaning");
  assert_fails(formula_check_name("Sin"), BAD_INPUT, "already has a meaning");
  assert_fails(formula_check_name("2a"), BAD_INPUT, "a name is a letter");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(formulas_have_their_usual_meaning),
      cmocka_unit_test(definitions_follow_the_point),
      cmocka_unit_test(mistakes_are_refused_with_their_cause),
      cmocka_unit_test(length_is_limited),
      cmocka_unit_test(a_definition_is_evaluated_once_however_often_it_is_used),
      cmocka_unit_test(definitions_cannot_hide_built_in_names),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
