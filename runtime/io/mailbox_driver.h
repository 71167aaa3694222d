/* Mailboxes, which carry messages between the parts of one program. */
#pragma once

#include "runtime/io/channels.h"

/* Fills in a channel to the mailbox of this device name, such as "MBA1". */
bool mailbox_find(Runtime *runtime, Text name, Channel *channel);
