#include "scratch.h"

#include <sys/stat.h>

#include "case/built_in.h"
#include "case/case.h"
#include "sample_equations.h"

#define OPTIONS(...) ((const char *const[]){__VA_ARGS__, NULL})

#define DAM                                                                                        \
  "equation: shallow-water\n"                                                                      \
  "domain: {x: [-1, 1], y: [0, 2*pi]}\n"                                                           \
  "cells: [100, 50]\n"                                                                             \
  "boundary: periodic\n"                                                                           \
  "initial: {h: \"x < 0 ? 2 : 1\"}\n"                                                              \
  "t_end: 1/3\n"

#define LINE "equation: burgers\ndomain: {x: [0, 1]}\ncells: 8\nboundary: outflow\nt_end: 1\n"

#define BAY                                                                                        \
  "equation: shallow-water\n"                                                                      \
  "define: {level: 0.5, tilt: level * x}\n"                                                        \
  "bed: {file: bed.asc, fill: 2}\n"                                                                \
  "boundary: {west: {kind: wave, value: {file: tide.txt}}, east: wall, south: wall,\n"             \
  "           north: {kind: surface, value: level * t}}\n"                                         \
  "initial: {surface: tilt}\n"                                                                     \
  "gauges: {\"St. Jean, \\\"quai\\\"\": [16, 20], St: [11, 21], 'no': [12, 22]}\n"                 \
  "t_end: 10\n"

static Case c;

static Status read_text(const char *text, const char *const *options) {
  case_free(&c);
  return case_from_text(MPI_COMM_SELF, "a.yaml", text, options, sample_catalogue(), &c);
}

static Status read_source(const char *source, const char *const *options) {
  case_free(&c);
  return case_read(MPI_COMM_SELF, source, options, sample_catalogue(), &c);
}

static Status read_bay(const char *const *options) {
  mkdir("la baie é", 0777);
  write_file("la baie é/bay.yaml", BAY);
  write_file("la baie é/tide.txt", "0 0\n10 5\n");
  write_file("la baie é/bed.asc",
             "ncols 3\nnrows 2\nxllcorner 10\nyllcorner 20\ncellsize 2\n1 2 3 4 5 6\n");
  return read_source("la baie é/bay.yaml", options);
}

static bool is_kind(Side side, const char *name) {
  return strcmp(c.sides[side].stretches->kind->name, name) == 0;
}
static const Value *value_of(Side side) { return c.sides[side].stretches->values[0]; }

static void expect_path(const char *path, const char *in_scratch) {
  assert_memory_equal(path, scratch_folder, strlen(scratch_folder));
  assert_string_equal(path + strlen(scratch_folder), in_scratch);
}

// Valid until the next call.
static const char *resolved(void) {
  static char kept[1 << 14];
  char *yaml;
  assert_ok(case_to_yaml(&c, &yaml));
  snprintf(kept, sizeof kept, "%s", yaml);
  free(yaml);
  return kept;
}

TEST(a_short_case_gets_the_defaults) {
  assert_ok(read_text(DAM, NULL));
  assert_string_equal(c.name, "a");
  assert_true(c.scheme == ES2_LIMITED && c.safeguard == AUTOMATIC && c.lambda == 0);
  assert_close(c.mesh.high[1], 2 * M_PI, 0);
  assert_close(value_at(c.initial.of[0], -0.5, 0, 0), 2, 0);
  assert_null(c.initial.of[1]);
  assert_string_equal(
      resolved(),
      "equation: shallow-water\ngravity: 9.81\ndomain:\n  x: [-1, 1]\n  y: [0, 6.283185307179586]\n"
      "cells: [100, 50]\noffset: 0.5\nboundary:\n  west: periodic\n  east: periodic\n"
      "  south: periodic\n  north: periodic\ninitial:\n  h: \"x < 0 ? 2 : 1\"\n  u: 0\n  v: 0\n"
      "t_end: 0.3333333333333333\nscheme: es2-limited\ndissipation: local\ntime_scheme: ssprk3\n"
      "cfl: 0.4\nwet_dry: auto\ndry_depth: 1.0e-10\nkernel: fused\ninstruction_set: auto\n"
      "output: out\nframes: 1\npopulations: false\nbudget: false\nproduction: false\nmaps: false\n"
      "arrival_depth: 0.01\nbalance: false\n");
}

