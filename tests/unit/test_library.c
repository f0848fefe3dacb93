// The library as a guest in another program.
#include "check.h"

#include <petscdmda.h>
#include <signal.h>

#include "kinflux/petsc.h"

static const char pond[] = "{equation: shallow-water, gravity: 2, domain: {x: [0, 8]}, cells: 4, "
                           "boundary: periodic, initial: {h: 1}, t_end: 1}";

static void hosts_handler(int number) { (void)number; }

TEST(it_leaves_signals_petsc_and_denormals_as_they_were) {
  struct sigaction before = {.sa_handler = hosts_handler}, after;
  sigaction(SIGTERM, &before, NULL);
  Kinflux *solver = NULL;
  assert_ok(
      kinflux_create(MPI_COMM_SELF, "sod", (const char *[]){"-cells", "20", NULL}, NULL, &solver));
  assert_ok(kinflux_advance(solver, 0.05));
  sigaction(SIGTERM, NULL, &after);
  assert_ptr_equal(after.sa_handler, hosts_handler);
  volatile double tiny = 1e-308;
  assert_true(tiny / 16 > 0);
  kinflux_destroy(solver);
  assert_false(PetscInitializeCalled);
}

TEST(it_uses_the_hosts_petsc_but_not_its_options) {
  assert_int_equal(PetscInitializeNoArguments(), 0);
  assert_int_equal(PetscOptionsSetValue(NULL, "-da_processors_x", "7"), 0);
  Kinflux *solver = NULL;
  assert_ok(kinflux_create_from_text(MPI_COMM_SELF, pond, NULL, &solver));
  kinflux_destroy(solver);
  assert_true(PetscInitializeCalled);
  assert_int_equal(PetscOptionsClear(NULL), 0);
  assert_int_equal(PetscFinalize(), 0);
}

TEST(the_state_goes_to_and_from_a_vector_of_its_dm) {
  assert_int_equal(PetscInitializeNoArguments(), 0);
  Kinflux *solver = NULL;
  assert_ok(
      kinflux_create(MPI_COMM_SELF, "sod", (const char *[]){"-cells", "4", NULL}, NULL, &solver));
  DM dm, again;
  Vec global = NULL, local = NULL, points = NULL;
  assert_ok(kinflux_get_dm(solver, &dm));
  assert_ok(kinflux_get_dm(solver, &again));
  assert_ptr_equal(dm, again);
  const char *name;
  double value = NAN, energy[4];
  assert_int_equal(DMDAGetFieldName(dm, 2, &name) || DMGetCoordinates(dm, &points) ||
                       VecGetValues(points, 1, (PetscInt[]){3}, &value),
                   0);
  assert_string_equal(name, "energy");
  assert_close(value, 0.875, 1e-15);

  assert_int_equal(DMCreateGlobalVector(dm, &global) || DMCreateLocalVector(dm, &local), 0);
  assert_ok(kinflux_get_vec(solver, global));
  assert_int_equal(VecGetValues(global, 1, (PetscInt[]){9}, &value) || VecScale(global, 2), 0);
  assert_close(value, 0.125, 0);
  assert_ok(kinflux_set_vec(solver, global));
  assert_int_equal(VecScale(global, -1), 0);
  assert_int_equal(kinflux_set_vec(solver, global), KINFLUX_BAD_INPUT);
  assert_int_equal(kinflux_get_vec(solver, local), KINFLUX_BAD_INPUT);
  assert_ok(kinflux_get_field(solver, "energy", energy));
  assert_close(energy[0], 2 * 1 / 0.4, 1e-14);
  assert_close(energy[3], 2 * 0.1 / 0.4, 1e-14);

  kinflux_destroy(solver); // the vectors may outlive it
  assert_int_equal(VecDestroy(&global) || VecDestroy(&local) || PetscFinalize(), 0);
}

TEST(a_uniform_stream_has_the_entropies_of_the_formulas) {
  Kinflux *solver = NULL;
  assert_ok(kinflux_create_from_text(MPI_COMM_SELF, pond, NULL, &solver));
  KinfluxLayout layout = kinflux_layout(solver);
  assert_int_equal(layout.field_count, 2);
  assert_close(layout.origin[0], 1, 0);
  assert_ok(kinflux_set_state(solver, (double[]){2, 2, 2, 2, 6, 6, 6, 6}));
  assert_ok(kinflux_step(solver, 10));

  // h = 2, u = 3, c = 2: η = 9 + 4, ω = 3 (9 + 8), λ = 1.01 (3 + 2).
  KinfluxEntropy entropies[5];
  assert_ok(kinflux_entropies(solver, entropies));
  assert_close(entropies[0].total, 8 * 13, 1e-12);
  assert_close(entropies[1].total, 8 * (13. / 2 + 51 / (2 * 5.05)), 1e-12);
  assert_close(entropies[2].total, 8 * (13. / 2 - 51 / (2 * 5.05)), 1e-12);
  assert_close(kinflux_time(solver), 0.4 * 2 / 5.05, 1e-15);
  assert_int_equal(kinflux_steps(solver), 1);
  kinflux_destroy(solver);
}

