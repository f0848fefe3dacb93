#include "case/yaml_writer.h"

#include "data/number.h"
#include "data/text.h"
#include "data/words.h"

static bool needs_quotes(const char *text) {
  for (const char *c = text; *c; c++)
    if (!is_name_character(*c) && *c != '-') return true;
  return !is_letter(*text) || word_index("true false yes no on off null none", text) >= 0;
}

// Control characters, YAML's other line breaks, and what reading a file would change.
static bool needs_escape(int c) {
  return c < ' ' || (c >= 0x7F && c < 0xA0) || c == 0x2028 || c == 0x2029 ||
         (c >= UNREADABLE && c <= 0xFFFF) || plain_character(c) != c;
}

static void put_text(FILE *stream, const char *text) {
  const char *quote = needs_quotes(text) ? "\"" : "";
  fputs(quote, stream);
  for (int length; *text; text += length) {
    int c = utf8_character(text, &length);
    if (needs_escape(c))
      fprintf(stream, "\\u%04X", (unsigned)c);
    else
      fprintf(stream, "%s%.*s", c == '"' || c == '\\' ? "\\" : "", length, text);
  }
  fputs(quote, stream);
}

static void put_key(YamlWriter *out, const char *name, const char *after) {
  fprintf(out->stream, "%*s", 2 * out->depth, out->starts_item ? "- " : "");
  out->starts_item = false;
  put_text(out->stream, name);
  fputs(after, out->stream);
}

void open_group(YamlWriter *out, const char *name) {
  put_key(out, name, ":\n");
  out->depth++;
}

void open_item(YamlWriter *out) {
  out->starts_item = true;
  out->depth++;
}

void close_group(YamlWriter *out) { out->depth--; }

void write_literal(YamlWriter *out, const char *name, const char *yaml) {
  put_key(out, name, ": ");
  fprintf(out->stream, "%s\n", yaml);
}

void write_text(YamlWriter *out, const char *name, const char *text) {
  put_key(out, name, ": ");
  put_text(out->stream, text);
  fputc('\n', out->stream);
}

void write_number(YamlWriter *out, const char *name, double value) {
  write_list(out, name, &value, 1);
}

void write_list(YamlWriter *out, const char *name, const double *values, int count) {
  put_key(out, name, count > 1 ? ": [" : ": ");
  for (int i = 0; i < count; i++)
    fprintf(out->stream, "%s%s", i ? ", " : "", number_format(values[i]).text);
  fputs(count > 1 ? "]\n" : "\n", out->stream);
}

void write_pairs(YamlWriter *out, const char *name, const double (*pairs)[2], int count) {
  put_key(out, name, ": [");
  for (int n = 0; n < count; n++)
    fprintf(out->stream, "%s[%s, %s]", n ? ", " : "", number_format(pairs[n][0]).text,
            number_format(pairs[n][1]).text);
  fputs("]\n", out->stream);
}
