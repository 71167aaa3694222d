/* What the file system does for $QIO on a file that is open on the channel: it extends the file,
 * reads its attributes, and writes its record attributes, of which only the end of file can change.
 */
#pragma once

#include "runtime/io/channels.h"

/* Does an IO$_ACCESS, IO$_MODIFY or IO$_DEACCESS, short of closing. Returns the final status. */
VmsStatus file_control(Call *call, ChannelFile *file, const IoRequest *io);
