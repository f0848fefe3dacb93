#include "fuzz.h"

#include <math.h>

#include "data/table_json.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  TableFile file = {input_as_file(data, size),
                    .start = size % 2 ? &(Date){.seconds = 1.7e9} : NULL};
  Table table;
  FILE *nowhere = fopen("/dev/null", "w");
  (void)table_print_json(&file, nowhere);
  fclose(nowhere);
  if (table_read(MPI_COMM_SELF, &file, &table, &(FileReport){0}) != OK) return 0;
  for (int i = 0; i < table.count; i++) {
    REQUIRE(isfinite(table.times[i]) && isfinite(table.values[i]));
    REQUIRE(i == 0 || table.times[i] > table.times[i - 1]);
  }
  table_value(&table, 1);
  table_free(&table);
  return 0;
}
