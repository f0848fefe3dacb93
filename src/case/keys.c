#include "case/keys.h"

#include "data/words.h"

#define SCHEME_NAME(constant, name) name " "

// clang-format off
const Key GENERAL_KEYS[] = {
  {"equation", &EQUATION_KEY, "the conservation law", .role = PROBLEM, .required = true},
  {"define", &DEFINE_KEY, "named formulas, for use in later ones", .role = PROBLEM},
  {"data", &FILE_MEMBER, "the folder that the case's relative paths start from",
   .role = UNRECORDED},
  {"overwrite", &BOOLEAN_KEY, "replace a run in the output folder",
   MEMBER(overwrite), UNRECORDED, .fallback = "false"},
  {"resume", &BOOLEAN_KEY, "continue the run in the output folder",
   MEMBER(resume), UNRECORDED, .fallback = "false"},

  {"start", &START_KEY, "the date and time of t = 0, for dated tables", MEMBER(start), .role = PROBLEM},
  {"crs", &CRS_KEY, "the coordinate system; without it, that of the terrain's raster",
   MEMBER(crs), .role = PROBLEM},
  {"domain", &DOMAIN_KEY, "without it, the extent of the terrain's raster", .role = PROBLEM},
  {"cells", &CELLS_KEY, "along x and y; without it, as in that raster", .role = RUN},
  {"offset", &NUMBER_KEY, "where a cell's point lies, as a fraction of the cell",
   MEMBER(mesh.offset), RUN, "0.5", FROM(0, 1)},
  {"boundary", &BOUNDARY_KEY, "every side", .role = PROBLEM},
  {"solid", &VALUE_IN_SPACE_KEY, "cells where this is not 0 take no part, and their faces are walls",
   MEMBER(solid), PROBLEM},
  {"initial", &INITIAL_KEY, "the state at t = 0", .role = PROBLEM},
  {"exact", &EXACT_KEY, "a built-in exact solver, such as riemann", .role = FREE},
  {"t_end", &NUMBER_KEY, "the time to stop at", MEMBER(t_end), FREE, .required = true, ABOVE(0)},

  {"scheme", &CHOICE_KEY, "the numerical flux",
   MEMBER(scheme), RUN, "es2-limited", .choices = SCHEMES(SCHEME_NAME)},
  {"dissipation", &CHOICE_KEY, "where wave speeds are taken",
   MEMBER(dissipation), RUN, "local", .choices = "local roe"},
  {"time_scheme", &CHOICE_KEY, "the time integrator", MEMBER(time_scheme), RUN, .fallback = "ssprk3"},
  {"cfl", &NUMBER_OR_AUTO_KEY, "the step is cfl min(dx, dy)/lambda; or auto, the longest safe one",
   MEMBER(cfl), RUN, "0.4", .low = 0, .high = 10},
  {"lambda", &NUMBER_KEY, "a fixed kinetic speed; without it, from the state at each step",
   MEMBER(lambda), RUN, ABOVE(0)},
  {"safeguard", &SAFEGUARD_KEY, "a safer flux at harsh faces; auto: where the run needs it",
   MEMBER(safeguard), RUN, .fallback = "auto"},
  {"kernel", &CHOICE_KEY, "the code that evaluates the fluxes",
   MEMBER(kernel), FREE, "fused", .choices = "fused reference"},
  {"instruction_set", &CHOICE_KEY, "of the fused kernel",
   MEMBER(instruction_set), FREE, "auto", .choices = "auto baseline avx2 avx512"},

  {"output", &FOLDER_KEY, "where results go", MEMBER(output), FREE, .fallback = "out"},
  {"frames", &COUNT_KEY, "evenly spaced frames after the initial one",
   MEMBER(frames), FREE, "1", FROM(1, 99999)},
  {"gauges", &GAUGES_KEY, "points to record at every step", .role = RUN, .is_ordered = true},

  {"max_steps", &COUNT_KEY, "stop after so many steps, with status 75",
   MEMBER(max_steps), FREE, FROM(1, INT_MAX)},
  {"checkpoint_every", &DURATION_KEY, "wall-clock time between checkpoints",
   MEMBER(checkpoint_every), FREE, ABOVE(0)},
  {"walltime", &DURATION_KEY, "stop within this wall-clock time, with status 75",
   MEMBER(walltime), FREE, ABOVE(0)},
  {0},
};
// clang-format on

const Key *key_of_group(const Key *keys, const char *key) {
  for (const Key *row = keys; row->name; row++) {
    const char *rest = after_name(key, row->name);
    if (rest && (!*rest || *rest == '.')) return row;
  }
  return NULL;
}

void keys_print(const Key *keys, const char *group) {
  enum { HELP_COLUMN = 33 };
  for (const Key *key = keys; key && key->name; key++) {
    const char *form = key->type->shapes == MAPPING ? "{...}" : key->type->form;
    int width = printf("  -%s%s %s", group, key->name, form);
    printf("%*s %s", width < HELP_COLUMN ? HELP_COLUMN - width : 0, "", key->help);
    const char *choices = key->choices;
    char word[NAME_SIZE];
    for (int i = 0; next_word(&choices, word); i++) printf("%s%s", i ? ", " : ": ", word);
    if (key->fallback) printf(" [%s]", key->fallback);
    putchar('\n');
    snprintf(word, sizeof word, "%s%s.", group, key->name);
    if (strcmp(key->name, "file") == 0) return; // what follows it is listed once, for all files
    if (strcmp(key->name, "N") != 0 && !strstr(word, "VALUE.FIELD"))
      keys_print(key->type->members, word);
  }
}
