/* Opens a file for $QIO: one that RMS has opened with FOP=UFO, or one that IO$_ACCESS names. */
#pragma once

#include "rmslib/rms.h"
#include "runtime/io/channels.h"

/* The channel's own view of the engine's file, which may then be closed. Its descriptor is -1 if
 * the host has none to give. */
ChannelFile file_access_hand_over(RmsFile *engine, bool is_writable);

/* Opens the file whose ID is in the request's FIB, with the access and sharing that it asks for.
 * Returns the status for the I/O status block. */
VmsStatus file_access_by_id(Call *call, const IoRequest *io, ChannelFile *file);
