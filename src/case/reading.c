#include "case/reading.h"

#include <errno.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

#include "data/number.h"
#include "data/words.h"

Status read_formula(const Reading *reading, const Setting *setting, const char *variables,
                    Formula **formula) {
  const Case *c = reading->c;
  char allowed[8] = "", *end = allowed;
  for (; *variables; variables++)
    if (*variables != 'y' || c->mesh.dim != 1) *end++ = *variables;
  if (formula_create(setting->text, allowed, c->definitions, c->definition_count, formula) == OK)
    return OK;
  return REFUSE(reading->settings, setting, "%s", failure_message());
}

Status read_number(const Reading *reading, const Setting *setting, double *value) {
  Formula *formula;
  TRY(read_formula(reading, setting, "", &formula));
  *value = formula_value(formula, 0, 0, 0);
  formula_destroy(formula);
  if (isfinite(*value)) return OK;
  return REFUSE(reading->settings, setting, "'%s' is not a finite number", setting->text);
}

Status read_pair(const Reading *reading, const Setting *setting, double values[2], int *count) {
  const char *rest = setting->text;
  for (*count = 0;; rest++) {
    int length = item_length(rest, ",");
    if (*count == 2)
      return REFUSE(reading->settings, setting,
                    "'%s' is more than two numbers: write decimals with a point", setting->text);
    bool like_thousands = rest[0] == '0' && is_digit(rest[1]); // 2,048
    if (*count == 1 && setting->shape == SCALAR && (!is_option(setting) || like_thousands))
      return REFUSE(reading->settings, setting,
                    "'%s' may be one number or two: write two as [a, b], and one without a comma",
                    setting->text);
    Setting item = *setting;
    TRY(settings_keep(reading->settings, &item.text, "%.*s", length, rest));
    TRY(read_number(reading, &item, &values[(*count)++]));
    rest += length;
    if (!*rest) return OK;
  }
}

Status check_count(const Reading *reading, const char *key, double value, double low, double high,
                   int *count) {
  double whole = round(value); // 0.3 / 0.1 is meant to be 3
  if (fabs(value - whole) > 1e-14 * whole || whole < low || whole > high)
    return REFUSE_KEY(reading->settings, key, "must be a whole number from %.0f to %.0f, not %s",
                      low, high, number_format(value).text);
  *count = (int)whole;
  return OK;
}

Status read_choice(const Reading *reading, const Setting *setting, const char *choices,
                   int *index) {
  char text[NAME_SIZE], word[NAME_SIZE], list[MESSAGE_SIZE / 2] = "";
  snprintf(text, sizeof text, "%s", setting->text);
  Suggestion nearest = {.unknown = trim(text)};
  *index = word_index(choices, nearest.unknown);
  if (*index >= 0) return OK;
  while (next_word(&choices, word)) {
    suggest(&nearest, word);
    append_word(list, sizeof list, word);
  }
  return REFUSE(reading->settings, setting, "'%s' is not one of %s%s", nearest.unknown, list,
                nearest.hint);
}

// The folder has no links in it, so a leading ".." can be taken out of both.
static Status join(const Reading *reading, const char *folder, const char *path,
                   const char **joined) {
  if (path[0] == '/') return settings_keep(reading->settings, joined, "%s", path);
  int length = strcmp(folder, "/") ? (int)strlen(folder) : 0;
  for (;; path = strchr(path, '/') + 1) {
    if (!strncmp(path, "../", 3)) {
      while (length > 0 && folder[--length] != '/') continue;
    } else if (strncmp(path, "./", 2) != 0) {
      return settings_keep(reading->settings, joined, "%.*s/%s", length, folder, path);
    }
  }
}

static const char *folder_of(const Reading *reading, const Setting *setting) {
  const Surroundings *around = reading->surroundings;
  return is_option(setting) || !*around->case_folder ? around->working_folder : around->case_folder;
}

static bool follows_data(const Setting *setting) {
  return !is_option(setting) && setting->text[0] != '/';
}

Status read_path(const Reading *reading, const Setting *setting, const char **path) {
  const Setting *data = settings_find(reading->settings, "data");
  if (!data || !follows_data(setting))
    return join(reading, folder_of(reading, setting), setting->text, path);
  const char *slash = data->text[strlen(data->text) - 1] == '/' ? "" : "/";
  TRY(settings_keep(reading->settings, path, "%s%s%s", data->text, slash, setting->text));
  return join(reading, folder_of(reading, data), *path, path);
}

Status check_file(const Reading *reading, const Setting *setting, const char *path) {
  if (!reading->opens_files || access(path, R_OK) == 0) return OK;
  const char *hint = strchr(setting->text, '\\') ? "; write paths with '/'"
                     : follows_data(setting)     ? "; name its folder with -data FOLDER"
                                                 : "";
  return REFUSE(reading->settings, setting, "cannot open %s: %s%s", path, strerror(errno), hint);
}

void write_formula(YamlWriter *out, const char *name, const char *text) {
  double value;
  if (number_parse(text, &value))
    write_number(out, name, value);
  else
    write_text(out, name, text);
}
