#include "cli/surroundings.h"

#include <petscsys.h>

#include "cli/arguments.h"
#include "common/notice.h"
#include "data/words.h"
#include "grid/petsc_session.h"
#include "output/folder.h"
#include "solver/stepper.h"

static bool is_in_run_folder(const char *source, Path *folder) {
  if (strcmp(base_name(source), CASE_FILE) != 0) return false;
  return realpath(path_folder(source).text, folder->text) &&
         !folder_holds_users_case(folder->text) &&
         (file_exists(frame_path(folder->text, 0).text) ||
          file_exists(path_in(folder->text, CHECKPOINT_FILE).text));
}

Status take_output_from_case_file(Case *c, const char *source) {
  const Setting *output = settings_find(c->settings, "output");
  if (!c->resume || (output && is_option(output))) return OK;
  Path folder = {""};
  if (rank_of(MPI_COMM_WORLD) == 0 && !is_in_run_folder(source, &folder)) *folder.text = '\0';
  TRY_MPI(MPI_Bcast(&folder, sizeof folder, MPI_BYTE, 0, MPI_COMM_WORLD));
  return *folder.text
             ? agree(MPI_COMM_WORLD, settings_keep(c->settings, &c->output, "%s", folder.text))
             : OK;
}

// `found` holds the words "-name value ...".
static Status add_ts_options(Case *c, const char *found) {
  const char **own = (const char **)case_member(c, "ts_options");
  const bool acts = strcmp(c->catalogue->steppers[c->time_scheme]->feature.name, "petsc") == 0;
  bool is_taken = false;
  for (char word[NAME_SIZE]; next_word(&found, word);) {
    if (word[0] == '-' && is_letter(word[1])) {
      is_taken = acts && is_for_time_scheme(word) && word_index(*own, word) < 0;
      if (!acts && after_name(word, "-ts_"))
        notice("`%s` acts only with -time_scheme petsc.", word);
    }
    if (is_taken)
      TRY(settings_keep(c->settings, own, "%s%s%s", *own ? *own : "", *own ? " " : "", word));
  }
  if (*own && !acts) notice("`%s` acts only with -time_scheme petsc.", *own);
  return OK;
}

Status take_ts_options_from_petsc(Case *c) {
  char *found = NULL;
  TRY_PETSC(PetscOptionsGetAll(NULL, &found));
  Status status = add_ts_options(c, found);
  TRY_PETSC(PetscFree(found));
  return status;
}
