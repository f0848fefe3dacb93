// Groups whose entries the user names, such as the gauges.
#include "case/reading.h"

static bool is_among(const char *key, const char *const *keys, int count) {
  for (int n = 0; n < count; n++)
    if (!strcmp(key, keys[n])) return true;
  return false;
}

Status read_entries(const Reading *reading, const char *group, ReadEntry *read, size_t entry_size,
                    void *list) {
  Settings *settings = reading->settings;
  if (!settings_under(settings, group)) return OK;
  const size_t most = settings->end - settings->items;
  const char **keys;
  char *entries;
  TRY(SETTINGS_ALLOCATE(settings, keys, most));
  TRY(SETTINGS_ALLOCATE(settings, entries, (most + 1) * entry_size));
  memcpy(list, &entries, sizeof entries);
  int count = 0;
  for (const Setting *setting = settings->items; setting < settings->end; setting++) {
    if (!has_value(setting) || !key_is_in(setting->key, group)) continue;
    const KeyText key = entry_key(reading->c, setting->key);
    if (is_among(key.text, keys, count)) continue;
    TRY(settings_keep(settings, &keys[count], "%s", key.text));
    TRY(read(reading, keys[count], entries + count * entry_size));
    count++;
  }
  return OK;
}

const char *entry_name(const char *key) { return strchr(key, '.') + 1; }

Status check_entry_name(const Reading *reading, const char *key) {
  bool is_printable = *entry_name(key);
  for (const char *c = entry_name(key); *c; c++)
    is_printable &= (unsigned char)*c >= ' ' && *c != '\x7F';
  if (is_printable) return OK;
  return REFUSE_KEY(reading->settings, key, "it needs a name of printable characters");
}
