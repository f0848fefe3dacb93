#include "case/settings.h"

#include <string.h>

#include "common/memory.h"
#include "data/text.h"

typedef struct Kept {
  struct Kept *next;
  max_align_t memory[];
} Kept;

Status settings_create(const char *source, Settings **settings) {
  TRY(ALLOCATE(*settings, 1));
  TRY(ALLOCATE((*settings)->items, MAX_SETTINGS));
  (*settings)->end = (*settings)->items;
  return settings_keep(*settings, &(*settings)->source, "%s", source);
}

void settings_destroy(Settings *settings) {
  if (!settings) return;
  for (Kept *kept = settings->kept, *next; kept; kept = next) {
    next = kept->next;
    free(kept);
  }
  free(settings->items);
  free(settings);
}

void *settings_memory(Settings *settings, size_t size) {
  Kept *added = calloc(1, sizeof(Kept) + size);
  if (!added) return NULL;
  added->next = settings->kept;
  settings->kept = added;
  return added->memory;
}

Status settings_keep(Settings *settings, const char **kept, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
  va_end(arguments);
  char *text;
  TRY(SETTINGS_ALLOCATE(settings, text, size));
  va_start(arguments, format);
  vsnprintf(text, size, format, arguments);
  va_end(arguments);
  *kept = text;
  return OK;
}

static bool is_utf8(const char *text) {
  for (int length; *text; text += length)
    if (utf8_character(text, &length) == UNREADABLE) return false;
  return true;
}

Status settings_add(Settings *settings, Setting setting) {
  settings->text_size += strlen(setting.text);
  if (settings->end - settings->items == MAX_SETTINGS || settings->text_size > MAX_CASE_SIZE)
    return REFUSE(settings, &setting,
                  "a case may have %d keys and %d MiB of values, with its aliases written out",
                  MAX_SETTINGS, MAX_CASE_SIZE >> 20);
  if (strlen(setting.key) > MAX_KEY_LENGTH)
    return REFUSE(settings, &setting, "a key may have %d characters", MAX_KEY_LENGTH);
  if (!is_utf8(setting.key) || !is_utf8(setting.text))
    return REFUSE(settings, &setting, "this is in an unknown encoding: %s as UTF-8",
                  is_option(&setting) ? "give it" : "save the file");
  TRY(settings_keep(settings, &setting.key, "%s", setting.key));
  TRY(settings_keep(settings, &setting.text, "%s", setting.text));
  *settings->end++ = setting;
  return OK;
}

int item_length(const char *text, const char *marks) {
  int length = 0;
  for (int depth = 0; text[length] && (depth > 0 || !strchr(marks, text[length])); length++)
    depth += (text[length] == '(') - (text[length] == ')');
  return length;
}

bool key_is_in(const char *key, const char *group) {
  size_t length = strlen(group);
  return !strncmp(key, group, length) && (!key[length] || key[length] == '.');
}

static Status refuse_repeats(const Settings *settings) {
  for (const Setting *later = settings->items; later < settings->end; later++)
    for (const Setting *first = settings->items; first < later; first++) {
      if (is_option(first) != is_option(later) || strcmp(first->key, later->key) != 0) continue;
      if (is_option(later)) return REFUSE(settings, later, "given twice");
      return REFUSE(settings, later, "given twice, first on line %d", first->line);
    }
  return OK;
}

static void override(const Settings *settings, Setting *option) {
  Setting *same = NULL;
  for (Setting *old = settings->items; old < option; old++) {
    if (is_option(old) || !key_is_in(old->key, option->key)) continue;
    bool is_same = !strcmp(old->key, option->key);
    if (!is_same && old->row && old->row == option->row) continue; // gauges "a.b" and "a"
    if (is_same && old->shape != NOTHING) same = old;
    old->shape = NOTHING;
    if (!old->row) old->row = option->row; // no longer unknown: it may be another equation's field
  }
  if (!same) return;
  *same = *option; // definitions and gauges keep their order
  option->shape = NOTHING;
}

Status settings_merge(Settings *settings) {
  TRY(refuse_repeats(settings));
  for (Setting *setting = settings->items; setting < settings->end; setting++)
    if (is_option(setting)) override(settings, setting);
  return OK;
}

Status settings_exclude(Settings *settings, const char *key, const char *rivals) {
  Setting *one = settings_find(settings, key);
  for (Setting *rival = settings->items; one && rival < settings->end; rival++) {
    if (rival == one || !has_value(rival) || !key_is_in(rival->key, rivals)) continue;
    if (is_option(rival) == is_option(one))
      return REFUSE(settings, rival, "give either this or %s, not both", key);
    (is_option(one) ? rival : one)->shape = NOTHING;
  }
  return OK;
}

Setting *settings_find(const Settings *settings, const char *key) {
  for (Setting *setting = settings->items; setting < settings->end; setting++)
    if (has_value(setting) && !strcmp(setting->key, key)) return setting;
  return NULL;
}

KeyText member_key(const char *group, const char *name) {
  KeyText key;
  snprintf(key.text, sizeof key.text, "%s%s%s", group, *group ? "." : "", name);
  return key;
}

KeyText item_key(const char *list, int index) {
  char number[16];
  snprintf(number, sizeof number, "%d", index + 1);
  return member_key(list, number);
}

Setting *settings_member(const Settings *settings, const char *group, const char *name) {
  return settings_find(settings, member_key(group, name).text);
}

Setting *settings_under(const Settings *settings, const char *key) {
  for (Setting *setting = settings->items; setting < settings->end; setting++)
    if (has_value(setting) && key_is_in(setting->key, key)) return setting;
  return NULL;
}

static void blame(const Settings *settings, const Setting *place, const char *key,
                  const char *cause) {
  const int most = MAX_KEY_LENGTH;
  if (!place)
    set_failure_message("%s: %.*s: %s", settings->source, most, key, cause);
  else if (is_option(place))
    set_failure_message("option -%.*s: %s", most, key, cause);
  else
    set_failure_message("%s:%d: %.*s: %s", settings->source, place->line, most, key, cause);
}

void blame_setting(const Settings *settings, const Setting *setting, const char *format, ...) {
  char cause[MESSAGE_SIZE];
  FORMAT_ARGUMENTS(cause, format);
  blame(settings, setting, setting->key, cause);
}

// The key's own setting, or else the first value under it, or else the closest group around it.
static const Setting *nearest_setting(const Settings *settings, const char *key) {
  const Setting *own = settings_find(settings, key), *around = NULL;
  if (!own) own = settings_under(settings, key);
  if (own) return own;
  for (const Setting *setting = settings->items; setting < settings->end; setting++)
    if (setting->shape != NOTHING && key_is_in(key, setting->key)) around = setting;
  return around;
}

void blame_key(const Settings *settings, const char *key, const char *format, ...) {
  char cause[MESSAGE_SIZE];
  FORMAT_ARGUMENTS(cause, format);
  blame(settings, nearest_setting(settings, key), key, cause);
}
