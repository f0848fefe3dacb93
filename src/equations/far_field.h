// The state just outside a side that lets waves out, for a gas and for shallow water.
#pragma once

#include "equations/equation.h"

FarField gas_far_field, water_far_field;
