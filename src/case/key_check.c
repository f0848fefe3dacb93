// Matches the keys that a user wrote to the rows of the table.
#include <string.h>

#include "case/keys.h"
#include "data/words.h"

// A walk through every key that the table allows, with SIDE and FIELD filled in.
typedef struct {
  const Equation *equation;
  const Key *row;
  int index;
  char key[MAX_KEY_LENGTH + 1];
} Spelling;

static const char *field_name(const Equation *equation, int index) {
  if (!equation) return NULL;
  if (index < equation->count) return equation->primitives[index];
  return index == equation->count && equation_has_key(equation, "bed") ? "surface" : NULL;
}

static bool next_spelling(Spelling *spelling) {
  for (; spelling->row->name; spelling->row++, spelling->index = 0) {
    const char *name = spelling->row->name, *side = strstr(name, "SIDE");
    const char *blank = side ? side : strstr(name, "FIELD");
    int i = spelling->index++;
    const char *filler = !blank ? (i == 0 ? "" : NULL)
                         : side ? (i < SIDE_COUNT ? side_name(i) : NULL)
                                : field_name(spelling->equation, i);
    if (!filler) continue;
    if (!blank) blank = name + strlen(name);
    snprintf(spelling->key, sizeof spelling->key, "%.*s%s%s", (int)(blank - name), name, filler,
             blank + strcspn(blank, "."));
    return true;
  }
  return false;
}

static Status recognise(Settings *settings, const Equation *equation, Setting *setting) {
  const Key *group = key_of_group(setting->key);
  if (!group) return OK;
  const char *rest = setting->key + strlen(group->name);
  if (*rest && group[1].name && key_has_own_name(&group[1])) {
    setting->row = &group[1];
    return settings_keep(settings, &setting->key, "%s%s", group->name, rest);
  }
  // The exact spelling first, since an equation's fields may differ only in letter case.
  for (int exact = 1; exact >= 0; exact--)
    for (Spelling known = {equation, .row = group}; next_spelling(&known);) {
      if (!same_name(setting->key, known.key)) continue;
      if (exact && strcmp(rest, known.key + strlen(group->name)) != 0) continue;
      setting->row = known.row;
      return settings_keep(settings, &setting->key, "%s", known.key);
    }
  return OK;
}

Status keys_recognise(Settings *settings, const Equation *equation) {
  for (Setting *setting = settings->items; setting < settings->end; setting++)
    TRY(recognise(settings, equation, setting));
  return OK;
}

static size_t group_length(const char *key) {
  const char *dot = strrchr(key, '.');
  return dot ? (size_t)(dot - key) + 1 : 0;
}

static Status refuse_unknown(const Settings *settings, const Equation *equation,
                             const Setting *setting) {
  const char *noun = is_option(setting) ? "option" : "key";
  size_t length = group_length(setting->key);
  char group[MAX_KEY_LENGTH + 1], members[MESSAGE_SIZE / 4] = "";
  snprintf(group, sizeof group, "%.*s", (int)length, setting->key);
  Suggestion member = {.unknown = setting->key + length}, whole = {.unknown = setting->key};
  for (Spelling known = {equation, .row = KEYS}; next_spelling(&known);) {
    suggest(&whole, known.key);
    if (group_length(known.key) != length || !after_name(known.key, group)) continue;
    suggest(&member, known.key + length);
    append_word(members, sizeof members, known.key + length);
  }
  if (length > 0 && *members)
    return REFUSE(settings, setting, "unknown %s, not one of %s%s", noun, members, member.hint);
  return REFUSE(settings, setting, "unknown %s%s", noun,
                *whole.hint ? whole.hint : "; 'kinflux -help' lists them");
}

// In {h: max(0, x)} or {h: 0,5}, YAML ends the value at the comma and makes a key of the rest.
static bool is_cut_off(const Settings *settings, const Setting *setting) {
  if (setting == settings->items || setting->shape != SCALAR || *setting->text) return false;
  return setting[-1].line == setting->line && setting[-1].shape == SCALAR;
}

static Status check(const Settings *settings, const Equation *equation, Setting *setting) {
  const Key *row = setting->row;
  if ((!row || key_has_own_name(row)) && is_cut_off(settings, setting))
    return REFUSE(settings, setting - 1,
                  "a comma ends the value after '%s': quote a formula with commas, and write "
                  "decimals with a point",
                  setting[-1].text);
  if (!row && !equation && key_of_group(setting->key)) return OK; // may be one of its fields
  if (!row) return refuse_unknown(settings, equation, setting);
  if (setting->shape == NOTHING) return OK;
  if (setting->shape == SCALAR && !*setting->text) {
    if (row->type->shapes != MAPPING) return REFUSE(settings, setting, "needs a value");
    setting->shape = MAPPING; // with all its members commented out
  }
  if (equation && !key_applies(key_of_group(setting->key), equation))
    return REFUSE(settings, setting, "the equation %s does not take this key", equation->name);
  if (!(setting->shape & row->type->shapes))
    return REFUSE(settings, setting, "takes %s, not %s", row->type->form,
                  setting->shape == SCALAR ? "one value"
                  : setting->shape == LIST ? "a list"
                                           : "keys");
  return OK;
}

Status keys_check(Settings *settings, const Equation *equation) {
  for (Setting *setting = settings->items; setting < settings->end; setting++)
    TRY(check(settings, equation, setting));
  return OK;
}
