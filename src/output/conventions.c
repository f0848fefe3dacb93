#include "output/conventions.h"

#include "case/module.h"

// A grid mapping is the attributes of any variable, whose values do not matter. On one that frames
// have anyway, it adds no dataset to the format.
#define GRID_MAPPING "x_edges"

static const char *unit_of(const Case *c, const char *name) {
  for (const DatasetUnit *row = c->module->extension->units; row && row->datasets; row++)
    if (word_index(row->datasets, name) >= 0) return row->unit;
  return NULL;
}

static const char *time_unit(const Case *c, ConventionTexts *texts) {
  if (!c->start) return unit_of(c, "time");
  Date utc = {.seconds = c->start->seconds - c->start->zone};
  DateText date = date_format(utc);
  date.text[strcspn(date.text, "T")] = ' ';
  snprintf(texts->time_unit, sizeof texts->time_unit, "seconds since %s", date.text);
  return texts->time_unit;
}

int cf_attributes(const Case *c, const Layer *layers, int layer_count, ConventionTexts *texts,
                  Attribute *attributes) {
  const char *crs = c->mesh.dim == 2 ? c->crs.wkt : NULL, *y = c->mesh.dim == 2 ? "y" : NULL;
  const char *length = crs ? "m" : unit_of(c, "x"), *dated = c->start ? "time" : NULL;
  const char *const of_frame[][3] = {{"/", "Conventions", "CF-1.8"},
                                     {"x", "axis", "X"},
                                     {"x", "standard_name", "projection_x_coordinate"},
                                     {"x", "units", length},
                                     {y, "axis", "Y"},
                                     {y, "standard_name", "projection_y_coordinate"},
                                     {y, "units", length},
                                     {"time", "units", time_unit(c, texts)},
                                     {dated, "standard_name", "time"},
                                     {dated, "calendar", "proleptic_gregorian"},
                                     {GRID_MAPPING, "crs_wkt", crs},
                                     {GRID_MAPPING, "spatial_ref", crs}};
  _Static_assert(LENGTH(of_frame) <= CF_OF_FRAME, "the caller's room");
  int count = 0;
  for (int n = 0; n < LENGTH(of_frame); n++)
    if (of_frame[n][0] && of_frame[n][2])
      attributes[count++] = (Attribute){of_frame[n][1], of_frame[n][2], .of = of_frame[n][0]};
  for (const Layer *layer = layers; layer < layers + layer_count; layer++) {
    const char *const of_layer[CF_OF_LAYER][2] = {{"units", unit_of(c, layer->name)},
                                                  {"grid_mapping", crs ? GRID_MAPPING : NULL},
                                                  {"coordinates", dated}};
    for (int n = 0; n < CF_OF_LAYER; n++)
      if (of_layer[n][1])
        attributes[count++] = (Attribute){of_layer[n][0], of_layer[n][1], .of = layer->name};
  }
  return count;
}
