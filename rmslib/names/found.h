/* Turns a folder's entry into the resultant name and the IDs that a program sees. */
#pragma once

#include "rmslib/names/folder.h"

/* The resultant name and IDs of an entry. `below` are the levels that wildcards matched. */
FoundFile folder_found_file(Names *names, const FileName *expanded, Levels below,
                            const char *folder, const Entry *entry);

/* The same without a look at the host, and so without the IDs. */
FoundFile folder_name_entry(Names *names, const FileName *expanded, Levels below,
                            const char *folder, const Entry *entry);
