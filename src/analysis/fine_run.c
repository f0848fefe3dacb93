#include "analysis/fine_run.h"

#include "analysis/data_files.h"
#include "common/memory.h"
#include "kinetic/schemes.h"
#include "storage/read.h"

static Status check_problem(const Case *c, const char *data, const Reader *frame) {
  char *yaml = NULL, *stamp = NULL;
  double time = 0;
  bool is_frame =
      reader_text(frame, "case", &yaml) == OK && reader_text(frame, "data_files", &stamp) == OK;
  Status status = is_frame ? case_compare(c, yaml, SAME_PROBLEM) : BAD_INPUT;
  if (status == OK) status = data_stamp_compare(c, data, stamp);
  free(yaml);
  free(stamp);
  if (!is_frame) return FAIL(status, "%s is not a frame: it does not hold its case", frame->path);
  if (status != OK)
    return FAIL(status, "%s is of another problem: %s", frame->path, failure_message());
  TRY(reader_number(frame, "time", &time));
  if (fabs(time - c->t_end) <= 1e-12 * c->t_end) return OK;
  return FAIL(BAD_INPUT, "%s is at the time %.12g, but t_end is %.12g", frame->path, time,
              c->t_end);
}

static Status read_mesh(const Case *c, const Reader *frame, Mesh *fine) {
  *fine = c->mesh;
  int dim = 0;
  double first = 0;
  TRY(reader_shape(frame, c->equation->fields[0], &dim, fine->cells));
  Layer x = list_layer("x", fine->cells[0], 0, 1, &first);
  TRY(reader_layer(frame, &x));
  double offset = (first - fine->low[0]) / mesh_spacing(fine, 0);
  if (fabs(offset - fine->offset) > 1e-6) fine->offset = offset;
  return OK;
}

Status fine_run_open(MPI_Comm comm, const Case *c, const char *path, Mesh *fine) {
  char *data = NULL;
  Reader frame;
  Status stamped = data_stamp(comm, c, &data), status = reader_open(path, &frame);
  if (status == OK) status = stamped != OK ? stamped : check_problem(c, data, &frame);
  free(data);
  if (status == OK) status = read_mesh(c, &frame, fine);
  reader_close(&frame);
  return agree(comm, status);
}

bool fine_run_uses_block_means(const Case *c, const Mesh *fine) {
  return !has_fourth_order_core(c->scheme) && c->mesh.offset == 0.5 && fine->offset == 0.5 &&
         fine->cells[0] % c->mesh.cells[0] == 0 && fine->cells[1] % c->mesh.cells[1] == 0;
}

// The fine cells, along one direction, that make a coarse value.
typedef struct {
  int first, count;
  bool is_block;
  double at; // the coarse point, in fine cells from the first
} Stencil;

static Stencil stencil_of(const Case *c, const Mesh *fine, int d, int cell) {
  int n = fine->cells[d], ratio = n / c->mesh.cells[d];
  if (d >= fine->dim || fine_run_uses_block_means(c, fine))
    return (Stencil){cell * ratio, ratio, true, 0};
  double at = (cell + c->mesh.offset) * n / c->mesh.cells[d] - fine->offset;
  int count = min_int(6, n), first = (int)floor(at) - (count - 1) / 2;
  if (!fine->periodic[d]) first = clamp_int(first, 0, n - count);
  return (Stencil){first, count, false, at - first};
}

// Equal for a block, and Lagrange's otherwise.
static double weight_of(const Stencil *stencil, int n) {
  if (stencil->is_block) return 1.0 / stencil->count;
  double weight = 1;
  for (int other = 0; other < stencil->count; other++)
    if (other != n) weight *= (stencil->at - other) / (n - other);
  return weight;
}

static int cell_of(const Stencil *stencil, int n, int cells) {
  return (stencil->first + n + cells) % cells;
}

static Status fill_row(const Solver *s, const Reader *frame, const Mesh *fine, Layer *row,
                       double *coarse, int j) {
  memset(coarse, 0, s->grid.size[0] * sizeof *coarse);
  Stencil rows = stencil_of(&s->c, fine, 1, s->grid.start[1] + j);
  for (int m = 0; m < rows.count; m++) {
    row->start[1] = cell_of(&rows, m, fine->cells[1]);
    TRY(reader_layer(frame, row));
    for (int i = 0; i < s->grid.size[0]; i++) {
      Stencil columns = stencil_of(&s->c, fine, 0, s->grid.start[0] + i);
      double sum = 0;
      for (int n = 0; n < columns.count; n++)
        sum += weight_of(&columns, n) * row->values[cell_of(&columns, n, fine->cells[0])];
      coarse[i] += weight_of(&rows, m) * sum;
    }
  }
  return OK;
}

Status fine_run_fill(const Solver *s, const char *path, const Mesh *fine, const Field *expected) {
  double *values = NULL;
  TRY(ALLOCATE(values, fine->cells[0]));
  Reader frame;
  Status status = reader_open(path, &frame);
  for (int k = 0; k < expected->count; k++) {
    if (!field_is_shown(s->c.equation, fine->dim, k)) continue;
    Layer row = list_layer(s->c.equation->fields[k], fine->cells[0], 0, fine->cells[0], values);
    row.cells[1] = fine->cells[1];
    for (int j = 0; status == OK && j < s->grid.size[1]; j++)
      status = fill_row(s, &frame, fine, &row, field_at(expected, k, 0, j), j);
  }
  reader_close(&frame);
  free(values);
  return status;
}
