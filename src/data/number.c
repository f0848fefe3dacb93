#include "data/number.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "data/words.h"

enum { MAX_DIGITS = 100, EXACT_DIGITS = 15, EXACT_POWER = 22 };

// digits × 10^power, correctly rounded. Without a decimal point, strtod has no use for the locale.
static double scale(char *digits, int count, int power) {
  static const double tens[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
  if (count > EXACT_DIGITS || abs(power) > EXACT_POWER) {
    snprintf(digits + count, 16, "e%d", power);
    return strtod(digits, NULL);
  }
  // Both factors are exact, so one operation rounds once (Clinger 1990).
  int64_t whole = 0;
  for (int i = 0; i < count; i++) whole = 10 * whole + (digits[i] - '0');
  return power < 0 ? (double)whole / tens[-power] : (double)whole * tens[power];
}

static int skip_sign(const char **text) {
  if (**text != '-' && **text != '+') return 1;
  return *(*text)++ == '-' ? -1 : 1;
}

bool number_parse(const char *text, double *value) {
  char digits[MAX_DIGITS + 16];
  int sign = skip_sign(&text), count = 0, power = 0;
  for (; is_digit(*text) && count < MAX_DIGITS; text++) digits[count++] = *text;
  if (*text == '.' || (*text == ',' && is_digit(text[1])))
    for (text++; is_digit(*text) && count < MAX_DIGITS; text++, power--) digits[count++] = *text;
  if (count == 0) return false;
  if (to_lower(*text) == 'e' || to_lower(*text) == 'd') {
    text++;
    int exponent_sign = skip_sign(&text), exponent = 0;
    if (!is_digit(*text)) return false;
    for (; is_digit(*text) && exponent < 10000; text++) exponent = 10 * exponent + (*text - '0');
    power += exponent_sign * exponent;
  }
  if (*text) return false;
  *value = sign * scale(digits, count, power);
  return isfinite(*value);
}

bool is_customary_no_data(double value) {
  static const float marks[] = {99,       99.9F, 99.99F,  99.999F,  999,   999.9F, 999.99F,
                                999.999F, 9999,  9999.9F, 9999.99F, 99999, 999999, 8888,
                                7777,     9998,  32767,   32768,    65535, 9999999};
  if (!(fabs(value) < 1e30)) return !isnan(value);
  for (size_t n = 0; n < sizeof marks / sizeof *marks; n++)
    if ((float)fabs(value) == marks[n]) return true;
  return false;
}

// YAML 1.1 takes 1e-10 for a string: an exponent needs a point before it.
static NumberText with_digits(double value, int digits) {
  char local[32];
  snprintf(local, sizeof local, "%.*g", digits, value);
  NumberText number = {""};
  int whole = (int)strspn(local, "-0123456789");
  const char *rest = local + whole;
  if (!isfinite(value) || !*rest) {
    snprintf(number.text, sizeof number.text, "%s", local);
  } else {
    const char *point = *rest == 'e' ? ".0" : ".";
    rest += strcspn(rest, "0123456789e"); // past the locale's decimal mark
    snprintf(number.text, sizeof number.text, "%.*s%s%s", whole, local, point, rest);
  }
  return number;
}

NumberText number_format(double value) {
  if (value == 0) return (NumberText){"0"};
  for (int digits = EXACT_DIGITS;; digits++) { // %g drops the zeros at the end
    NumberText number = with_digits(value, digits);
    double restored;
    if (digits == 17 || (number_parse(number.text, &restored) && restored == value)) return number;
  }
}
