// Dates and times of day, in the Gregorian calendar and without leap seconds.
#pragma once

#include <stdbool.h>

typedef struct {
  double seconds; // since 1970-01-01 00:00 on the date's own clock
  bool has_zone;
  int zone; // seconds east of Greenwich
} Date;

// How a date with its year last orders the other two numbers. A date that names its month, or
// starts with its year, is read in either order.
typedef enum { DAY_FIRST, MONTH_FIRST } DateOrder;

// Whether all of `text` is a date, with or without a time of day and a zone: 2024-05-06T00:10Z,
// 06.05.2024 00:10, 5/6/2024 12:10 AM EST, 06May2024 00:10:00.
bool date_parse(const char *text, DateOrder order, Date *date);

// The same, for a date that starts with its year, as in ISO 8601.
bool date_parse_iso(const char *text, Date *date);

// Whether all of `text` is a zone: Z, UTC, +02:00, UTC-5, or a common abbreviation.
bool zone_parse(const char *text, int *zone);

// The seconds from `start` to `date`. Unless both have a zone, they are read on the same clock.
double seconds_since(Date start, Date date);

typedef struct {
  char text[64];
} DateText;

// ISO 8601: 2024-05-06T00:10:00+02:00.
DateText date_format(Date date);
