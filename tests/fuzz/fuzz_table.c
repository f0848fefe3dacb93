#include "fuzz.h"

#include <math.h>

#include "data/table.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  const char *path = input_as_file(data, size);
  Table table;
  if (table_read(MPI_COMM_SELF, path, &table) != OK) return 0;
  for (int i = 0; i < table.count; i++) {
    REQUIRE(isfinite(table.times[i]) && isfinite(table.values[i]));
    REQUIRE(i == 0 || table.times[i] > table.times[i - 1]);
  }
  table_value(&table, 1);
  table_free(&table);
  return 0;
}
