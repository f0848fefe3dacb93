// The keys that hold a value over x, y and t: a formula, or {file: ...}.
#include "case/module.h"
#include "case/reading.h"
#include "data/gdal.h"
#include "data/words.h"
#include "storage/files.h"

static const char *member_text(const Reading *reading, const char *key, const char *name) {
  const Setting *setting = settings_member(reading->settings, key, name);
  return setting ? setting->text : NULL;
}

static Status read_fill(const Reading *reading, const char *key, RasterFile *data) {
  const Setting *fill = settings_member(reading->settings, key, "fill");
  if (!fill) return OK;
  const char *terrain = reading->c->equation->aux[0].key;
  data->keeps_missing = same_name(fill->text, "solid");
  if (!data->keeps_missing) return read_number(reading, fill, &data->fill);
  if (terrain && !strcmp(key, terrain)) return OK;
  return REFUSE(reading->settings, fill,
                "only the terrain's missing cells can be solid: give a number");
}

Status read_data_file(const Reading *reading, const char *key, RasterFile *data) {
  Settings *settings = reading->settings;
  const Case *c = reading->c;
  TRY(settings_exclude(settings, key, key));
  const Setting *file = settings_member(settings, key, "file");
  const Setting *scale = settings_member(settings, key, "scale");
  const Setting *resample = settings_member(settings, key, "resample");
  const Key *group = key_of_group(c->module->keys, key);
  *data = (RasterFile){.dataset = member_text(reading, key, "dataset"),
                       .fill = NAN,
                       .usual_dataset = strrchr(key, '.') ? strrchr(key, '.') + 1 : key,
                       .attribute = member_text(reading, key, "attribute"),
                       .crs = c->crs.wkt,
                       .ignores_crs = c->crs.is_local,
                       .unit = group ? group->unit : NULL};
  if (!file) {
    const Setting *member = settings_find(settings, key) ? NULL : settings_under(settings, key);
    return member ? REFUSE(settings, member, "needs %s.file", key) : OK;
  }
  TRY(read_fill(reading, key, data));
  if (scale) TRY(read_number(reading, scale, &data->scale));
  if (scale && data->scale == 0) return REFUSE(settings, scale, "must not be zero");
  int resampling = BILINEAR;
  if (resample) TRY(read_choice(reading, resample, RESAMPLING_NAMES, &resampling));
  data->resampling = (Resampling)resampling;
  if (check_is_local(file->text) != OK) return REFUSE(settings, file, "%s", failure_message());
  TRY(read_path(reading, file, &data->path));
  return check_file(reading, file, data->path);
}

static bool looks_like_data_file(const char *text) {
  return word_index(".asc .h5 .hdf5 .nc .tif .tiff .vrt .shp .gpkg .geojson .csv .txt",
                    path_extension(text)) >= 0;
}

static Status read_as_formula(const Reading *reading, const Setting *setting, const char *variables,
                              Value *value) {
  if (read_formula(reading, setting, variables, &value->formula) != OK) {
    if (!setting->row->type->members || !looks_like_data_file(setting->text)) return BAD_INPUT;
    return REFUSE(reading->settings, setting, "%s goes under %s.file",
                  strchr(variables, 't') ? "a file" : "a raster", setting->key);
  }
  value->varies_in_space = formula_uses(value->formula, 'x') || formula_uses(value->formula, 'y');
  value->varies_in_time = formula_uses(value->formula, 't');
  return OK;
}

Status read_value(const Reading *reading, const char *group, const char *name,
                  const char *variables, const Value **read) {
  Value found = {0}, *value, **last = &reading->c->values;
  TRY(settings_keep(reading->settings, &found.key, "%s", member_key(group, name).text));
  TRY(read_data_file(reading, found.key, &found.file));
  const Setting *formula = settings_find(reading->settings, found.key);
  if (!formula && !found.file.path) return OK;
  TRY(SETTINGS_ALLOCATE(reading->settings, value, 1));
  while (*last) last = &(*last)->next;
  *read = *last = value;
  *value = found;
  if (formula) return read_as_formula(reading, formula, variables, value);
  value->varies_in_space = strchr(variables, 'x');
  value->varies_in_time = strchr(variables, 't'); // until value_load has seen the file
  value->column = member_text(reading, value->key, "column");
  value->time_column = member_text(reading, value->key, "time_column");
  const Equation *equation = reading->c->equation;
  value->file.is_depth = equation->level && !strcmp(name, equation->primitives[0]);
  return OK;
}

Status read_rate(const Reading *reading, const char *group, const char *name, const char *variables,
                 const Value **value) {
  TRY(read_value(reading, group, name, variables, value));
  if (*value) ((Value *)*value)->is_rate = true;
  return OK;
}

