#include "data/map_file.h"

#include <unistd.h>

#include "common/memory.h"
#include "data/gdal.h"
#include "storage/files.h"

enum { BLOCK_VALUES = 1 << 17 };

typedef struct {
  const Gdal *gdal; // with the map, on rank 0 only
  void *map;
  double *block;
} Writer;

static Status create(const MapFile *file, const char *path, const Mesh *mesh, Writer *writer) {
  RasterGrid grid = grid_of_mesh(mesh);
  Image shape = {file->crs ? file->crs : "", affine_of_grid(&grid),
                 .size = {mesh->cells[0], mesh->cells[1]}};
  TRY(gdal_load("writing a GeoTIFF", &writer->gdal));
  return writer->gdal->create_map(path, &shape, file->unit, &writer->map);
}

static Status write_rows(MPI_Comm comm, const Mesh *mesh, const int start[2], const Field *field,
                         int k, Writer *writer) {
  const int width = mesh->cells[0], height = mesh->cells[1];
  const int block_rows = max_int(BLOCK_VALUES / width, 1);
  TRY(agree(comm, ALLOCATE(writer->block, block_rows * width)));
  double *block = writer->block;
  for (int first = 0; first < height; first += block_rows) {
    int rows = min_int(block_rows, height - first);
    memset(block, 0, sizeof *block * rows * width);
    for (int n = 0; n < rows; n++) {
      int j = height - 1 - (first + n) - start[1];
      if (j >= 0 && j < field->size[1])
        memcpy(block + n * width + start[0], field_at(field, k, 0, j),
               sizeof *block * field->size[0]);
    }
    TRY(join_values(comm, block, (size_t)rows * width, TO_FIRST_RANK));
    TRY(agree(comm, writer->gdal ? writer->gdal->write_rows(writer->map, first, rows, block) : OK));
  }
  return OK;
}

Status map_write(MPI_Comm comm, const MapFile *file, const Mesh *mesh, const int start[2],
                 const Field *field, int k) {
  Writer writer = {0};
  Path temporary = temporary_path(file->path);
  Status status = ON_FIRST_RANK(comm, create(file, temporary.text, mesh, &writer));
  if (status == OK) status = write_rows(comm, mesh, start, field, k, &writer);
  free(writer.block);
  if (writer.gdal && writer.gdal->close_map(writer.map) != OK) status = WRITE_FAILED;
  if (status != OK)
    status = FAIL(WRITE_FAILED, "cannot write %s: %s", file->path, failure_message());
  if (writer.gdal && status == OK) status = publish(temporary.text, file->path, NULL);
  if (writer.gdal && status != OK) unlink(temporary.text);
  return agree(comm, status);
}
