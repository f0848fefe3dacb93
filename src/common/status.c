#include "common/status.h"

#include <string.h>

#include "common/format.h"

static _Thread_local char message[MESSAGE_SIZE];

const char *failure_message(void) { return message; }

void set_failure_message(const char *format, ...) {
  char text[MESSAGE_SIZE] = "";
  FORMAT_ARGUMENTS(text, format);
  memcpy(message, text, sizeof message);
}
