/* File IDs. An ID is the host's inode number, so it outlasts the process and a change of name. */
#pragma once

#include "rmslib/names/directory.h"

FileId file_id_of_inode(uint64_t inode);
FileId file_id_of(Names *names, const char *path);
void file_id_remember_file(Names *names, const char *path);
void file_id_remember_folder(Names *names, const char *folder);
