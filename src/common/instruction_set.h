// The instruction sets for which loops over Real are compiled, from the narrowest to the widest.
#pragma once

#include <stdbool.h>

typedef enum { BEST_AVAILABLE, BASELINE, AVX2, AVX512, SET_COUNT } InstructionSet;

// A file that is compiled once for each set names what it offers IN_THIS_SET(name). Another file
// declares NAMES_IN_EACH_SET(name), and fills an array of SET_COUNT with BY_SET(name).
#define PASTE(a, b) a##_##b
#define SYMBOL(a, b) PASTE(a, b)
#define IN_THIS_SET(name) SYMBOL(name, INSTRUCTION_SET)
#define NAMES_IN_EACH_SET(name) SYMBOL(name, BASELINE), SYMBOL(name, AVX2), SYMBOL(name, AVX512)
#if defined __x86_64__ && !defined BASELINE_ONLY
#define BY_SET(name)                                                                               \
  { 0, &SYMBOL(name, BASELINE), &SYMBOL(name, AVX2), &SYMBOL(name, AVX512) }
#else
#define BY_SET(name)                                                                               \
  { 0, &SYMBOL(name, BASELINE) }
#endif

static inline const char *instruction_set_name(InstructionSet set) {
  return (const char *const[]){"auto", "baseline", "avx2", "avx512"}[set];
}

static inline bool processor_has(InstructionSet set) {
#ifdef __x86_64__
  if (set == AVX512) return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq");
  if (set == AVX2) return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
#endif
  return set <= BASELINE;
}
