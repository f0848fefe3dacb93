// YAML, flattened into settings.
#include <string.h>
#include <yaml.h>

#include "case/settings.h"
#include "common/memory.h"
#include "data/words.h"

enum { MAX_NESTING = 8, MAX_ALIASES = 200, MAX_LIST_ITEMS = 200 };

typedef struct {
  Settings *settings;
  const char *yaml, *option;
  yaml_document_t document;
} Source;

static int line_of(const Source *source, yaml_mark_t mark) {
  return source->option ? 0 : (int)mark.line + 1;
}

static Status refuse_at(const Source *source, yaml_mark_t mark, const char *cause,
                        const char *hint) {
  if (source->option) return FAIL(BAD_INPUT, "option -%s: %s%s", source->option, cause, hint);
  return FAIL(BAD_INPUT, "%s:%d: %s%s", source->settings->source, line_of(source, mark), cause,
              hint);
}

static const char *hint_for_line(const char *yaml, size_t line) {
  for (; line > 0 && strchr(yaml, '\n'); line--) yaml = strchr(yaml, '\n') + 1;
  size_t length = strcspn(yaml, "#\n");
  const char *colon = memchr(yaml, ':', length);
  if (*yaml == '`') return "; remove the line of backquotes";
  if (memchr(yaml, '?', length)) return "; put a formula with '? :' in quotes";
  if (memchr(yaml, '\t', strspn(yaml, " \t"))) return "; indent with spaces, not tabs";
  if (memchr(yaml, '\\', length)) return "; write paths with '/'";
  if (colon ? !is_space(colon[1]) : memchr(yaml, '=', length) != NULL)
    return "; write 'key: value', with a space after the colon";
  return "";
}

static Status refuse_syntax(const Source *source, const yaml_parser_t *parser) {
  yaml_mark_t mark = parser->problem_mark;
  if (parser->error == YAML_READER_ERROR) // which has only an offset
    for (size_t i = 0; i < parser->problem_offset && source->yaml[i]; i++)
      mark.line += source->yaml[i] == '\n';
  const char *hint = hint_for_line(source->yaml, mark.line);
  char cause[256], context[128] = "";
  if (parser->context && parser->context_mark.line != mark.line && !source->option) {
    snprintf(context, sizeof context, " %s from line %zu", parser->context,
             parser->context_mark.line + 1);
    if (!*hint) hint = hint_for_line(source->yaml, parser->context_mark.line);
  }
  snprintf(cause, sizeof cause, "not valid YAML: %s%s",
           parser->problem ? parser->problem : "out of memory", context);
  return refuse_at(source, mark, cause, hint);
}

static Status refuse_excess(const Source *source, yaml_mark_t mark, int limit, const char *what) {
  char cause[64];
  snprintf(cause, sizeof cause, "a case may have %d ", limit);
  return refuse_at(source, mark, cause, what);
}

static bool has_anchor(const yaml_event_t *event) {
  return event->type == YAML_ALIAS_EVENT ||
         (event->type == YAML_SCALAR_EVENT && event->data.scalar.anchor) ||
         (event->type == YAML_SEQUENCE_START_EVENT && event->data.sequence_start.anchor) ||
         (event->type == YAML_MAPPING_START_EVENT && event->data.mapping_start.anchor);
}

// YAML takes the ! of `! (x > 1)` or `!a` for a tag, and drops it.
// Its own tags, such as !!str, pass.
static bool has_foreign_tag(const yaml_event_t *event) {
  const char *tag = event->type == YAML_SCALAR_EVENT ? (const char *)event->data.scalar.tag : NULL;
  return tag && !after_name(tag, "tag:yaml.org,");
}

// A pass of its own, since libyaml's time to load grows with the square of depth and of anchors.
static Status check_limits(Source *source, yaml_parser_t *parser) {
  for (int depth = 0, aliases = 0, documents = 0;;) {
    yaml_event_t event;
    if (!yaml_parser_parse(parser, &event)) return refuse_syntax(source, parser);
    yaml_event_type_t type = event.type;
    yaml_mark_t mark = event.start_mark;
    bool opens = type == YAML_MAPPING_START_EVENT || type == YAML_SEQUENCE_START_EVENT;
    bool has_content = opens || (type == YAML_SCALAR_EVENT && event.data.scalar.length > 0);
    depth += opens - (type == YAML_MAPPING_END_EVENT || type == YAML_SEQUENCE_END_EVENT);
    aliases += has_anchor(&event);
    documents += type == YAML_DOCUMENT_START_EVENT;
    bool is_tagged = has_foreign_tag(&event);
    yaml_event_delete(&event);
    if (is_tagged)
      return refuse_at(source, mark, "YAML drops a '!' at the start of a value",
                       ": write the opposite comparison, or (...) == 0");
    if (type == YAML_STREAM_END_EVENT) return OK;
    if (depth > MAX_NESTING) return refuse_excess(source, mark, MAX_NESTING, "levels of nesting");
    if (aliases > MAX_ALIASES)
      return refuse_excess(source, mark, MAX_ALIASES, "anchors and aliases");
    if (documents > 1 && has_content)
      return refuse_at(source, mark, "a second document starts here", ": remove the '---'");
  }
}

// NULL for a list or a mapping, and for text with a NUL in it.
static const char *scalar_text(const yaml_node_t *node) {
  if (node->type != YAML_SCALAR_NODE) return NULL;
  const char *text = (const char *)node->data.scalar.value;
  return strlen(text) == node->data.scalar.length ? text : NULL;
}

static Status add_node(Source *source, const yaml_node_t *node, Setting setting, int depth);

static int length_of(const yaml_node_t *list) {
  return (int)(list->data.sequence.items.top - list->data.sequence.items.start);
}

