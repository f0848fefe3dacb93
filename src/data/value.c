#include "data/value.h"

#include <math.h>

#include "common/notice.h"

static void tell(const Value *value, const FileReport *report) {
  inform("Read %s for %s: %s.", value->file.path, value->key, report->understood);
  for (int n = 0; n < report->doubt_count; n++) notice("%s: %s.", value->key, report->doubts[n]);
}

static Status check_members(const Value *value) {
  const RasterFile *file = &value->file;
  if (value->varies_in_space && (value->column || value->time_column))
    return FAIL(BAD_INPUT, "%s is not a table, so it has no columns", file->path);
  if (value->varies_in_time &&
      (file->dataset || file->attribute || !isnan(file->fill) || file->resampling != BILINEAR))
    return FAIL(BAD_INPUT, "%s is a table, which takes only column, time_column and scale",
                file->path);
  return OK;
}

Status value_load(MPI_Comm comm, Value *value, const Date *start, double t_end) {
  if (value->formula) return OK;
  const RasterFile *file = &value->file;
  int is_spatial = !value->varies_in_time || (rank_of(comm) == 0 && is_spatial_file(file->path));
  TRY_MPI(MPI_Bcast(&is_spatial, 1, MPI_INT, 0, comm));
  if (value->varies_in_space && value->varies_in_time) {
    value->varies_in_space = is_spatial;
    value->varies_in_time = !is_spatial;
  }
  TRY(check_members(value));
  if (value->varies_in_space) return OK;
  TableFile table = {file->path, value->column, value->time_column, file->scale, start, file->unit};
  FileReport report;
  Status status = table_read(comm, &table, &value->table, &report);
  if (status == BAD_INPUT && is_spatial)
    return FAIL(status,
                "%s looks like a raster or polygons, but this value varies only in time: %s",
                file->path, failure_message());
  TRY(status);
  table_doubt_span(&table, &value->table, t_end, &report);
  tell(value, &report);
  return OK;
}

void value_free(Value *value) {
  formula_destroy(value->formula);
  table_free(&value->table);
}

double value_at(const Value *value, double x, double y, double t) {
  if (!value) return 0;
  if (value->formula) return formula_value(value->formula, x, y, t);
  return value->varies_in_space ? NAN : table_value(&value->table, t);
}

static Status sample_file(MPI_Comm comm, const Value *value, const Mesh *mesh, const int start[2],
                          const Field *block, int k) {
  FileReport report;
  TRY(raster_sample(comm, &value->file, mesh, start, block->size, field_at(block, k, 0, 0),
                    block->count * block->stride, &report));
  tell(value, &report);
  return OK;
}

Status value_sample(MPI_Comm comm, const Value *value, double t, const Mesh *mesh,
                    const int start[2], const Field *block, int k) {
  bool varies = value && value->varies_in_space;
  if (varies && !value->formula) return sample_file(comm, value, mesh, start, block, k);
  double everywhere = varies ? 0 : value_at(value, 0, 0, t);
  FOR_CELLS (i, j, block) {
    double x = mesh_point(mesh, 0, start[0] + i), y = mesh_point(mesh, 1, start[1] + j);
    *field_at(block, k, i, j) = varies ? value_at(value, x, y, t) : everywhere;
  }
  return OK;
}
