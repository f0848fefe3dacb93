// Notices: what a user should know of a run that goes on all the same. The program prints each
// once, and keeps it for summary.json. A host program takes them when it likes.
#pragma once

#include "common/status.h"

// From now on this process prints and keeps its notices. For rank 0 of the program.
void notices_enable(void);

// From now on it keeps them without printing, for output that a program is to read.
void notices_hold(void);

// Only those given on rank 0 are seen. Write whole sentences, with the cause and the cure.
void notice(const char *format, ...) PRINTF_LIKE(1);

// Prints a line of plain information as a notice is printed, but does not keep it.
void inform(const char *format, ...) PRINTF_LIKE(1);

// Those so far, each ended by a new line.
const char *notices(void);
const char *information(void);

// The notices so far, which are then forgotten.
const char *notices_take(void);

// Keeps such a list from an earlier job of the run, without printing it again.
void notices_restore(const char *list);
