/* Reads the character-string of a COBOL PICTURE clause. */
#pragma once

#include "base/text.h"

typedef struct {
    bool is_numeric; /* otherwise it is text, as an edited number is */
    bool has_sign;
    size_t length; /* digits that are stored, or characters */
    long scale;
} Picture;

/* False if it is none. */
bool picture_read(Text text, Picture *picture);
