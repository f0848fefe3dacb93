// The values of an HDF5 or netCDF raster: unpacked, with their marks for missing data, and upward.
#include "data/raster_cf.h"

#include <stdio.h>
#include <string.h>

#include "common/memory.h"

enum { SLAB_VALUES = 1 << 22 };

typedef struct {
  Variables variables;
  Layout layout;
  Numbers marks[2];     // _FillValue and missing_value
  double valid[2];      // as stored
  double wrap;          // what makes a negative stored value unsigned, or 0
  double scale, offset; // then the value is stored * scale + offset
  int rows;
  Window slab; // of a variable stored as [x, y], which is slow to read a few rows at a time
  double *slab_values;
} Reader;

static const VariableFormat *format_of(const char *path) {
  return CLASSIC_VARIABLES.recognises(path) ? &CLASSIC_VARIABLES
         : HDF5_VARIABLES.recognises(path)  ? &HDF5_VARIABLES
                                            : NULL;
}

bool is_cf_file(const char *path) { return format_of(path); }

// What netCDF leaves in cells that were never written. Bytes have no such value.
static Numbers default_fill(const Variable *v) {
  if (v->is_float) return (Numbers){1, {0x1.ep122}, true};
  double half = ldexp(1, 8 * v->bytes - 1);
  return (Numbers){v->bytes > 1, {v->is_unsigned ? 2 * half - 1 : 1 - half}, false};
}

// Limits are of the stored values, unless only they are floats.
static double stored_limit(const Reader *reader, Numbers limits, int n) {
  double limit = limits.values[n];
  if (limits.is_float && !reader->layout.values->is_float)
    return (limit - reader->offset) / reader->scale;
  if (reader->layout.values->is_float && reader->layout.values->bytes == 4) return (float)limit;
  return limit < 0 ? limit + reader->wrap : limit;
}

static void read_packing(Reader *reader, Raster *raster) {
  const Variables *all = &reader->variables;
  const Variable *v = reader->layout.values;
  if (!v->is_float && same_name(attribute_text(all, v, "_Unsigned").text, "true"))
    reader->wrap = ldexp(1, 8 * v->bytes);
  reader->scale = attribute_number(all, v, "scale_factor", 1);
  reader->offset = attribute_number(all, v, "add_offset", 0);
  reader->marks[0] = all->format->numbers(all, v, "_FillValue");
  reader->marks[1] = all->format->numbers(all, v, "missing_value");
  if (reader->marks[0].count == 0) reader->marks[0] = default_fill(v);
  Numbers range = all->format->numbers(all, v, "valid_range");
  for (int n = 0; n < 2; n++) {
    Numbers limit = all->format->numbers(all, v, n ? "valid_max" : "valid_min");
    reader->valid[n] = range.count == 2   ? stored_limit(reader, range, n)
                       : limit.count == 1 ? stored_limit(reader, limit, 0)
                                          : (n ? INFINITY : -INFINITY);
  }
  report_packing(raster->report, reader->scale, reader->offset);
  AttributeText positive = attribute_text(all, v, "positive");
  bool is_down = *positive.text ? same_name(positive.text, "down")
                                : after_name(attribute_text(all, v, "standard_name").text,
                                             "sea_floor_depth") != NULL;
  if (is_down && !raster->file->is_depth) {
    reader->scale *= -1;
    reader->offset *= -1;
    report_append(raster->report, ", turned from depths to heights");
  }
  snprintf(raster->unit, sizeof raster->unit, "%s", attribute_text(all, v, "units").text);
}

static Status open_variables(const char *path, Variables *variables) {
  *variables = (Variables){path, .format = format_of(path)};
  if (variables->format) return variables->format->open(variables);
  return FAIL(
      BAD_INPUT,
      "%s is not an HDF5 file or a netCDF file, or is cut short. A raster of one field goes "
      "under that field's own 'file'",
      path);
}

static void close_variables(Variables *variables) {
  if (variables->file) variables->format->close(variables->file);
  free(variables->list);
}

Status raster_has_variable(const char *path, const char *name, bool *found) {
  Variables variables;
  Status status = open_variables(path, &variables);
  *found = false;
  for (int n = 0; n < variables.count; n++) *found |= !strcmp(variables.list[n].name, name);
  close_variables(&variables);
  return status;
}

static Status open_raster(Raster *raster) {
  Reader *reader;
  TRY(ALLOCATE(reader, 1));
  raster->reader = reader;
  TRY(open_variables(raster->file->path, &reader->variables));
  TRY(find_layout(&reader->variables, raster, &reader->layout));
  reader->rows = raster->grid.count[1];
  read_packing(reader, raster);
  return OK;
}

static Status read_stored(const Reader *reader, Window window, double *values) {
  const Layout *layout = &reader->layout;
  size_t start[MAX_RANK], size[MAX_RANK];
  for (int k = 0; k < layout->values->rank; k++) {
    int d = k == layout->dimension[1];
    bool is_axis = k == layout->dimension[d];
    start[k] = is_axis ? (size_t)window.start[d] : layout->layer[k];
    size[k] = is_axis ? window.size[d] : 1;
  }
  if (reader->variables.format->read(&reader->variables, layout->values, start, size,
                                     layout->dimension[1], values))
    return OK;
  return FAIL(BAD_INPUT, "%s: cannot read from row %d: damage, or an unknown compression",
              reader->variables.path, window.start[1] + 1);
}

static Status read_transposed(Reader *reader, Window window, double *values) {
  Window *slab = &reader->slab;
  if (window.start[0] != slab->start[0] || window.size[0] != slab->size[0] ||
      window.start[1] < slab->start[1] ||
      window.start[1] + window.size[1] > slab->start[1] + slab->size[1]) {
    *slab = window;
    slab->size[1] =
        clamp_int(SLAB_VALUES / window.size[0], window.size[1], reader->rows - window.start[1]);
    free(reader->slab_values);
    TRY(ALLOCATE(reader->slab_values, window_cells(*slab)));
    TRY(read_stored(reader, *slab, reader->slab_values));
  }
  const double *from = reader->slab_values + (window.start[1] - slab->start[1]);
  for (size_t i = 0; i < (size_t)window.size[0]; i++)
    for (size_t j = 0; j < (size_t)window.size[1]; j++)
      values[j * window.size[0] + i] = from[i * slab->size[1] + j];
  return OK;
}

static double unpack(const Reader *reader, double raw) {
  double stored = raw < 0 ? raw + reader->wrap : raw;
  for (const Numbers *marks = reader->marks; marks < reader->marks + 2; marks++)
    for (int n = 0; n < marks->count; n++)
      if (is_no_data(raw, marks->values[n]) || stored == marks->values[n]) return NAN;
  if (stored < reader->valid[0] || stored > reader->valid[1]) return NAN;
  return reader->offset ? stored * reader->scale + reader->offset : stored * reader->scale;
}

static Status read_window(void *opened, Window window, double *values) {
  Reader *reader = opened;
  bool is_transposed = reader->layout.dimension[1] > reader->layout.dimension[0];
  TRY(is_transposed ? read_transposed(reader, window, values)
                    : read_stored(reader, window, values));
  for (size_t n = 0; n < window_cells(window); n++) values[n] = unpack(reader, values[n]);
  return OK;
}

static void close_raster(void *opened) {
  Reader *reader = opened;
  close_variables(&reader->variables);
  free(reader->slab_values);
  free(reader);
}

const RasterFormat CF_RASTER = {open_raster, read_window, .close = close_raster};
