/* The hidden file `.NAME.rms`, which holds what Linux cannot about a sequential or relative file.
 * docs/storage.md has the layout. After the header comes a log: of irregular records for a stream
 * file, of the cell being rewritten for a relative one. */
#pragma once

#include "base/array.h"
#include "rmslib/attributes.h"
#include "rmslib/host/disk.h"

enum {
    SIDE_HEAD_SIZE = 32
};

/* A record of a text file that would not read back exactly, such as one with a line feed in it. */
typedef struct {
    uint64_t offset;
    uint16_t length; /* of its data */
    uint16_t span;   /* with its terminator */
} Irregular;

/* What the data file was like when the last writer closed it. */
typedef struct {
    bool is_set; /* false from a writer's open until then */
    uint64_t length, fingerprint;
    char head[SIDE_HEAD_SIZE];
} Seal;

typedef struct {
    Disk disk; /* closed if there is no side file */
    bool is_writable;
    Seal seal;
    ARRAY(Irregular) irregulars; /* ascending */
    uint64_t read_to;            /* how much of the side file they account for */
} SideFile;

static inline SideFile side_none(bool is_writable)
{
    return (SideFile){.disk.descriptor = -1, .is_writable = is_writable};
}

static inline bool side_exists(const SideFile *side)
{
    return side->disk.descriptor >= 0;
}

/* The caller frees it. */
char *side_path(const char *data_path);

/* RMS$_FNF if there is none, RMS$_IFA if it is damaged, RMS$_PLV if it is of a later version. */
VmsStatus side_load(SideFile *side, Disk *data, RmsAttributes *attributes);

/* Writes the header, making the side file if need be. */
VmsStatus side_save(SideFile *side, Disk *data, const RmsAttributes *attributes);

void side_close(SideFile *side);

/* Takes in what other writers have logged, and clears up after any that died. */
VmsStatus side_catch_up(SideFile *side, Disk *data, const RmsAttributes *attributes);

/* NULL if the record there is regular. */
const Irregular *side_find_irregular(const SideFile *side, uint64_t offset);
VmsStatus side_add_irregular(SideFile *side, Irregular record);
VmsStatus side_forget_irregulars(SideFile *side, uint64_t from);

/* Overwrites part of the data file so that a kill leaves all of the old bytes or all of the new. */
VmsStatus side_overwrite(SideFile *side, Disk *data, uint64_t offset, Text bytes);
