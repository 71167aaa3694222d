/* $PUT, $UPDATE and $DELETE, for the Organization. */
#pragma once

#include "rmslib/engine/engine.h"

VmsStatus write_put(RmsStream *stream, const RmsRequest *request, uint64_t *id);
VmsStatus write_update(RmsStream *stream, const RmsRequest *request);
VmsStatus write_delete(RmsStream *stream);
