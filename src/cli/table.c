// kinflux table: a table of measurements as JSON. It needs no MPI.
#include "cli/arguments.h"
#include "data/table_json.h"

Status table_command(int argc, char **argv) {
  TableFile file = {0};
  Date start;
  for (int n = 2; n < argc; n++) {
    if (is_named(argv[n], "time_column") && n + 1 < argc) {
      file.time_column = argv[++n];
    } else if (is_named(argv[n], "start") && n + 1 < argc) {
      file.start = &start;
      if (!date_parse_iso(argv[++n], &start))
        return FAIL(BAD_INPUT, "option -start: '%s' is not a date such as 2024-05-06T00:10",
                    argv[n]);
    } else if (argv[n][0] != '-' && !file.path) {
      file.path = argv[n];
    } else {
      file.path = NULL;
      break;
    }
  }
  if (!file.path) return FAIL(BAD_INPUT, "give: kinflux table FILE [-start DATE] [-time_column C]");
  TRY(table_print_json(&file, stdout));
  return fflush(stdout) == 0 ? OK : FAIL(WRITE_FAILED, "cannot write the standard output");
}
