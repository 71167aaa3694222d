/* A linked program in memory, and what can be asked about its addresses and names. image_file.h
 * has its form on disk. */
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
};

/* Segments start on pages, rise in address and do not overlap. */
typedef struct {
    uint32_t address, size;
    Text bytes; /* may be shorter than the segment: the rest is zero */
    bool is_writable;
} ImageSegment;

/* A routine or table of the run-time system. */
typedef struct {
    Text name;
    bool is_undefined; /* let in by --allow-undefined: if it is still missing, a call must trap */
} ImageImport;

/* The loader adds the import's address to this longword, which lies within a segment's bytes. */
typedef struct {
    uint32_t address;
    uint32_t import; /* an index into `imports` */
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
    VmsTime linked;
    uint32_t transfer; /* where the program starts, at an entry mask; 0 if nowhere */
    ARRAY(ImageSegment) segments;
    ARRAY(ImageImport) imports;
    ARRAY(ImagePatch) patches; /* by address */
    ARRAY(ImageModule) modules;
    ARRAY(ImagePart) parts;     /* by address; none is empty */
    ARRAY(ImageSymbol) symbols; /* by value */
    ARRAY(ImageSource) sources;
    ARRAY(ImageLine) lines; /* by address */
    Arena arena;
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

/* Whoever builds an image calls this once its symbols are sorted, and before any look-up. */
void image_chain_symbols(Image *image);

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
