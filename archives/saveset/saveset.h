/* Reads the files of BACKUP savesets. */
#pragma once

#include "archives/medium.h"
#include "archives/member.h"

/* Whether a sound block follows a first one that is not. */
bool saveset_is_near_start(Medium *medium);

void saveset_read(Medium *medium, bool is_tape, Receiver *receiver);
