// The commands, and what they share.
#pragma once

#include "case/case.h"

// The options that belong to a command and not to its case; NULL where not given.
typedef struct {
  const char *sizes, *reference, *ranks;
  bool json;
} CommandOptions;

// These print a file as JSON, before MPI has started.
Status table_command(int argc, char **argv);
Status keys_command(int argc, char **argv);

// These work on a case, and are collective over MPI_COMM_WORLD.
Status run_command(const Case *c, const CommandOptions *options);
Status check_command(const Case *c, const CommandOptions *options);
Status eoc_command(const Case *c, const CommandOptions *options);

// Reads a whole number of at least `least`, from the text of an option.
Status parse_count(const char *option, const char *text, int least, int *count);

// Prints on rank 0 alone.
void say(const char *format, ...) PRINTF_LIKE(1);

// "512 x 256", or "512" in one dimension.
typedef struct {
  char text[32];
} Extent;
Extent extent_of(int dim, const int size[2]);
