// Which variable is the raster, which of its dimensions are x and y, and where its cells lie.
#include <float.h>
#include <stdio.h>
#include <string.h>

#include "common/memory.h"
#include "data/raster_cf.h"
#include "data/units.h"

static const struct {
  const char *plane, *sphere, *degrees; // names or standard names of coordinates, and units
} AXES[] = {{"x easting eastings east xc projection_x_coordinate", "lon long longitude",
             "degrees_east degree_east degrees_e degree_e degreese degreee"},
            {"y northing northings north yc projection_y_coordinate", "lat latitude",
             "degrees_north degree_north degrees_n degree_n degreesn degreen"}};

static bool is_named(const Variables *variables, const Variable *v, const char *names) {
  return word_index(names, base_name(v->name)) >= 0 ||
         word_index(names, attribute_text(variables, v, "standard_name").text) >= 0;
}

// How surely a variable holds the coordinates along an axis; 0 if it does not.
static int axis_merit(const Variables *variables, const Variable *v, int d) {
  if (!strcmp(v->name, d ? "y" : "x")) return 3;
  if (is_named(variables, v, AXES[d].plane) ||
      same_name(attribute_text(variables, v, "axis").text, d ? "y" : "x"))
    return 2;
  return is_named(variables, v, AXES[d].sphere) ||
         word_index(AXES[d].degrees, attribute_text(variables, v, "units").text) >= 0;
}

static const Variable *variable_named(const Variables *variables, const char *name) {
  for (const Variable *v = variables->list; v < variables->list + variables->count; v++)
    if (!strcmp(v->name, name + (*name == '/'))) return v;
  return NULL;
}

static const Variable *best_axis(const Variables *variables, int d) {
  const Variable *best = NULL;
  int best_merit = 0;
  for (const Variable *v = variables->list; v < variables->list + variables->count; v++) {
    int merit = v->rank == 1 ? axis_merit(variables, v, d) : 0;
    if (merit > best_merit) best = v, best_merit = merit;
  }
  return best;
}

// By the names of its dimensions; or, where they say nothing, as [..., y, x] or else [..., x, y].
static bool lay_out(const Variables *variables, const Variable *const usual[2], const Variable *v,
                    Layout *layout) {
  *layout = (Layout){v, .dimension = {-1, -1}};
  for (int k = 0; k < v->rank; k++)
    for (int d = 0; d < 2 && *v->dimensions[k]; d++) {
      const Variable *axis = variable_named(variables, v->dimensions[k]);
      if (usual[d] && !strcmp(usual[d]->dimensions[0], v->dimensions[k])) axis = usual[d];
      if (!axis || axis->rank != 1 || axis->size[0] != v->size[k]) continue;
      if (axis_merit(variables, axis, d)) layout->axes[d] = axis, layout->dimension[d] = k;
    }
  if (layout->axes[0] && layout->axes[1]) return layout->dimension[0] != layout->dimension[1];
  if (!usual[0] || v->rank == 0) return false;
  size_t columns = usual[0]->size[0], rows = usual[1] ? usual[1]->size[0] : 1;
  int x = v->rank - 1, y = v->rank - 2;
  if (y >= 0 && (layout->dimension[0] == y || layout->dimension[1] == x || v->size[x] != columns))
    x--, y++;
  *layout = (Layout){v, .axes = {usual[0], usual[1]}, .dimension = {x, y}};
  return v->size[x] == columns && (y < 0 ? 1 : v->size[y]) == rows;
}

// A state without coordinates has the mesh's cells, from the south-west.
static Status take_as_mesh(const Variable *v, Raster *raster, Layout *layout) {
  const int *cells = raster->mesh->cells;
  size_t columns = v->size[v->rank - 1], rows = v->rank > 1 ? v->size[v->rank - 2] : 1;
  if (columns != (size_t)cells[0] || rows != (size_t)cells[1])
    return FAIL(BAD_INPUT,
                "%s: '%s' has the shape [%zu, %zu] and no coordinates, but the grid is [y, x] = "
                "[%d, %d]",
                raster->file->path, v->name, rows, columns, cells[1], cells[0]);
  *layout = (Layout){v, .dimension = {v->rank - 1, v->rank - 2}};
  raster->grid = grid_of_mesh(raster->mesh);
  raster->grid.descending[1] = false;
  return OK;
}

