// All that shallow water adds to the program, beyond its physics in equations/terrain.h.
#pragma once

#include "case/module.h"

extern const Extension WATER;
