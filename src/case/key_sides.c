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
  for (const SideKind *const *row = c->module->tables.sides; *row; row++)
    if (same_name(name, (*row)->name))
      return REFUSE(reading->settings, setting, "a side of the kind %s needs the key %s", name,
                    (*row)->needs);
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

static Status read_values(const Reading *reading, const char *group, Stretch *stretch) {
  const SideKind *kind = stretch->kind;
  if (!kind->key) return OK;
  const KeyText key = member_key(group, kind->key);
  if (kind->gives_primitives) {
    const Setting *lone = settings_find(reading->settings, key.text);
    if (!lone) lone = settings_member(reading->settings, key.text, "file");
    if (lone)
      return REFUSE(reading->settings, lone, "a state names its fields: {%s: FORMULA, ...}",
                    reading->c->equation->primitives[0]);
    Primitives state = {0};
    TRY(read_state(reading, key.text, "xyt", &state));
    memcpy(stretch->values, state.of, sizeof state.of);
    stretch->is_level = state.is_level;
    return require_state(reading, key.text, &state);
  }
  TRY(read_value(reading, group, kind->key, kind->is_total ? "t" : "xyt", &stretch->values[0]));
  return stretch->values[0]
             ? OK
             : REFUSE_KEY(reading->settings, key.text, "missing: a formula, or {file: TABLE}");
}

static Status read_ends(const Reading *reading, const char *group, Stretch *stretch) {
  const Setting *from = settings_member(reading->settings, group, "from"),
                *to = settings_member(reading->settings, group, "to");
  if ((from || to) && reading->c->mesh.dim == 1)
    return REFUSE(reading->settings, from ? from : to,
                  "a side has no length, as the domain has no y");
  if (from) TRY(read_number(reading, from, &stretch->from));
  if (to) TRY(read_number(reading, to, &stretch->to));
  return OK;
}

static Status read_stretch(const Reading *reading, const char *group, bool is_item,
                           Stretch *stretch) {
  Settings *settings = reading->settings;
  *stretch = (Stretch){.from = -INFINITY, .to = INFINITY};
  TRY(settings_keep(settings, &stretch->key, "%s", group));
  TRY(settings_exclude(settings, group, member_key(group, "kind").text));
  const Setting *named = settings_member(settings, group, "kind");
  if (!named) named = settings_find(settings, group);
  if (!named && !is_item) named = settings_find(settings, "boundary");
  if (!named)
    return REFUSE_KEY(settings, is_item ? member_key(group, "kind").text : group,
                      "missing: a kind, such as periodic, outflow or wall");
  TRY(read_kind(reading, named, &stretch->kind));
  TRY(refuse_other_values(reading, group, named, stretch->kind));
  TRY(read_ends(reading, group, stretch));
  if (stretch->kind->is_periodic && (is_item || isfinite(stretch->from) || isfinite(stretch->to)))
    return REFUSE(settings, named, "only a whole side can be periodic, and no stretch of one");
  return read_values(reading, group, stretch);
}

// The N of a key at or under "list.N"; 0 for any other.
static int item_number(const char *key, const char *list) {
  if (!key_is_in(key, list) || !key[strlen(list)]) return 0;
  const long number = strtol(key + strlen(list) + 1, NULL, 10);
  return number > MAX_SETTINGS ? MAX_SETTINGS : (int)number;
}

// The number of the last item of a list; 0 if the key is none.
static int count_items(const Settings *settings, const char *list) {
  int count = 0;
  for (const Setting *setting = settings->items; setting < settings->end; setting++)
    if (setting->shape != NOTHING) count = max_int(count, item_number(setting->key, list));
  return count;
}

