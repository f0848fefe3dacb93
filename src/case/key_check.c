// Matches the keys that a user wrote to the rows of the table.
#include <string.h>

#include "case/module.h"
#include "data/words.h"

// Whether the user chooses this part of the key, which then keeps its letter case.
static bool has_own_name(const Key *row) { return !strcmp(row->name, "NAME"); }

// Spelling number n of a row; NULL after the last, and empty for one that is passed over.
static const char *spelling(const Case *c, const Key *row, int n) {
  const Equation *equation = c->equation;
  if (!strcmp(row->name, "SIDE")) return n < SIDE_COUNT ? side_name(n) : NULL;
  if (!strcmp(row->name, "VALUE")) {
    const SideKind *kind = c->catalogue->any.tables.sides[n];
    return !kind ? NULL : kind->key ? kind->key : "";
  }
  if (!strcmp(row->name, "CONSERVED"))
    return equation && n < equation->count ? equation->fields[n] : NULL;
  if (strcmp(row->name, "FIELD") != 0) return n == 0 ? row->name : NULL;
  if (!equation || n > equation->count) return NULL;
  return n < equation->count ? equation->primitives[n] : equation->level;
}

// A walk down the groups of a key, as far as it is known.
typedef struct {
  const Key *row;   // the last that was matched
  KeyText spelled;  // the key up to there
  const char *rest; // what follows, behind its dot; NULL if the whole key was matched
} Walk;

// The part of a key that a row NAME or N takes. N counts from 1. A name may hold dots: it ends
// before a member.
static KeyText own_part(const Key *row, const char *rest) {
  KeyText part = member_key("", rest);
  if (!has_own_name(row)) part.text[*rest == '0' ? 0 : strspn(part.text, "0123456789")] = '\0';
  for (char *dot = part.text; row->type->members && (dot = strchr(dot, '.')); dot++)
    if (key_of_group(row->type->members, dot + 1)) {
      *dot = '\0';
      break;
    }
  return part;
}

// Tries the exact spelling first, since an equation's fields may differ only in letter case.
static bool descend(const Case *c, const Key *rows, Walk *walk) {
  for (int exact = 1; exact >= 0; exact--)
    for (const Key *row = rows; row && row->name; row++)
      for (int n = 0; spelling(c, row, n); n++) {
        const KeyText own = own_part(row, walk->rest);
        const char *name =
            has_own_name(row) || !strcmp(row->name, "N") ? own.text : spelling(c, row, n);
        const char *end = after_name(walk->rest, name);
        if (!end || (*end && *end != '.') || (!*name && !has_own_name(row))) continue;
        if (exact && strncmp(walk->rest, name, strlen(name)) != 0) continue;
        *walk = (Walk){row, member_key(walk->spelled.text, name), *end ? end + 1 : NULL};
        return true;
      }
  return false;
}

// A key of another equation is known too, so that it can be refused as such.
static Walk walk_down(const Case *c, const char *key) {
  Walk walk = {.rest = key};
  bool found = descend(c, c->module->keys, &walk) || descend(c, c->catalogue->any.keys, &walk);
  while (found && walk.rest) found = descend(c, walk.row->type->members, &walk);
  return walk;
}

KeyText entry_key(const Case *c, const char *key) {
  Walk walk = {.rest = key};
  if (descend(c, c->module->keys, &walk) && walk.rest) descend(c, walk.row->type->members, &walk);
  return walk.spelled;
}

Status keys_recognise(Settings *settings, const Case *c) {
  for (Setting *setting = settings->items; setting < settings->end; setting++) {
    Walk walk = walk_down(c, setting->key);
    if (walk.rest) continue;
    setting->row = walk.row;
    TRY(settings_keep(settings, &setting->key, "%s", walk.spelled.text));
  }
  return OK;
}

// Offers the keys under a group, and lists its own members if there is where to.
static void offer(const Case *c, const Key *rows, const char *group, Suggestion *nearest,
                  char *list, size_t size) {
  for (const Key *row = rows; row && row->name; row++)
    for (int n = 0; spelling(c, row, n); n++) {
      const char *name = spelling(c, row, n);
      if (!*name || !strcmp(name, "N") || (n > 0 && !strcmp(name, spelling(c, row, n - 1))))
        continue;
      KeyText key = member_key(group, name);
      suggest(nearest, key.text);
      if (list) append_word(list, size, name);
      offer(c, row->type->members, key.text, nearest, NULL, 0);
    }
}

static Status refuse_unknown(const Settings *settings, const Case *c, const Setting *setting) {
  const char *noun = is_option(setting) ? "option" : "key";
  char members[MESSAGE_SIZE / 4] = "";
  Walk walk = walk_down(c, setting->key);
  Suggestion member = {.unknown = walk.rest}, whole = {.unknown = setting->key};
  if (walk.row) offer(c, walk.row->type->members, "", &member, members, sizeof members);
  if (*members)
    return REFUSE(settings, setting, "unknown %s, not one of %s%s", noun, members, member.hint);
  offer(c, c->catalogue->any.keys, "", &whole, NULL, 0);
  return REFUSE(settings, setting, "unknown %s%s", noun,
                *whole.hint ? whole.hint : "; 'kinflux -help' lists them");
}

// In {h: max(0, x)} or {h: 0,5}, YAML ends the value at the comma and makes a key of the rest.
static bool is_cut_off(const Settings *settings, const Setting *setting) {
  if (setting == settings->items || setting->shape != SCALAR || *setting->text) return false;
  return setting[-1].line == setting->line && setting[-1].shape == SCALAR;
}

static Status check(const Settings *settings, const Case *c, Setting *setting) {
  const Key *row = setting->row, *group = key_of_group(c->module->keys, setting->key);
  if ((!row || has_own_name(row)) && is_cut_off(settings, setting))
    return REFUSE(settings, setting - 1,
                  "a comma ends the value after '%s': quote a formula with commas, and write "
                  "decimals with a point",
                  setting[-1].text);
  if (!row && !c->equation && group) return OK; // may be one of its fields
  if (!row) return refuse_unknown(settings, c, setting);
  if (setting->shape == NOTHING) return OK;
  if (setting->shape == SCALAR && !*setting->text) {
    if (row->type->shapes != MAPPING) return REFUSE(settings, setting, "needs a value");
    setting->shape = MAPPING; // with all its members commented out
  }
  if (c->equation && !group)
    return REFUSE(settings, setting, "the equation %s does not take this key", c->equation->name);
  if (setting->shape & (ITEMS | PAIRS) & ~row->type->shapes)
    return REFUSE(settings, setting,
                  "a list holds only numbers: write keys without '-', and quote a formula");
  if (!(setting->shape & row->type->shapes))
    return REFUSE(settings, setting, "takes %s, not %s", row->type->form,
                  setting->shape == SCALAR ? "one value"
                  : setting->shape == LIST ? "a list"
                                           : "keys");
  return OK;
}

Status keys_check(Settings *settings, const Case *c) {
  for (Setting *setting = settings->items; setting < settings->end; setting++)
    TRY(check(settings, c, setting));
  return OK;
}
