/* The layout of a COMMON block or a variable, whose fields follow each other without gaps. */
#pragma once

#include "host/interface/signature.h"

enum {
    FIELDS_LARGEST = 1 << 30 /* a size beyond this is only known to be so */
};

/* The bytes of a field, whose length is constant. */
uint64_t field_size(const Argument *field);

/* The bytes of all the fields. */
uint64_t fields_size(const Signature *fields);

/* The first field that C or gfortran would put a gap before, or NULL. */
const Argument *fields_first_unaligned(const Signature *fields);
