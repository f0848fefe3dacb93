// The keys that hold a value over x, y and t: a formula, or {file: ...}.
#include "case/reading.h"
#include "data/words.h"

Status read_data_file(const Reading *reading, const char *key, RasterFile *data) {
  Settings *settings = reading->settings;
  TRY(settings_exclude(settings, key, key));
  const Setting *file = settings_member(settings, key, "file");
  const Setting *dataset = settings_member(settings, key, "dataset");
  const Setting *fill = settings_member(settings, key, "fill");
  *data = (RasterFile){.dataset = dataset ? dataset->text : NULL, NAN, key};
  if (!file && (dataset || fill))
    return REFUSE(settings, dataset ? dataset : fill, "needs %s.file", key);
  if (!file) return OK;
  if (fill) TRY(read_number(reading, fill, &data->fill));
  TRY(read_path(reading, file, &data->path));
  return check_file(reading, file, data->path);
}

static Status read_as_formula(const Reading *reading, const Setting *setting, const char *variables,
                              Value *value) {
  if (read_formula(reading, setting, variables, &value->formula) != OK) {
    const char *extension = strrchr(setting->text, '.');
    if (setting->row->type != &VALUE_IN_SPACE_KEY || !extension ||
        word_index(".asc .h5 .hdf5 .nc .tif .txt", extension) < 0)
      return BAD_INPUT;
    return REFUSE(reading->settings, setting, "a raster goes under %s.file", setting->key);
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
  value->varies_in_time = !value->varies_in_space;
  return OK;
}

void write_value(YamlWriter *out, const char *name, const Value *value) {
  if (!value) return;
  if (value->formula) {
    write_formula(out, name, formula_text(value->formula));
    return;
  }
  open_group(out, name);
  write_text(out, "file", value->file.path);
  if (value->file.dataset) write_text(out, "dataset", value->file.dataset);
  if (!isnan(value->file.fill)) write_number(out, "fill", value->file.fill);
  close_group(out);
}

static Status read_in_space(Reading *reading, const Key *key, void *field) {
  return read_value(reading, "", key->name, "xy", field);
}

static void write_value_key(YamlWriter *out, UNUSED const Case *c, const Key *key,
                            const void *field) {
  write_value(out, key->name, *(const Value *const *)field);
}

static const Key COMPONENTS[] = {
    {"x", &FORMULA_MEMBER, .help = "in x, y"}, {"y", &FORMULA_MEMBER, .help = "in x, y"}, {0}};

static Status read_vector(Reading *reading, const Key *key, void *field) {
  const Value **components = field;
  const int dim = reading->c->mesh.dim;
  for (int d = 0; d < 2; d++) {
    const Setting *setting = settings_member(reading->settings, key->name, COMPONENTS[d].name);
    if (!setting && d < dim)
      return REFUSE_KEY(reading->settings, member_key(key->name, COMPONENTS[d].name).text,
                        "missing");
    if (setting && d >= dim) return REFUSE(reading->settings, setting, "the domain has no y");
    TRY(read_value(reading, key->name, COMPONENTS[d].name, "xy", &components[d]));
  }
  return OK;
}

static void write_vector(YamlWriter *out, UNUSED const Case *c, const Key *key, const void *field) {
  open_group(out, key->name);
  for (int d = 0; d < 2; d++)
    write_value(out, COMPONENTS[d].name, ((const Value *const *)field)[d]);
  close_group(out);
}

static const Key RASTER_MEMBERS[] = {
    {"file", &FILE_MEMBER, .help = "or a raster: ESRI ASCII or HDF5"},
    {"dataset", &NAME_MEMBER, .help = "which one, in an HDF5 file"},
    {"fill", &FORMULA_MEMBER, .help = "a number that stands for missing cells"},
    {0}};
static const Key TABLE_MEMBERS[] = {
    {"file", &FILE_MEMBER, .help = "or a table of times and values"}, {0}};

const KeyType VALUE_IN_SPACE_KEY = {"FORMULA", SCALAR | MAPPING, .read = read_in_space,
                                    .write = write_value_key, .members = RASTER_MEMBERS};
const KeyType VALUE_IN_TIME_MEMBER = {"FORMULA", SCALAR | MAPPING, .members = TABLE_MEMBERS};
const KeyType VECTOR_KEY = {"{x: FORMULA, y: FORMULA}", MAPPING, .read = read_vector,
                            .write = write_vector, .members = COMPONENTS};
