// The faces of solid cells are walls. A face reads no solid cell, but the mirror image of the fluid
// on its own side. So a wall may be one cell thick, and a gap one cell wide.
#pragma once

#include "kinetic/generic/cells.h"

// Component n of `solid` is the mask n rows further up. The x faces are those before the columns
// from i on, and the y faces those above them.
INLINE Mask is_solid(Row solid, int i, int up) {
  return less(splat(0), load(row_at(solid, up, i)));
}

// Which of the cells from column i on lie within those columns, and are not solid.
INLINE Mask is_fluid_within(Row solid, int i, int up, Range columns) {
  const Mask within = lanes_within(i, columns.from, columns.to);
  return solid.values ? within & ~is_solid(solid, i, up) : within;
}

// Of cell n of the four that lie across a face, or of its neighbour so far along the face.
INLINE Mask is_solid_across(Row solid, int d, int i, int n, int along) {
  return d ? is_solid(solid, i + along, n - 1) : is_solid(solid, i + n - 2, along);
}

INLINE void take_cell(Mask where, Cell from, Cell *to) {
  CellMembers taken = {from}, kept = {*to};
  FOR_EACH (k, CELL_SIZE) kept.members[k] = choose(where, taken.members[k], kept.members[k]);
  *to = kept.cell;
}

INLINE void take_image(const Physics *p, int d, Mask where, Cell of, Cell *to) {
  if (LANES == 1 && !any(where)) return;
  reflect(p, d, &of);
  take_cell(where, of, to);
}

// The outer cells come first, so that in a gap of one cell an image is mirrored again.
INLINE void mirror_across(const Physics *p, int d, Row solid, int i, Cell c[4]) {
  take_image(p, d, is_solid_across(solid, d, i, 0, 0) & ~is_solid_across(solid, d, i, 1, 0), c[1],
             &c[0]);
  take_image(p, d, is_solid_across(solid, d, i, 3, 0) & ~is_solid_across(solid, d, i, 2, 0), c[2],
             &c[3]);
  FOR_EACH (n, 2) take_image(p, d, is_solid_across(solid, d, i, 1, 0), c[2 + n], &c[1 - n]);
  FOR_EACH (n, 2) take_image(p, d, is_solid_across(solid, d, i, 2, 0), c[1 - n], &c[2 + n]);
}

// The same for the neighbours of the face's two cells c, one step `along` it. An image has the
// neighbour of its original, but for a corner, where a row of ghost cells too repeats its end.
INLINE void mirror_along(const Physics *p, int d, Row solid, int i, int along, const Cell c[2],
                         Cell beside[2]) {
  Mask blocked[2];
  FOR_EACH (n, 2) {
    blocked[n] = is_solid_across(solid, d, i, 1 + n, along);
    take_image(p, 1 - d, blocked[n], c[n], &beside[n]);
  }
  FOR_EACH (n, 2) {
    const Mask is_image = is_solid_across(solid, d, i, 1 + n, 0);
    take_image(p, d, is_image, beside[1 - n], &beside[n]);
    if (d == 1) take_cell(is_image & blocked[1 - n], c[n], &beside[n]);
  }
}