TEST(one_dimension_has_one_periodic_row) {
  assert_ok(read_text(LINE "initial: {u: x}\ngauges: {a: 1, A: [0.25]}", NULL));
  assert_true(c.mesh.dim == 1 && c.mesh.cells[1] == 1 && c.mesh.low[1] == 0 && c.mesh.high[1] == 1);
  assert_true(is_kind(EAST, "outflow") && c.mesh.periodic[1]);
  assert_true(c.gauge_count == 2 && c.gauges[0].at[0] == 1 && c.gauges[1].at[0] == 0.25);
}

TEST(an_equation_names_its_own_fields) {
  assert_ok(read_text(LINE "initial: {b: 2, B: 1, SURFACE: 3}", OPTIONS("-equation", "my-plasma")));
  for (int k = 0; k < 3; k++) assert_close(value_at(c.initial.of[k], 0, 0, 0), k + 1, 0);
  assert_false(c.initial.is_level);
}

TEST(options_win_over_the_file) {
  assert_ok(read_text(DAM "exact: riemann\nbudget: yes\n",
                      OPTIONS("--cells=2^9,1e3", "-domain.x", "-max(1,2),1", "--T-END", "2",
                              "-maps", "-initial.u", "-x < 0 ? 1 : 2", "-boundary.west", "wall",
                              "-boundary.east", "Fixed", "-exact", "none", "-budget", "false",
                              "-scheme", "EC4", "-gauges.Pier 1", "0,1", "-resume")));
  assert_true(c.mesh.cells[0] == 512 && c.mesh.cells[1] == 1000 && c.mesh.low[0] == -2);
  assert_true(c.t_end == 2 && CASE_GET(bool, &c, "maps") && !c.budget && c.resume &&
              c.scheme == EC4);
  assert_true(is_kind(WEST, "wall") && is_kind(EAST, "fixed") && is_kind(SOUTH, "periodic") &&
              is_kind(NORTH, "periodic"));
  assert_close(value_at(c.initial.of[1], 1, 0, 0), 1, 0);
  assert_null(c.exact_solver);
  assert_string_equal(c.gauges[0].name, "Pier 1");
}

TEST(an_option_replaces_what_it_excludes) {
  assert_ok(read_bay(OPTIONS("-boundary", "outflow", "-initial.h", "1", "-define.level", "3",
                             "-gauges.St", "none", "-exact.surface", "tilt")));
  assert_true(is_kind(WEST, "outflow") && !value_of(WEST) && !c.initial.is_level);
  assert_true(c.exact.is_level && value_at(c.exact.of[0], 2, 0, 0) == 6 && c.gauge_count == 2);

  write_file("other.txt", "0 7\n1 7\n");
  assert_ok(read_bay(OPTIONS("-initial.file", "other.txt", "-boundary.west.kind", "wall",
                             "-boundary.north.value.file", "other.txt")));
  assert_true(!c.initial.of[0] && is_kind(WEST, "wall") && is_kind(NORTH, "surface"));
  expect_path(c.initial_file, "/other.txt");
  assert_close(value_at(value_of(NORTH), 0, 0, 0.5), 7, 0);

  assert_ok(read_text(LINE "initial: {file: absent.h5}", OPTIONS("-initial.u", "1")));
  assert_null(c.initial_file);
  assert_ok(read_text(DAM "bed: x", OPTIONS("-bed", "{file: ./other.txt, dataset: z}")));
  assert_true(!c.aux[0]->formula && isnan(c.aux[0]->file.fill));
  expect_path(c.aux[0]->file.path, "/other.txt");
}

TEST(a_raster_gives_the_domain_or_the_cells) {
  assert_ok(read_bay(NULL));
  assert_true(c.mesh.cells[0] == 3 && c.mesh.cells[1] == 2 && c.mesh.offset == 0.5);
  assert_true(c.mesh.low[0] == 10 && c.mesh.high[1] == 24 && c.aux[0]->file.fill == 2);
  assert_close(value_at(value_of(WEST), 0, 0, 4), 2, 0);
  assert_close(value_at(value_of(NORTH), 0, 0, 4), 2, 0);
  assert_ok(read_bay(OPTIONS("-cells", "30")));
  assert_true(c.mesh.cells[1] == 30 && c.mesh.high[0] == 16);
  assert_ok(read_bay(OPTIONS("-domain", "{x: [11.8, 16], y: [20, 24]}", "-gauges", "none")));
  assert_true(c.mesh.cells[0] == 2 && c.mesh.low[0] == 11.8);
}

