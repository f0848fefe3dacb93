// Reading HDF5. Each rank opens the file for itself and reads its own part, so nothing here is
// collective: a damaged file cannot leave one rank waiting for another.
#pragma once

#include "storage/handles.h"

// The newest version of the layout of frames and checkpoints. Every earlier one must stay readable.
// A file carries the version in which its own layout last changed.
enum { FORMAT_VERSION = 2, FRAME_FORMAT = 1, CHECKPOINT_FORMAT = 2 };

typedef struct {
  const char *path;
  QuietFile file;
  bool is_out_of_reach; // for want of permission or of a newer program, though it may be sound
} Reader;

// Refuses a format newer than this program's. Close the reader whether or not this succeeds.
Status reader_open(const char *path, Reader *reader);
void reader_close(Reader *reader);

bool reader_has(const Reader *reader, const char *dataset);
Status reader_shape(const Reader *reader, const char *dataset, int *dim, int cells[2]);

// Fills this rank's part of a layer. The dataset must have the layer's shape.
Status reader_layer(const Reader *reader, const Layer *layer);

// A dataset of one number.
Status reader_number(const Reader *reader, const char *dataset, double *value);

// Attributes of the root. The caller frees the text.
Status reader_integer(const Reader *reader, const char *attribute, int64_t *value);
Status reader_text(const Reader *reader, const char *attribute, char **text);
