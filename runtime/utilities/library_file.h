/* A library that the program reads through LBR$, and the control indexes that stand for them. */
#pragma once

#include "runtime/utilities/named_file.h"
#include "vax/object/library.h"
#include "vax/object/library_layout.h"

/* It is read whole when it is opened, and the file is closed again. */
typedef struct {
    Library library; /* as library_read_records gives it */
    uint8_t header[LIBRARY_BLOCK];
} LibraryFile;

/* Gives an RMS status if the file cannot be opened, and LBR$_ILLFMT, with a note, if it is not a
 * library that can be read. After a success the caller frees `result->library`. */
VmsStatus library_file_read(NamedFile *file, LibraryFile *result);

typedef struct {
    bool is_taken, is_open, is_locating;
    uint32_t type; /* LBR$C_TYP_, as the program expects it */
    Address nam;
    LibraryFile file;
    unsigned index;  /* LIBRARY_MODULE_INDEX or LIBRARY_SYMBOL_INDEX */
    bool has_module; /* a look-up has succeeded */
    Text unread;     /* the rest of that module's records */
    Address located; /* a heap block with the last record, in locate mode */
} LibraryControl;

typedef struct {
    LibraryControl controls[LBR$C_MAXCTL]; /* control index 1 is the first */
    uint32_t last_stv;
} LibraryControls;

LibraryControls *library_controls(Call *call);

/* The one that the first argument names. It ends the call with LBR$_ILLCTL if there is none, or
 * with LBR$_LIBNOTOPN. */
LibraryControl *library_control(Call *call, bool must_be_open);
