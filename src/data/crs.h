// Coordinate reference systems, as well-known text (WKT). What can be told from the text alone
// needs no GDAL.
#pragma once

#include "data/file_report.h"
#include "data/words.h"

enum { CRS_SIZE = 8192 };

typedef struct {
  char wkt[CRS_SIZE]; // empty if it is not known
} Crs;

extern const char LONGITUDE_LATITUDE[]; // on WGS 84

// From "EPSG:32756", WKT, a PROJ string, or the content of a .prj file.
Status crs_parse(const char *text, Crs *crs);

// From the .prj file beside this one, if there is one.
Status crs_beside(const char *path, Crs *crs, FileReport *report);

Status crs_are_same(const char *one, const char *other, bool *same);

bool crs_is_in_degrees(const char *wkt);

// The metres in a unit of a projected system, and in one of its heights; 1 if not stated.
double crs_unit(const char *wkt);
double crs_height_unit(const char *wkt);

static inline bool crs_is_in_metres(const char *wkt) {
  return !crs_is_in_degrees(wkt) && crs_unit(wkt) == 1;
}

typedef struct {
  char text[NAME_SIZE];
} CrsName;

// "WGS 84 / UTM zone 56S".
CrsName crs_name(const char *wkt);

// Refuses a file whose coordinates are not metres, and names the UTM zone of its point (x, y).
Status crs_refuse_units(const char *path, const char *wkt, double x, double y);
