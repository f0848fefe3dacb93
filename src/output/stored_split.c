#include "output/stored_split.h"

#include "common/memory.h"

// No field of a user's equation can have a hyphen in its name.
static const char DATASET[] = "ownership-ranges", CHECKSUM[] = "split_checksum";

// The list holds these, then the starts along x and along y as a Grid has them.
enum { MOVES, SINCE, RANKS, STARTS = RANKS + 2 };

static int length_for(const int split[2]) { return STARTS + split[0] + split[1] + 2; }

static int64_t checksum_of(const Layer *list) {
  return (int64_t)bytes_checksum(list->values, list->cells[0] * sizeof *list->values);
}

Status split_to_store(const Solver *s, Layer *layer, Attribute *checksum) {
  const Grid *grid = &s->grid;
  const int length = length_for(grid->split);
  *layer = list_layer(DATASET, length, 0, rank_of(grid->comm) == 0 ? length : 0, NULL);
  TRY(agree(grid->comm, ALLOCATE(layer->values, length)));
  double *list = layer->values, *next = list + STARTS;
  list[MOVES] = (double)s->load.moves;
  list[SINCE] = (double)s->load.since;
  for (int d = 0; d < 2; d++) {
    list[RANKS + d] = grid->split[d];
    for (int n = 0; n <= grid->split[d]; n++) *next++ = grid->starts[d][n];
  }
  *checksum = (Attribute){CHECKSUM, .integer = checksum_of(layer)};
  return OK;
}

static Status read_list(const Reader *file, Layer *list) {
  int64_t checksum = 0;
  int dim = 0, cells[2];
  TRY(reader_integer(file, CHECKSUM, &checksum));
  TRY(reader_shape(file, DATASET, &dim, cells));
  *list = list_layer(DATASET, cells[0], 0, cells[0], NULL);
  TRY(ALLOCATE(list->values, cells[0]));
  TRY(reader_layer(file, list));
  const double *ranks = list->values + RANKS;
  if (checksum_of(list) == checksum && cells[0] > STARTS && ranks[0] >= 1 && ranks[1] >= 1 &&
      ranks[0] + ranks[1] + STARTS + 2 == cells[0])
    return OK;
  return FAIL(BAD_INPUT, "%s is damaged: the checksum of its split is wrong", file->path);
}

// Other ranks, or other limits, leave the split to be chosen afresh.
static Status take_list(const double *list, Solver *s, Grid *stored) {
  const int split[] = {(int)list[RANKS], (int)list[RANKS + 1]};
  s->load.moves = (long)list[MOVES];
  if ((double)split[0] * split[1] != size_of(s->grid.comm) || !load_may_be_uneven(s)) return OK;
  TRY(grid_create_like(&s->grid, split, stored));
  const double *next = list + STARTS;
  for (int d = 0; d < 2; d++)
    for (int n = 0; n <= split[d]; n++) stored->starts[d][n] = (int)*next++;
  grid_find_own_block(stored);
  const bool serves = grid_is_within(stored, &s->load.limits);
  if (serves) s->load.since = (long)list[SINCE];
  if (!serves || grid_has_same_blocks(stored, &s->grid)) grid_free(stored);
  return OK;
}

static Status read_own_copy(const Reader *file, Solver *s, Grid *stored) {
  int64_t checksum = 0;
  if (!reader_has(file, DATASET) && reader_integer(file, CHECKSUM, &checksum) != OK) return OK;
  Layer list = {0};
  Status status = read_list(file, &list);
  if (status == OK) status = take_list(list.values, s, stored);
  free(list.values);
  return status;
}

Status split_read(const Reader *file, Solver *s, Grid *stored) {
  return agree(s->grid.comm, read_own_copy(file, s, stored));
}
