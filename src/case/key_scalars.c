// The types of the keys that hold one number, name or text.
#include <math.h>
#include <string.h>

#include "case/module.h"
#include "case/reading.h"
#include "data/number.h"
#include "data/words.h"

// The key's setting or its default; without either, the text is NULL and the field stays zero.
static Setting setting_for(const Reading *reading, const Key *key) {
  const Setting *given = settings_find(reading->settings, key->name);
  return given ? *given : (Setting){key->name, key->fallback, .shape = SCALAR};
}

static Status check_range(const Reading *reading, const Setting *setting, const Key *key,
                          double value) {
  if ((value > key->low || (key->may_equal_low && value == key->low)) && value <= key->high)
    return OK;
  bool bounded = isfinite(key->high);
  return REFUSE(reading->settings, setting, "must be %s %s%s%s, not %s",
                key->may_equal_low ? "at least" : "above", number_format(key->low).text,
                bounded ? " and at most " : "", bounded ? number_format(key->high).text : "",
                number_format(value).text);
}

static Status read_number_key(Reading *reading, const Key *key, void *field) {
  Setting setting = setting_for(reading, key);
  if (!setting.text) return OK;
  TRY(read_number(reading, &setting, field));
  return check_range(reading, &setting, key, *(double *)field);
}

static void write_number_key(YamlWriter *out, UNUSED const Case *c, const Key *key,
                             const void *field) {
  double value = *(const double *)field;
  if (value != 0 || key->fallback) write_number(out, key->name, value);
}

// `auto` leaves the field zero.
static Status read_number_or_auto_key(Reading *reading, const Key *key, void *field) {
  bool automatic = word_index("auto automatic", setting_for(reading, key).text) >= 0;
  return automatic ? OK : read_number_key(reading, key, field);
}

static void write_number_or_auto_key(YamlWriter *out, const Case *c, const Key *key,
                                     const void *field) {
  if (*(const double *)field == 0)
    write_literal(out, key->name, "auto");
  else
    write_number_key(out, c, key, field);
}

static Status read_count_key(Reading *reading, const Key *key, void *field) {
  Setting setting = setting_for(reading, key);
  if (!setting.text) return OK;
  double value;
  TRY(read_number(reading, &setting, &value));
  return check_count(reading, key->name, value, key->low, key->high, field);
}

static void write_count_key(YamlWriter *out, const Case *c, const Key *key, const void *field) {
  write_number_key(out, c, key, &(double){*(const int *)field});
}

// MM:SS, HH:MM:SS or D-HH:MM:SS, as SLURM writes them. The first part may be of any size.
static bool parse_clock(const char *text, double *seconds) {
  static const double per_larger_unit[] = {60, 60, 24};
  char marks[4] = "";
  double parts[4] = {0};
  int last = 0;
  for (const char *c = text; *c; c++) {
    if (is_digit(*c))
      parts[last] = 10 * parts[last] + (*c - '0');
    else if (last < 3 && c > text && is_digit(c[1]))
      marks[last++] = *c;
    else
      return false;
  }
  if (word_index(": :: -::", marks) < 0) return false;
  *seconds = parts[0];
  for (int i = 1; i <= last; i++) {
    if (parts[i] >= per_larger_unit[last - i]) return false;
    *seconds = *seconds * per_larger_unit[last - i] + parts[i];
  }
  return isfinite(*seconds);
}

static Status read_duration_key(Reading *reading, const Key *key, void *field) {
  Setting setting = setting_for(reading, key);
  if (!setting.text) return OK;
  // As a formula, SLURM's 2-00 for two days would be two seconds.
  const char *mark = setting.text + strspn(setting.text, "0123456789");
  bool is_clock = mark > setting.text && (*mark == ':' || *mark == '-');
  if (is_clock ? !parse_clock(setting.text, field) : read_number(reading, &setting, field) != OK)
    return REFUSE(reading->settings, &setting, "'%s' is not seconds, MM:SS, HH:MM:SS or D-HH:MM:SS",
                  setting.text);
  return check_range(reading, &setting, key, *(double *)field);
}

