#include "data/value.h"

Status value_load(MPI_Comm comm, Value *value) {
  if (value->formula || value->varies_in_space) return OK;
  return table_read(comm, value->file.path, &value->table);
}

void value_free(Value *value) {
  formula_destroy(value->formula);
  table_free(&value->table);
}

double value_at(const Value *value, double x, double y, double t) {
  if (!value) return 0;
  return value->formula ? formula_value(value->formula, x, y, t) : table_value(&value->table, t);
}

Status value_sample(MPI_Comm comm, const Value *value, double t, const Mesh *mesh,
                    const int start[2], const Field *block, int k) {
  bool varies = value && value->varies_in_space;
  if (varies && !value->formula)
    return raster_sample(comm, &value->file, mesh, start, block->size, field_at(block, k, 0, 0),
                         block->count * block->stride);
  double everywhere = varies ? 0 : value_at(value, 0, 0, t);
  FOR_CELLS (i, j, block) {
    double x = mesh_point(mesh, 0, start[0] + i), y = mesh_point(mesh, 1, start[1] + j);
    *field_at(block, k, i, j) = varies ? value_at(value, x, y, t) : everywhere;
  }
  return OK;
}
