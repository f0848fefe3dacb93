#include "common/notice.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static bool enabled;
static char kept[16 * MESSAGE_SIZE];

void notices_enable(void) { enabled = true; }
const char *notices(void) { return kept; }

// Returns whether the line is new. When the list is full, it is printed but not kept.
static bool keep(const char *line, size_t length) {
  size_t used = 0;
  for (; kept[used]; used += strcspn(kept + used, "\n") + 1)
    if (strncmp(kept + used, line, length) == 0 && kept[used + length] == '\n') return false;
  if (used + length + 2 <= sizeof kept)
    snprintf(kept + used, length + 2, "%.*s\n", (int)length, line);
  return true;
}

void notice(const char *format, ...) {
  if (!enabled) return;
  char text[MESSAGE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  for (char *end; (end = strchr(text, '\n'));) *end = ' ';
  if (!keep(text, strlen(text))) return;
  printf("Notice: %s\n", text);
  fflush(stdout);
}

void notices_restore(const char *list) {
  for (size_t length; (length = strcspn(list, "\n")) > 0; list += length + (list[length] != 0))
    keep(list, length);
}
