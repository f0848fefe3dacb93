#include "case/keys.h"

#include <math.h>
#include <string.h>

#include "data/words.h"

#define FIELD(member) .offset = offsetof(Case, member)
#define ABOVE(least) .low = (least), .high = INFINITY
#define FROM(least, most) .low = (least), .high = (most), .may_equal_low = true
#define SCHEME_NAME(constant, name) name " "

// clang-format off
const Key KEYS[] = {
  {"equation", &EQUATION_KEY, "the conservation law", .role = PROBLEM, .required = true},
  {"define", &DEFINE_KEY, "named formulas, for use in later ones", .role = PROBLEM},
  {"define.NAME", &FORMULA_MEMBER, .help = "in x, y, t"},
  {"gravity", &NUMBER_KEY, "shallow water: the acceleration of gravity",
   FIELD(gravity), PROBLEM, "9.81", .physical = true, ABOVE(0)},
  {"gamma", &NUMBER_KEY, "Euler: the ratio of specific heats",
   FIELD(gamma), PROBLEM, "1.4", .physical = true, ABOVE(1)},
  {"data", &FILE_MEMBER, "the folder that the case's relative paths start from",
   .role = UNRECORDED},
  {"overwrite", &BOOLEAN_KEY, "replace a run in the output folder",
   FIELD(overwrite), UNRECORDED, .fallback = "false"},
  {"resume", &BOOLEAN_KEY, "continue the run in the output folder",
   FIELD(resume), UNRECORDED, .fallback = "false"},

  {"domain", &DOMAIN_KEY, "without it, the extent of the bed's raster", .role = PROBLEM},
  {"domain.x", &PAIR_MEMBER, .help = "the west and east edges"},
  {"domain.y", &PAIR_MEMBER, .help = "the south and north edges; leave out for one dimension"},
  {"cells", &CELLS_KEY, "along x and y; without it, as in the bed's raster", .role = RUN},
  {"offset", &NUMBER_KEY, "where a cell's point lies, as a fraction of the cell",
   FIELD(mesh.offset), RUN, "0.5", FROM(0, 1)},
  {"boundary", &BOUNDARY_KEY, "every side: periodic, fixed, outflow or wall", .role = PROBLEM},
  {"boundary.SIDE", &SIDE_MEMBER, .help = "west, east, south or north"},
  {"boundary.SIDE.kind", &NAME_MEMBER, .help = "shallow water: also surface, discharge or wave"},
  {"boundary.SIDE.value", &SIGNAL_MEMBER, .help = "for those three, in t"},
  {"boundary.SIDE.value.file", &FILE_MEMBER, .help = "or a table of times and values"},

  {"velocity", &VELOCITY_KEY, "advection: the velocity field", .role = PROBLEM, .physical = true},
  {"velocity.x", &FORMULA_MEMBER, .help = "in x, y"},
  {"velocity.y", &FORMULA_MEMBER, .help = "in x, y"},
  {"bed", &MAP_KEY, "shallow water: the elevation of the bed, in x, y",
   FIELD(bed), PROBLEM, .physical = true},
  {"bed.file", &FILE_MEMBER, .help = "or a raster: ESRI ASCII or HDF5"},
  {"bed.dataset", &NAME_MEMBER, .help = "which one, in an HDF5 file"},
  {"bed.fill", &FORMULA_MEMBER, .help = "a number that stands for missing cells"},
  {"manning", &MAP_KEY, "shallow water: Manning's coefficient of friction, in x, y",
   FIELD(manning), PROBLEM, .physical = true},
  {"manning.file", &FILE_MEMBER, .help = "or a raster"},
  {"manning.dataset", &NAME_MEMBER, .help = "as for the bed"},
  {"manning.fill", &FORMULA_MEMBER, .help = "as for the bed"},
  {"initial", &INITIAL_KEY, "the state at t = 0", .role = PROBLEM},
  {"initial.FIELD", &FORMULA_MEMBER, .help = "in x, y: u; h (or surface), u, v; rho, u, v, p"},
  {"initial.file", &FILE_MEMBER, .help = "or a frame of an earlier run"},
  {"exact", &EXACT_KEY, "a built-in exact solver, such as riemann", .role = FREE},
  {"exact.FIELD", &FORMULA_MEMBER, .help = "or the exact solution, in x, y, t"},
  {"t_end", &NUMBER_KEY, "the time to stop at", FIELD(t_end), FREE, .required = true, ABOVE(0)},

  {"scheme", &CHOICE_KEY, "the numerical flux",
   FIELD(scheme), RUN, "es2-limited", .choices = SCHEMES(SCHEME_NAME)},
  {"dissipation", &CHOICE_KEY, "where wave speeds are taken",
   FIELD(dissipation), RUN, "local", .choices = "local roe"},
  {"time_scheme", &CHOICE_KEY, "the time integrator",
   FIELD(time_scheme), RUN, "ssprk3", .choices = "ssprk3 relaxation petsc"},
  {"ts_options", &TEXT_KEY, "for time_scheme petsc; the options -ts_* gather here",
   FIELD(ts_options), .role = RUN},
  {"cfl", &NUMBER_KEY, "the Courant number", FIELD(cfl), RUN, "0.4", .low = 0, .high = 10},
  {"lambda", &NUMBER_KEY, "a fixed kinetic speed; without it, from the state at each step",
   FIELD(lambda), RUN, ABOVE(0)},
  {"wet_dry", &SWITCH_KEY, "shallow water: auto: with a bed, an open side or a dry cell",
   FIELD(wet_dry), RUN, "auto", .physical = true},
  {"dry_depth", &NUMBER_KEY, "shallow water: the depth below which a cell is dry",
   FIELD(dry_depth), RUN, "1e-10", .physical = true, ABOVE(0)},
  {"kernel", &CHOICE_KEY, "the code that evaluates the fluxes",
   FIELD(kernel), FREE, "fused", .choices = "fused reference"},
  {"instruction_set", &CHOICE_KEY, "of the fused kernel",
   FIELD(instruction_set), FREE, "auto", .choices = "auto baseline avx2 avx512"},

  {"output", &FOLDER_KEY, "where results go", FIELD(output), FREE, .fallback = "out"},
  {"frames", &COUNT_KEY, "evenly spaced frames after the initial one",
   FIELD(frames), FREE, "1", FROM(1, 99999)},
  {"populations", &BOOLEAN_KEY, "frames also hold each F_m and H_m",
   FIELD(populations), FREE, .fallback = "false"},
  {"budget", &BOOLEAN_KEY, "write budget.csv", FIELD(budget), RUN, .fallback = "false"},
  {"maps", &BOOLEAN_KEY, "shallow water: map the greatest depth and speed, and the arrival time",
   FIELD(maps), RUN, "false", .physical = true},
  {"arrival_depth", &NUMBER_KEY, "shallow water: the depth that counts as arrival",
   FIELD(arrival_depth), RUN, "0.01", .physical = true, ABOVE(0)},
  {"gauges", &GAUGES_KEY, "points to record at every step", .role = RUN},
  {"gauges.NAME", &PAIR_MEMBER, .help = "x and y; in one dimension, x"},

  {"max_steps", &COUNT_KEY, "stop after so many steps, with status 75",
   FIELD(max_steps), FREE, FROM(1, INT_MAX)},
  {"checkpoint_every", &DURATION_KEY, "wall-clock time between checkpoints",
   FIELD(checkpoint_every), FREE, ABOVE(0)},
  {"walltime", &DURATION_KEY, "stop within this wall-clock time, with status 75",
   FIELD(walltime), FREE, ABOVE(0)},
  {0},
};
// clang-format on

const Key *key_of_group(const char *key) {
  for (const Key *row = KEYS; row->name; row++) { // a group comes before its members
    const char *rest = after_name(key, row->name);
    if (rest && (!*rest || *rest == '.')) return row;
  }
  return NULL;
}

bool equation_has_key(const Equation *equation, const char *key) {
  return word_index(equation->keys, key) >= 0;
}

void case_print_keys(void) {
  enum { HELP_COLUMN = 33 };
  for (const Key *key = KEYS; key->name; key++) {
    const char *form = key->type->shapes == MAPPING ? "{...}" : key->type->form;
    int width = printf("  -%s %s", key->name, form);
    printf("%*s %s", width < HELP_COLUMN ? HELP_COLUMN - width : 0, "", key->help);
    const char *choices = key->choices;
    char word[NAME_SIZE];
    for (int i = 0; next_word(&choices, word); i++) printf("%s%s", i ? ", " : ": ", word);
    if (key->fallback) printf(" [%s]", key->fallback);
    putchar('\n');
  }
}
