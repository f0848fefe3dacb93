// From text to a Case, on one rank: flatten, merge, check, then read key by key.
#include <string.h>

#include "case/module.h"
#include "case/reading.h"
#include "data/words.h"
#include "storage/files.h"

// Keys are not recognised yet, since that takes the equation. An option comes last, and wins.
static Status read_equation(Reading *reading) {
  const Settings *settings = reading->settings;
  const Setting *given = NULL;
  for (const Setting *setting = settings->items; setting < settings->end; setting++)
    if (same_name(setting->key, "equation")) given = setting;
  if (!given || given->shape != SCALAR) return OK;
  char text[NAME_SIZE], names[MESSAGE_SIZE / 2] = "";
  snprintf(text, sizeof text, "%s", given->text);
  Suggestion nearest = {.unknown = trim(text)};
  for (const Module *module = reading->c->catalogue->modules; module->equation; module++) {
    if (same_name(nearest.unknown, module->equation->name)) {
      reading->c->module = module;
      reading->c->equation = module->equation;
      return OK;
    }
    suggest(&nearest, module->equation->name);
    append_word(names, sizeof names, module->equation->name);
  }
  return REFUSE(settings, given, "'%s' is not one of %s%s", nearest.unknown, names, nearest.hint);
}

static Status read_keys(Reading *reading) {
  for (const Key *key = reading->c->module->keys; key->name; key++) {
    if (key->required && !settings_find(reading->settings, key->name))
      return REFUSE_KEY(reading->settings, key->name, "missing");
    if (key->type->read) TRY(key->type->read(reading, key, (char *)reading->c + key->offset));
  }
  complete_stretches(reading->c);
  if (reading->c->overwrite && reading->c->resume)
    return REFUSE_KEY(reading->settings, "overwrite", "give either this or resume, not both");
  return OK;
}

Status case_resolve(Reading *reading, const char *name, const char *text,
                    const char *const *options, const Catalogue *catalogue) {
  Case *c = reading->c;
  c->catalogue = catalogue;
  c->module = &catalogue->any;
  TRY(settings_create(name, &c->settings));
  Settings *settings = reading->settings = c->settings;
  const char *base = base_name(name);
  TRY(settings_keep(settings, &c->name, "%.*s", (int)(path_extension(base) - base), base));
  TRY(settings_add_yaml(settings, text, NULL));
  TRY(settings_add_options(settings, catalogue->any.keys, options));
  TRY(read_equation(reading));
  TRY(keys_recognise(settings, c));
  TRY(settings_merge(settings));
  TRY(keys_check(settings, c));
  return read_keys(reading);
}
