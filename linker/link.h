/* The state of one link, which the files of the linker share.
 *
 * Pass 1 reads each module's symbol directory and searches the libraries. Then the psects get their
 * addresses, and pass 2 runs each module's commands to fill the image. */
#pragma once

#include <uthash.h>

#include "linker/linker.h"
#include "vax/object/library.h"
#include "vax/object/reader.h"

typedef struct Module Module;

/* One module's share of a psect. */
typedef struct Contribution {
    ObjectPsect declared;
    const Module *module;
    uint32_t address;
    uint32_t piece; /* see relocation.h; PIECE_NONE unless the link is for a host program */
    struct Contribution *next; /* in the same psect */
} Contribution;

typedef struct {
    Contribution *first, *last; /* the first one gives the name and the attributes */
    uint32_t address, size;
    uint8_t alignment;
    bool is_solitary;
    unsigned cluster;
    unsigned rank;            /* of its cluster in the image */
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
    ORIGIN_VMS_SYMBOL,
    ORIGIN_ROUTINE,
    ORIGIN_UNDEFINED,
} Origin;

typedef struct {
    Text name; /* after its environment's path, if it has one */
    Origin origin;
    Definition definition; /* with ORIGIN_NONE, any that a selective search has passed over */
    uint32_t value;
    uint32_t piece;
    bool is_relocatable;
    bool is_needed; /* some reference is not weak */
    bool is_universal;
    uint32_t import; /* its index in the image, if it is a routine or undefined */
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

/* Psects of like attributes, from a page boundary. */
typedef struct {
    uint32_t address, end;
    bool is_writable;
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
    uint32_t limit; /* of the image's addresses */

    ARRAY(Module *) modules;
    ARRAY(LinkedLibrary *) libraries;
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
