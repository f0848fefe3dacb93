// A stored frame on a finer grid, as the reference for coarser runs.
#pragma once

#include "solver/solver.h"

// Collective. Finds the frame's mesh. Refuses a frame of another problem, or not at t_end.
Status fine_run_open(MPI_Comm comm, const Case *c, const char *path, Mesh *fine);

// Whether block means bring the reference to the case's grid. They are of second order, and stand
// for the centres of whole blocks. Elsewhere polynomials of degree five interpolate.
bool fine_run_uses_block_means(const Case *c, const Mesh *fine);

// Each rank reads the rows that its own cells need. Not collective.
Status fine_run_fill(const Solver *s, const char *path, const Mesh *fine, const Field *expected);
