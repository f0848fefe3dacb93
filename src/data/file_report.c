#include "data/file_report.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void report_append(FileReport *report, const char *format, ...) {
  size_t used = strlen(report->understood);
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(report->understood + used, REPORT_LINE - used, format, arguments);
  va_end(arguments);
}

void report_doubt(FileReport *report, const char *format, ...) {
  if (report->doubt_count == MAX_DOUBTS) return;
  char *doubt = report->doubts[report->doubt_count];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(doubt, REPORT_LINE, format, arguments);
  va_end(arguments);
  for (int n = 0; n < report->doubt_count; n++)
    if (!strcmp(report->doubts[n], doubt)) return;
  report->doubt_count++;
}