static const yaml_node_t *item_of(Source *source, const yaml_node_t *list, int n) {
  return yaml_document_get_node(&source->document, list->data.sequence.items.start[n]);
}

static bool holds_scalars(Source *source, const yaml_node_t *node) {
  bool holds = node->type == YAML_SEQUENCE_NODE && length_of(node) <= MAX_LIST_ITEMS;
  for (int n = 0; holds && n < length_of(node); n++) holds = scalar_text(item_of(source, node, n));
  return holds;
}

static Status append_scalars(Source *source, const yaml_node_t *list, const char *before,
                             const char **text) {
  char *joined = NULL;
  size_t size = strlen(*text) + strlen(before) + 1, used = 0;
  for (int n = 0; n < length_of(list); n++)
    size += strlen(scalar_text(item_of(source, list, n))) + 2;
  if (size > MAX_CASE_SIZE / MAX_LIST_ITEMS * 8)
    return refuse_at(source, list->start_mark, "too long a list", "");
  TRY(SETTINGS_ALLOCATE(source->settings, joined, size));
  used += snprintf(joined, size, "%s%s", *text, before);
  for (int n = 0; n < length_of(list); n++)
    used += snprintf(joined + used, size - used, "%s%s", n ? ", " : "",
                     scalar_text(item_of(source, list, n)));
  *text = joined;
  return OK;
}

static Status add_list(Source *source, const yaml_node_t *list, Setting setting, int depth) {
  const int length = length_of(list);
  if (length > MAX_LIST_ITEMS) return REFUSE(source->settings, &setting, "too long a list");
  if (depth >= MAX_NESTING)
    return refuse_excess(source, list->start_mark, MAX_NESTING, "levels of nesting");
  setting.shape = length == 0 ? NOTHING : holds_scalars(source, list) ? LIST : PAIRS;
  for (int n = 0; n < length && setting.shape == PAIRS; n++)
    if (!holds_scalars(source, item_of(source, list, n))) setting.shape = ITEMS;
  if (setting.shape == LIST) TRY(append_scalars(source, list, "", &setting.text));
  for (int n = 0; n < length && setting.shape == PAIRS; n++)
    TRY(append_scalars(source, item_of(source, list, n), n ? "; " : "", &setting.text));
  TRY(settings_add(source->settings, setting));
  for (int n = 0; n < length && setting.shape == ITEMS; n++) {
    const yaml_node_t *item = item_of(source, list, n);
    KeyText key = item_key(setting.key, n);
    TRY(add_node(source, item, (Setting){key.text, "", .line = line_of(source, item->start_mark)},
                 depth + 1));
  }
  return OK;
}

static Status add_members(Source *source, const yaml_node_t *mapping, const char *group,
                          int depth) {
  if (depth >= MAX_NESTING) // through aliases
    return refuse_excess(source, mapping->start_mark, MAX_NESTING, "levels of nesting");
  for (const yaml_node_pair_t *pair = mapping->data.mapping.pairs.start;
       pair < mapping->data.mapping.pairs.top; pair++) {
    const yaml_node_t *name = yaml_document_get_node(&source->document, pair->key);
    if (!scalar_text(name)) return refuse_at(source, name->start_mark, "a key must be a name", "");
    char key[2 * MAX_KEY_LENGTH];
    snprintf(key, sizeof key, "%s%s%s", group, depth > 0 ? "." : "", scalar_text(name));
    Setting setting = {key, "", .line = line_of(source, name->start_mark)};
    TRY(add_node(source, yaml_document_get_node(&source->document, pair->value), setting,
                 depth + 1));
  }
  return OK;
}

static Status add_node(Source *source, const yaml_node_t *node, Setting setting, int depth) {
  if (node->type == YAML_SEQUENCE_NODE) return add_list(source, node, setting, depth);
  if (node->type == YAML_MAPPING_NODE) {
    setting.shape = MAPPING;
    TRY(settings_add(source->settings, setting));
    return add_members(source, node, setting.key, depth);
  }
  setting.text = scalar_text(node);
  if (!setting.text) return REFUSE(source->settings, &setting, "the value holds a NUL character");
  bool is_none = node->data.scalar.style == YAML_PLAIN_SCALAR_STYLE &&
                 word_index("none null ~", setting.text) >= 0;
  setting.shape = is_none ? NOTHING : SCALAR;
  return settings_add(source->settings, setting);
}

static Status add_document(Source *source) {
  const yaml_node_t *root = yaml_document_get_root_node(&source->document);
  if (!root) return refuse_at(source, (yaml_mark_t){0}, "the case is empty", "");
  if (source->option) return add_node(source, root, (Setting){source->option, .text = ""}, 1);
  if (root->type != YAML_MAPPING_NODE)
    return refuse_at(source, root->start_mark, "a case is lines of 'key: value'",
                     ", with a space after the colon");
  return add_members(source, root, "", 0);
}

static Status load(Source *source, yaml_parser_t *parser) {
  if (!yaml_parser_load(parser, &source->document)) return refuse_syntax(source, parser);
  Status status = add_document(source);
  yaml_document_delete(&source->document);
  return status;
}

static Status run_pass(Source *source, Status (*pass)(Source *, yaml_parser_t *)) {
  yaml_parser_t parser;
  if (!yaml_parser_initialize(&parser)) return OUT_OF_MEMORY;
  yaml_parser_set_input_string(&parser, (const unsigned char *)source->yaml, strlen(source->yaml));
  Status status = pass(source, &parser);
  yaml_parser_delete(&parser);
  return status;
}

Status settings_add_yaml(Settings *settings, const char *yaml, const char *option) {
  Source source = {settings, yaml, .option = option};
  TRY(run_pass(&source, check_limits));
  return run_pass(&source, load);
}
