#include "data/date.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "common/memory.h"
#include "data/words.h"

static const char MONTHS[] = "january february march april may june july august september october "
                             "november december";

static const struct {
  const char *names;
  int hours;
} ZONES[] = {{"Z UTC GMT UT WET", 0},
             {"BST CET MEZ WEST", 1},
             {"CEST MESZ EET", 2},
             {"EEST", 3},
             {"AWST", 8},
             {"JST", 9},
             {"AEST", 10},
             {"AEDT", 11},
             {"NZST", 12},
             {"NZDT", 13},
             {"EDT", -4},
             {"EST CDT", -5},
             {"CST MDT", -6},
             {"MST PDT", -7},
             {"PST AKDT", -8},
             {"AKST", -9},
             {"HST", -10}};

// Each take_ function moves past what it reads.
static bool take_digits(const char **text, int least, int most, int *value) {
  int count = 0;
  for (*value = 0; count < most && is_digit((*text)[count]); count++)
    *value = 10 * *value + ((*text)[count] - '0');
  if (count >= least) *text += count;
  return count >= least;
}

static bool take_one_of(const char **text, const char *marks) {
  bool found = **text && strchr(marks, **text);
  *text += found;
  return found;
}

static const char *take_letters(const char **text, char word[NAME_SIZE]) {
  int length = 0;
  while (is_letter(**text) && length < NAME_SIZE - 1) word[length++] = *(*text)++;
  word[length] = '\0';
  return word;
}

static bool take_month_name(const char **text, int *month) {
  char word[NAME_SIZE], name[NAME_SIZE];
  if (strlen(take_letters(text, word)) < 3) return false;
  const char *names = MONTHS;
  for (*month = 1; next_word(&names, name); ++*month)
    if (after_name(name, word)) return true;
  return false;
}

static void skip_marks(const char **text) { *text += strspn(*text, " ,.-/"); }

typedef struct {
  int year, month, day;
} Day;

static bool take_day(const char **text, DateOrder order, Day *d) {
  size_t digits = strspn(*text, "0123456789");
  if (digits == 8 && (*text)[8] == 'T')
    return take_digits(text, 4, 4, &d->year) && take_digits(text, 2, 2, &d->month) &&
           take_digits(text, 2, 2, &d->day);
  if (digits == 4)
    return take_digits(text, 4, 4, &d->year) && take_one_of(text, "-/.") &&
           (take_digits(text, 1, 2, &d->month) || take_month_name(text, &d->month)) &&
           take_one_of(text, "-/.") && take_digits(text, 1, 2, &d->day);
  if (digits == 0) { // May 6, 2024
    if (!take_month_name(text, &d->month)) return false;
    skip_marks(text);
    if (!take_digits(text, 1, 2, &d->day)) return false;
  } else if (digits <= 2 && is_letter((*text)[digits + strspn(*text + digits, " .-/")])) {
    take_digits(text, 1, 2, &d->day);
    skip_marks(text);
    if (!take_month_name(text, &d->month)) return false;
  } else {
    return take_digits(text, 1, 2, order == DAY_FIRST ? &d->day : &d->month) &&
           take_one_of(text, "-/.") &&
           take_digits(text, 1, 2, order == DAY_FIRST ? &d->month : &d->day) &&
           take_one_of(text, "-/.") && take_digits(text, 4, 4, &d->year);
  }
  skip_marks(text);
  return take_digits(text, 4, 4, &d->year);
}

// A day that does not exist, such as 30 February, comes back from timegm as another.
static bool midnight_of(Day d, double *seconds) {
  struct tm fields = {.tm_year = d.year - 1900, .tm_mon = d.month - 1, .tm_mday = d.day};
  *seconds = (double)timegm(&fields);
  return fields.tm_mon == d.month - 1 && fields.tm_mday == d.day;
}

