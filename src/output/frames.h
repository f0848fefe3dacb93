// Frames, and the XDMF index that lists them.
#pragma once

#include "output/record.h"
#include "storage/write.h"

// Enough for the fields, the bed, the maps, the exact fields, each F_m and H_m, and the sides.
enum { MAX_LAYERS = (2 + MAX_VELOCITIES + SIDE_COUNT) * (MAX_FIELDS + 1), STAMP_COUNT = 5 };

// The fields that users see, and the bed. Returns how many.
int state_layers(const Solver *s, Layer *layers);

// The attributes that frames and checkpoints share.
void stamp(const Record *record, Attribute attributes[STAMP_COUNT]);

// Collective. The present state, under any name. It uses the solver's scratch field.
Status frame_write(const Record *record, const char *path);

// Collective. The next numbered frame.
Status frame_add(Record *record);

// Collective.
Status index_write(const Record *record);
