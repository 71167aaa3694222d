/* Reads the files of a zip. */
#pragma once

#include "archives/medium.h"
#include "archives/member.h"

bool zip_has_directory(Medium *medium);

void zip_read(Medium *medium, Receiver *receiver);
