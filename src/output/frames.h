// Frames, and the XDMF index that lists them.
#pragma once

#include "output/record.h"
#include "storage/write.h"

// Enough for the fields, the exact ones, each F_m and H_m or the sides, and those of an extension.
enum { MAX_LAYERS = (2 + MAX_VELOCITIES + SIDE_COUNT) * (MAX_FIELDS + 1), STAMP_COUNT = 5 };

// Returns their number.
int frame_layers(const Record *record, Layer *layers);

// The attributes that frames and checkpoints share.
void stamp(const Record *record, int format, Attribute attributes[STAMP_COUNT]);

// Collective. The present state, under any name. It uses the solver's scratch field.
Status frame_write(const Record *record, const char *path);

// Collective. The next numbered frame.
Status frame_add(Record *record);

// Collective.
Status index_write(const Record *record);
