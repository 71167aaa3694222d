/* The linker as its callers see it: objects and libraries in, an image and a map out, in memory. */
#pragma once

#include "base/diagnostics.h"
#include "base/suggest.h"
#include "linker/plan.h"
#include "linker/relocation.h"
#include "vax/object/image.h"

/* What an options file says about one of its files. Zeroed for a file on the command line. */
typedef struct {
    unsigned cluster;
    const Text *modules; /* /INCLUDE: these are taken from a library, needed or not */
    size_t module_count;
    bool is_library;   /* /LIBRARY: it is searched even if it has such modules */
    bool is_selective; /* /SELECTIVE_SEARCH: it defines only the symbols that are needed */
    Place place;
} InputUse;

typedef struct {
    const char *path;
    Text contents;      /* object modules, an object library or a shareable image */
    StringList sources; /* the files that it has just been assembled from, if it has */
    InputUse use;
} LinkerInput;

/* What the linker asks of its surroundings. Any function may be NULL. */
typedef struct {
    bool (*has_routine)(Text name); /* in the run-time system */
    void (*suggest_routine)(Suggestion *suggestion);
    /* For an object that names another input: its host path on the heap, or NULL if there is no
     * such file. `type` is the default file type. */
    char *(*find_file)(void *context, Text name, Text type);
    /* For VMS's format: the module that defines a routine which VMS keeps in no shareable image,
     * or NULL. It must last until the link ends. */
    const LinkerInput *(*find_standard_module)(void *context, Text symbol);
    void *context;
} LinkerHost;

typedef enum {
    TARGET_OWN_IMAGE,
    TARGET_VMS_IMAGE,
    TARGET_SHAREABLE_IMAGE, /* in VMS's format too */
} LinkTarget;

typedef enum {
    UNDEFINED_IS_ERROR,
    UNDEFINED_IS_WARNING,
    UNDEFINED_IS_EXPECTED, /* to look at one module: VMS's symbols stay undefined too */
} UndefinedPolicy;

typedef struct {
    const LinkerInput *inputs;
    size_t input_count;
    Text name; /* of the image */
    LinkerHost host;
    LinkTarget target;
    UndefinedPolicy undefined;
    unsigned limit_halvings; /* shrinks the limits of size and work, so that fuzzing is quick */
    LinkPlan plan;
    Relocation *relocation; /* for a host program; else NULL */
} LinkerOptions;

/* Reports every mistake. If any was an error it returns false, and the image is empty. Otherwise it
 * appends the map to `map`, unless that is NULL. The image keeps nothing of the inputs. */
bool linker_run(const LinkerOptions *options, Diagnostics *diagnostics, Image *image, Buffer *map);
