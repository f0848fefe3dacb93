// Settings as JSON, for programs that have no reader of YAML.
#include <string.h>

#include "case/settings.h"
#include "common/escape.h"

static Status print_list(Settings *settings, const Setting *list, FILE *out) {
  const bool has_pairs = list->shape == PAIRS;
  fputs(has_pairs ? "[[" : "[", out);
  for (const char *rest = list->text;; rest += 1 + strspn(rest + 1, " ")) {
    const char *item;
    const int length = item_length(rest, has_pairs ? ",;" : ",");
    TRY(settings_keep(settings, &item, "%.*s", length, rest));
    print_json(out, item);
    rest += length;
    if (!*rest) break;
    fputs(*rest == ';' ? "], [" : ", ", out);
  }
  fputs(has_pairs ? "]]" : "]", out);
  return OK;
}

Status settings_print_json(Settings *settings, FILE *out) {
  const char *before = "";
  fputc('{', out);
  for (const Setting *setting = settings->items; setting < settings->end; setting++) {
    if (!has_value(setting)) continue;
    fprintf(out, "%s\n  ", before);
    before = ",";
    print_json(out, setting->key);
    fputs(": ", out);
    if (setting->shape == SCALAR)
      print_json(out, setting->text);
    else
      TRY(print_list(settings, setting, out));
  }
  fputs("\n}\n", out);
  return OK;
}
