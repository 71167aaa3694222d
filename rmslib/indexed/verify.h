/* Looks for damage in an indexed file that reading its records would not meet. */
#pragma once

#include "rmslib/engine/engine.h"

/* For the Organization. */
VmsStatus verify_indexed_file(RmsFile *file, Buffer *problem);
