/* Unit record devices: the standard streams, NL:, and host pipes. They hold no files, so all that
 * they can do is give the next line and take another. */
#pragma once

#include "rmslib/names/directory.h"
#include "runtime/keyboard/request.h"
#include "runtime/rms/service.h"

typedef struct {
    DeviceKind kind;      /* DEVICE_DISK for a host pipe */
    int descriptor;       /* of a host pipe */
    Buffer ahead;         /* what has been read from it */
    size_t taken;         /* of `ahead` */
    Buffer line;          /* the record being written, with its carriage control */
    bool has_end_to_give; /* Ctrl-Z ended the last line, so the next read gives EOF */
    uint8_t format, attributes, control_size; /* RFM, RAT and FSZ */
    uint16_t buffer_size; /* BLS: a terminal's width, or a mailbox's longest message */
} Unit;

/* Opening, receiving and sending may wait, and so run ASTs. */

VmsStatus unit_open(Call *call, const FoundFile *file, bool writes, Unit *unit);
void unit_close(Unit *unit);

bool unit_is_standard(const Unit *unit);
bool unit_is_interactive(Runtime *runtime, const Unit *unit);

TerminalReply unit_receive(Call *call, Unit *unit, const TerminalRequest *request);
VmsStatus unit_send(Call *call, Unit *unit, Text bytes);