TEST(paths_start_from_the_file_or_the_data_folder) {
  assert_ok(read_bay(NULL));
  expect_path(c.aux[0]->file.path, "/la baie é/bed.asc");
  assert_fails(read_text(BAY, NULL), BAD_INPUT, "-data FOLDER");
  assert_ok(read_text(BAY, OPTIONS("-data", "la baie é/")));
  expect_path(value_of(WEST)->file.path, "/la baie é/tide.txt");
  mkdir("cases", 0777);
  write_file("cases/bay.yaml", BAY "data: ../la baie é\n");
  assert_ok(read_source("cases/bay.yaml", NULL));
  expect_path(c.aux[0]->file.path, "/la baie é/bed.asc");
}

TEST(durations_are_seconds_or_clock_times) {
  const char *texts[] = {"90", "2*45", "1:30", "90:00", "01:00:05", "2-01:00:00"};
  const double seconds[] = {90, 90, 90, 5400, 3605, 176400};
  for (int i = 0; i < LENGTH(texts); i++) {
    assert_ok(read_text(DAM, OPTIONS("-walltime", texts[i])));
    assert_close(c.walltime, seconds[i], 0);
  }
}

TEST(files_are_read_as_people_save_them) {
  assert_ok(read_text(DAM "output: \"é🌊\"", NULL));
  char *clean = strdup(resolved());
  const char *texts[] = {
      "\xEF\xBB\xBF# caf\xE9\r\n" DAM "output: é🌊\r\ngauges:\r\nexact: ~\r\n",
      "---\nEQUATION: Shallow_Water\nDomain:\n\u00A0 X: [\u22121, &one 1]\n  Y:\n  - 0\n  - 2*PI\n"
      "Cells: [1e2, 0.5/0.01]\nBoundary: PERIODIC\ninitial.H: 'x < 0 ? 2 : 1'\nT-End: 1/3\n"
      "Frames: *one\nMaps: No\noutput: é🌊\n---\n",
  };
  for (int i = 0; i < LENGTH(texts); i++) {
    write_file("a.yaml", texts[i]);
    assert_ok(read_source("a.yaml", NULL));
    assert_string_equal(resolved(), clean);
  }
  write_utf16("a.yaml", u"\uFEFF" DAM "output: é🌊\r\n", false);
  assert_ok(read_source("a.yaml", NULL));
  assert_string_equal(resolved(), clean);
  free(clean);
}

TEST(mistakes_in_a_file_are_refused_with_key_and_line) {
  const char *mistakes[][2] = {
      {"", "a.yaml:1: the case is empty"},
      {"equaton: euler", "a.yaml:1: equaton: unknown key; did you mean 'equation'?"},
      {"equation: eular", "did you mean 'euler'?"},
      {"initial: {h: 1}", "a.yaml: equation: missing"},
      {DAM "CFL: 1\ncfl: 2", "a.yaml:8: cfl: given twice, first on line 7"},
      {DAM "cfl: 0", "a.yaml:7: cfl: must be above 0 and at most 10, not 0"},
      {DAM "cfl: 0,4", "a.yaml:7: cfl: ',' at column 2"},
      {DAM "exakt: none", "did you mean 'exact'?"},
      {DAM "cfl:", "cfl: needs a value"},
      {DAM "cfl: [1]", "cfl: takes NUMBER, not a list"},
      {DAM "lambda: 1/0", "not a finite number"},
      {DAM "frames: 2.5", "frames: must be a whole number from 1 to 99999, not 2.5"},
      {DAM "scheme: es2-limted", "did you mean 'es2-limited'?"},
      {DAM "gamma: 2", "gamma: the equation shallow-water does not take"},
      {DAM "budget: maybe", "not true or false"},
      {DAM "walltime: 1:75", "D-HH:MM:SS"},
      {DAM "walltime: 2-00", "D-HH:MM:SS"},
      {DAM "overwrite: true\nresume: true", "not both"},
      {DAM "initial.surface: 1", "a.yaml:7: initial.surface: give either this or initial.h"},
      {DAM "exact: {hu: 1}", "exact.hu: unknown key, not one of h, u, v, surface"},
      {DAM "bed: t", "bed: 't' at column 1"},
      {DAM "bed: bay.asc", "a raster goes under bed.file"},
      {DAM "bed: {fill: 0}", "needs bed.file"},
      {DAM "bed: x < 0 ? 1 : 0", "put a formula with '? :' in quotes"},
      {DAM "exact: {h: x < 0 ? 1 : 0}", "put a formula with '? :' in quotes"},
      {DAM "exact: {h: max(0, x)}", "exact.h: a comma ends the value after 'max(0'"},
      {DAM "exact:\n\th: 1", "indent with spaces"},
      {DAM "define: {a: b, b: 1}", "define.a: unknown name 'b'"},
      {DAM "define: {x: 1}", "define.x: 'x' already has a meaning"},
      {DAM "gauges: {Pier: [1.1, 0]}", "gauges.Pier: x = 1.1 is outside the domain"},
      {DAM "boundary.east: wall", "boundary.east: the west side is periodic"},
      {DAM "boundary.east: wave", "a.yaml:7: boundary.east.value: missing"},
      {DAM "output: caf\xE9", "output: this is in an unknown encoding: save the file as UTF-8"},
      {DAM "---\ncfl: 1", "a.yaml:8: a second document"},
      {DAM "bed: [[[[[[[[[1]]]]]]]]]", "8 levels of nesting"},
      {DAM "bed: &a {file: *a}", "8 levels of nesting"},
      {LINE, "initial.u: missing"},
      {LINE "initial: {u: y}", "'y' at column 1"},
      {LINE "initial: {u: 1}\nboundary.south: wall", "the domain has no y"},
      {LINE "boundary.west: {kind: wave, value: 1}", "burgers has no 'wave' sides"},
      {"equation: euler\ndomain: {x: [0, 1]}\ncells: 2,500", "may be one number or two"},
      {"equation: euler\ndomain: {x: [0, 1,5]}", "write decimals with a point"},
  };
  for (int i = 0; i < LENGTH(mistakes); i++)
    assert_fails(read_text(mistakes[i][0], NULL), BAD_INPUT, mistakes[i][1]);
}

