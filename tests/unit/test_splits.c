// Through the public header, on six ranks: the fields do not depend on the number of ranks, the
// kernel or the instruction set.
#include "check.h"

#include <stdio.h>

#include "common/instruction_set.h"
#include "common/ranks.h"
#include "library/handle.h"

extern const KinfluxEquation isothermal;

static const char *const schemes[] = {"ec", "es1", "es2", "es2-limited", "ec4", "es-sharp"};

// Nothing is symmetric, so that no mistake of side or direction can hide.
#define WAVE "sin(2*pi*x + 1)*cos(pi*y + 0.3)"
#define WATER                                                                                      \
  "equation: shallow-water, initial: {h: '2 + 0.3*" WAVE                                           \
  " + 0.4*(x + y < 1)', u: 0.5*y, v: '-0.3*x'}"
#define SHORE                                                                                      \
  "equation: shallow-water, bed: '0.6*" WAVE " + 0.1*x', manning: 0.03 + 0.02*x, "                 \
  "initial: {surface: '0.2 + 0.2*(x < 0.3)', u: 0.2, v: -0.1}"
#define GAS                                                                                        \
  "equation: euler, initial: {rho: '2 + " WAVE "', u: 0.5*y, v: '-0.3*x', p: '1 + 5*(x + y < 1)'}"

static const char *const equations[] = {
    WATER, SHORE, GAS, "equation: burgers, initial: {u: '0.3 + " WAVE "'}",
    "equation: advection, velocity: {x: 1.2 - y, y: x - 0.3}, initial: {u: '" WAVE "'}"};

static const char *const boundaries[] = {
    "periodic",
    "fixed",
    "outflow",
    "wall",
    "{west: wall, east: fixed, south: outflow, north: wall}",
    "{west: periodic, east: periodic, south: fixed, north: wall}"};

typedef struct {
  int count;
  double *values;
} Fields;

// The same on every rank.
static int drawn_below(int bound) {
  static unsigned seed = 1;
  seed = 1103515245 * seed + 12345;
  return (int)(seed >> 16) % bound;
}

// To any split that a DMDA would take.
static void move_at_random(Solver *s) {
  const int ranks = size_of(s->grid.comm), *cells = s->c.mesh.cells;
  Grid other = {0};
  for (bool fits = false; !fits;) {
    const int columns = 1 + drawn_below(ranks);
    if (ranks % columns) continue;
    assert_ok(grid_create_like(&s->grid, (int[]){columns, ranks / columns}, &other));
    for (int d = 0; d < 2; d++)
      for (int n = 1; n < other.split[d]; n++) other.starts[d][n] = drawn_below(cells[d]);
    fits = grid_is_within(&other, &(SplitLimits){.most_padded = INFINITY});
  }
  grid_find_own_block(&other);
  assert_ok(solver_move(s, &other, NULL, 0));
  grid_free(&other);
}

// Runs some steps. Each rank returns its share of the whole grid, and zeros elsewhere.
static Fields run_share(const char *text, MPI_Comm comm, bool moves) {
  Kinflux *solver = NULL;
  assert_ok(kinflux_create_from_text(comm, text, &isothermal, &solver));
  for (int step = 0; step < 8; step++) {
    if (moves && step % 2) move_at_random(&solver->solver);
    assert_ok(kinflux_step(solver, 1e9));
  }
  KinfluxLayout at = kinflux_layout(solver);
  int cells = at.cells[0] * at.cells[1];
  Fields whole = {cells * at.field_count,
                  calloc((size_t)cells * (at.field_count + 1), sizeof(double))};
  double *block = whole.values + whole.count;
  for (int k = 0; k < at.field_count; k++) {
    assert_ok(kinflux_get_field(solver, at.fields[k], block));
    for (int j = 0; j < at.size[1]; j++)
      memcpy(whole.values + k * cells + (at.start[1] + j) * at.cells[0] + at.start[0],
             block + j * at.size[0], at.size[0] * sizeof *block);
  }
  kinflux_destroy(solver);
  return whole;
}

