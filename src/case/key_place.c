// The keys that tie a case to the calendar and to the map: start and crs.
#include "case/reading.h"
#include "common/notice.h"
#include "data/words.h"

static Status read_start(Reading *reading, const Key *key, void *field) {
  const Setting *setting = settings_find(reading->settings, key->name);
  if (!setting) return OK;
  Date *start;
  char text[NAME_SIZE];
  TRY(SETTINGS_ALLOCATE(reading->settings, start, 1));
  *(const Date **)field = start;
  snprintf(text, sizeof text, "%s", setting->text);
  if (date_parse_iso(trim(text), start)) return OK;
  return REFUSE(reading->settings, setting,
                "'%s' is not a date as in ISO 8601, such as 2024-05-06T00:10 or "
                "2024-05-06T00:10+02:00",
                setting->text);
}

static void write_start(YamlWriter *out, UNUSED const Case *c, const Key *key, const void *field) {
  const Date *start = *(const Date *const *)field;
  if (start) write_text(out, key->name, date_format(*start).text);
}

Status read_terrain_file(const Reading *reading, RasterFile *file) {
  const AuxField *first = &reading->c->equation->aux[0];
  *file = (RasterFile){0};
  return first->key && !first->is_vector ? read_data_file(reading, first->key, file) : OK;
}

static Status find_crs(const Reading *reading, const Setting *given, Crs *crs) {
  if (!given) {
    RasterFile terrain;
    TRY(read_terrain_file(reading, &terrain));
    if (terrain.path) raster_crs(&terrain, crs);
    return OK;
  }
  if (crs_parse(given->text, crs) != OK)
    return REFUSE(reading->settings, given, "%s", failure_message());
  if (crs_is_in_metres(crs->wkt)) return OK;
  return REFUSE(reading->settings, given,
                "%s is not in metres: give one that is, such as a UTM zone",
                crs_name(crs->wkt).text);
}

static Status read_crs(Reading *reading, const Key *key, void *field) {
  CaseCrs *crs = field;
  const Setting *given = settings_find(reading->settings, key->name);
  Crs *found = &reading->surroundings->crs;
  crs->given = given ? given->text : NULL;
  crs->is_local = given && same_name(given->text, "local");
  if (reading->opens_files && !crs->is_local) TRY(find_crs(reading, given, found));
  if (!*found->wkt) return OK;
  if (strstr(found->wkt, "Pseudo-Mercator") || strstr(found->wkt, "Web_Mercator"))
    notice("the metres of %s stretch with the latitude, to twice their length at 60 degrees: give "
           "a 'crs' such as a UTM zone.",
           crs_name(found->wkt).text);
  return settings_keep(reading->settings, &crs->wkt, "%s", found->wkt);
}

static void write_crs(YamlWriter *out, UNUSED const Case *c, const Key *key, const void *field) {
  const CaseCrs *crs = field;
  if (crs->given) write_text(out, key->name, crs->given);
}

const KeyType START_KEY = {"DATE", SCALAR, .read = read_start, .write = write_start};
const KeyType CRS_KEY = {"EPSG:N", SCALAR, .read = read_crs, .write = write_crs};
