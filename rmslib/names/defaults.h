/* The second step of parsing: the default name, the related names and SYS$DISK fill the gaps. */
#pragma once

#include "rmslib/names/translate.h"

/* A name that defaults are being applied to, and the search-list element that it came from. */
typedef struct {
    const PartialName *primary;
    PartialName name;
} Candidate;

typedef ARRAY(Candidate) Candidates;

typedef struct {
    Candidates candidates; /* in the order of a search */
    PartialNames primary, disks;
} DefaultedNames;

/* Fills a zeroed result, which must be freed whatever the status. Its texts live in the arena. */
VmsStatus defaults_apply(Names *names, Arena *arena, const NameRequest *request,
                         DefaultedNames *result);

void defaulted_names_free(DefaultedNames *names);
