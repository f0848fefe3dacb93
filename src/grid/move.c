// The blocks at the ends of the mesh count as owners of the margin beyond it, be that ghost cells
// or periodic images. So each cell of a new block and its halo has one owner, and what passes
// between two ranks is a box.
#include "grid/move.h"

#include "common/memory.h"

static int margin(const Grid *grid, int d) { return d < grid->mesh.dim ? HALO : 0; }

static Box passing(const Grid *from, int sender, const Grid *to, int receiver) {
  const Box owned = grid_block_of(from, sender), wanted = grid_block_of(to, receiver);
  Box box;
  for (int d = 0; d < 2; d++) {
    box.from[d] = wanted.from[d] - margin(to, d);
    box.to[d] = wanted.to[d] + margin(to, d);
    if (owned.from[d] > 0) box.from[d] = max_int(box.from[d], owned.from[d]);
    if (owned.to[d] < from->mesh.cells[d]) box.to[d] = min_int(box.to[d], owned.to[d]);
  }
  return box;
}

// A field is an array of lines, one for each row and component, which starts here.
static double *corner_of(const Grid *grid, const Field *field) {
  return field_at(field, 0, -PADDING, -margin(grid, 1));
}

// What goes to each rank, or comes from it: one box, or none.
typedef struct {
  int *counts;
  MPI_Datatype *types;
} Parcels;

static Status describe(const Grid *grid, const Field *field, Box box, Parcels parcels, int rank) {
  const int count = field->count, rows = margin(grid, 1);
  const int whole[] = {(field->size[1] + 2 * rows) * count, (int)field->stride};
  const int part[] = {(box.to[1] - box.from[1]) * count, box.to[0] - box.from[0]};
  const int first[] = {(box.from[1] - grid->start[1] + rows) * count,
                       box.from[0] - grid->start[0] + PADDING};
  parcels.types[rank] = MPI_DOUBLE;
  if (part[0] <= 0 || part[1] <= 0) return OK;
  TRY_MPI(MPI_Type_create_subarray(2, whole, part, first, MPI_ORDER_C, MPI_DOUBLE,
                                   &parcels.types[rank]));
  parcels.counts[rank] = 1;
  TRY_MPI(MPI_Type_commit(&parcels.types[rank]));
  return OK;
}

typedef struct {
  Field moved;
  Parcels out, in;
  int *zeros;
} Move;

static Status prepare(const Grid *from, const Grid *to, const Field *field, Move *move) {
  const int own = rank_of(to->comm), ranks = size_of(to->comm);
  TRY(field_create(to->mesh.dim, to->size, field->count, &move->moved));
  TRY(ALLOCATE(move->zeros, ranks));
  for (int n = 0; n < 2; n++) {
    Parcels *parcels = n ? &move->in : &move->out;
    TRY(ALLOCATE(parcels->types, ranks)); // NOLINT(bugprone-sizeof-expression): MPI's handles
    TRY(ALLOCATE(parcels->counts, ranks));
  }
  for (int other = 0; other < ranks; other++) {
    TRY(describe(from, field, passing(from, own, to, other), move->out, other));
    TRY(describe(to, &move->moved, passing(from, other, to, own), move->in, other));
  }
  return OK;
}

static Status exchange(const Grid *from, const Grid *to, Field *field, Move *move) {
  TRY(agree(to->comm, prepare(from, to, field, move)));
  TRY_MPI(MPI_Alltoallw(corner_of(from, field), move->out.counts, move->zeros, move->out.types,
                        corner_of(to, &move->moved), move->in.counts, move->zeros, move->in.types,
                        to->comm));
  field_swap(field, &move->moved);
  return OK;
}

static void free_parcels(Parcels parcels, int ranks) {
  for (int rank = 0; parcels.counts && rank < ranks; rank++)
    if (parcels.counts[rank]) (void)MPI_Type_free(&parcels.types[rank]);
  free(parcels.counts);
  free(parcels.types);
}

Status move_field(const Grid *from, const Grid *to, Field *field) {
  if (!field->values) return OK;
  Move move = {0};
  Status status = exchange(from, to, field, &move);
  free_parcels(move.out, size_of(to->comm));
  free_parcels(move.in, size_of(to->comm));
  free(move.zeros);
  field_free(&move.moved);
  return status;
}
