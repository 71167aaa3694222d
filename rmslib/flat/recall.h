/* Decides which attributes a sequential or relative file is opened with, and whether they are in
 * doubt. docs/side-files.md has the rules as a table. */
#pragma once

#include "rmslib/engine/engine.h"
#include "rmslib/recognise/recognise.h"

/* The attributes of a text file that has no others. */
extern const RmsAttributes recall_linux_text;

/* How well recorded attributes match the file as it is now, from worst to best. */
typedef enum {
    MATCH_NONE,    /* there is no record, or a damaged one */
    MATCH_CHANGED, /* another tool has changed or replaced the file */
    MATCH_GROWN,   /* another tool has only added to it */
    MATCH_OPEN,    /* a writer has it open, or has died */
    MATCH_EXACT,
} Match;

typedef struct {
    SideFile side;
    RmsAttributes attributes;
    Match match;
    bool has_same_head;
    bool is_carried; /* the file carries attributes, be they these or others */
    bool is_damaged; /* the side file is */
} Recorded;

/* Finds the better of the side file and the carried copy. Close `recorded->side` afterwards. */
VmsStatus recall_recorded(RmsFile *file, Recorded *recorded);

/* Sets the file's attributes, its side file and its doubt. */
VmsStatus recall_attributes(RmsFile *file);

/* RMS$_ORG if the content is a relative file's, and RMS$_SUPPORT if it is that of an indexed file
 * in VMS's layout. Sequential records would be rubbish to read from either, and damage to write. */
VmsStatus recall_check_sequential(RmsFile *file);

VmsStatus recall_sample(RmsFile *file, Sample *sample);
