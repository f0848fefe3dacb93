#include "fuzz.h"

#include <math.h>

#include "data/raster.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  enum { COLUMNS = 5, ROWS = 3 };
  RasterFile file = {input_as_file(data, size), .fill = size % 2 ? 0 : NAN, .resampling = size % 3};
  Mesh mesh = {.offset = 0.5};
  if (raster_mesh(&file, &mesh) != OK) return 0;
  mesh.cells[0] = COLUMNS;
  mesh.cells[1] = mesh.dim == 2 ? ROWS : 1;
  double values[COLUMNS * ROWS];
  if (raster_sample(MPI_COMM_SELF, &file, &mesh, (int[]){0, 0}, mesh.cells, values, COLUMNS,
                    &(FileReport){0}) != OK)
    return 0;
  for (int i = 0; i < COLUMNS * mesh.cells[1]; i++) REQUIRE(isfinite(values[i]));
  return 0;
}
