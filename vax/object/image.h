/* A linked program in memory, and what can be asked about its addresses and names. image_file.h
 * reads and writes it, in our format or in VMS's. */
#pragma once

#include "base/arena.h"
#include "base/array.h"
#include "base/buffer.h"
#include "vax/object/language.h"
#include "vax/time.h"

enum {
    IMAGE_START = 0x200,
    IMAGE_LIMIT = 0x20000000,
    IMAGE_PAGE = 512,
    IMAGE_MINOR_BITS = 24,
    IMAGE_FEWEST_ZERO_PAGES = 5, /* that DEC's linker leaves out of the file: its DZRO_MIN */
};

/* Segments start on pages, rise in address and do not overlap. */
typedef struct {
    uint32_t address, size;
    Text bytes; /* may be shorter than the segment: the rest is zero */
    bool is_writable;
    bool is_vector, is_shared, is_in_named_cluster; /* only VMS's format keeps these */
} ImageSegment;

/* Which versions of a shareable image serve a program that was linked against one: GSMATCH. */
typedef enum {
    MATCH_ALWAYS,
    MATCH_EQUAL,
    MATCH_LESS_OR_EQUAL,
    MATCH_NEVER,
} MatchControl;

typedef struct {
    MatchControl control;
    uint32_t ident; /* the major number in the top byte, and the minor in the rest */
} ImageVersion;

static inline unsigned image_major(ImageVersion version)
{
    return version.ident >> IMAGE_MINOR_BITS;
}

static inline unsigned image_minor(ImageVersion version)
{
    return version.ident & ((1 << IMAGE_MINOR_BITS) - 1);
}

/* A shareable image that this one was linked against. */
typedef struct {
    Text name;
    ImageVersion version;
    uint32_t pages; /* of its first section */
} ImageNeed;

/* A global psect of a shareable image, which a program's psect of that name is laid over. */
typedef struct {
    ObjectPsect psect;
    uint32_t offset;
} ImageSharedPsect;

/* A routine or table of the run-time system, or a place in a shareable image. */
typedef struct {
    Text name;
    bool is_undefined; /* let in by --allow-undefined: if it is still missing, a call must trap */
    uint32_t library;  /* 1 more than an index into `needs`; 0 if it is known only by its name */
    uint32_t offset;   /* in that library */
} ImageImport;

/* The loader adds the import's address to this longword, which lies within a segment's bytes. */
typedef struct {
    uint32_t address;
    uint32_t import; /* an index into `imports` */
    bool is_operand; /* it follows an operand's mode byte; known only fresh from the linker */
} ImagePatch;

typedef struct {
    Text name, ident;
} ImageModule;

/* What one module put into one psect. The parts of an overlaid psect share their address. */
typedef struct {
    Text psect;
    uint32_t address, size;
    uint32_t module; /* an index into `modules` */
    uint16_t flags;  /* PSECT_ */
} ImagePart;

typedef enum {
    IMAGE_ROUTINE, /* its first word is an entry mask */
    IMAGE_LABEL,
    IMAGE_LOCAL_LABEL, /* such as 10$ */
    IMAGE_CONSTANT,
} ImageSymbolKind;

typedef struct {
    Text name;
    uint32_t value;
    uint32_t module;
    ImageSymbolKind kind;
    bool is_global;
    bool is_used; /* by another module; known only while the image is fresh from the linker */
    /* For each kind of label, how many symbols there are up to the last one before this that is of
     * that kind or ranks above it. Set by image_chain_symbols. */
    uint32_t earlier[IMAGE_CONSTANT];
} ImageSymbol;

typedef struct {
    Text name;        /* without its folder */
    const char *path; /* where the source was read, if it has just been assembled; else NULL */
} ImageSource;

/* The code from here to the next entry comes from this line. Line 0 marks code without one. */
typedef struct {
    uint32_t address, line;
    uint32_t source; /* an index into `sources` */
} ImageLine;

/* A zeroed one is empty. All its text is in its arena, and ends in NUL. */
typedef struct {
    Text name; /* without folder or type */
    Text ident;
    VmsTime linked;
    uint32_t transfer; /* where the program starts, at an entry mask; 0 if nowhere */
    ARRAY(ImageSegment) segments;
    ARRAY(ImageNeed) needs;
    ARRAY(ImageImport) imports;
    ARRAY(ImagePatch) patches; /* by address */
    ARRAY(ImageModule) modules;
    ARRAY(ImagePart) parts;     /* by address; none is empty */
    ARRAY(ImageSymbol) symbols; /* by value */
    ARRAY(ImageSource) sources;
    ARRAY(ImageLine) lines;     /* by address */
    StringList shareable_paths; /* files that were named beside it, and so need no search */
    Arena arena;

    /* The rest is for VMS's format. */
    bool is_vms, is_shareable;
    uint32_t initializer; /* its own LIB$INITIALIZE, which runs first; 0 if it has none */
    Text title;           /* the name to write, if an options file has given one */
    uint32_t stack_pages;
    ImageVersion version;
    ARRAY(uint32_t) relocations;    /* longwords to which the loader adds the image's own base */
    ARRAY(ObjectSymbol) universals; /* by name */
    ARRAY(ImageSharedPsect) shared_psects;
    Text header;        /* as it was read */
    Buffer debug_table; /* as it is to be written */
} Image;

/* What is known of an address. A pointer is NULL where nothing is. */
typedef struct {
    const ImagePart *part;
    const ImageModule *module;
    const ImageSymbol *routine; /* the last entry point at or before it in the part */
    const ImageSymbol *label;   /* the same, of entry points and labels that are not local */
    const ImageSource *source;
    const ImageLine *line;
} ImagePlace;

/* Whoever builds an image calls these before any look-up; the first once its symbols are sorted. */
void image_chain_symbols(Image *image);
void image_sort_patches(Image *image);
void image_sort_universals(Image *image);

/* Its lowest address, and the page after its highest. */
uint32_t image_base(const Image *image);
uint32_t image_end(const Image *image);

/* Each gives NULL if there is none. */
ImageSegment *image_segment_at(const Image *image, uint32_t address);
const ObjectSymbol *image_find_universal(const Image *image, Text name);

/* A longword within the segments' bytes. It may lie across two of them. */
bool image_has_longword(const Image *image, uint32_t address);
uint32_t image_longword(const Image *image, uint32_t address);
void image_set_longword(Image *image, uint32_t address, uint32_t value);

ImagePlace image_locate(const Image *image, uint32_t address);

/* Ignores letter case, and takes MODULE\NAME too. Of several with the name it prefers one in the
 * module of the address `near`, then a global one. A local label is the one in the block of `near`,
 * or else the nearest. NULL if there is none. */
const ImageSymbol *image_find_symbol(const Image *image, Text name, uint32_t near);

/* Ignores letter case and folders; the type may be left out. NULL if there is none. */
const ImageSource *image_find_source(const Image *image, Text name);

/* The first code of the line, or else of the next line that has any. NULL if none has. */
const ImageLine *image_find_line(const Image *image, const ImageSource *source, uint32_t line);

/* Appends "TABLE", "TABLE+8" or "10$". False if no label of the address's part comes before it. */
bool image_name_address(const Image *image, uint32_t address, Buffer *out);

/* The bytes that a segment has from this address on, as the linker left them. Empty where there
 * are only zeros, or nothing. */
Text image_bytes_at(const Image *image, uint32_t address);

/* The import that the longword at this address refers to, or NULL. */
const ImageImport *image_import_at(const Image *image, uint32_t address);

void image_free(Image *image);
