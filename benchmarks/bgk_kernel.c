// bgk_kernel EQUATION: prints the cell-steps a second of the BGK model's streaming and relaxation
// at 2048² on one core. That is the solver's own kernel, without the entropies of the logs.
#include <stdio.h>
#include <time.h>

#include "common/memory.h"
#include "kinetic/bgk.h"

extern const Model burgers_model, shallow_water_model, euler_model;

enum { CELLS = 2048, STEPS = 10 };

static double seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

// The kernel takes no shortcut, so a uniform flow serves, with the halo set once.
static void set_uniform(const Model *model, const BgkKernel *kernel, const Method *method,
                        const Field *U, const Field *f) {
  double state[MAX_FIELDS];
  model->conserved(&method->physics, (const double[]){1, 0.3, 0.2, 1}, state);
  for (int j = -1; j <= CELLS; j++) {
    for (int i = -PADDING; i < CELLS + PADDING; i++) field_set(U, i, j, state);
    kernel->equilibrate(method, field_row(U, -PADDING, j), (Row){0}, field_row(f, -PADDING, j),
                        CELLS + 2 * PADDING);
  }
}

static Status measure(const Model *model, Field U[2], Field f[2]) {
  const BgkKernel *kernel = model->bgk_kernels[model_kernel(model, BEST_AVAILABLE)->set];
  const Method method = {.physics = {.parameters = {1.4}}, .velocities = velocities_of(2, 8)};
  const int fields = model->equation->count, size[] = {CELLS, CELLS};
  for (int n = 0; n < 2; n++) {
    TRY(field_create(2, size, fields, &U[n]));
    TRY(field_create(2, size, population_index(fields, MAX_VELOCITIES, 0), &f[n]));
    set_uniform(model, kernel, &method, &U[n], &f[n]);
  }
  const double start = seconds();
  for (int step = 0; step < STEPS; step++)
    for (int j = 0, now = step % 2; j < CELLS; j++) {
      BgkRows rows = {.new_f = field_row(&f[!now], 0, j), .new_U = field_row(&U[!now], 0, j)};
      for (int n = 0; n < 3; n++) {
        rows.f[n] = field_row(&f[now], 0, j + n - 1);
        rows.U[n] = field_row(&U[now], 0, j + n - 1);
      }
      kernel->advance(&method, (BgkStep){.decay = 0.5, .courant = 1}, &rows, CELLS, NULL);
    }
  printf("%g\n", (double)STEPS * CELLS * CELLS / (seconds() - start));
  return OK;
}

int main(int argc, char **argv) {
  const Model *const models[] = {&burgers_model, &shallow_water_model, &euler_model};
  Status status = BAD_INPUT;
  Field U[2] = {0}, f[2] = {0};
  for (int n = 0; argc == 2 && n < LENGTH(models); n++)
    if (strcmp(argv[1], models[n]->equation->name) == 0) status = measure(models[n], U, f);
  for (int n = 0; n < 2; n++) {
    field_free(&U[n]);
    field_free(&f[n]);
  }
  return status;
}
