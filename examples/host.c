// kinflux inside your own program: set a state, step it, and read fields and entropies.
//
// A hump of water spreads in a closed basin. Mass is kept, and the entropy falls.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include <kinflux/kinflux.h>

static const char basin[] = "equation: shallow-water\n"
                            "domain: {x: [-1, 1], y: [-1, 1]}\n"
                            "cells: 64\n"
                            "boundary: wall\n"
                            "initial: {h: 1}\n"
                            "t_end: 0.3\n";

static int simulate(Kinflux *solver, MPI_Comm comm) {
  KinfluxLayout block = kinflux_layout(solver);
  int rank, cells = block.size[0] * block.size[1];
  MPI_Comm_rank(comm, &rank);
  double *values = calloc((size_t)cells * block.field_count, sizeof *values); // h, hu, hv
  for (int n = 0; values && n < cells; n++) {
    int i = block.start[0] + n % block.size[0], j = block.start[1] + n / block.size[0];
    double x = block.origin[0] + i * block.spacing[0], y = block.origin[1] + j * block.spacing[1];
    values[n] = hypot(x, y) < 0.4 ? 2 : 1;
  }
  int error = kinflux_set_state(solver, values); // refuses a null pointer on all ranks

  for (int frame = 0; values && !error && frame <= 3; frame++) {
    KinfluxEntropy entropies[5];
    if ((error = kinflux_advance(solver, 0.1 * frame))) break;
    if ((error = kinflux_entropies(solver, entropies))) break;
    if ((error = kinflux_get_field(solver, "h", values))) break;
    double mass = 0;
    for (int n = 0; n < cells; n++) mass += values[n] * block.spacing[0] * block.spacing[1];
    MPI_Allreduce(MPI_IN_PLACE, &mass, 1, MPI_DOUBLE, MPI_SUM, comm);
    if (rank == 0)
      printf("t = %.1f  steps = %3ld  mass = %.12f  entropy = %.9f\n", kinflux_time(solver),
             kinflux_steps(solver), mass, entropies[0].total);
  }
  if (rank == 0) fputs(kinflux_notices(), stderr);
  free(values);
  return error;
}

int main(int argc, char **argv) {
  MPI_Init(&argc, &argv);
  Kinflux *solver;
  int error = kinflux_create_from_text(MPI_COMM_WORLD, basin, NULL, &solver);
  if (!error) error = simulate(solver, MPI_COMM_WORLD);
  if (error) fprintf(stderr, "%s\n", kinflux_message());
  kinflux_destroy(solver);
  MPI_Finalize();
  return error;
}
