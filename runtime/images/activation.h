/* Image activation: maps an image, and each shareable image that it needs, and binds them together.
 *
 * A shareable image goes on the page after the program region's end, as on VMS, and is loaded once
 * however many others need it. A function that fails has said why on standard error, unless it
 * gives RMS$_FNF. */
#pragma once

#include "runtime/core/call.h"
#include "vax/object/image.h"

/* Starts the part of the process that owns the shareable images. */
void activation_begin(Runtime *runtime);

/* For the program's own image, which goes at its own addresses. */
VmsStatus activation_load_program(Call *call);

/* For an image that the program asks for by name. Sets *image to NULL if it is a built-in one.
 * `defaults` is as for finding_shareable. */
VmsStatus activation_load_shareable(Call *call, Text name, Text defaults, const Image **image);

/* The address for an import from the run-time system, or 0. */
Address activation_bind(Runtime *runtime, const Image *image, const ImageImport *import);

/* Runs the initialization procedures of the shareable images that have been loaded since the last
 * call. An image's come after those of the images that it needs. */
void activation_initialize(Call *call);

/* Calls a VMS image's first transfer address as VMS does, and returns its status. */
VmsStatus activation_start(Call *call);
