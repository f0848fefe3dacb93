// kinflux table and kinflux keys: a file as JSON, as the solver reads it. They need no MPI.
#include "case/settings.h"
#include "cli/arguments.h"
#include "data/table_json.h"
#include "data/text.h"

Status table_command(int argc, char **argv) {
  TableFile file = {0};
  const char *start = NULL;
  int paths = 0;
  for (int n = 2; n < argc; n++) {
    if (is_named(argv[n], "time_column")) {
      TRY(take_value(argc, argv, &n, &file.time_column));
    } else if (is_named(argv[n], "start")) {
      TRY(take_value(argc, argv, &n, &start));
    } else {
      file.path = argv[n];
      paths++;
    }
  }
  if (paths != 1 || file.path[0] == '-')
    return FAIL(BAD_INPUT, "give: kinflux table FILE [-start DATE] [-time_column C]");
  Date date;
  if (start && !date_parse_iso(start, &date))
    return FAIL(BAD_INPUT, "option -start: '%s' is not a date such as 2024-05-06T00:10", start);
  file.start = start ? &date : NULL;
  return table_print_json(&file, stdout);
}

// Nothing is resolved, so the case may be of any equation, and its data files may be gone.
Status keys_command(int argc, char **argv) {
  if (argc != 3 || argv[2][0] == '-') return FAIL(BAD_INPUT, "give: kinflux keys FILE");
  char *yaml;
  TRY(text_read(argv[2], MAX_CASE_SIZE, &yaml));
  Settings *settings;
  Status status = settings_create(argv[2], &settings);
  if (status == OK) status = settings_add_yaml(settings, yaml, NULL);
  if (status == OK) status = settings_print_json(settings, stdout);
  settings_destroy(settings);
  free(yaml);
  return status;
}
