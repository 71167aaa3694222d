/* Words for the things in objects and images, which maps, dumps and library lists share. */
#pragma once

#include "vax/object/image.h"

/* Appends text from a file with its control characters shown as dots, padded to `width`. */
void describe_text(Text text, size_t width, Buffer *out);

/* "NOPIC,USR,CON,REL,LCL,NOSHR,EXE,RD,WRT,NOVEC" */
void describe_psect_flags(unsigned flags, Buffer *out);

/* To the minute, as object modules have it. */
void describe_date(VmsTime date, Buffer *out);

/* Lines that give the name, the date, the transfer address and the segments. */
void describe_image(const Image *image, Buffer *out);
