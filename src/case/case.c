#include <assert.h>

#include "case/module.h"

void case_free(Case *c) {
  for (Value *value = c->values; value; value = value->next) value_free(value);
  settings_destroy(c->settings);
  *c = (Case){0};
}

const void *case_member(const Case *c, const char *key) {
  static const max_align_t zero;
  for (const Key *row = c->module->keys; row->name; row++)
    if (!strcmp(row->name, key)) return (const char *)c + row->offset;
  assert(key_of_group(c->catalogue->any.keys, key) && "no equation has this key");
  return &zero;
}

Status case_refuse(const Case *c, const char *key, const char *format, ...) {
  char cause[MESSAGE_SIZE];
  FORMAT_ARGUMENTS(cause, format);
  return REFUSE_KEY(c->settings, key, "%s", cause);
}
