// Cells that a step cannot change sleep, and a host that sets the state wakes them. Stage by stage,
// every cell is swept. What the split foresees is what the step then makes.
#include "check.h"

#include <stdio.h>

#include "library/handle.h"
#include "steppers/ssprk3.h"

static const char PLANE[] = "domain: {x: [0, 203], y: [0, 161]}, cells: [203, 161]",
                  LINE[] = "domain: {x: [0, 203]}, cells: 203";

static Status step_by_stages(Solver *s, Step *step) {
  return ssprk3_by_stages(s, step->dt, step->dt, NULL, NULL);
}

static const Stepper BY_STAGES = {{.name = "ssprk3"}, .step = step_by_stages, LIKE_SSPRK3};

static double awake_share(const Solver *s) {
  double cells = 0;
  FOR_AWAKE_RUNS (run, j, s->awake) cells += run.to - run.from;
  return cells / mesh_cell_count(&s->c.mesh);
}

// A sum that tells sets apart, over all rows but the last, which its place may wake.
static double fingerprint(const Solver *s, const CellSet *set) {
  double sum = 0;
  for (int j = 0; j < s->grid.size[1] - 1; j++)
    FOR_RUNS (run, set, j, grid_reach(&s->grid, 0, 0))
      FOR_RANGE (i, run) sum += 1 + i + j * s->grid.size[0];
  return sum;
}

static void assert_same_sums(const double *ours, const double *full, int count) {
  double size = 0;
  for (int n = 0; n < count; n++) size = fmax(size, fabs(full[n]));
  for (int n = 0; n < count; n++) assert_at_most(fabs(ours[n] - full[n]), 1e-11 * size);
}

static void step_both(Kinflux *const both[2]) {
  const Solver *ours = &both[0]->solver, *full = &both[1]->solver;
  for (int step = 0; step < 3; step++) {
    const double foreseen = fingerprint(ours, foresee_region(ours).made);
    for (int n = 0; n < 2; n++) assert_ok(kinflux_step(both[n], 9));
    assert_true(foreseen == fingerprint(ours, ours->awake->region.made));
    assert_at_most(awake_share(ours), 0.6);
    assert_true(awake_share(full) == 1);
    FOR_FLUID_CELLS (i, j, ours)
      for (int k = 0; k < ours->state.count; k++)
        assert_memory_equal(field_at(&ours->state, k, i, j), field_at(&full->state, k, i, j),
                            sizeof(double));
    assert_true(ours->pace == full->pace && ours->least_positive == full->least_positive);
    assert_same_sums(ours->sums.conserved, full->sums.conserved, ours->state.count);
    assert_same_sums(ours->sums.entropy, full->sums.entropy, 3);
    assert_same_sums((const double *)&ours->budget, (const double *)&full->budget,
                     MAX_TERMS * MAX_VELOCITIES);
  }
}

// Later the first field is `rest` but for one cell, and a gas gets as much energy. Returns the
// retries.
static long compare(const char *grid, const char *keys, double rest) {
  char text[512];
  snprintf(text, sizeof text, "{%s, %s, budget: true, t_end: 9}", grid, keys);
  Kinflux *both[2];
  for (int n = 0; n < 2; n++)
    assert_ok(kinflux_create_from_text(MPI_COMM_WORLD, text, NULL, &both[n]));
  both[1]->solver.stepper = &BY_STAGES;
  const size_t count = (size_t)mesh_cell_count(&both[0]->c.mesh);
  double *values = calloc(4 * count, sizeof *values);
  step_both(both);

  for (size_t n = 0; n < count; n++) values[n] = values[3 * count + n] = rest;
  values[count - 30] = values[4 * count - 30] = 2;
  for (int n = 0; n < 2; n++) assert_ok(kinflux_set_state(both[n], values));
  step_both(both);

  // A state that is refused leaves no trace.
  for (size_t n = 0; n < count; n++) values[n] = NAN;
  for (int n = 0; n < 2; n++) assert_int_not_equal(kinflux_set_state(both[n], values), 0);
  step_both(both);
  free(values);
  const long retries = both[0]->solver.retries;
  for (int n = 0; n < 2; n++) kinflux_destroy(both[n]);
  return retries;
}

TEST(dry_land) {
  const char keys[] = "equation: shallow-water, bed: 0.01*x, manning: 0.02, scheme: es3, "
                      "initial: {h: 'abs(x - 20) < 2'}, boundary: wall";
  compare(PLANE, keys, 0);
  compare(LINE, keys, 0);
}

TEST(and_steps_that_are_taken_again) {
  assert_true(compare(PLANE,
                      "equation: shallow-water, bed: 0.01*x, cfl: 9, initial: {h: 'abs(x - 20) + "
                      "abs(y - 9) < 5'}, boundary: wall",
                      0) > 0);
}

TEST(a_uniform_stream_with_its_minus_zeros) {
  compare(
      PLANE,
      "equation: shallow-water, scheme: es-sharp, boundary: periodic, initial: {h: 'abs(x - 99) "
      "+ abs(y - 70) < 9 ? 2 : 1', u: 0.5, v: 'y > 150 ? -0*x : 0'}",
      1);
  compare(LINE, "equation: burgers, scheme: ec4, boundary: periodic, initial: {u: '1 + (x < 9)'}",
          1);
}

TEST(a_stream_of_gas_among_walls) {
  compare(PLANE,
          "equation: euler, scheme: es3, cfl: auto, boundary: wall, solid: '(x > 120)*(y < 90)', "
          "initial: {rho: 1, u: 3, v: -1, p: 'abs(x - 50) + abs(y - 90) < 3 ? 99 : 1'}",
          1);
}

TEST(solid_cells_under_a_source) {
  compare(PLANE,
          "equation: euler, scheme: es3, boundary: wall, solid: 'y < 99 - x/9', source: {rho_v: "
          "-0.1*rho}, initial: {rho: 1, u: 1, v: 0, p: 1}",
          1);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(dry_land), cmocka_unit_test(and_steps_that_are_taken_again),
      cmocka_unit_test(a_uniform_stream_with_its_minus_zeros),
      cmocka_unit_test(a_stream_of_gas_among_walls), cmocka_unit_test(solid_cells_under_a_source)};
  MPI_Init(NULL, NULL);
  Kinflux *keeps_petsc_alive = NULL;
  int failed = kinflux_create(MPI_COMM_SELF, "sod", NULL, NULL, &keeps_petsc_alive) ||
               cmocka_run_group_tests(tests, NULL, NULL);
  kinflux_destroy(keeps_petsc_alive);
  MPI_Finalize();
  return failed;
}