static Status read_switch(const Reading *reading, const Key *key, bool has_auto, Switch *value) {
  Setting setting = setting_for(reading, key);
  if (word_index("true yes y on 1", setting.text) >= 0)
    *value = ON;
  else if (word_index("false no n off 0", setting.text) >= 0)
    *value = OFF;
  else if (has_auto && word_index("auto automatic", setting.text) >= 0)
    *value = AUTOMATIC;
  else
    return REFUSE(reading->settings, &setting, "'%s' is not %s", setting.text,
                  has_auto ? "true, false or auto" : "true or false");
  return OK;
}

static void write_switch_key(YamlWriter *out, UNUSED const Case *c, const Key *key,
                             const void *field) {
  static const char *const names[] = {[AUTOMATIC] = "auto", [OFF] = "false", [ON] = "true"};
  write_literal(out, key->name, names[*(const Switch *)field]);
}

// Either name of the safeguard is read, and the equation's own is written.
static Status read_safeguard_key(Reading *reading, const Key *key, void *field) {
  TRY(settings_exclude(reading->settings, safeguard_key(reading->c), "safeguard"));
  return settings_find(reading->settings, key->name) ? read_switch(reading, key, true, field) : OK;
}

static void write_safeguard_key(YamlWriter *out, const Case *c, const Key *key, const void *field) {
  if (!strcmp(key->name, safeguard_key(c))) write_switch_key(out, c, key, field);
}

static Status read_boolean_key(Reading *reading, const Key *key, void *field) {
  Switch value;
  TRY(read_switch(reading, key, false, &value));
  *(bool *)field = value == ON;
  return OK;
}

static void write_boolean_key(YamlWriter *out, const Case *c, const Key *key, const void *field) {
  write_switch_key(out, c, key, &(Switch){*(const bool *)field ? ON : OFF});
}

_Static_assert(sizeof(Scheme) == sizeof(int), "a choice is stored through a pointer to int");

static Status read_choice_key(Reading *reading, const Key *key, void *field) {
  Setting setting = setting_for(reading, key);
  return read_choice(reading, &setting, key->choices, field);
}

static void write_choice_key(YamlWriter *out, UNUSED const Case *c, const Key *key,
                             const void *field) {
  char word[NAME_SIZE];
  write_text(out, key->name, word_at(key->choices, *(const int *)field, word));
}

static Status read_text_key(Reading *reading, const Key *key, void *field) {
  *(const char **)field = setting_for(reading, key).text;
  return OK;
}

static void write_text_key(YamlWriter *out, UNUSED const Case *c, const Key *key,
                           const void *field) {
  const char *text = *(const char *const *)field;
  if (text) write_text(out, key->name, text);
}

const KeyType NUMBER_KEY = {"NUMBER", SCALAR, false, read_number_key, write_number_key, NULL};
const KeyType COUNT_KEY = {"COUNT", SCALAR, false, read_count_key, write_count_key, NULL};
const KeyType DURATION_KEY = {"HH:MM:SS", SCALAR, false, read_duration_key, write_number_key, NULL};
const KeyType NUMBER_OR_AUTO_KEY = {
    "NUMBER", SCALAR, false, read_number_or_auto_key, write_number_or_auto_key, NULL};
const KeyType SAFEGUARD_KEY = {"true|false|auto",   SCALAR, true, read_safeguard_key,
                               write_safeguard_key, NULL};
const KeyType BOOLEAN_KEY = {"true|false", SCALAR, true, read_boolean_key, write_boolean_key, NULL};
const KeyType CHOICE_KEY = {"NAME", SCALAR, false, read_choice_key, write_choice_key, NULL};
const KeyType FOLDER_KEY = {"FOLDER", SCALAR, false, read_text_key, write_text_key, NULL};
const KeyType TEXT_KEY = {"TEXT", SCALAR, false, read_text_key, write_text_key, NULL};

const KeyType FORMULA_MEMBER = {"FORMULA", .shapes = SCALAR};
const KeyType PAIR_MEMBER = {"A,B", .shapes = SCALAR | LIST};
const KeyType FILE_MEMBER = {"PATH", .shapes = SCALAR};
const KeyType NAME_MEMBER = {"NAME", .shapes = SCALAR};
