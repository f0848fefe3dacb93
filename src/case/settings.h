// A case file and the options, flattened into one list of dotted keys with their text and place.
#pragma once

#include <stdio.h>

#include "common/format.h"
#include "common/memory.h"

enum { MAX_CASE_SIZE = 1 << 20, MAX_SETTINGS = 5000, MAX_KEY_LENGTH = 200 };

// NOTHING is the shape of `none`, and of a setting that another has replaced.
// A LIST holds scalars, and PAIRS holds lists of them. Any other list has ITEMS, which follow as
// the settings KEY.1, KEY.2 and so on.
typedef enum { NOTHING = 0, SCALAR = 1, LIST = 2, MAPPING = 4, PAIRS = 8, ITEMS = 16 } Shape;

typedef struct Key Key;

typedef struct {
  const char *key;
  // A list's items are joined by commas, and pairs by semicolons. A mapping's follow as settings.
  const char *text;
  Shape shape;
  int line;       // in the file; 0 for an option
  const Key *row; // in the table of keys, once the key is recognised
} Setting;

typedef struct Settings {
  const char *source; // the file's name in messages
  Setting *items, *end;
  size_t text_size;
  struct Kept *kept;
} Settings;

static inline bool is_option(const Setting *setting) { return setting->line == 0; }
static inline bool has_value(const Setting *setting) {
  return setting->shape & (SCALAR | LIST | PAIRS);
}

Status settings_create(const char *source, Settings **settings);
void settings_destroy(Settings *settings);

// TRY(SETTINGS_ALLOCATE(settings, pointer, count)): zeroed memory that lives as long as they do.
void *settings_memory(Settings *settings, size_t size);
#define SETTINGS_ALLOCATE(settings, pointer, count)                                                \
  (((pointer) = settings_memory(settings, (count) * sizeof *(pointer))) ? OK : OUT_OF_MEMORY)

// Formats a string into such memory.
Status settings_keep(Settings *settings, const char **kept, const char *format, ...) PRINTF_LIKE(3);

// Copies the key and the text.
Status settings_add(Settings *settings, Setting setting);

// Adds a YAML document: the file if `option` is NULL, or else the value of that option.
Status settings_add_yaml(Settings *settings, const char *yaml, const char *option);

// Adds the words "-key value ...", ended by NULL.
Status settings_add_options(Settings *settings, const Key *keys, const char *const *words);

// One object of the keys that have values, in their order. A scalar is its text.
Status settings_print_json(Settings *settings, FILE *out);

// Refuses repeated keys, then lets each option replace all that the file has at and under its key.
Status settings_merge(Settings *settings);

// `key` excludes all else at or under `rivals`. An option wins over the file; a tie is refused.
Status settings_exclude(Settings *settings, const char *key, const char *rivals);

// Of the first item in the text of a list, which ends at one of the marks outside brackets.
int item_length(const char *text, const char *marks);

// Whether `key` is `group` or lies under it.
bool key_is_in(const char *key, const char *group);

// group.name
typedef struct {
  char text[MAX_KEY_LENGTH + 1];
} KeyText;
KeyText member_key(const char *group, const char *name);
KeyText item_key(const char *list, int index); // from 0, though keys count from 1

// The setting that gives a value to the key; to the group's member; or the first to give one at or
// under the key. NULL if there is none.
Setting *settings_find(const Settings *settings, const char *key);
Setting *settings_member(const Settings *settings, const char *group, const char *name);
Setting *settings_under(const Settings *settings, const char *key);

// Set a message that starts with the place and the key: the setting's, or that nearest to `key`.
void blame_setting(const Settings *settings, const Setting *setting, const char *format, ...)
    PRINTF_LIKE(3);
void blame_key(const Settings *settings, const char *key, const char *format, ...) PRINTF_LIKE(3);

#define REFUSE(settings, setting, ...) (blame_setting(settings, setting, __VA_ARGS__), BAD_INPUT)
#define REFUSE_KEY(settings, key, ...) (blame_key(settings, key, __VA_ARGS__), BAD_INPUT)
