#include "cli/arguments.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "common/memory.h"
#include "data/words.h"

// What follows the dashes of an option, or NULL for a value such as -1.
static const char *option_name(const char *word) {
  if (word[0] != '-') return NULL;
  const char *name = word + 1 + (word[1] == '-');
  return isalpha((unsigned char)name[0]) ? name : NULL;
}

bool is_named(const char *word, const char *name) {
  const char *given = option_name(word);
  size_t length = strlen(name);
  return given && strncasecmp(given, name, length) == 0 && (!given[length] || given[length] == '=');
}

static bool value_follows(int argc, char **argv, int n) {
  return n + 1 < argc && !option_name(argv[n + 1]);
}

// That of the option at argv[*n]: what follows its '=', or else the next word, which it passes.
static const char *value_of(int argc, char **argv, int *n) {
  const char *equals = strchr(argv[*n], '=');
  return equals ? equals + 1 : value_follows(argc, argv, *n) ? argv[++*n] : NULL;
}

Status take_value(int argc, char **argv, int *n, const char **value) {
  if (*value) return FAIL(BAD_INPUT, "option %s is given twice", argv[*n]);
  *value = value_of(argc, argv, n);
  return *value ? OK : FAIL(BAD_INPUT, "option %s needs a value", argv[*n]);
}

static Status take_json(int argc, char **argv, int *n, bool *json) {
  const char *given = value_of(argc, argv, n);
  if (given && word_index("true false", given) < 0)
    return FAIL(BAD_INPUT, "option -json: '%s' is not true or false", given);
  *json = !given || same_name(given, "true");
  return OK;
}

// Whether a word is one of these options. A name that ends in _ stands for all that start so.
static bool is_among(const char *word, const char *names) {
  const char *given = option_name(word);
  for (char name[NAME_SIZE]; given && next_word(&names, name);) {
    size_t length = strlen(name);
    if (strncmp(given, name, length) == 0 && (name[length - 1] == '_' || !given[length]))
      return true;
  }
  return false;
}

static const char petsc_options[] =
    "log_view log_view_memory log_sync log_trace log_exclude info memory_view "
    "da_processors_x da_processors_y da_view dm_view options_ malloc_ sf_ on_error_ "
    "start_in_debugger";

// These change the result, so they become a key of the case, which is stored and compared.
bool is_for_time_scheme(const char *word) { return is_among(word, "ts_ snes_ ksp_ pc_ mat_mffd_"); }

static Status add_ts_word(Arguments *arguments, const char *word) {
  size_t used = strlen(arguments->ts_options), room = sizeof arguments->ts_options - used;
  char *end = arguments->ts_options + used;
  if (snprintf(end, room, "%s%s", used ? " " : "", word) >= (int)room)
    return FAIL(BAD_INPUT, "the options for PETSc's TS are too long");
  if (option_name(word) && strchr(end, '=')) *strchr(end, '=') = ' ';
  return OK;
}

static const char **command_option(const char *command, const char *word, CommandOptions *options) {
  bool eoc = strcasecmp(command, "eoc") == 0;
  if (eoc && is_named(word, "sizes")) return &options->sizes;
  if (eoc && is_named(word, "reference")) return &options->reference;
  return strcasecmp(command, "check") == 0 && is_named(word, "ranks") ? &options->ranks : NULL;
}

Status arguments_sort(int argc, char **argv, Arguments *arguments) {
  *arguments = (Arguments){0};
  TRY(ALLOCATE(arguments->case_words, argc));
  TRY(ALLOCATE(arguments->petsc_words, argc));
  const char **for_case = arguments->case_words;
  char **for_petsc = arguments->petsc_words;
  *for_petsc++ = argv[0];
  if (argc < 3 || option_name(argv[2]))
    return FAIL(BAD_INPUT, "%s needs a case first: a YAML file, or a name from `kinflux cases`",
                argv[1]);
  arguments->source = argv[2];
  for (int n = 3; n < argc; n++) {
    const char **value = command_option(argv[1], argv[n], &arguments->options);
    const char *equals = strchr(argv[n], '=');
    bool has_value = value_follows(argc, argv, n);
    if (value) {
      TRY(take_value(argc, argv, &n, value));
    } else if (strcasecmp(argv[1], "check") == 0 && is_named(argv[n], "json")) {
      TRY(take_json(argc, argv, &n, &arguments->options.json));
    } else if (is_among(argv[n], petsc_options)) {
      *for_petsc++ = argv[n] + (argv[n][1] == '-');
      if (has_value) *for_petsc++ = argv[++n];
    } else if (is_named(argv[n], "ts_options") && !equals && n + 1 < argc) {
      TRY(add_ts_word(arguments, argv[++n]));
    } else if (is_for_time_scheme(argv[n]) && !is_named(argv[n], "ts_options")) {
      TRY(add_ts_word(arguments, argv[n] + (argv[n][1] == '-')));
      if (has_value && !equals) TRY(add_ts_word(arguments, argv[++n]));
    } else {
      *for_case++ = argv[n];
    }
  }
  if (arguments->ts_options[0]) {
    *for_case++ = "-ts_options";
    *for_case = arguments->ts_options;
  }
  return OK;
}

void arguments_free(Arguments *arguments) {
  free(arguments->case_words);
  free(arguments->petsc_words);
}
