// kinflux: entropy conserving and entropy stable vector-kinetic schemes on MPI ranks.
//
// Functions that return int return KINFLUX_OK or one of the errors below, and never exit. Those
// marked collective must be called by every rank of the solver's communicator, and give each the
// same result. The caller initialises MPI. PETSc is used if the caller has initialised it, and
// otherwise lives as long as some solver does. Signal handlers are left alone.
#ifndef KINFLUX_H
#define KINFLUX_H

#include <mpi.h>

#ifdef __cplusplus
extern "C" {
#endif

#define KINFLUX_API __attribute__((visibility("default")))

enum {
  KINFLUX_OK = 0,
  KINFLUX_INTERNAL_ERROR = 1, // in MPI, PETSc or HDF5; it alone may be on some ranks only
  KINFLUX_BAD_INPUT = 2,
  KINFLUX_SOLUTION_FAILED = 3, // the solver keeps the last good state
  KINFLUX_MAX_FIELDS = 8,
};

// What went wrong in this thread's latest call that failed.
KINFLUX_API const char *kinflux_message(void);
KINFLUX_API const char *kinflux_version(void);

// The notices since the latest call, a line each, or "": what may have spoilt a result that is
// given all the same. Ask on a solver's rank 0. The text lasts until the next call.
KINFLUX_API const char *kinflux_notices(void);

// ---- An equation of your own: dU/dt + dG^0/dx + dG^1/dy = 0, with a convex entropy. ----

// The path in the entropy variables along which the entropy conserving flux is integrated.
typedef enum { KINFLUX_STRAIGHT_PATH, KINFLUX_PIECEWISE_PATH } KinfluxPath;

// The functions are pure, and get `context` as it is given here. d is 0 for x and 1 for y. Outside
// the admissible states `entropy` or `speed` should give NaN, as log and sqrt do of themselves.
typedef struct {
  const char *name;                       // for the key `equation`
  int count;                              // of fields
  const char *fields[KINFLUX_MAX_FIELDS]; // their names in `initial`, `exact` and frames
  int momentum; // index of the x momentum, with y next, for walls to reverse; -1 if there is none
  KinfluxPath path;
  void *context;
  void (*conserved)(void *context, const double *V, double *U); // U(V)
  void (*flux)(void *context, int d, const double *U, double *G);
  double (*entropy)(void *context, const double *U, double *V); // returns η, and sets V = ∂η/∂U
  double (*entropy_flux)(void *context, int d, const double *U);
  double (*speed)(void *context, int d, const double *U); // bounds the |eigenvalues| of ∂G/∂U
} KinfluxEquation;

// ---- A solver. It writes no files. ----

typedef struct Kinflux Kinflux;

// Collective. `source` is a built-in case or the path of a case file. `options` is NULL, or words
// as on the command line, ended by NULL: {"-cells", "512", NULL}. `own` is NULL, or an equation
// that the case may name; it must outlive the solver. On failure *solver is NULL.
KINFLUX_API int kinflux_create(MPI_Comm comm, const char *source, const char *const *options,
                               const KinfluxEquation *own, Kinflux **solver);

// Collective. The same from the text of a case file.
KINFLUX_API int kinflux_create_from_text(MPI_Comm comm, const char *text,
                                         const KinfluxEquation *own, Kinflux **solver);

// Collective. NULL is allowed.
KINFLUX_API void kinflux_destroy(Kinflux *solver);

// Index 0 is x and 1 is y. A grid of one dimension has one row.
typedef struct {
  int dim;
  int cells[2];          // of the whole grid
  int start[2], size[2]; // of this rank's block
  double origin[2];      // cell i has its point at origin + i * spacing
  double spacing[2];
  int field_count;
  const char *fields[KINFLUX_MAX_FIELDS]; // the conserved fields: "h", "hu", "hv"
} KinfluxLayout;

KINFLUX_API KinfluxLayout kinflux_layout(const Kinflux *solver);

// Collective. Replaces the state by this rank's values[field][y][x], as a new initial state at the
// present time. A state that is not admissible is refused, and the old one kept.
KINFLUX_API int kinflux_set_state(Kinflux *solver, const double *values);

// Copies this rank's block of one field to values[y][x].
KINFLUX_API int kinflux_get_field(const Kinflux *solver, const char *name, double *values);

// Collective. Takes one step, cut so as not to pass the time `until`.
KINFLUX_API int kinflux_step(Kinflux *solver, double until);

// Collective. Steps until the time is exactly `until`.
KINFLUX_API int kinflux_advance(Kinflux *solver, double until);

KINFLUX_API double kinflux_time(const Kinflux *solver);
KINFLUX_API long kinflux_steps(const Kinflux *solver);

typedef struct {
  double total;          // the integral over the domain
  double signed_error;   // the mean over cells of the change in the latest step
  double absolute_error; // the mean of its absolute value
} KinfluxEntropy;

// Collective. Entry 0 is η, and entries 1 to 2 * dim are the H_m of the discrete velocities.
KINFLUX_API int kinflux_entropies(const Kinflux *solver, KinfluxEntropy entropies[5]);

// ---- The whole command line, for a program that adds an equation to it. ----

// Returns the exit status. Unlike the functions above, it acts as the program: it starts and ends
// MPI, prints, writes files, and handles SIGTERM and SIGUSR1.
KINFLUX_API int kinflux_main(int argc, char **argv, const KinfluxEquation *own);

#ifdef __cplusplus
}
#endif
#endif
