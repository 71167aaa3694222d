/* RMS on a mailbox: each record is one message, read or written through $QIO. */
#pragma once

#include "runtime/rms/session.h"

/* False unless the name's device is a mailbox. */
bool mailbox_open(Service *service, const FileName *name, OpenFile *file);

/* If the mailbox was open for writing, this first puts an end-of-file message in it. */
void mailbox_close(Call *call, uint16_t channel, bool was_written);

StreamOperation mailbox_get, mailbox_find_record, mailbox_put;
