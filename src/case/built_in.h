// The case files of meshes/, embedded by cmake/embed_cases.cmake.
#pragma once

typedef struct {
  const char *name, *text;
} BuiltInCase;

extern const BuiltInCase BUILT_IN_CASES[]; // ended by one without a name
