/* Finds each member its place under the current folder, without replacing anything or following a
 * symbolic link. The newest version of a file has the plain name, and the others have `;N`. */
#pragma once

#include "archives/member.h"

/* A zeroed one is ready. */
typedef struct {
    struct Newest *newest; /* by path, of the members that have versions */
    Buffer folder;         /* of the last member: ends in a slash, or is empty */
} Places;

/* Makes the folders, and for a file sets `path`. Returns NULL, or why there is no place. */
const char *places_find(Places *places, const Member *member, Buffer *path);

/* After the last member: makes a `.newest` file for each plain name whose number needs one, as
 * rmslib/names/folder.h describes. */
void places_mark_newest(const Places *places, Receiver *receiver);

void places_free(Places *places);
