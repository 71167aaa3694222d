/* What options files ask of a link, apart from their lists of files. A zeroed plan asks nothing. */
#pragma once

#include <uthash.h>

#include "base/arena.h"
#include "base/array.h"
#include "base/diagnostics.h"
#include "vax/object/image.h"

/* The others are numbered from 1, and come before it in the image. */
enum {
    DEFAULT_CLUSTER = 0
};

typedef struct {
    Text name;
    uint32_t base; /* on a page; 0 if the linker chooses */
    uint8_t fault_pages;
    bool is_protected;
    Place place;
} PlanCluster;

/* The sum of the PSECT_ATTR and COLLECT options that name one psect. */
typedef struct {
    Text name;
    uint16_t set, cleared; /* PSECT_ */
    uint8_t alignment;     /* the least, as a power of two */
    bool is_solitary;      /* it has pages of its own */
    unsigned cluster;      /* that collects it, or DEFAULT_CLUSTER if none does */
    UT_hash_handle hh;
} PlanPsect;

typedef struct {
    Text name;
    uint32_t value;
    Place place;
} PlanSymbol;

typedef struct {
    bool is_given;
    MatchControl control;
    uint8_t major;
    uint32_t minor;
} PlanMatch;

/* A file with /SHAREABLE. */
typedef struct {
    Text file;
    unsigned cluster;
    Place place;
} PlanShareable;

typedef struct {
    const char *path; /* of the first options file; NULL if there is none */
    Text name, ident;
    uint32_t base;        /* on a page; 0 if it is not given */
    uint32_t stack_pages; /* 0 if it is not given */
    PlanMatch match;
    ARRAY(PlanCluster) clusters; /* cluster 1 is the first */
    PlanPsect *psects;
    ARRAY(PlanSymbol) symbols;
    ARRAY(PlanSymbol) universals;
    bool are_all_universal;
    ARRAY(PlanShareable) shareables;
    Arena arena; /* has all of the plan's text */
} LinkPlan;

/* NULL if no option names the psect. */
const PlanPsect *plan_find_psect(const LinkPlan *plan, Text name);

/* Each enters the name if it is new. */
PlanPsect *plan_enter_psect(LinkPlan *plan, Text name);
unsigned plan_enter_cluster(LinkPlan *plan, Text name, Place place);

void plan_free(LinkPlan *plan);
