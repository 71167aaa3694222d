/* Finds the files that a FAB names. Whatever these functions return lasts until the call ends. */
#pragma once

#include "runtime/rms/name_block.h"

/* Begins a service on a FAB that must not be open. */
NameBlock search_begin_service(Service *service);

/* Parses the FAB's name and stores the expanded string. With FOP=NAM, a non-zero NAM$W_DID gives
 * the directory. A wildcard fails the service. */
const FileNames *search_expand(const NameBlock *block);

/* The same from the expanded string and the directory ID that an earlier service left. */
const FileName *search_expanded_name(const NameBlock *block);

/* An empty FoundFile that is freed when the call ends. */
FoundFile *search_new_file(Service *service);

/* Finds the first file of these names and fills the NAM for it. */
VmsStatus search_first(const NameBlock *block, const FileNames *names, FoundFile *file);

/* The same for the FAB's name. With FOP=NAM and a non-zero NAM$W_FID, it finds the file by that ID
 * and leaves the NAM unchanged. */
VmsStatus search_one(const NameBlock *block, bool is_first_only, FoundFile *file);

/* The rest fail the service if they find nothing. */

/* False if NAM$W_FID is zero. */
bool search_by_id(const NameBlock *block, FoundFile *file);

/* The first entry for this file in the directory that NAM$W_DID identifies. */
void search_in_directory(const NameBlock *block, FileId id, FoundFile *file);

/* The next file of the search that $PARSE began, as for $SEARCH. */
void search_next(const NameBlock *block, FoundFile *file);
