// The product's equations, and one of a user's with awkward names, for testing the case reader.
#pragma once

#include "catalogue/catalogue.h"

static inline const Catalogue *sample_catalogue(void) {
  static const Equation plasma = {"My plasma", 3, .primitives = {"B", "b", "surface"},
                                  .positive = {"value"}, .momentum = NONE};
  static Catalogue catalogue;
  if (catalogue.steppers || catalogue_fill(NULL, &catalogue) != OK) return &catalogue;
  Module *module = catalogue.modules, *burgers = NULL;
  for (; module->equation; module++)
    if (strcmp(module->equation->name, "burgers") == 0) burgers = module;
  if (burgers) *module = *burgers;
  module->equation = &plasma;
  return &catalogue;
}