// Collective over `comm`. Every rank returns the whole grid.
static Fields run_moving(const char *keys, const char *more, MPI_Comm comm, bool moves) {
  char text[2048];
  snprintf(text, sizeof text, "{%s, %s, t_end: 100}", keys, more);
  Fields whole = run_share(text, comm, moves);
  MPI_Allreduce(MPI_IN_PLACE, whole.values, whole.count, MPI_UINT64_T, MPI_BOR, comm);
  return whole;
}

static Fields run(const char *keys, const char *more, MPI_Comm comm) {
  return run_moving(keys, more, comm, false);
}

// The six ranks work as 6, as 4 + 2, and as 3 + 3, and each checks against a run of its own.
static void expect_same_bits(const char *keys, const char *more) {
  static const int first_sizes[] = {6, 4, 3};
  int rank = rank_of(MPI_COMM_WORLD), differs = 0;
  Fields alone = run(keys, more, MPI_COMM_SELF);
  for (int n = 0; n < LENGTH(first_sizes); n++) {
    MPI_Comm comm;
    MPI_Comm_split(MPI_COMM_WORLD, rank < first_sizes[n], rank, &comm);
    Fields split = run(keys, more, comm);
    if (memcmp(split.values, alone.values, alone.count * sizeof(double)) != 0)
      differs = size_of(comm);
    free(split.values);
    MPI_Comm_free(&comm);
  }
  free(alone.values);
  MPI_Allreduce(MPI_IN_PLACE, &differs, 1, MPI_INT, MPI_MAX, MPI_COMM_WORLD);
  if (differs) fail_msg("%d ranks differ from one: %s, %s", differs, keys, more);
}

// Grids that split along x, along y and along both, some into blocks narrower than the halo.
static const char *const grids[] = {"[37, 23]", "[13, 5]", "[5, 15]", "[7, 5]", "[95, 9]"};

static const char *plane(const char *grid, const char *scheme, const char *boundary,
                         const char *rest) {
  static char text[512];
  snprintf(text, sizeof text,
           "domain: {x: [0, 1], y: [0, 2]}, cells: %s, scheme: %s, boundary: %s, cfl: 0.3%s", grid,
           scheme, boundary, rest);
  return text;
}

static const char open_sides[] =
    "{west: {kind: discharge, value: 0.05 + t}, east: {kind: surface, value: 0.2 + t}, "
    "south: {kind: wave, value: 0.25 + t}, north: {kind: discharge, value: -0.02}}";
static const char other_open_sides[] =
    "{east: {kind: discharge, value: 0.05 + t}, north: {kind: surface, value: 0.2 + t}, "
    "west: {kind: wave, value: 0.25 + t}, south: {kind: discharge, value: 0.02}}";

TEST(each_scheme_and_boundary_gives_the_same_bits_on_any_ranks) {
  for (int s = 0, n = 0; s < LENGTH(schemes); s++)
    for (int b = 0; b < LENGTH(boundaries); b++, n++) {
      const char *grid = grids[n % LENGTH(grids)];
      expect_same_bits(WATER, plane(grid, schemes[s], boundaries[b], ""));
      if ((s + b) % 2) continue;
      expect_same_bits(equations[1 + (s + b / 2) % 4], plane(grid, schemes[s], boundaries[b], ""));
    }
}

TEST(so_do_open_sides_wide_grids_and_lines) {
  for (int g = 0; g < LENGTH(grids); g++)
    expect_same_bits(SHORE,
                     plane(grids[g], schemes[g + 1], g % 2 ? open_sides : other_open_sides, ""));
  expect_same_bits(WATER, plane("[1025, 7]", "es-sharp", "wall", "")); // three strips on one rank
  expect_same_bits("equation: euler, initial: {rho: 1 + x, p: '1 + 9*(x < 0.4)'}",
                   "domain: {x: [0, 1]}, cells: 13, boundary: {west: wall, east: fixed}");
}

TEST(so_do_the_other_kernels_and_time_schemes) {
  static const char *const others[] = {", kernel: reference", ", instruction_set: baseline",
                                       ", time_scheme: relaxation", ", time_scheme: petsc"};
  for (int n = 0; n < LENGTH(others); n++) {
    expect_same_bits(SHORE, plane(grids[0], "es-sharp", open_sides, others[n]));
    expect_same_bits(GAS, plane(grids[3], "es2", boundaries[4], others[n]));
  }
  expect_same_bits("equation: isothermal, initial: {rho: '2 + " WAVE "'}",
                   plane(grids[1], "es2-limited", "wall", ""));
}