TEST(errors_come_back_and_the_state_survives_them) {
  Kinflux *solver = NULL;
  assert_fails(kinflux_create(MPI_COMM_SELF, "dambreak", NULL, NULL, &solver), KINFLUX_BAD_INPUT,
               "dam-break");
  assert_null(solver);
  assert_fails(kinflux_create(MPI_COMM_NULL, "sod", NULL, NULL, &solver), KINFLUX_BAD_INPUT,
               "communicator");
  assert_ok(kinflux_create_from_text(MPI_COMM_SELF, pond, NULL, &solver));
  double h[128];
  assert_fails(kinflux_set_state(solver, (double[]){1, 1, -1, 1, 0, 0, 0, 0}), KINFLUX_BAD_INPUT,
               "x = 5");
  assert_fails(kinflux_get_field(solver, "rho", h), KINFLUX_BAD_INPUT, "rho");
  assert_fails(kinflux_step(solver, 0), KINFLUX_BAD_INPUT, "cannot step");
  assert_ok(kinflux_advance(solver, 1));
  assert_ok(kinflux_get_field(solver, "h", h));
  assert_close(h[2], 1, 0);

  // A dry cell switches wet_dry on, as it does in a case.
  assert_ok(kinflux_set_state(solver, (double[]){1, 1, 0, 0, 0, 0, 0, 0}));
  assert_ok(kinflux_advance(solver, 2));
  assert_ok(kinflux_get_field(solver, "h", h));
  assert_close(h[0] + h[1] + h[2] + h[3], 2, 1e-14);
  kinflux_destroy(solver);

  assert_ok(kinflux_create(MPI_COMM_SELF, "expansion", (const char *[]){"-scheme", "ec", NULL},
                           NULL, &solver));
  assert_fails(kinflux_advance(solver, 0.1), KINFLUX_SOLUTION_FAILED, "depth");
  assert_ok(kinflux_get_field(solver, "h", h));
  for (int i = 0; i < LENGTH(h); i++) assert_true(h[i] > 0);
  kinflux_destroy(solver);
}

TEST(a_refused_state_does_not_reach_the_fixed_sides) {
  static const char stream[] = "{equation: burgers, domain: {x: [0, 1]}, cells: 4, lambda: 3, "
                               "boundary: fixed, initial: {u: 1}, t_end: 1}";
  Kinflux *solver = NULL;
  double u[4];
  assert_ok(kinflux_create_from_text(MPI_COMM_SELF, stream, NULL, &solver));
  assert_fails(kinflux_set_state(solver, (double[]){2, 1, 9, 1}), KINFLUX_BAD_INPUT, "lambda");
  assert_ok(kinflux_advance(solver, 0.2));
  assert_ok(kinflux_get_field(solver, "u", u));
  assert_close(u[0], 1, 1e-15);
  kinflux_destroy(solver);
}

TEST(notices_reach_the_host_once_and_also_at_the_end) {
  static const char film[] = "{equation: shallow-water, domain: {x: [0, 1]}, cells: 4, offset: 0, "
                             "boundary: wall, initial: {h: 0}, rain: 1e-2, t_end: 1}";
  Kinflux *solver = NULL;
  (void)kinflux_notices();
  assert_ok(kinflux_create_from_text(MPI_COMM_SELF, film, NULL, &solver));
  assert_non_null(strstr(kinflux_notices(), "offset"));
  assert_ok(kinflux_advance(solver, 0.5));
  assert_string_equal(kinflux_notices(), "");
  assert_ok(kinflux_advance(solver, 1));
  assert_non_null(strstr(kinflux_notices(), "dry_depth"));
  kinflux_destroy(solver);
}

TEST(an_unstable_step_leaves_the_entropies_of_the_last_good_state) {
  const char *options[] = {"-scheme", "es2-limited", "-cfl", "1.3", NULL};
  Kinflux *solver = NULL;
  KinfluxEntropy before[5], after[5];
  assert_ok(kinflux_create(MPI_COMM_SELF, "advection", options, NULL, &solver));
  do assert_ok(kinflux_entropies(solver, before));
  while (kinflux_step(solver, 20) == KINFLUX_OK);
  assert_non_null(strstr(kinflux_message(), "unstable"));
  assert_ok(kinflux_entropies(solver, after));
  assert_close(after[0].total, before[0].total, 0);
  kinflux_destroy(solver);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(it_leaves_signals_petsc_and_denormals_as_they_were),
      cmocka_unit_test(it_uses_the_hosts_petsc_but_not_its_options),
      cmocka_unit_test(the_state_goes_to_and_from_a_vector_of_its_dm),
      cmocka_unit_test(a_uniform_stream_has_the_entropies_of_the_formulas),
      cmocka_unit_test(a_refused_state_does_not_reach_the_fixed_sides),
      cmocka_unit_test(notices_reach_the_host_once_and_also_at_the_end),
      cmocka_unit_test(an_unstable_step_leaves_the_entropies_of_the_last_good_state),
      cmocka_unit_test(errors_come_back_and_the_state_survives_them),
  };
  MPI_Init(NULL, NULL);
  int failed = cmocka_run_group_tests(tests, NULL, NULL);
  MPI_Finalize();
  return failed;
}
