// The exact solution, in the frames of one dimension. It borrows the solver's scratch field.
#include "analysis/errors.h"
#include "output/record.h"

static bool wanted(const Case *c) { return c->mesh.dim == 1 && exact_is_known(c); }

static void prepare_frame(const Record *record, UNUSED const Field *field) {
  exact_fill(record->solver, record->exact, solver_scratch(record->solver));
}

static int frame_layers(const Record *record, UNUSED const Field *field, Layer *layers) {
  return conserved_layers(record->solver, "exact_", &record->solver->next, 0, layers);
}

const Recorder EXACT_FIELDS = {
    {"exact", .is_wanted = wanted}, .prepare_frame = prepare_frame, .frame_layers = frame_layers};
