// Finding a case, and reading it on every rank.

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "case/built_in.h"
#include "case/keys.h"
#include "common/memory.h"
#include "data/text.h"
#include "data/words.h"
#include "storage/files.h"

typedef struct {
  const char *name; // a built-in name or a path, unless `given` is the text
  const char *given;
  const char *const *options;
  const Catalogue *catalogue;
  char *text;
  Surroundings surroundings;
} Source;

static const BuiltInCase *find_built_in(const char *name) {
  for (const BuiltInCase *known = BUILT_IN_CASES; known->name; known++)
    if (same_name(name, known->name)) return known;
  return NULL;
}

static Source source_named(const char *name, const char *const *options,
                           const Catalogue *catalogue) {
  const BuiltInCase *built_in = find_built_in(name);
  if (built_in) return (Source){built_in->name, built_in->text, options, .catalogue = catalogue};
  return (Source){name, NULL, options, .catalogue = catalogue};
}

static Status refuse_unknown_case(const char *name) {
  Suggestion nearest = {.unknown = name};
  for (const BuiltInCase *known = BUILT_IN_CASES; known->name; known++)
    suggest(&nearest, known->name);
  return FAIL(BAD_INPUT, "'%s' is neither a file nor a built-in case%s", name,
              *nearest.hint ? nearest.hint : "; 'kinflux cases' lists those");
}

static Status find_folder(const char *folder, char absolute[PATH_MAX]) {
  if (realpath(folder, absolute)) return OK;
  return FAIL(BAD_INPUT, "cannot find the folder '%s': %s", folder, strerror(errno));
}

static Status load_text(Source *source) {
  const char *name = source->name;
  TRY(find_folder(".", source->surroundings.working_folder));
  if (source->given) return text_decode(name, source->given, MAX_CASE_SIZE, &source->text);
  if (access(name, F_OK) != 0 && errno == ENOENT) return refuse_unknown_case(name);
  TRY(text_read(name, MAX_CASE_SIZE, &source->text));
  return find_folder(path_folder(name).text, source->surroundings.case_folder);
}

static Status resolve(Source *source, bool opens_files, Case *c) {
  if (opens_files) TRY(load_text(source));
  Reading reading = {c, .surroundings = &source->surroundings, .opens_files = opens_files};
  return case_resolve(&reading, source->name, source->text, source->options, source->catalogue);
}

static Status share_source(MPI_Comm comm, Source *source) {
  int size = source->text ? (int)strlen(source->text) + 1 : 0;
  TRY_MPI(MPI_Bcast(&size, 1, MPI_INT, 0, comm));
  TRY(agree(comm, source->text ? OK : ALLOCATE(source->text, size)));
  TRY_MPI(MPI_Bcast(source->text, size, MPI_CHAR, 0, comm));
  TRY_MPI(MPI_Bcast(&source->surroundings, sizeof source->surroundings, MPI_BYTE, 0, comm));
  return OK;
}

static Status read_tables(MPI_Comm comm, const Case *c) {
  for (Value *value = c->values; value; value = value->next)
    if (value_load(comm, value, c->start, c->t_end) != OK)
      return case_refuse(c, member_key(value->key, "file").text, "%s", failure_message());
  return OK;
}

// Rank 0 goes first and alone, so that no collective call lies among the checks that may fail.
static Status read_on_all_ranks(MPI_Comm comm, Source *source, Case *c) {
  TRY(ON_FIRST_RANK(comm, resolve(source, true, c)));
  TRY(share_source(comm, source));
  TRY(agree(comm, rank_of(comm) == 0 ? OK : resolve(source, false, c)));
  return read_tables(comm, c);
}

static Status read_source(MPI_Comm comm, Source source, Case *c) {
  *c = (Case){0};
  Status status = read_on_all_ranks(comm, &source, c);
  free(source.text);
  return status;
}

Status case_read(MPI_Comm comm, const char *source, const char *const *options,
                 const Catalogue *catalogue, Case *c) {
  return read_source(comm, source_named(source, options, catalogue), c);
}

Status case_from_text(MPI_Comm comm, const char *name, const char *text, const char *const *options,
                      const Catalogue *catalogue, Case *c) {
  return read_source(comm, (Source){name, text, options, .catalogue = catalogue}, c);
}

Status case_show(const char *source, const char *const *options, const Catalogue *catalogue,
                 char **text) {
  *text = NULL;
  Source named = source_named(source, options, catalogue);
  if (named.given && (!options || !*options))
    return text_decode(named.name, named.given, MAX_CASE_SIZE, text);
  Case c = {0};
  Status status = resolve(&named, true, &c);
  if (status == OK) status = case_to_yaml(&c, text);
  case_free(&c);
  free(named.text);
  return status;
}

void case_print_built_in(void) {
  int width = 0;
  for (const BuiltInCase *known = BUILT_IN_CASES; known->name; known++)
    width = max_int(width, (int)strlen(known->name));
  for (const BuiltInCase *known = BUILT_IN_CASES; known->name; known++) {
    const char *summary = known->text[0] == '#' ? known->text + strspn(known->text, "# ") : "";
    printf("%-*s  %.*s\n", width, known->name, (int)strcspn(summary, "\r\n"), summary);
  }
}
