/* The numbers of VMS's image format that $IHDDEF, $ISDDEF, $IAFDEF and their kin leave out.
 *
 * The file is a row of blocks, numbered from 1. The header has a fixed part, the transfer array,
 * the places of the symbol tables, the image's identity, and a descriptor for each section. A
 * section is the image's own, or the stack, or a reference to a shareable image. One of its own is
 * the fix-up section, which lists the longwords that the loader must finish. */
#pragma once

#include "vax/object/fields.h"
#include "vax/vms_all.h"

#define VMS_IMAGE_FORMAT TEXT("0205")
#define VMS_IMAGE_OLDER_FORMAT TEXT("0204")

enum {
    VMS_BLOCK = 512,
    VMS_NEXT_BLOCK = 0xFFFF, /* as a descriptor's size: the list goes on in the next block */
    VMS_SHORT_IDENTITY = 56, /* an older identity block, with a name of 16 bytes */
    VMS_SECTION_SUFFIX = 4,  /* the _001 in the name of a reference */
    VMS_IMAGE_LIST_ENTRY = 64,
    VMS_IMAGE_LIST_SIZE_BYTE = 16,
    VMS_IMAGE_LIST_NAME = 24,
    VMS_LONGEST_IMAGE_NAME = 39,
};
