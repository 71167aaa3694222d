/* The state of one link, which the files of the linker share.
 *
 * Pass 1 reads each module's symbol directory and searches the libraries. Then the psects get their
 * addresses, and pass 2 runs each module's commands to fill the image. */
#pragma once

#include <uthash.h>

#include "linker/linker.h"
#include "vax/object/library.h"
#include "vax/object/reader.h"

/* The name of the psect that lists initialization procedures, and of the routine that calls them.
 */
#define INITIALIZATION TEXT("LIB$INITIALIZE")

typedef struct Module Module;

/* One module's share of a psect. */
typedef struct Contribution {
    ObjectPsect declared;
    const Module *module;
    uint32_t address;
    uint32_t piece;              /* see relocation.h; PIECE_NONE unless the image may move */
    const struct Global *shared; /* its place in a shareable image, if it is laid over that */
    struct Contribution *next;   /* in the same psect */
} Contribution;

typedef struct {
    Contribution *first, *last; /* the first one gives the name and the attributes */
    uint32_t address, size;
    uint8_t alignment;
    bool is_solitary;
    unsigned cluster;
    unsigned rank;            /* of its cluster in the image */
    int section;              /* the rank of its section in the cluster */
    UT_hash_handle hh;        /* by cluster and name */
    UT_hash_handle global_hh; /* by name, if it is GBL */
} LinkedPsect;

struct Module {
    const LinkerInput *input;
    ObjectTitle title;
    Text language;
    Text bytes;
    uint32_t number;
    ARRAY(Contribution *) psects;
    ARRAY(Text) environments; /* each one's path: OUTER\INNER\ */
};

typedef struct {
    const Module *module;
    ObjectSymbol symbol;
    Text formals;
} Definition;

/* A module that refers to a symbol, and the first place where it does. */
typedef struct Use {
    const Module *module;
    uint32_t address; /* 0 while only its directory has named the symbol */
    struct Use *next;
} Use;

typedef enum {
    ORIGIN_NONE, /* nothing has been found yet, or only weak references were made */
    ORIGIN_MODULE,
    ORIGIN_VMS_SYMBOL, /* or a constant of a shareable image */
    ORIGIN_ROUTINE,    /* of the run-time system, or anything in a shareable image */
    ORIGIN_UNDEFINED,
} Origin;

typedef struct Global {
    Text name; /* after its environment's path, if it has one */
    Origin origin;
    Definition definition; /* with ORIGIN_NONE, any that a selective search has passed over */
    uint32_t value;
    uint32_t piece;
    bool is_relocatable;
    bool is_needed; /* some reference is not weak */
    bool is_universal, is_transferred;
    uint32_t transfer_vector; /* where .TRANSFER has put it for other images */
    uint32_t import;          /* its index in the image, if it is a routine or undefined */
    Use *uses, *last_use;
    Use *current_use; /* pass 2 walks the list in step with the modules */
    UT_hash_handle hh;
} Global;

/* A second strong definition, which is a mistake unless the two turn out to agree. */
typedef struct {
    const Global *global;
    Definition definition;
} Rival;

typedef struct {
    const LinkerInput *input;
    Library library;
    bool *is_taken;   /* for each module */
    bool is_searched; /* else it only gives the modules that a link option names */
} LinkedLibrary;

typedef struct {
    Image image;
    uint32_t library; /* 1 more than its index in the needs of the image being made */
} LinkedShareable;

/* Psects of like attributes, from a page boundary. */
typedef struct {
    uint32_t address, end;
    unsigned flags; /* of its first psect */
    unsigned cluster;
} Section;

/* A message about a place in the image. It waits until the source lines are known. */
typedef struct {
    Severity severity;
    const Module *module;
    uint32_t address;
    const char *ident;
    char *text;
} Complaint;

/* The image's bytes while pass 2 fills them: see contents.h. */
typedef struct {
    char *bytes;
    bool *is_page_stored;
    uint8_t *patch_bits; /* set where a patch starts that nothing has overwritten */
    uint32_t patches_end;
    uint64_t stored; /* bytes, those stored twice too */
} Contents;

typedef struct {
    const LinkerOptions *options;
    Diagnostics *diagnostics;
    Image *image;
    Arena arena;
    uint32_t start, limit;  /* of the image's addresses */
    Relocation *relocation; /* NULL unless the image may move */

    ARRAY(Module *) modules;
    ARRAY(LinkedLibrary *) libraries;
    ARRAY(LinkedShareable) shareables;
    struct NamedFile *named_files;
    struct IdentCheck *ident_checks;
    const Module *options_module; /* stands for the options files; may be NULL */
    LinkedPsect *psects, *global_psects;
    Global *globals;
    ARRAY(Global *) needed; /* in the order in which they came to be */
    ARRAY(Rival) rivals;
    const Module *transfer_module;
    ObjectEnd transfer;

    ARRAY(Section) sections;
    Contents contents;
    ARRAY(Complaint) complaints;
} Link;
