// For bindings to other languages, such as the Python package, which cannot use MPI's C types. A
// communicator is given by its Fortran handle. The rules of kinflux.h hold here too.
#ifndef KINFLUX_BINDING_H
#define KINFLUX_BINDING_H

#include "kinflux.h"

#ifdef __cplusplus
extern "C" {
#endif

// Starts MPI as the program does, unless it is running, and gives the handle of MPI_COMM_WORLD.
KINFLUX_API int kinflux_binding_start(int *world);

// The ranks of MPI_COMM_WORLD; 0 unless MPI is running.
KINFLUX_API long kinflux_binding_world_size(void);

// Collective. Ends MPI, if kinflux_binding_start started it.
KINFLUX_API void kinflux_binding_end(void);

// Collective. As kinflux_create; or, if `source` is NULL, from `text` with the options.
KINFLUX_API int kinflux_binding_create(int comm, const char *source, const char *text,
                                       const char *const *options, Kinflux **solver);

// Collective. As kinflux_destroy, but does nothing once MPI has ended.
KINFLUX_API void kinflux_binding_destroy(Kinflux *solver);

typedef struct {
  int rank, ranks;
  double t_end;
  const char *equation;
} KinfluxFacts;

KINFLUX_API KinfluxFacts kinflux_binding_facts(const Kinflux *solver);

// The names that can be gathered, from n = 0 until NULL: the conserved fields, the other primitive
// ones, and where the case has them the bed, the surface and `solid`.
KINFLUX_API const char *kinflux_binding_name(const Kinflux *solver, int n);

// Collective. Gives every rank values[y][x] of the whole grid.
KINFLUX_API int kinflux_binding_gather(const Kinflux *solver, const char *name, double *values);

#ifdef __cplusplus
}
#endif
#endif
