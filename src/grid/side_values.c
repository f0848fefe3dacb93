// The values that the stretches prescribe, at each ghost cell.
#include <stdio.h>

#include "common/memory.h"
#include "grid/boundary.h"

// A state is taken at the ghost cell's own point, and any other value on the side itself.
static void point_of(const Boundary *boundary, const SideKind *kind, Side side, int cell, int layer,
                     double at[2]) {
  const Mesh *mesh = &boundary->grid->mesh;
  const int d = (int)side / 2;
  at[1 - d] = mesh_point(mesh, 1 - d, cell);
  at[d] = kind->gives_primitives
              ? mesh_point(mesh, d, side % 2 ? mesh->cells[d] - 1 + layer : -layer)
          : side % 2 ? mesh->high[d]
                     : mesh->low[d];
}

static const char *fault_of(const Boundary *boundary, const Stretch *stretch, int k, double value) {
  const Model *model = boundary->model;
  bool is_positive = stretch->kind->gives_primitives
                         ? model->equation->positive[k] && !(k == 0 && stretch->is_level)
                         : stretch->kind->is_positive;
  bool may_be_zero = stretch->kind->gives_primitives && model->may_vanish;
  return !isfinite(value)             ? "not finite"
         : !is_positive               ? NULL
         : value < 0                  ? "negative"
         : value == 0 && !may_be_zero ? "zero"
                                      : NULL;
}

static void sample_cell(const Boundary *boundary, Side side, int along, bool is_first,
                        SideValues *values) {
  const BoundarySide *own = &boundary->sides[side];
  const int cell = grid_cell(boundary->grid, 1 - (int)side / 2, along),
            place = own->stretch_of[cell];
  const Stretch *stretch = &own->list.stretches[place];
  const SideKind *kind = stretch->kind;
  for (int layer = 1; layer <= (kind->gives_primitives ? REACH : 1); layer++) {
    double *of = values->of[side][cell][layer - 1], at[2];
    point_of(boundary, kind, side, cell, layer, at);
    if (kind->sample) kind->sample(own->contexts[place], at, values->time, of);
    for (int k = 0; k < MAX_FIELDS; k++) {
      const Value *value = stretch->values[k];
      if (!value && !kind->sample) continue;
      if (value && (value->varies_in_time || (is_first && !value_is_raster(value))))
        of[k] = value->varies_in_space ? value_at(value, at[0], at[1], values->time)
                                       : own->everywhere[place][k];
      const char *fault =
          k < boundary->model->equation->count ? fault_of(boundary, stretch, k, of[k]) : NULL;
      if (fault && !values->fault.what)
        values->fault = (SideFault){fault, value ? value->key : stretch->key, {at[0], at[1]}};
    }
  }
}

static bool varies_in_time(const BoundarySide *own) {
  bool varies = false;
  FOR_STRETCHES (stretch, own->list)
    for (int k = 0; k < MAX_FIELDS; k++)
      varies |= stretch->kind->sample || (stretch->values[k] && stretch->values[k]->varies_in_time);
  return varies;
}

// The first time, a whole side is sampled; later only what varies, within the halo.
static void sample_values(const Boundary *boundary, double time, SideValues *values) {
  const bool is_first = isnan(values->time);
  values->time = time;
  values->fault = (SideFault){0};
  for (Side side = 0; side < SIDE_COUNT; side++) {
    const BoundarySide *own = &boundary->sides[side];
    const int along = 1 - (int)side / 2;
    const Range whole =
        shifted((Range){0, boundary->grid->mesh.cells[along]}, -boundary->grid->start[along]);
    const Range cells = is_first ? whole : boundary_near(boundary, side);
    if (!values->of[side] || is_blank(cells) || !(is_first || varies_in_time(own))) continue;
    for (int n = 0; n < own->list.count; n++)
      for (int k = 0; k < MAX_FIELDS; k++) {
        const Value *value = own->list.stretches[n].values[k];
        if (value && !value->varies_in_space) own->everywhere[n][k] = value_at(value, 0, 0, time);
      }
    FOR_RANGE (i, cells) sample_cell(boundary, side, i, is_first, values);
  }
}

const SideValues *boundary_values(Boundary *boundary, double time) {
  if (boundary->values[boundary->latest].time != time) boundary->latest = !boundary->latest;
  SideValues *values = &boundary->values[boundary->latest];
  if (values->time != time) sample_values(boundary, time, values);
  return values;
}

double boundary_value_at(const Boundary *boundary, Side side, int along, double time) {
  const int cell = grid_cell(boundary->grid, 1 - (int)side / 2, along);
  const Stretch *stretch = stretch_at(&boundary->sides[side], cell);
  if (value_is_raster(stretch->values[0])) return boundary->values[0].of[side][cell][0][0];
  double at[2];
  point_of(boundary, stretch->kind, side, cell, 1, at);
  return value_at(stretch->values[0], at[0], at[1], time);
}

void boundary_forget_values(Boundary *boundary) {
  for (int n = 0; n < LENGTH(boundary->values); n++) boundary->values[n].time = NAN;
}

const SideValues *boundary_faulty_values(const Boundary *boundary) {
  for (int older = 1; older >= 0; older--)
    if (boundary->values[boundary->latest ^ older].fault.what)
      return &boundary->values[boundary->latest ^ older];
  return NULL;
}

// A raster or polygons are taken at the edge cells. Every rank samples the whole side.
static Status sample_raster(Boundary *boundary, Side side, const Stretch *stretch, int k) {
  const Mesh *mesh = &boundary->grid->mesh;
  const BoundarySide *own = &boundary->sides[side];
  const int d = (int)side / 2;
  int start[2] = {0, 0}, size[2] = {mesh->cells[0], mesh->cells[1]};
  start[d] = side % 2 ? mesh->cells[d] - 1 : 0;
  size[d] = 1;
  Field edge;
  Status status = agree(boundary->grid->comm, field_create(1, size, 1, &edge));
  if (status == OK)
    status = value_sample(boundary->grid->comm, stretch->values[k], 0, mesh, start, &edge, 0);
  for (int cell = 0; status == OK && cell < size[1 - d]; cell++)
    for (int n = 0; n < 2 * REACH && stretch_at(own, cell) == stretch; n++)
      boundary->values[n / REACH].of[side][cell][n % REACH][k] =
          *field_at(&edge, 0, d ? cell : 0, d ? 0 : cell);
  field_free(&edge);
  return status;
}

Status boundary_sample_rasters(Boundary *boundary, const char **key) {
  for (Side side = 0; side < SIDE_COUNT; side++)
    FOR_STRETCHES (stretch, boundary->sides[side].list)
      for (int k = 0; k < MAX_FIELDS; k++) {
        if (!stretch->values[k] || !value_is_raster(stretch->values[k])) continue;
        *key = stretch->values[k]->key;
        TRY(sample_raster(boundary, side, stretch, k));
      }
  return OK;
}
