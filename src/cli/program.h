// The whole command line, with a user's equation or NULL. Returns the exit status.
#pragma once

#include "equations/user_equation.h"

int program_main(int argc, char **argv, const UserEquation *own);
