/* From what a program wrote to full file names, as $PARSE does: logical names are translated, and
 * missing parts come from the default name, the related names and the process. A name with a slash
 * in it is a host path. */
#pragma once

#include "base/array.h"
#include "rmslib/names/names.h"
#include "rmslib/names/syntax.h"

enum {
    NAMES_LONGEST = 4095, /* a full specification, as NAML$C_MAXRSS */
    NAMES_HIGHEST_VERSION = 32767,
};

typedef struct {
    Text name, defaults;
    const Text *related; /* earlier names, the latest first */
    size_t related_count;
    bool is_output; /* FOP=OFP: `related` gives only name and type, and replaces wildcards */
    bool reveal;    /* NOP=NOCONCEAL */

    uint32_t related_flags; /* the latest one's NAM$L_FNB, which says where it was wild */
} NameRequest;

/* A full specification. Its letters keep the case they were given in: VMS shows them upper case. */
typedef struct {
    char *text;
    FileSyntax syntax;         /* of `text` */
    uint32_t flags;            /* as NAM$L_FNB */
    const NamedDevice *device; /* NULL if there is no such device */
    char *directory;           /* the way down from the device's root, as "A.B"; "" for the root */
    bool keeps_case;           /* a host path gave the name, so a new file is spelled as it is */
    unsigned matched_from;     /* in a resultant name: 1 + the first level that was wild, or 0 */
} FileName;

/* One name for each element of a search list; without a list, one. */
typedef ARRAY(FileName) FileNames;

/* Looks at no device or directory. On failure `*result` is empty. */
VmsStatus names_parse(Names *names, const NameRequest *request, FileNames *result);

/* Directory levels below the device or root, of which the topmost is 0. */
typedef struct {
    unsigned subdirectories;
    int first_wild; /* -1 if none is, or was before a search replaced it */
} FileNameDepth;

FileNameDepth file_name_depth(const FileName *name);

FileName file_name_copy(const FileName *name);
void file_name_free(FileName *name);
void file_names_free(FileNames *list);
