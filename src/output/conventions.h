// The attributes of the CF conventions, by which GDAL, QGIS and xarray place a frame.
#pragma once

#include "case/case.h"
#include "storage/write.h"

enum { CF_OF_FRAME = 16, CF_OF_LAYER = 3 };

typedef struct {
  char time_unit[128];
} ConventionTexts;

// Returns how many it set. They point into the texts and the layers.
int cf_attributes(const Case *c, const Layer *layers, int layer_count, ConventionTexts *texts,
                  Attribute *attributes);
