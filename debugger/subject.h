/* The program that the debugger or the trace looks at: its memory, and the names and lines of its
 * own image and of the shareable ones that have been loaded. Nothing here can fault. */
#pragma once

#include "runtime/core/process.h"
#include "runtime/core/routine.h"
#include "vax/object/image.h"
#include "vm/vm.h"

typedef struct {
    Vm *vm;
    const Image *image;     /* the program's own */
    const Runtime *runtime; /* NULL unless the program has been loaded */
} Subject;

/* As many of `most` bytes at the address as can be read. */
Text subject_bytes(Subject subject, uint32_t address, uint32_t most);

/* The shareable images follow the program's. NULL after the last. */
const Image *subject_next_image(Subject subject, const Image *image);

#define SUBJECT_FOR_EACH_IMAGE(each, subject)                                                      \
    for (const Image *each = (subject).image; each; (each) = subject_next_image(subject, each))

/* The shareable image that holds the address, or else the program's. */
const Image *subject_image_at(Subject subject, uint32_t address);

ImagePlace subject_locate(Subject subject, uint32_t address);

/* Whether no other label lies within `size` bytes of the address. */
bool subject_has_room(Subject subject, uint32_t address, uint32_t size);

/* Looks first in the image that holds the address `near`. NULL if no image has the symbol. */
const ImageSymbol *subject_find_symbol(Subject subject, Text name, uint32_t near);

/* The address of a run-time routine that some image refers to, or 0. */
uint32_t subject_routine_address(Subject subject, Text name);

/* The run-time routine whose stub holds the address, or NULL. */
const Routine *subject_routine_at(Subject subject, uint32_t address);
