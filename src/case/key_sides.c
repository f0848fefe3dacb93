// The key `boundary`: the stretches of each side, and their kinds and values.
#include "case/module.h"
#include "case/reading.h"
#include "data/words.h"

// The last row of this name whose needs the case meets.
static const SideKind *find_kind(const Reading *reading, const Module *module, const char *name) {
  const SideKind *found = NULL;
  for (const SideKind *const *kind = module->tables.sides; *kind; kind++)
    if (same_name(name, (*kind)->name) &&
        (!(*kind)->needs || settings_under(reading->settings, (*kind)->needs)))
      found = *kind;
  return found;
}

static Status read_kind(const Reading *reading, const Setting *setting, const SideKind **kind) {
  const Case *c = reading->c;
  char name[NAME_SIZE];
  int index;
  TRY(read_choice(reading, setting, c->catalogue->side_names, &index));
  *kind = find_kind(reading, c->module, word_at(c->catalogue->side_names, index, name));
  if (*kind) return OK;
  return REFUSE(reading->settings, setting, "the equation %s has no '%s' sides", c->equation->name,
                setting->text);
}

// An option that changes the kind drops the file's value with it.
static Status refuse_other_values(const Reading *reading, const char *group, const Setting *named,
                                  const SideKind *kind) {
  for (const SideKind *const *other = reading->c->catalogue->any.tables.sides; *other; other++) {
    const char *key = (*other)->key;
    if (!key || (kind->key && !strcmp(kind->key, key))) continue;
    const Setting *value = settings_under(reading->settings, member_key(group, key).text);
    if (value && (is_option(value) || !is_option(named)))
      return REFUSE(reading->settings, value, "a side of the kind %s takes no %s", kind->name, key);
  }
  return OK;
}

static Status read_stretch(const Reading *reading, const char *group, Stretch *stretch) {
  Settings *settings = reading->settings;
  *stretch = (Stretch){.from = -INFINITY, .to = INFINITY};
  TRY(settings_exclude(settings, group, member_key(group, "kind").text));
  const Setting *named = settings_member(settings, group, "kind");
  if (!named) named = settings_find(settings, group);
  if (!named) named = settings_find(settings, "boundary");
  if (!named) return REFUSE_KEY(settings, group, "missing: periodic, fixed, outflow or wall");
  TRY(read_kind(reading, named, &stretch->kind));
  TRY(refuse_other_values(reading, group, named, stretch->kind));
  const char *key = stretch->kind->key;
  if (key) TRY(read_value(reading, group, key, "t", &stretch->values[0]));
  if (!key || stretch->values[0]) return OK;
  return REFUSE_KEY(settings, member_key(group, key).text,
                    "missing: a formula in t, or {file: TABLE}");
}

static Status read_side(const Reading *reading, const char *group, Side side) {
  Stretches *list = &reading->c->sides[side];
  if ((int)side >= 2 * reading->c->mesh.dim) {
    const Setting *setting = settings_under(reading->settings, group);
    if (!setting) return OK;
    return REFUSE(reading->settings, setting, "there is no such side, as the domain has no y");
  }
  list->count = 1;
  TRY(SETTINGS_ALLOCATE(reading->settings, list->stretches, list->count));
  return read_stretch(reading, group, list->stretches);
}

static bool is_periodic(Stretches side) { return !side.count || side.stretches->kind->is_periodic; }

static Status read_boundary(Reading *reading, const Key *key, UNUSED void *field) {
  Case *c = reading->c;
  for (Side side = 0; side < SIDE_COUNT; side++)
    TRY(read_side(reading, member_key(key->name, side_name(side)).text, side));
  for (Side side = 0; side < SIDE_COUNT; side++) {
    c->mesh.periodic[side / 2] = is_periodic(c->sides[side]);
    if (!is_periodic(c->sides[side]) && is_periodic(c->sides[side ^ 1]))
      return REFUSE_KEY(reading->settings, member_key(key->name, side_name(side)).text,
                        "the %s side is periodic, so this one must be too", side_name(side ^ 1));
  }
  return OK;
}

static void write_stretch(YamlWriter *out, const char *name, const Stretch *stretch) {
  if (!stretch->kind->key) {
    write_text(out, name, stretch->kind->name);
    return;
  }
  open_group(out, name);
  write_text(out, "kind", stretch->kind->name);
  write_value(out, stretch->kind->key, stretch->values[0]);
  close_group(out);
}

static void write_boundary(YamlWriter *out, const Case *c, const Key *key,
                           UNUSED const void *field) {
  open_group(out, key->name);
  for (Side side = 0; side < SIDE_COUNT; side++)
    FOR_STRETCHES (stretch, c->sides[side]) write_stretch(out, side_name(side), stretch);
  close_group(out);
}

static const Key STRETCH_MEMBERS[] = {
    {"kind", &NAME_MEMBER, .help = "for a kind that takes a value"},
    {"VALUE", &VALUE_IN_TIME_MEMBER, .help = "that value, in t, under the key `value`"},
    {0}};
static const KeyType SIDE_MEMBER = {"KIND", SCALAR | MAPPING, .members = STRETCH_MEMBERS};
static const Key SIDES[] = {{"SIDE", &SIDE_MEMBER, .help = "west, east, south or north"}, {0}};

const KeyType BOUNDARY_KEY = {"KIND",        SCALAR | MAPPING, false,
                              read_boundary, write_boundary,   SIDES};
