// For functions that take a format, as printf does.
#pragma once

#include <stdarg.h>
#include <stdio.h>

// Formats the arguments after `format` into the array `text`.
#define FORMAT_ARGUMENTS(text, format)                                                             \
  do {                                                                                             \
    va_list arguments;                                                                             \
    va_start(arguments, format);                                                                   \
    vsnprintf(text, sizeof(text), format, arguments);                                              \
    va_end(arguments);                                                                             \
  } while (0)