static void expect_same_bits_over_moves(const char *keys, const char *more) {
  Fields still = run(keys, more, MPI_COMM_WORLD),
         moved = run_moving(keys, more, MPI_COMM_WORLD, true);
  const bool differs = memcmp(moved.values, still.values, still.count * sizeof(double)) != 0;
  free(still.values);
  free(moved.values);
  if (differs) fail_msg("the moves show: %s, %s", keys, more);
}

#define BLOCKS ", solid: 'sin(17*x)*sin(9*y) > 0.5'"

TEST(nor_does_it_show_if_the_split_moves) {
  static const char sources[] = BLOCKS ", rain: 9000*sin(x*y)^2*(x < 40*t), infiltration: 50*y";
  for (int g = 0; g < LENGTH(grids); g++) {
    expect_same_bits_over_moves(
        SHORE, plane(grids[g], "es3", g % 2 ? open_sides : other_open_sides, sources));
    expect_same_bits_over_moves(equations[g],
                                plane(grids[g], "es-sharp", boundaries[(g + 5) % 6], BLOCKS));
  }
  expect_same_bits_over_moves(
      "equation: advection, velocity: {x: cos(40*t + y), y: x}, initial: {u: x*y}",
      plane(grids[0], "es3", "fixed", BLOCKS));
}

static double distance(const char *keys, const char *scheme, const char *boundary,
                       const char *roe) {
  static const char *const sets[] = {[BASELINE] = "baseline", [AVX2] = "avx2", [AVX512] = "avx512"};
  char rest[64];
  snprintf(rest, sizeof rest, "%s, kernel: reference", roe);
  Fields reference = run(keys, plane(grids[0], scheme, boundary, rest), MPI_COMM_SELF);
  double most = 0;
  for (InstructionSet set = BASELINE; set <= AVX512 && processor_has(set); set++) {
    snprintf(rest, sizeof rest, "%s, instruction_set: %s", roe, sets[set]);
    Fields fused = run(keys, plane(grids[0], scheme, boundary, rest), MPI_COMM_SELF);
    for (int n = 0; n < fused.count; n++)
      most = fmax(most, fabs(fused.values[n] - reference.values[n]));
    free(fused.values);
  }
  free(reference.values);
  return most;
}

// Each rank takes one scheme.
TEST(kernels_and_instruction_sets_agree) {
  const char *scheme = schemes[rank_of(MPI_COMM_WORLD)];
  double most = distance(SHORE, scheme, open_sides, "");
  for (int e = 0; e < LENGTH(equations); e++) {
    most = fmax(most, distance(equations[e], scheme, boundaries[4], ", dissipation: roe"));
    most = fmax(most, distance(equations[e], scheme, boundaries[5], ", dissipation: local"));
  }
  MPI_Allreduce(MPI_IN_PLACE, &most, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
  assert_at_most(most, 1e-12);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(each_scheme_and_boundary_gives_the_same_bits_on_any_ranks),
      cmocka_unit_test(so_do_open_sides_wide_grids_and_lines),
      cmocka_unit_test(so_do_the_other_kernels_and_time_schemes),
      cmocka_unit_test(nor_does_it_show_if_the_split_moves),
      cmocka_unit_test(kernels_and_instruction_sets_agree),
  };
  MPI_Init(NULL, NULL);
  if (rank_of(MPI_COMM_WORLD) > 0 && !freopen("/dev/null", "w", stdout)) return 1;
  Kinflux *keeps_petsc_alive = NULL;
  int failed = size_of(MPI_COMM_WORLD) != LENGTH(schemes) ||
               kinflux_create(MPI_COMM_SELF, "sod", NULL, NULL, &keeps_petsc_alive) ||
               cmocka_run_group_tests(tests, NULL, NULL);
  kinflux_destroy(keeps_petsc_alive);
  MPI_Finalize();
  return failed;
}