TEST(mistakes_in_options_are_refused_by_name) {
  const char *mistakes[][6] = {
      {"option -cels: unknown option; did you mean 'cells'?", "-cels", "5"},
      {"option -overwrit: unknown option", "-overwrit", "-cells", "5"},
      {"option -cells: given twice", "-cells", "5", "--Cells=6"},
      {"option -cells: needs a value", "-cells"},
      {"option -cells: must be a whole number from 2", "-cells", "2^31"},
      {"one number or two", "-cells", "2,048"},
      {"unexpected '6' after 5", "-cells", "5", "6"},
      {"option -domain.x: must be two numbers, the lower first", "-domain.x", "1,1"},
      {"too narrow", "-domain.x", "1,1+1e-15"},
      {"a.yaml:3: cells: takes one number", "-domain.y", "none"},
      {"option -bed: not valid YAML", "-bed", "{file: a"},
      {"velocity.y: missing", "-equation=advection", "-initial={u: 1}", "-velocity.x", "1"},
      {"initial.p: missing", "-equation=euler", "-initial={rho: 1}"},
  };
  for (int i = 0; i < LENGTH(mistakes); i++)
    assert_fails(read_text(DAM, mistakes[i] + 1), BAD_INPUT, mistakes[i][0]);
}

TEST(size_and_aliases_are_limited) {
  static char text[(1 << 20) + 2];
  memset(text, '#', sizeof text - 1);
  assert_fails(read_text(text, NULL), BAD_INPUT, "the limit is 1 MiB");
  char *end = text + sprintf(text, "a0: &a0 1\n");
  for (int level = 1; level < 30; level++) {
    end += sprintf(end, "a%d: &a%d {", level, level);
    for (int i = 0; i < 9; i++) end += sprintf(end, "k%d: *a%d, ", i, level - 1);
    end += sprintf(end, "}\n");
    if (level == 6) assert_fails(read_text(text, NULL), BAD_INPUT, "5000 keys");
  }
  assert_fails(read_text(text, NULL), BAD_INPUT, "200 anchors and aliases");
}

TEST(later_refusals_name_the_place) {
  assert_ok(read_text(DAM, OPTIONS("-cells", "4")));
  assert_fails(case_refuse(&c, "initial.h", "%d", 1), BAD_INPUT, "a.yaml:5: initial.h: 1");
  assert_fails(case_refuse(&c, "boundary.west", "no"), BAD_INPUT, "a.yaml:4: boundary.west: no");
  assert_fails(case_refuse(&c, "cells", "no"), BAD_INPUT, "option -cells: no");
  assert_fails(case_refuse(&c, "cfl", "no"), BAD_INPUT, "a.yaml: cfl: no");
}

