/* Which verb runs an image. On VMS that is for SET COMMAND to say; here the image's own command
 * tables record it. */
#pragma once

#include "project/commands/definition.h"
#include "vax/object/image.h"

/* For an image that has just been linked: a table that no module refers to cannot be for
 * CLI$DCL_PARSE, so it is marked as the image's command. */
void verb_mark_tables(Image *image);

/* Records that this verb runs the image. False after a report. */
bool verb_choose(Image *image, Text name, Diagnostics *diagnostics);

typedef struct {
    uint32_t table; /* its address; 0 if no verb runs the image, or if it is not clear which */
    char name[OBJECT_LONGEST_NAME + 1];
    bool has_tables;
} ImageVerb;

/* The name alone, of an IMAGE clause. */
Text verb_image_name(Text file);

/* Appends the word that would have run the image as a foreign command: the verb of its tables if
 * they have just one, else its own name. */
void verb_append_foreign(const Image *image, Buffer *out);

/* The verb that has been chosen, or else the only one, or the one that has the image's name, or the
 * only one whose IMAGE does. If none stands out, the names of all are appended to `rivals`. */
ImageVerb verb_of_image(const Image *image, Buffer *rivals);