static Status choose_variable(const Variables *variables, const char *name, Raster *raster,
                              Layout *layout) {
  const Variable *const usual[] = {best_axis(variables, 0), best_axis(variables, 1)};
  const char *wanted = *name ? name : raster->file->usual_dataset, *path = variables->path;
  const Variable *v = wanted ? variable_named(variables, wanted) : NULL, *only = NULL;
  if (v && lay_out(variables, usual, v, layout)) return OK;
  if (v && v->rank > 0 && raster->file->is_state) return take_as_mesh(v, raster, layout);
  if (!usual[0] && !raster->file->is_state)
    return FAIL(BAD_INPUT,
                "%s needs the coordinates of its cells, in datasets 'x' and 'y' of one dimension "
                "each (or 'lon' and 'lat')",
                path);
  char names[MESSAGE_SIZE / 2] = "";
  int count = 0;
  for (int in_groups = 0; in_groups < 2 && count == 0; in_groups++)
    for (v = variables->list; v < variables->list + variables->count; v++) {
      if ((strchr(v->name, '/') != NULL) != in_groups || axis_merit(variables, v, 0) ||
          axis_merit(variables, v, 1) || !lay_out(variables, usual, v, layout))
        continue;
      append_word(names, sizeof names, v->name);
      only = v;
      count++;
    }
  if (count == 0 || *name)
    return FAIL(BAD_INPUT, "%s has no dataset %s%sof %zu x %zu numbers, as [y, x]%s%s", path, name,
                *name ? " " : "", usual[1] ? usual[1]->size[0] : 1,
                usual[0] ? usual[0]->size[0] : 0, count ? "; it has " : "", names);
  if (count > 1)
    return FAIL(BAD_INPUT, "%s has several rasters: pick one of %s with 'dataset'", path, names);
  lay_out(variables, usual, only, layout);
  return OK;
}

// The layers of all further dimensions are counted from 1, as GDAL counts its bands.
static Status choose_layer(const char *path, long layer, Layout *layout) {
  const Variable *v = layout->values;
  double count = 1;
  size_t rest = layer > 0 ? layer - 1 : 0;
  for (int k = v->rank - 1; k >= 0; k--) {
    if (k == layout->dimension[0] || k == layout->dimension[1]) continue;
    count *= (double)v->size[k];
    if (v->size[k] == 0) break;
    layout->layer[k] = rest % v->size[k];
    rest /= v->size[k];
  }
  if (layer < 0 ? count == 1 : layer >= 1 && (double)layer <= count) return OK;
  return FAIL(BAD_INPUT, "%s: '%s' has %.0f layers: pick one, as with 'dataset: %s:1'", path,
              v->name, count, v->name);
}

static Status fit_axis(const char *path, const Variable *axis, const double *points, int d,
                       RasterGrid *grid) {
  int count = grid->count[d] = (int)axis->size[0];
  double first = points[0], last = points[count - 1];
  double step = count > 1 ? (last - first) / (count - 1) : grid->step[0];
  double precision = axis->bytes == sizeof(float) ? FLT_EPSILON : DBL_EPSILON;
  double tolerance = 0.01 * fabs(step) + 2 * precision * fmax(fabs(first), fabs(last));
  for (int i = 0; i < count; i++)
    if (step == 0 || !(fabs(points[i] - (first + i * step)) <= tolerance))
      return FAIL(BAD_INPUT, "%s: '%s' is not evenly spaced, at index %d: resample the raster",
                  path, axis->name, i);
  grid->descending[d] = step < 0;
  grid->step[d] = fabs(step);
  grid->low[d] = fmin(first, last) - fabs(step) / 2;
  return OK;
}

static Status read_axis(const Variables *variables, const Variable *axis, int d, Raster *raster) {
  size_t count = axis->size[0], least = d == 0 ? 2 : 1;
  if (count < least || count > MAX_RASTER_SIDE)
    return FAIL(BAD_INPUT, "%s: '%s' needs the coordinates of %zu to %d cells", variables->path,
                axis->name, least, MAX_RASTER_SIDE);
  double scale = attribute_number(variables, axis, "scale_factor", 1), factor = 1, *points;
  double offset = attribute_number(variables, axis, "add_offset", 0);
  Unit unit = unit_named(attribute_text(variables, axis, "units").text);
  if (unit.quantity == DISTANCE && !raster->file->ignores_crs)
    factor = unit.si / crs_unit(raster->crs.wkt);
  if (fabs(factor - 1) < 1e-5) factor = 1; // the two kinds of foot go by one name
  if (factor != 1 && d == 0) report_append(raster->report, ", its coordinates from %s", unit.name);
  TRY(ALLOCATE(points, count));
  bool is_read = variables->format->read(variables, axis, &(size_t){0}, &count, 0, points);
  for (size_t i = 0; i < count; i++) points[i] = (points[i] * scale + offset) * factor;
  Status status = is_read ? fit_axis(variables->path, axis, points, d, &raster->grid)
                          : FAIL(BAD_INPUT, "%s: cannot read '%s'", variables->path, axis->name);
  free(points);
  return status;
}

