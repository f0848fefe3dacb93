// Command-line options, as settings.
#include <string.h>

#include "case/keys.h"
#include "case/settings.h"
#include "data/words.h"

static Status add_option(Settings *settings, const char *key, const char *value) {
  if (*value == '{' || *value == '[') return settings_add_yaml(settings, value, key);
  Shape shape = same_name(value, "none") ? NOTHING : SCALAR;
  return settings_add(settings, (Setting){key, value, .shape = shape});
}

Status settings_add_options(Settings *settings, const Key *keys, const char *const *words) {
  for (int i = 0; words && words[i]; i++) {
    const char *word = words[i], *next = words[i + 1];
    if (word[0] != '-')
      return FAIL(
          BAD_INPUT,
          "unexpected '%s'%s%s: options are '-key value', and a value with spaces needs quotes",
          word, i > 0 ? " after " : "", i > 0 ? words[i - 1] : "");
    word += word[1] == '-' ? 2 : 1;
    char key[2 * MAX_KEY_LENGTH];
    int length = (int)strcspn(word, "=");
    snprintf(key, sizeof key, "%.*s", length, word);
    // A value may start with '-', so only the key tells whether the next word is one.
    const Key *row = key_of_group(keys, key);
    bool may_stand_alone = !row || row->type->stands_alone;
    const char *value = may_stand_alone ? "true" : "";
    if (word[length] == '=')
      value = word + length + 1;
    else if (next && !(may_stand_alone && next[0] == '-'))
      value = words[++i];
    if (!*value) return FAIL(BAD_INPUT, "option -%s: needs a value", key);
    TRY(add_option(settings, key, value));
  }
  return OK;
}
