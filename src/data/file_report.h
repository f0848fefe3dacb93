// What a reader understood of a file, and what it doubts, in words for the user.
#pragma once

#include "common/status.h"

enum { REPORT_LINE = 768, MAX_DOUBTS = 6 };

typedef struct {
  char understood[REPORT_LINE];
  int doubt_count;
  char doubts[MAX_DOUBTS][REPORT_LINE]; // each becomes a notice
} FileReport;

// Adds to the line of what was understood.
void report_append(FileReport *report, const char *format, ...) PRINTF_LIKE(2);

// Adds a doubt, unless the report has it already, or is full.
void report_doubt(FileReport *report, const char *format, ...) PRINTF_LIKE(2);