static Status read_side(const Reading *reading, const char *group, Side side) {
  Settings *settings = reading->settings;
  Stretches *list = &reading->c->sides[side];
  if ((int)side >= 2 * reading->c->mesh.dim) {
    const Setting *setting = settings_under(settings, group);
    if (!setting) return OK;
    return REFUSE(settings, setting, "there is no such side, as the domain has no y");
  }
  const int items = count_items(settings, group);
  for (const Setting *setting = settings->items; items && setting < settings->end; setting++)
    if (has_value(setting) && key_is_in(setting->key, group) && !item_number(setting->key, group))
      return REFUSE(settings, setting,
                    "this side is a list: name a stretch, as in %s.1.kind, or replace the side",
                    group);
  list->count = max_int(items, 1);
  TRY(SETTINGS_ALLOCATE(settings, list->stretches, list->count));
  for (int n = 0; n < list->count; n++)
    TRY(read_stretch(reading, items ? item_key(group, n).text : group, items, &list->stretches[n]));
  return OK;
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

void complete_stretches(const Case *c) {
  for (Side side = 0; side < SIDE_COUNT; side++)
    for (int n = 0; n < c->sides[side].count; n++) {
      Stretch *stretch = &c->sides[side].stretches[n];
      if (stretch->kind->sample) stretch->is_level = c->exact.is_level;
      if (stretch->kind->reads)
        stretch->values[1] = CASE_GET(const Value *, c, stretch->kind->reads);
    }
}

static void write_stretch(YamlWriter *out, const Case *c, const Stretch *stretch) {
  const SideKind *kind = stretch->kind;
  write_text(out, "kind", kind->name);
  if (isfinite(stretch->from)) write_number(out, "from", stretch->from);
  if (isfinite(stretch->to)) write_number(out, "to", stretch->to);
  Primitives state = {.is_level = stretch->is_level};
  memcpy(state.of, stretch->values, sizeof state.of);
  if (kind->key && kind->gives_primitives) write_state(out, c, kind->key, &state, true);
  if (kind->key && !kind->gives_primitives) write_value(out, kind->key, stretch->values[0]);
}

static void write_side(YamlWriter *out, const Case *c, Side side) {
  const Stretch *first = c->sides[side].stretches;
  const bool is_list = c->sides[side].count > 1;
  if (!is_list && !first->kind->key && !isfinite(first->from) && !isfinite(first->to)) {
    write_text(out, side_name(side), first->kind->name);
    return;
  }
  open_group(out, side_name(side));
  FOR_STRETCHES (stretch, c->sides[side]) {
    if (is_list) open_item(out);
    write_stretch(out, c, stretch);
    if (is_list) close_group(out);
  }
  close_group(out);
}

static void write_boundary(YamlWriter *out, const Case *c, const Key *key,
                           UNUSED const void *field) {
  open_group(out, key->name);
  for (int side = 0; side < 2 * c->mesh.dim; side++) write_side(out, c, side);
  close_group(out);
}

// clang-format off
#define STRETCH_ROWS \
  {"kind", &NAME_MEMBER, .help = "for a kind that takes a value, or a part of the side"}, \
  {"from", &FORMULA_MEMBER, .help = "where along the side it starts"}, \
  {"to", &FORMULA_MEMBER, .help = "and where it ends"}, \
  {"VALUE", &VALUE_OR_STATE_MEMBER, .help = "that value, under the key `value` or `slope`"}
// clang-format on

static const Key STRETCH_MEMBERS[] = {STRETCH_ROWS, {0}};
static const KeyType STRETCH_MEMBER = {"KIND", SCALAR | MAPPING, .members = STRETCH_MEMBERS};
static const Key SIDE_MEMBERS[] = {
    STRETCH_ROWS,
    {"N", &STRETCH_MEMBER, .help = "one of a list of stretches, with the same keys"},
    {0}};
static const KeyType SIDE_MEMBER = {"KIND", SCALAR | MAPPING | LIST | ITEMS,
                                    .members = SIDE_MEMBERS};
static const Key SIDES[] = {{"SIDE", &SIDE_MEMBER, .help = "west, east, south or north"}, {0}};

const KeyType BOUNDARY_KEY = {"KIND",        SCALAR | MAPPING, false,
                              read_boundary, write_boundary,   SIDES};