// Only after a T may the colons be left out.
static bool take_clock(const char **text, bool after_t, double *seconds) {
  int hour, minute = 0, second = 0, digit;
  if (!take_digits(text, 1, 2, &hour) || !(take_one_of(text, ":") || after_t)) return false;
  if (!take_digits(text, 2, 2, &minute) && (*text)[-1] == ':') return false;
  if (take_one_of(text, ":") ? !take_digits(text, 2, 2, &second)
                             : after_t && is_digit(**text) && !take_digits(text, 2, 2, &second))
    return false;
  double fraction = 0, place = 1;
  if (take_one_of(text, ".,"))
    while (take_digits(text, 1, 1, &digit)) fraction += digit * (place /= 10);
  char word[NAME_SIZE];
  const char *after = *text + strspn(*text, " ");
  int half = word_index("am pm", take_letters(&after, word));
  if (half >= 0) {
    if (hour > 12) return false;
    hour = hour % 12 + 12 * half;
    *text = after;
  }
  *seconds = 3600 * hour + 60 * minute + second + fraction;
  return minute < 60 && second <= 60 && *seconds <= 86400;
}

bool zone_parse(const char *text, int *zone) {
  char word[NAME_SIZE];
  int row = 0, hours, minutes = 0;
  take_letters(&text, word);
  while (*word && row < LENGTH(ZONES) && word_index(ZONES[row].names, word) < 0) row++;
  if (row == LENGTH(ZONES)) return false;
  *zone = 3600 * ZONES[row].hours;
  if (!*text) return *word;
  int sign = *text == '-' ? -1 : 1;
  if (row > 0 || !take_one_of(&text, "+-") || !take_digits(&text, 1, 2, &hours)) return false;
  if ((take_one_of(&text, ":") || *text) && !take_digits(&text, 2, 2, &minutes)) return false;
  *zone = sign * (3600 * hours + 60 * minutes);
  return !*text && hours <= 14 && minutes < 60;
}

bool date_parse(const char *text, DateOrder order, Date *date) {
  Day day;
  *date = (Date){0};
  if (!take_day(&text, order, &day) || !midnight_of(day, &date->seconds)) return false;
  if (!*text) return true;
  bool after_t = take_one_of(&text, "Tt");
  size_t gap = after_t ? 0 : strspn(text, " ,_");
  text += gap;
  double clock;
  if (!(after_t || gap) || !take_clock(&text, after_t, &clock)) return false;
  date->seconds += clock;
  text += strspn(text, " ");
  date->has_zone = *text;
  return !*text || zone_parse(text, &date->zone);
}

bool date_parse_iso(const char *text, Date *date) {
  return strspn(text, "0123456789") >= 4 && date_parse(text, DAY_FIRST, date);
}

double seconds_since(Date start, Date date) {
  int shift = start.has_zone && date.has_zone ? date.zone - start.zone : 0;
  return date.seconds - start.seconds - shift;
}

DateText date_format(Date date) {
  long long milliseconds = llround(1000 * date.seconds), rest = (milliseconds % 1000 + 1000) % 1000;
  time_t whole = (milliseconds - rest) / 1000;
  struct tm f = {0};
  gmtime_r(&whole, &f);
  DateText out;
  char fraction[8] = "", zone[16] = "";
  if (rest) snprintf(fraction, sizeof fraction, ".%03d", (int)rest);
  if (date.has_zone)
    snprintf(zone, sizeof zone, "%c%02d:%02d", date.zone < 0 ? '-' : '+', abs(date.zone) / 3600,
             abs(date.zone) / 60 % 60);
  snprintf(out.text, sizeof out.text, "%04d-%02d-%02dT%02d:%02d:%02d%s%s",
           (f.tm_year + 1900) % 10000, f.tm_mon % 12 + 1, f.tm_mday % 32, f.tm_hour % 24,
           f.tm_min % 60, f.tm_sec % 60, fraction, zone);
  return out;
}
