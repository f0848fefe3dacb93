#include "data/units.h"

#include <stdio.h>
#include <string.h>

#include "common/memory.h"

#define FOOT 0.3048

// The spellings are those that `squeeze` leaves. 00060 and 00065 are the USGS's codes for a
// discharge in cubic feet a second and a stage in feet.
static const struct {
  const char *names;
  Quantity quantity;
  double si;
} UNITS[] = {
    {"s sec secs second seconds sek sekunden secondes segundos", DURATION, 1},
    {"ms msec millisecond milliseconds", DURATION, 1e-3},
    {"us µs μs microseconds", DURATION, 1e-6},
    {"min mins minute minutes minuten minutos", DURATION, 60},
    {"h hr hrs hour hours std stunden heures horas", DURATION, 3600},
    {"d day days tage jours dias", DURATION, 86400},
    {"week weeks", DURATION, 604800},
    {"m meter meters metre metres maod mahd masl mnap", DISTANCE, 1},
    {"km kilometer kilometers kilometre kilometres", DISTANCE, 1e3},
    {"dm", DISTANCE, 0.1},
    {"cm centimeter centimeters centimetre centimetres", DISTANCE, 1e-2},
    {"mm millimeter millimeters millimetre millimetres", DISTANCE, 1e-3},
    {"ft foot feet 00065", DISTANCE, FOOT},
    {"ussurveyfoot ussurveyfeet usft ftus footus", DISTANCE, 1200.0 / 3937},
    {"in inch inches", DISTANCE, 0.0254},
    {"fathom fathoms", DISTANCE, 6 * FOOT},
    {"m/s ms1 mps", SPEED, 1},
    {"cm/s", SPEED, 1e-2},
    {"mm/s kgm2s1 kg/m2/s", SPEED, 1e-3},
    {"ft/s fps", SPEED, FOOT},
    {"km/h", SPEED, 1 / 3.6},
    {"kn knots", SPEED, 1852.0 / 3600},
    {"mm/min", SPEED, 1e-3 / 60},
    {"mm/h mm/hr mm/hour mmh mmh1 mmhr mmhr1", SPEED, 1e-3 / 3600},
    {"cm/h cm/hr", SPEED, 1e-2 / 3600},
    {"in/h in/hr inch/h inches/hour", SPEED, 0.0254 / 3600},
    {"mm/d mm/day mmd1 mmday1", SPEED, 1e-3 / 86400},
    {"m3/s m3/sec m3s m3s1 cms cumec cumecs", FLOW, 1},
    {"cfs ft3/s ft3/sec ft3s cusecs 00060", FLOW, (FOOT * FOOT * FOOT)},
    {"l/s lps", FLOW, 1e-3},
    {"m3/h m3/hr", FLOW, 1.0 / 3600},
    {"m3/d m3/day", FLOW, 1.0 / 86400},
    {"ml/d ml/day", FLOW, 1e3 / 86400},
    {"m2/s m2s m2s1 m3/s/m", FLOW_PER_WIDTH, 1},
    {"ft2/s cfs/ft", FLOW_PER_WIDTH, (FOOT * FOOT)},
    {"1 pa k kg/m3 kgm3 j/m3 s/m1/3 sm1/3", OTHER_QUANTITY, 1},
};

// "m^3 s**-1" becomes "m3s1".
static void squeeze(const char *name, size_t length, char squeezed[NAME_SIZE]) {
  int count = 0;
  for (size_t i = 0; i < length && count < NAME_SIZE - 1; i++)
    if (!strchr(" ^*.-_(){}", name[i])) squeezed[count++] = name[i];
  squeezed[count] = '\0';
}

static Unit look_up(const char *name, size_t length) {
  Unit unit = {.si = 1};
  char squeezed[NAME_SIZE];
  snprintf(unit.name, sizeof unit.name, "%.*s", (int)length, name);
  squeeze(name, length, squeezed);
  if (!*squeezed) unit.name[0] = '\0';
  for (int row = 0; row < LENGTH(UNITS); row++)
    if (word_index(UNITS[row].names, squeezed) >= 0) {
      unit.quantity = UNITS[row].quantity;
      unit.si = UNITS[row].si;
    }
  return unit;
}

Unit unit_named(const char *name) {
  name += strspn(name, " ");
  if (after_name(name, "in ")) name += 3;
  Unit whole = look_up(name, strlen(name)), first = look_up(name, strcspn(name, " ,;"));
  return whole.quantity || !first.quantity ? whole : first;
}

// Of several brackets, the last that holds a known unit; or else the last.
static Unit unit_in_brackets(const char *heading) {
  Unit found = {.si = 1};
  for (const char *open = heading; (open = strpbrk(open, "([")); open++) {
    char inside[NAME_SIZE];
    snprintf(inside, sizeof inside, "%.*s", (int)strcspn(open + 1, *open == '(' ? ")" : "]"),
             open + 1);
    Unit unit = unit_named(inside);
    if (unit.quantity || !found.quantity) found = unit;
  }
  return found;
}

// Whether the word before this place is a number, as in the name "10 km".
static bool follows_number(const char *heading, size_t at) {
  size_t end = at;
  while (at > 0 && (is_digit(heading[at - 1]) || strchr(". ", heading[at - 1]))) at--;
  return strcspn(heading + at, "0123456789") < end - at &&
         (at == 0 || heading[at] == ' ' || strchr("=+-", heading[at - 1]));
}

// Outside brackets, the longest known ending. A letter alone is a symbol, as h is for a depth, and
// so is a last "in", as in Q_in.
static Unit unit_at_end(const char *heading) {
  size_t length = strcspn(heading, "([");
  for (size_t at = 0; at < length; at++) {
    bool starts_word =
        at == 0 || strchr(" _,/.-", heading[at - 1]) ||
        (heading[at - 1] >= 'a' && heading[at - 1] <= 'z' && heading[at] >= 'A' && // TimeHours
         heading[at] <= 'Z');
    if (!starts_word || heading[at] == ' ' || follows_number(heading, at)) continue;
    Unit unit = look_up(heading + at, length - at);
    const char *name = trim(unit.name);
    bool is_symbol = (at == 0 && strlen(name) == 1) || same_name(name, "in");
    if (unit.quantity && unit.quantity != OTHER_QUANTITY && !is_symbol) return unit;
  }
  return (Unit){.si = 1};
}

Unit unit_of_heading(const char *heading) {
  Unit bracketed = unit_in_brackets(heading), last = unit_at_end(heading);
  const char *origin = find_name(heading, " since ");
  if (origin && !bracketed.quantity) {
    char before[NAME_SIZE];
    snprintf(before, sizeof before, "%.*s", (int)(origin - heading - strlen(" since ")), heading);
    Unit first = unit_named(before);
    if (first.quantity) return first;
  }
  return bracketed.quantity || !last.quantity ? bracketed : last;
}

void doubt_unit(FileReport *report, const char *path, Unit unit, const char *wanted) {
  Unit goal = wanted ? unit_named(wanted) : (Unit){"SI units", unit.quantity, 1};
  if (!unit.name[0] || unit.quantity == DURATION) return; // the h of max_h is no unit
  if (!unit.quantity || unit.quantity != goal.quantity)
    report_doubt(report,
                 "%s gives its values in '%s', and they are used as they stand, for %s: give "
                 "'scale' to convert them, or 'scale: 1' if that is right",
                 path, unit.name, goal.name);
  else if (unit.si != goal.si)
    report_doubt(report,
                 "%s gives its values in '%s', and they are used as they stand: 'scale: %.10g' "
                 "converts them to %s",
                 path, unit.name, unit.si / goal.si, goal.name);
}
