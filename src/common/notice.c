#include "common/notice.h"

#include <string.h>

#include "common/format.h"

static bool enabled, held;
enum { LIST_SIZE = 16 * MESSAGE_SIZE };
static char kept[LIST_SIZE], told[LIST_SIZE];

void notices_enable(void) { enabled = true; }
void notices_hold(void) { held = true; }
const char *notices(void) { return kept; }
const char *information(void) { return told; }

const char *notices_take(void) {
  static char taken[LIST_SIZE];
  memcpy(taken, kept, strlen(kept) + 1);
  kept[0] = 0;
  return taken;
}

// Returns whether the line is new. When the list is full, it is printed but not kept.
static bool keep(char *list, const char *line, size_t length) {
  size_t used = 0;
  for (; list[used]; used += strcspn(list + used, "\n") + 1)
    if (strncmp(list + used, line, length) == 0 && list[used + length] == '\n') return false;
  if (used + length + 2 <= LIST_SIZE)
    snprintf(list + used, length + 2, "%.*s\n", (int)length, line);
  return true;
}

static void print_once(char *list, const char *prefix, char *text) {
  if (!enabled) return;
  for (char *end; (end = strchr(text, '\n'));) *end = ' ';
  if (!keep(list, text, strlen(text)) || held) return;
  printf("%s%s\n", prefix, text);
  fflush(stdout);
}

void notice(const char *format, ...) {
  char text[MESSAGE_SIZE];
  FORMAT_ARGUMENTS(text, format);
  print_once(kept, "Notice: ", text);
}

void inform(const char *format, ...) {
  char text[MESSAGE_SIZE];
  FORMAT_ARGUMENTS(text, format);
  print_once(told, "", text);
}

void notices_restore(const char *list) {
  for (size_t length; (length = strcspn(list, "\n")) > 0; list += length + (list[length] != 0))
    keep(kept, list, length);
}