void write_value(YamlWriter *out, const char *name, const Value *value) {
  if (!value) return;
  if (value->formula) {
    write_formula(out, name, formula_text(value->formula));
    return;
  }
  open_group(out, name);
  const RasterFile *file = &value->file;
  char word[NAME_SIZE];
  write_text(out, "file", file->path);
  if (value->column) write_text(out, "column", value->column);
  if (value->time_column) write_text(out, "time_column", value->time_column);
  if (file->dataset) write_text(out, "dataset", file->dataset);
  if (file->attribute) write_text(out, "attribute", file->attribute);
  if (file->keeps_missing) write_text(out, "fill", "solid");
  if (!isnan(file->fill)) write_number(out, "fill", file->fill);
  if (file->scale) write_number(out, "scale", file->scale);
  if (file->resampling != BILINEAR)
    write_text(out, "resample", word_at(RESAMPLING_NAMES, file->resampling, word));
  close_group(out);
}

static Status read_in_space(Reading *reading, const Key *key, void *field) {
  return read_value(reading, "", key->name, "xy", field);
}

static Status read_rate_key(Reading *reading, const Key *key, void *field) {
  return read_rate(reading, "", key->name, "xyt", field);
}

static void write_value_key(YamlWriter *out, UNUSED const Case *c, const Key *key,
                            const void *field) {
  write_value(out, key->name, *(const Value *const *)field);
}

static const Key COMPONENTS[] = {
    {"x", &VALUE_MEMBER, .help = "in x, y, t"}, {"y", &VALUE_MEMBER, .help = "in x, y, t"}, {0}};

static Status read_vector(Reading *reading, const Key *key, void *field) {
  const Value **components = field;
  const int dim = reading->c->mesh.dim;
  for (int d = 0; d < 2; d++) {
    const Setting *setting =
        settings_under(reading->settings, member_key(key->name, COMPONENTS[d].name).text);
    if (!setting && d < dim)
      return REFUSE_KEY(reading->settings, member_key(key->name, COMPONENTS[d].name).text,
                        "missing");
    if (setting && d >= dim) return REFUSE(reading->settings, setting, "the domain has no y");
    TRY(read_value(reading, key->name, COMPONENTS[d].name, "xyt", &components[d]));
  }
  return OK;
}

static void write_vector(YamlWriter *out, UNUSED const Case *c, const Key *key, const void *field) {
  open_group(out, key->name);
  for (int d = 0; d < 2; d++)
    write_value(out, COMPONENTS[d].name, ((const Value *const *)field)[d]);
  close_group(out);
}

// clang-format off
#define SCALE_ROW {"scale", &FORMULA_MEMBER, .help = "multiplies the file's values"}
#define TABLE_ROWS \
  {"column", &NAME_MEMBER, .help = "of a table's values: a name, or a number from 1"}, \
  {"time_column", &NAME_MEMBER, .help = "of its times"}
#define SPACE_ROWS \
  {"dataset", &NAME_MEMBER, .help = "which variable, band or layer"}, \
  {"attribute", &NAME_MEMBER, .help = "that gives polygons their values; without it, 1"}, \
  {"fill", &FORMULA_MEMBER, .help = "the number for missing cells, and outside polygons"}, \
  {"resample", &NAME_MEMBER, "a raster", .fallback = "bilinear", .choices = RESAMPLING_NAMES}

static const Key SPACE_MEMBERS[] = {
  {"file", &FILE_MEMBER, .help = "or a raster, or polygons"}, SPACE_ROWS, SCALE_ROW, {0}};
static const Key TABLE_MEMBERS[] = {
  {"file", &FILE_MEMBER, .help = "or a table of times and values"}, TABLE_ROWS, SCALE_ROW, {0}};
static const Key ANY_MEMBERS[] = {
  {"file", &FILE_MEMBER, .help = "or a table, a raster, or polygons"},
  TABLE_ROWS, SPACE_ROWS, SCALE_ROW, {0}};
static const Key ANY_OR_STATE_MEMBERS[] = {
  {"FIELD", &VALUE_MEMBER, .help = "of a state"},
  {"file", &FILE_MEMBER, .help = "or a table, a raster, or polygons"},
  TABLE_ROWS, SPACE_ROWS, SCALE_ROW, {0}};
// clang-format on

const KeyType RATE_KEY = {"FORMULA", SCALAR | MAPPING, .read = read_rate_key,
                          .write = write_value_key, .members = ANY_MEMBERS};
const KeyType VALUE_IN_SPACE_KEY = {"FORMULA", SCALAR | MAPPING, .read = read_in_space,
                                    .write = write_value_key, .members = SPACE_MEMBERS};
const KeyType VALUE_MEMBER = {"FORMULA", SCALAR | MAPPING, .members = ANY_MEMBERS};
const KeyType VALUE_IN_SPACE_MEMBER = {"FORMULA", SCALAR | MAPPING, .members = SPACE_MEMBERS};
const KeyType VALUE_OR_STATE_MEMBER = {"FORMULA", SCALAR | MAPPING,
                                       .members = ANY_OR_STATE_MEMBERS};
const KeyType VALUE_IN_TIME_MEMBER = {"FORMULA", SCALAR | MAPPING, .members = TABLE_MEMBERS};
const KeyType VECTOR_KEY = {"{x: FORMULA, y: FORMULA}", MAPPING, .read = read_vector,
                            .write = write_vector, .members = COMPONENTS};
