// The output folder: its names, its lock, and what counts as a run in it. For rank 0 alone.
#pragma once

#include "case/module.h"
#include "storage/files.h"

#define CASE_FILE "case.yaml"
#define SUMMARY_FILE "summary.json"
#define INDEX_FILE "solution.xmf"
#define CHECKPOINT_FILE "checkpoint.h5"
#define PREVIOUS_CHECKPOINT_FILE "checkpoint_previous.h5"
#define LAST_GOOD_FILE "last_good.h5"
#define FRAME_FILE "frame_%05d.h5"

Path frame_path(const char *folder, int frame);
Path log_name(const Recorder *recorder);

// Makes the folder and locks it. The lock ends with the process, however that ends.
Status folder_lock(const char *folder, int *lock);
void folder_unlock(int lock);

bool folder_holds_run(const Case *c);

// The first line of a case that kinflux wrote, by which it is told from a user's own case.yaml.
#define CASE_HEADING "# Resolved by kinflux\n"
bool folder_holds_users_case(const char *folder);

// Whether `path` is one of the files that folder_remove_run would remove.
bool folder_run_includes(const Case *c, const char *path);

// Both leave alone any file that kinflux would not have written.
Status folder_remove_run(const Case *c);
// Removes what a run wrote after its first `frames` frames, but for checkpoints and CSV rows.
Status folder_roll_back(const Case *c, int frames);
