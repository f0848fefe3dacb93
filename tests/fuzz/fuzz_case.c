#include "fuzz.h"

#include <string.h>

#include "../unit/sample_equations.h"
#include "case/keys.h"
#include "data/text.h"

enum { MAX_OPTIONS = 16 };

// As a rank other than 0 reads a case: it opens none of the files that the text names.
static Status resolve(const char *bytes, const char *const *options, Case *c) {
  static Surroundings surroundings = {"/working", "/cases", {2, {4, 3}, {0, 0}, .high = {8, 6}}};
  char *text;
  TRY(text_decode("fuzz", bytes, MAX_CASE_SIZE, &text));
  Reading reading = {c, .surroundings = &surroundings};
  Status status = case_resolve(&reading, "fuzz", text, options, sample_catalogue());
  free(text);
  return status;
}

static void check_round_trip(const Case *c) {
  Case again = {0};
  char *first, *second;
  REQUIRE(case_to_yaml(c, &first) == OK);
  REQUIRE(resolve(first, NULL, &again) == OK);
  REQUIRE(case_to_yaml(&again, &second) == OK);
  REQUIRE(strcmp(first, second) == 0);
  REQUIRE(case_compare(c, first, SAME_RUN) == OK);
  free(first);
  free(second);
  case_free(&again);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  static Case fixed;
  if (!fixed.equation)
    REQUIRE(resolve("{equation: shallow-water, bed: {file: a}, boundary: wall, initial: {h: 1}, "
                    "t_end: 1}",
                    NULL, &fixed) == OK);
  char *text = calloc(size + 1, 1);
  REQUIRE(text);
  memcpy(text, data, size);
  const char *options[MAX_OPTIONS + 1] = {NULL}, *word = text;
  for (int i = 0; i < MAX_OPTIONS && (word += strlen(word) + 1) < text + size; i++)
    options[i] = word;

  Case c = {0};
  if (resolve(text, options, &c) == OK) check_round_trip(&c);
  case_compare(&fixed, text, SAME_RUN);
  case_free(&c);
  free(text);
  return 0;
}
