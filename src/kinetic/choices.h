// The choices that select a numerical flux.
#pragma once

// X(constant, name in a case file)
#define SCHEMES(X)                                                                                 \
  X(EC, "ec")                                                                                      \
  X(ES1, "es1")                                                                                    \
  X(ES2, "es2")                                                                                    \
  X(ES2_LIMITED, "es2-limited")                                                                    \
  X(EC4, "ec4")                                                                                    \
  X(ES_SHARP, "es-sharp")                                                                          \
  X(ES3, "es3")

#define SCHEME_CONSTANT(constant, name) constant,
typedef enum { SCHEMES(SCHEME_CONSTANT) SCHEME_COUNT } Scheme;

typedef enum { LOCAL, ROE } Dissipation;
