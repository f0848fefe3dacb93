// Dry land sleeps, and a host that sets the state wakes it. With `budget` every cell is swept.
#include "check.h"

#include <stdio.h>

#include "library/handle.h"

static Kinflux *create(const char *cells, const char *domain, bool budget) {
  char text[512];
  snprintf(text, sizeof text,
           "{equation: shallow-water, domain: %s, cells: %s, bed: 0.01*x, manning: 0.02, "
           "initial: {h: 'abs(x - 20) < 2'}, boundary: wall, scheme: es3, t_end: 9, budget: %s}",
           domain, cells, budget ? "true" : "false");
  Kinflux *solver = NULL;
  assert_ok(kinflux_create_from_text(MPI_COMM_WORLD, text, NULL, &solver));
  return solver;
}

static double awake_share(const Solver *s) {
  double cells = 0;
  FOR_AWAKE_ROWS (box, j, s->awake) cells += box->to[0] - box->from[0];
  return cells / mesh_cell_count(&s->c.mesh);
}

static void step_both(Kinflux *const both[2]) {
  const Solver *ours = &both[0]->solver, *full = &both[1]->solver;
  for (int step = 0; step < 3; step++) {
    for (int n = 0; n < 2; n++) assert_ok(kinflux_step(both[n], 9));
    assert_at_most(awake_share(ours), 0.25);
    assert_true(awake_share(full) == 1);
    FOR_CELLS (i, j, &ours->state)
      for (int k = 0; k < ours->state.count; k++)
        assert_memory_equal(field_at(&ours->state, k, i, j), field_at(&full->state, k, i, j),
                            sizeof(double));
  }
}

static void set_states(const char *cells, const char *domain) {
  Kinflux *const both[] = {create(cells, domain, false), create(cells, domain, true)};
  const int count = (int)mesh_cell_count(&both[0]->c.mesh);
  double *values = calloc(3 * (size_t)count, sizeof *values);
  step_both(both);

  // The water is moved far away.
  values[count - 30] = 1;
  for (int n = 0; n < 2; n++) assert_ok(kinflux_set_state(both[n], values));
  step_both(both);

  // A state that is refused leaves no trace.
  for (int n = 0; n < count; n++) values[n] = -1;
  for (int n = 0; n < 2; n++) assert_int_not_equal(kinflux_set_state(both[n], values), 0);
  step_both(both);
  free(values);
  for (int n = 0; n < 2; n++) kinflux_destroy(both[n]);
}

TEST(a_new_state_wakes_a_plane) { set_states("[203, 41]", "{x: [0, 203], y: [0, 41]}"); }
TEST(and_a_line) { set_states("203", "{x: [0, 203]}"); }

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(a_new_state_wakes_a_plane),
                                     cmocka_unit_test(and_a_line)};
  MPI_Init(NULL, NULL);
  Kinflux *keeps_petsc_alive = NULL;
  int failed = kinflux_create(MPI_COMM_SELF, "sod", NULL, NULL, &keeps_petsc_alive) ||
               cmocka_run_group_tests(tests, NULL, NULL);
  kinflux_destroy(keeps_petsc_alive);
  MPI_Finalize();
  return failed;
}
