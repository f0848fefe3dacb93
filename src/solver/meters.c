#include "solver/solver.h"

Status meters_add(Solver *s, int count, int *first) {
  Meters *meters = &s->meters;
  if (!meters->row_starts) {
    TRY(ALLOCATE(meters->row_starts, s->grid.size[1] + 2));
    TRY(s->c.kernel == REFERENCE
            ? solver_field(s, 2, &meters->scratch)
            : field_create(1, (int[]){s->grid.size[0], 1}, 1, &meters->scratch));
  }
  free(meters->sums);
  *first = meters->count;
  meters->count += count;
  return ALLOCATE(meters->sums, meters->count);
}

Status meters_add_face(Solver *s, MeterFace face) {
  Meters *meters = &s->meters;
  const int index[] = {face.i, face.j};
  for (int d = 0; d < 2; d++) {
    bool has_last = d == face.d && grid_touches(&s->grid, 2 * d + 1);
    if (index[d] < 0 || index[d] >= s->grid.size[d] + has_last) return OK;
  }
  TRY(GROW(meters->faces, meters->face_count, meters->capacity));
  meters->faces[meters->face_count++] = face;
  return OK;
}

void meters_free(Meters *meters) {
  free(meters->sums);
  free(meters->faces);
  free(meters->row_starts);
  field_free(&meters->scratch);
  *meters = (Meters){0};
}

static int by_row(const void *a, const void *b) {
  return ((const MeterFace *)a)->j - ((const MeterFace *)b)->j;
}

void meters_sort(Meters *meters, int rows) {
  if (meters->face_count > 0)
    qsort(meters->faces, meters->face_count, sizeof *meters->faces, by_row);
  for (int j = 0, n = 0; meters->row_starts && j <= rows + 1; j++) {
    while (n < meters->face_count && meters->faces[n].j < j) n++;
    meters->row_starts[j] = n;
  }
}

void meters_reset(Meters *meters) {
  if (meters->count > 0) memset(meters->sums, 0, meters->count * sizeof *meters->sums);
  meters->scale = 1;
}

void meters_add_fluxes(const Solver *s, Stage stage, int d, int j, int first, int width,
                       const double *fluxes) {
  const Meters *meters = &s->meters;
  if (j < 0 || j > s->grid.size[1]) return;
  const double factor = stage.weight * stage.dt * s->method.spacing[1 - d];
  for (int n = meters->row_starts[j]; n < meters->row_starts[j + 1]; n++) {
    const MeterFace *face = &meters->faces[n];
    int column = min_int(face->i, s->grid.size[0] - 1);
    if (face->d == d && column >= first && column < first + width)
      exact_sum_add(&meters->sums[face->meter], face->sign * factor * fluxes[face->i - first]);
  }
}

void meters_add_change(const Solver *s, Stage stage, int n, const double *before,
                       const double *after, int count) {
  const double factor = stage.weight * mesh_cell_volume(&s->c.mesh);
  for (int i = 0; i < count; i++)
    if (after[i] != before[i] && !isnan(before[i])) // as it is in a solid cell
      exact_sum_add(&s->meters.sums[s->meters.first_source + n], factor * (after[i] - before[i]));
}
