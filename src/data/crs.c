#include "data/crs.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "data/gdal.h"
#include "data/number.h"
#include "data/text.h"
#include "storage/files.h"

const char LONGITUDE_LATITUDE[] =
    "GEOGCS[\"WGS 84\",DATUM[\"WGS_1984\",SPHEROID[\"WGS 84\",6378137,298.257223563]],"
    "PRIMEM[\"Greenwich\",0],UNIT[\"degree\",0.0174532925199433],AUTHORITY[\"EPSG\",\"4326\"]]";

static const char *first_node(const char *wkt, const char *keywords) {
  const char *first = NULL;
  char keyword[NAME_SIZE];
  while (next_word(&keywords, keyword)) {
    const char *found = strstr(wkt, keyword);
    if (found && (!first || found < first)) first = found;
  }
  return first;
}

static const char *plane_node(const char *wkt) {
  return first_node(wkt, "PROJCS[ PROJCRS[ LOCAL_CS[ ENGCRS[");
}

bool crs_is_in_degrees(const char *wkt) {
  return !plane_node(wkt) && first_node(wkt, "GEOGCS[ GEOGCRS[ GEODCRS[");
}

// The last unit within a node is that of its axes.
static double unit_of_node(const char *node) {
  const char *unit = NULL, *c = node;
  bool quoted = false;
  for (int depth = 0; c && *c; c++) {
    quoted ^= *c == '"';
    if (quoted) continue;
    if (!strncmp(c, "UNIT[", 5)) unit = c;
    depth += (*c == '[') - (*c == ']');
    if (*c == ']' && depth == 0) break;
  }
  const char *size = unit ? strstr(unit, "\",") : NULL;
  char number[NAME_SIZE] = "";
  if (size) snprintf(number, sizeof number, "%.*s", (int)strcspn(size + 2, ",]"), size + 2);
  double metres;
  return number_parse(trim(number), &metres) && metres > 0 ? metres : 1;
}

double crs_unit(const char *wkt) { return unit_of_node(plane_node(wkt)); }

double crs_height_unit(const char *wkt) {
  return unit_of_node(first_node(wkt, "VERT_CS[ VERTCS[ VERTCRS["));
}

CrsName crs_name(const char *wkt) {
  CrsName name = {"an unnamed system"};
  const char *quote = strchr(wkt, '"');
  if (quote) snprintf(name.text, NAME_SIZE, "%.*s", (int)strcspn(quote + 1, "\""), quote + 1);
  return name;
}

Status crs_parse(const char *text, Crs *crs) {
  text += strspn(text, " \t\n");
  if ((plane_node(text) || crs_is_in_degrees(text)) && strlen(text) < CRS_SIZE) {
    snprintf(crs->wkt, CRS_SIZE, "%s", text);
    trim(crs->wkt);
    return OK;
  }
  const Gdal *gdal;
  TRY(gdal_load("a coordinate system that is not WKT", &gdal));
  return gdal->parse_crs(text, crs);
}

// The oldest kind of .prj file is a list of keywords, which only GDAL reads in full.
static Status read_prj(const char *path, Crs *crs, FileReport *report) {
  char *text;
  TRY(text_read(path, 1 << 20, &text));
  if (*trim(text) && crs_parse(text, crs) != OK) {
    snprintf(crs->wkt, CRS_SIZE, "%s", strstr(text, "GEOGRAPHIC") ? LONGITUDE_LATITUDE : "");
    if (!*crs->wkt)
      report_doubt(report, "%s is not understood, so the coordinates are taken as they stand",
                   path);
  }
  free(text);
  return OK;
}

Status crs_beside(const char *path, Crs *crs, FileReport *report) {
  Path beside = path_with_extension(path, ".prj");
  if (!file_exists(beside.text)) beside = path_with_extension(path, ".PRJ");
  return file_exists(beside.text) ? read_prj(beside.text, crs, report) : OK;
}

Status crs_are_same(const char *one, const char *other, bool *same) {
  *same = !strcmp(one, other);
  if (*same) return OK;
  const Gdal *gdal;
  TRY(gdal_load("comparing or changing coordinate systems", &gdal));
  return gdal->compare_crs(one, other, same);
}

Status crs_refuse_units(const char *path, const char *wkt, double x, double y) {
  const Gdal *gdal;
  bool is_placed =
      crs_is_in_degrees(wkt) ||
      (gdal_load(path, &gdal) == OK && gdal->transform(wkt, LONGITUDE_LATITUDE, 1, &x, &y) == OK);
  char unit[64] = "degrees", advice[64] = "";
  if (!crs_is_in_degrees(wkt)) snprintf(unit, sizeof unit, "units of %g m", crs_unit(wkt));
  if (is_placed && fabs(x) <= 360 && fabs(y) <= 90) {
    int zone = (int)floor((x + 540) / 6) % 60 + 1;
    snprintf(advice, sizeof advice, ", such as its UTM zone %d%c, 'crs: EPSG:%d'", zone,
             y < 0 ? 'S' : 'N', (y < 0 ? 32700 : 32600) + zone);
  }
  return FAIL(BAD_INPUT,
              "%s has its coordinates in %s: give the case a 'crs' in metres to project it to%s; "
              "or 'crs: local' to take them as they stand",
              path, unit, advice);
}