static void expect_round_trip(void) {
  char *yaml = strdup(resolved());
  assert_ok(read_text(yaml, NULL));
  assert_string_equal(resolved(), yaml);
  assert_ok(case_compare(&c, yaml, SAME_RUN));
  free(yaml);
}

TEST(the_resolved_case_reads_back_the_same) {
  assert_ok(read_bay(OPTIONS("-output", "1e3: \\ #\t\u00A0", "-overwrite", "-walltime", "1:00")));
  c.mesh.cells[0] = 7;
  c.safeguard = ON;
  expect_round_trip();
  assert_true(c.mesh.cells[0] == 7 && c.safeguard == ON && !c.overwrite && c.walltime == 60);
  assert_string_equal(c.output, "1e3: \\ #\t\u00A0");
  assert_string_equal(c.gauges[0].name, "St. Jean, \"quai\"");
}

TEST(built_in_cases_are_valid) {
  for (const BuiltInCase *known = BUILT_IN_CASES; known->name; known++) {
    char *text;
    assert_ok(case_show(known->name, NULL, sample_catalogue(), &text));
    assert_memory_equal(text, "# ", 2);
    free(text);
    if (read_source(known->name, NULL) == OK)
      expect_round_trip();
    else
      assert_non_null(strstr(failure_message(), "-data FOLDER"));
  }
  assert_fails(read_source("dambreak", NULL), BAD_INPUT, "did you mean 'dam-break'?");
}

TEST(stored_cases_are_compared_by_meaning) {
  assert_ok(read_text(DAM, OPTIONS("-initial.h", "x<0?2:1", "-initial.u", "0.0", "-t_end", "9")));
  assert_ok(case_compare(&c, DAM "cfl: 2/5", SAME_RUN));
  assert_ok(case_compare(&c, DAM "cfl: 1", SAME_PROBLEM));
  assert_fails(case_compare(&c, DAM "cfl: 1", SAME_RUN), BAD_INPUT, "cfl: 0.4 here, but 1 in");
  assert_fails(case_compare(&c, DAM "bed: x", SAME_PROBLEM), BAD_INPUT, "bed: none here, but x");
  assert_fails(case_compare(&c, LINE, SAME_PROBLEM), BAD_INPUT, "shallow-water here, but burgers");
  assert_fails(case_compare(&c, "equation: shallow-water\ndom", SAME_RUN), BAD_INPUT, "stored");

  assert_ok(read_text(DAM "gauges: {a: [0, 0], b: [1, 1]}", NULL));
  assert_fails(case_compare(&c, DAM "gauges: {b: [1, 1], a: [0, 0]}", SAME_RUN), BAD_INPUT,
               "number 1 is a here, but b");
  write_file("bed.asc", "");
  assert_ok(read_text(DAM "bed: {file: bed.asc}", NULL));
  assert_ok(case_compare(&c, DAM "bed: {file: /moved/bed.asc}", SAME_RUN));
  assert_fails(case_compare(&c, DAM "bed: {file: /b.asc}", SAME_RUN), BAD_INPUT, "but /b.asc");
  case_free(&c);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_short_case_gets_the_defaults),
      cmocka_unit_test(one_dimension_has_one_periodic_row),
      cmocka_unit_test(an_equation_names_its_own_fields),
      cmocka_unit_test(options_win_over_the_file),
      cmocka_unit_test(an_option_replaces_what_it_excludes),
      cmocka_unit_test(a_raster_gives_the_domain_or_the_cells),
      cmocka_unit_test(paths_start_from_the_file_or_the_data_folder),
      cmocka_unit_test(durations_are_seconds_or_clock_times),
      cmocka_unit_test(files_are_read_as_people_save_them),
      cmocka_unit_test(mistakes_in_a_file_are_refused_with_key_and_line),
      cmocka_unit_test(mistakes_in_options_are_refused_by_name),
      cmocka_unit_test(size_and_aliases_are_limited),
      cmocka_unit_test(later_refusals_name_the_place),
      cmocka_unit_test(the_resolved_case_reads_back_the_same),
      cmocka_unit_test(built_in_cases_are_valid),
      cmocka_unit_test(stored_cases_are_compared_by_meaning),
  };
  return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
