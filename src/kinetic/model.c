#include "kinetic/model.h"

#include <strings.h>

#include "common/memory.h"

// The build defines BUILT_IN_MODELS from its table of equations.
#define X(name) extern const Model name##_model;
BUILT_IN_MODELS
#undef X
extern const Model terrain_model, user_model;

#define X(name) &name##_model,
static const Model *const built_in[] = {BUILT_IN_MODELS NULL};
#undef X

Status equations_list(const KinfluxEquation *own, Equations *equations) {
  _Static_assert(LENGTH(built_in) < LENGTH(equations->list), "a user's equation must still fit");
  *equations = (Equations){0};
  if (own) TRY(user_equation_create(own, &equations->user));
  int n = 0;
  for (; built_in[n]; n++) {
    equations->list[n] = built_in[n]->equation;
    if (own && strcasecmp(own->name, built_in[n]->equation->name) == 0)
      return FAIL(BAD_INPUT, "%s is built in: give your equation another name", own->name);
  }
  if (own) equations->list[n] = &equations->user.equation;
  return OK;
}

static const Model *built_in_model(const Equation *equation) {
  const Model *const *model = built_in;
  while (*model && (*model)->equation != equation) model++;
  return *model;
}

const UserEquation *user_equation_of(const Equation *equation) {
  return built_in_model(equation) ? NULL : (const UserEquation *)equation;
}

bool is_shallow_water(const Equation *equation) { return equation == shallow_water_model.equation; }

Model model_of(const Equation *equation, bool on_terrain) {
  const Model *found = on_terrain ? &terrain_model : built_in_model(equation);
  Model model = found ? *found : user_model;
  model.equation = equation;
  if (!found && equation->momentum != NONE)
    for (int d = 0; d < 2; d++) model.reflected[d] = equation->momentum + d;
  return model;
}

bool processor_has(InstructionSet set) {
#ifdef __x86_64__
  if (set == AVX512) return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq");
  if (set == AVX2) return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
#endif
  return set <= BASELINE;
}

const RowKernel *model_kernel(const Model *model, InstructionSet set) {
  if (set == BEST_AVAILABLE) set = AVX512;
  while (set > BASELINE && !(model->kernels[set] && processor_has(set))) set--;
  return model->kernels[set];
}
