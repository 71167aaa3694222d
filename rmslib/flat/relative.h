/* What the rest of the engine knows of a relative file's layout. */
#pragma once

#include "base/text.h"

/* Whether the bytes begin with a relative file's prologue. */
bool relative_is_prologue(Text block);
