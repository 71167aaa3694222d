/* Stores an open file's attributes in a FAB and its XABs, for $OPEN, $CREATE and $DISPLAY. */
#pragma once

#include "runtime/rms/session.h"
#include "runtime/rms/xab.h"

/* Fills the FAB and the XABs. Gives RMS$_NORMAL or RMS$_OK_NOP. */
VmsStatus attributes_display(Service *service, const XabChain *chain, const OpenFile *file,
                             bool is_new);
