// Notices on cases that run, but perhaps not as they were meant to.
#include "common/notice.h"
#include "grid/far_sides.h"
#include "kinetic/schemes.h"
#include "solver/solver.h"

static void review_walls(const Mesh *mesh) {
  if (mesh->offset != 0.5)
    notice("with offset %g the walls stand %g of a cell away from the domain's edges, half way "
           "between two points. "
           "That is an error of first order under any scheme: with walls, leave offset at 0.5.",
           mesh->offset, fabs(mesh->offset - 0.5));
}

static void review_stretch(const Solver *s, Side side, const Stretch *stretch) {
  const BoundarySide *own = &s->boundary.sides[side];
  if (stretch->kind->mirrors) review_walls(&s->c.mesh);
  if (stretch->kind->prepare == outflow_prepare && !is_dissipative(s->c.scheme) &&
      outflow_follows_edge(own->constants[stretch - own->list.stretches]))
    notice("boundary.%s: the flow varies along this outflow side, so the side follows its edge "
           "cells. Without "
           "dissipation the state can then drift once a vortex has crossed it. If the flow outside "
           "stays as it "
           "began, use the kind absorbing.",
           side_name(side));
}

Status solver_review(const Solver *s) {
  if (s->solid.count > 0) review_walls(&s->c.mesh);
  for (Side side = 0; side < SIDE_COUNT; side++)
    FOR_STRETCHES (stretch, s->boundary.sides[side].list) review_stretch(s, side, stretch);
  const Extension *extension = s->c.module->extension;
  return extension->review ? extension->review(s) : OK;
}
