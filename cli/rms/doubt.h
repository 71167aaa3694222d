/* Warns that an input may not be read as it was meant, as the engine has found when opening it. */
#pragma once

#include "cli/rms/input.h"

void doubt_warn(const Input *input);
