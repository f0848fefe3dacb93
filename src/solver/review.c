// Notices on cases that run, but perhaps not as they were meant to.
#include "common/notice.h"
#include "grid/far_sides.h"
#include "kinetic/schemes.h"
#include "solver/stepper.h"

static void review_walls(const Mesh *mesh) {
  if (mesh->offset != 0.5)
    notice("with offset %g the walls stand %g of a cell away from the domain's edges, half way "
           "between two points. That is an error of first order under any scheme: with walls, "
           "leave offset at 0.5.",
           mesh->offset, fabs(mesh->offset - 0.5));
}

static void review_stretch(const Solver *s, Side side, const Stretch *stretch) {
  const BoundarySide *own = &s->boundary.sides[side];
  if (stretch->kind->mirrors) review_walls(&s->c.mesh);
  if (stretch->kind->prepare == outflow_prepare && !is_dissipative(s->c.scheme) &&
      outflow_follows_edge(own->constants[stretch - own->list.stretches]))
    notice("boundary.%s: the flow varies along this outflow side, so the side follows its edge "
           "cells. Without dissipation the state can then drift once a vortex has crossed it. If "
           "the flow outside stays as it began, use the kind absorbing.",
           side_name(side));
}

// Whether a flow comes to rest smoothly at the face before a cell, while it slows, there and at the
// next face on either side, by more than half the speed of sound and its velocity along the face.
// Upwinding then carries mass to that point faster than the flow does.
static bool piles_up(const Solver *s, int d, int i, int j) {
  const int k = s->c.equation->momentum, di = d == 0, dj = d == 1;
  if (!(*field_at(&s->state, k + d, i - di, j - dj) > 0 && *field_at(&s->state, k + d, i, j) <= 0))
    return false;
  double u[4], slowest = 0;
  for (int n = 0; n < 4; n++) {
    const int column = i + (n - 2) * di, row = j + (n - 2) * dj;
    if (solver_is_solid(s, column, row)) return false;
    const Point at = solver_point(s, &s->state, column, row);
    if (at.is_empty) return false;
    const double along = fabs(at.primitives[k + 1 - d]);
    u[n] = at.primitives[k + d];
    slowest = fmax(slowest, fmax(along, (at.speed - fmax(fabs(u[n]), along)) / 2));
  }
  const double jump = u[1] - u[2], beside = fmin(u[0] - u[1], u[2] - u[3]);
  return fmin(jump, beside) > slowest && beside > jump / 2;
}

static Status review_stagnation(const Solver *s) {
  if (!s->model.has_safeguard || s->stepper->populations || !is_dissipative(s->c.scheme)) return OK;
  int found = false;
  for (int d = 0; d < s->c.mesh.dim; d++)
    for (int j = 0; j < s->grid.size[1] + (d == 1); j++)
      for (int i = 0; i < s->grid.size[0] + (d == 0); i++) found |= piles_up(s, d, i, j);
  TRY_MPI(MPI_Allreduce(MPI_IN_PLACE, &found, 1, MPI_INT, MPI_LOR, s->grid.comm));
  if (found)
    notice("a flow comes to rest where its velocity changes from cell to cell by more than half "
           "the speed of its waves. The mass in the cells at that point can be wrong by up to a "
           "half. Take finer cells.");
  return OK;
}

Status solver_review(const Solver *s) {
  if (s->solid.count > 0) review_walls(&s->c.mesh);
  for (Side side = 0; side < SIDE_COUNT; side++)
    FOR_STRETCHES (stretch, s->boundary.sides[side].list) review_stretch(s, side, stretch);
  if (!s->c.is_stand_in) TRY(review_stagnation(s));
  const Extension *extension = s->c.module->extension;
  return extension->review ? extension->review(s) : OK;
}
