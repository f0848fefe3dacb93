// Errors. A function that can fail returns a Status and leaves one message for the user.
#pragma once

#include <stdbool.h>
#include <stddef.h>

// The values are the program's exit statuses.
typedef enum {
  OK = 0,
  INTERNAL_ERROR = 1,
  BAD_INPUT = 2,
  SOLUTION_FAILED = 3,
  WRITE_FAILED = 4,
  STOPPED_EARLY = 75,
} Status;

enum { MESSAGE_SIZE = 2048 };

#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

// The message of this thread's latest failure.
const char *failure_message(void);

// Replaces it. The arguments may include failure_message(), to add a place in front.
void set_failure_message(const char *format, ...) PRINTF_LIKE(1);

// return FAIL(BAD_INPUT, "%s: line %d: ...", path, line);
#define FAIL(status, ...) (set_failure_message(__VA_ARGS__), (status))

#define TRY(call)                                                                                  \
  do {                                                                                             \
    Status tried = (call);                                                                         \
    if (tried != OK) return tried;                                                                 \
  } while (0)
