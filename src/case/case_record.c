// The resolved case as it is stored with results, and the comparison with a stored one.
#include <string.h>

#include "case/module.h"
#include "common/memory.h"
#include "data/text.h"
#include "data/words.h"

Status case_to_yaml(const Case *c, char **yaml) {
  size_t size;
  *yaml = NULL;
  YamlWriter out = {.stream = open_memstream(yaml, &size)};
  for (const Key *key = c->module->keys; out.stream && key->name; key++)
    if (key->type->write && key->role != UNRECORDED &&
        !(c->unused_keys && word_index(c->unused_keys, key->name) >= 0))
      key->type->write(&out, c, key, (const char *)c + key->offset);
  if (close_memory_stream(out.stream) == OK) return OK;
  free(*yaml);
  *yaml = NULL;
  return BAD_INPUT;
}

// Written and read back, a case has every default set and one spelling for each value.
static Status flatten(const Case *c, Settings **settings) {
  char *yaml;
  TRY(settings_create("the resolved case", settings));
  TRY(case_to_yaml(c, &yaml));
  Status status = settings_add_yaml(*settings, yaml, NULL);
  free(yaml);
  return status != OK ? status : keys_recognise(*settings, c);
}

static bool same_but_for_spaces(const char *a, const char *b) {
  for (;; a++, b++) {
    while (is_space(*a)) a++;
    while (is_space(*b)) b++;
    if (*a != *b || !*a) return *a == *b;
  }
}

static bool same_value(const Setting *a, const Setting *b) {
  if (a->row->type == &FILE_MEMBER) return !strcmp(base_name(a->text), base_name(b->text));
  if (a->row->type == &NAME_MEMBER) return !strcmp(a->text, b->text);
  return same_but_for_spaces(a->text, b->text);
}

static Status refuse_difference(const Case *c, const char *key, const char *here,
                                const char *stored) {
  return case_refuse(c, key, "%.500s here, but %.500s in the stored case", here, stored);
}

// What a case has for a key that it gives no value of its own.
static const char *in_place_of(const Settings *settings, const char *key) {
  for (const Setting *setting = settings->items; setting < settings->end; setting++)
    if (has_value(setting) && (key_is_in(setting->key, key) || key_is_in(key, setting->key)))
      return setting->text;
  return "none";
}

static Status compare_group(const Case *c, const Key *group, Settings *const both[2]) {
  for (int side = 0; side < 2; side++)
    for (const Setting *one = both[side]->items; one < both[side]->end; one++) {
      if (!has_value(one) || !one->row || !key_is_in(one->key, group->name)) continue;
      const Setting *other = settings_find(both[!side], one->key);
      if (other && same_value(one, other)) continue;
      const char *texts[] = {one->text, other ? other->text : in_place_of(both[!side], one->key)};
      return refuse_difference(c, one->key, texts[side], texts[!side]);
    }
  return OK;
}

// Of a group that has the same members in both.
static Status compare_order(const Case *c, const Key *group, Settings *const both[2]) {
  const Setting *here = settings_under(both[0], group->name),
                *stored = settings_under(both[1], group->name);
  for (int n = 0; here && here + n < both[0]->end && key_is_in(here[n].key, group->name); n++)
    if (strcmp(here[n].key, stored[n].key) != 0)
      return case_refuse(c, group->name, "number %d is %s here, but %s in the stored case", n + 1,
                         strchr(here[n].key, '.') + 1, strchr(stored[n].key, '.') + 1);
  return OK;
}

static bool a_side_needs(const Case *c, const char *key) {
  bool needs = false;
  for (Side side = 0; side < SIDE_COUNT; side++)
    FOR_STRETCHES (stretch, c->sides[side])
      needs |= stretch->kind->needs && !strcmp(stretch->kind->needs, key);
  return needs;
}

static Status compare(const Case *c, const Case *stored, Comparison comparison, Settings *both[2]) {
  TRY(flatten(c, &both[0]));
  TRY(flatten(stored, &both[1]));
  for (const Key *key = c->module->keys; key->name; key++)
    if (key->role <= (Role)comparison || a_side_needs(c, key->name)) {
      TRY(compare_group(c, key, both));
      if (key->is_ordered) TRY(compare_order(c, key, both));
    }
  return OK;
}

static Status read_stored(const Case *c, const char *yaml, Case *stored) {
  Surroundings nowhere = {0};
  Reading reading = {stored, .surroundings = &nowhere};
  Status status = case_resolve(&reading, "the stored case", yaml, NULL, c->catalogue);
  if (stored->module == c->module || !stored->settings) return status;
  const Setting *equation = settings_find(stored->settings, "equation");
  if (!equation || same_name(equation->text, c->equation->name)) return status;
  return refuse_difference(c, "equation", c->equation->name, equation->text);
}

Status case_compare(const Case *c, const char *stored_yaml, Comparison comparison) {
  Case stored = {0};
  Settings *both[2] = {NULL, NULL};
  Status status = read_stored(c, stored_yaml, &stored);
  if (status == OK) status = compare(c, &stored, comparison, both);
  settings_destroy(both[0]);
  settings_destroy(both[1]);
  case_free(&stored);
  return status;
}