static Status read_crs(const Variables *variables, const Layout *layout, Raster *raster) {
  AttributeText name = attribute_text(variables, layout->values, "grid_mapping");
  name.text[strcspn(name.text, ": ")] = '\0';
  const Variable *mapping = variable_named(variables, name.text);
  const char *const attributes[] = {"crs_wkt", "spatial_ref", "epsg_code", "proj4"};
  Crs given = {""};
  for (int n = 0; mapping && n < LENGTH(attributes) && !*given.wkt; n++)
    variables->format->text(variables, mapping, attributes[n], given.wkt, CRS_SIZE);
  if (*given.wkt && crs_parse(given.wkt, &raster->crs) == OK) return OK;
  if (mapping && raster->file->crs)
    report_doubt(raster->report,
                 "%s: the grid mapping '%s' has no 'crs_wkt', so its system is not known",
                 variables->path, name.text);
  return crs_beside(variables->path, &raster->crs, raster->report);
}

// Axes that are named for the sphere, but have no units, are degrees if they can be and the case
// has a system to bring them to.
static void find_degrees(const Variables *variables, const Variable *x, Raster *raster) {
  const RasterGrid *grid = &raster->grid;
  AttributeText units = attribute_text(variables, x, "units");
  bool may_be = !*units.text && !*raster->crs.wkt && is_named(variables, x, AXES[0].sphere) &&
                grid->low[0] >= -181 && high_edge(grid, 0) <= 361 && grid->low[1] >= -91 &&
                high_edge(grid, 1) <= 91;
  if ((after_name(units.text, "deg") || (may_be && raster->file->crs)) &&
      !crs_is_in_degrees(raster->crs.wkt))
    snprintf(raster->crs.wkt, CRS_SIZE, "%s", LONGITUDE_LATITUDE);
  else if (may_be && !raster->file->ignores_crs)
    report_doubt(raster->report,
                 "%s: '%s' has no units, and is read in metres: if it is in degrees, give the "
                 "case a 'crs' to project it to",
                 variables->path, x->name);
}

// A state of this mesh is taken cell for cell, even if its coordinates were rounded.
static bool is_grid_of(const Mesh *mesh, const RasterGrid *grid) {
  RasterGrid own = grid_of_mesh(mesh);
  bool same = grid->count[0] == own.count[0] && grid->count[1] == own.count[1];
  for (int d = 0; d < mesh->dim; d++)
    same &= fmax(fabs(grid->low[d] - own.low[d]), fabs(high_edge(grid, d) - high_edge(&own, d))) <=
            EXTENT_SLACK * own.step[d];
  return same;
}

Status find_layout(const Variables *variables, Raster *raster, Layout *layout) {
  char name[NAME_SIZE];
  snprintf(name, sizeof name, "%s", raster->file->dataset ? raster->file->dataset : "");
  char *colon = strrchr(name, ':'), *digits = colon ? colon + 1 : name;
  long layer = -1;
  if (*digits && !digits[strspn(digits, "0123456789")] && !variable_named(variables, name)) {
    layer = strtol(digits, NULL, 10);
    *(colon ? colon : name) = '\0';
  }
  TRY(choose_variable(variables, name, raster, layout));
  TRY(choose_layer(variables->path, layer, layout));
  report_append(raster->report, "the %s dataset '%s'%s", variables->format->name,
                layout->values->name,
                layout->dimension[1] > layout->dimension[0] ? ", stored as [x, y]" : "");
  if (!layout->axes[0]) return OK;
  TRY(read_crs(variables, layout, raster));
  raster->grid = (RasterGrid){.count[1] = 1, .step[1] = 1};
  for (int d = 0; d < 2; d++)
    if (layout->axes[d]) TRY(read_axis(variables, layout->axes[d], d, raster));
  find_degrees(variables, layout->axes[0], raster);
  raster->grid.is_mesh = raster->file->is_state && is_grid_of(raster->mesh, &raster->grid);
  if (raster->file->is_state && !raster->grid.is_mesh)
    report_doubt(
        raster->report,
        "%s is of another grid, so its fields are interpolated, and their totals may change",
        variables->path);
  return OK;
}
