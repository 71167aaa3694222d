/* The files that a program can name: its devices, its logical names, its default directory, and
 * its reach. The current folder is SYS$DISK:[000000].
 *
 * logical.h has the logical names, syntax.h the form of a file specification, parse.h the way from
 * one to a full name, and directory.h the way from there to host files. Statuses are VMS's.
 * names_define is in define.c, and names_allow in reach.c. */
#pragma once

#include <stdint.h>
#include <stdio.h>

#include "base/text.h"
#include "vax/messages.h"

typedef struct Names Names;

typedef enum {
    DEVICE_DISK,
    DEVICE_NULL,     /* NL: */
    DEVICE_TERMINAL, /* TT: and SYS$COMMAND: reads standard input, writes standard output */
    DEVICE_INPUT,    /* SYS$INPUT */
    DEVICE_OUTPUT,   /* SYS$OUTPUT */
    DEVICE_ERROR,    /* SYS$ERROR */
} DeviceKind;

typedef struct {
    char name[16]; /* "DKA0" */
    DeviceKind kind;
    char *root; /* of a disk: the host folder that is [000000] */
} NamedDevice;

/* When a name leads out of reach, a line on `hints` says how to allow it. `hints` may be NULL. */
Names *names_new(FILE *hints);
void names_free(Names *names);

/* Takes the NAME=VALUE of --define. The value is a host file, a host folder or a VMS name; several,
 * separated by commas or given one after another, make a search list. A host file or folder comes
 * within reach. Returns NULL, or what is wrong with the definition. */
const char *names_define(Names *names, const char *definition);

/* Brings a host folder, and all below it, within reach. Returns 0 or an errno value. */
int names_allow(Names *names, const char *folder);

/* The device that a name such as TT or SYS$DISK: leads to, or NULL. */
const NamedDevice *names_device(Names *names, Text name);

/* The devices in turn, from 0. NULL after the last. */
const NamedDevice *names_nth_device(const Names *names, size_t number);

/* Such as "[000000]" or "[A.B]". It is valid until the next change. */
Text names_default_directory(const Names *names);

/* The directory may be relative, and need not exist. RMS$_DIR if it is malformed. */
VmsStatus names_set_default_directory(Names *names, Text directory);

/* For a program: the host path of the first ordinary file that has this VMS name and is within
 * reach, or NULL. The caller frees the path. */
char *names_find_within_reach(Names *names, Text name, Text defaults);

/* For tools, whose reach has no limit: the host path of an existing file that has a VMS or a host
 * name, or NULL; also if a wildcard matches several. `defaults`, such as ".MLB", gives what the
 * name leaves out. The caller frees the path. */
char *names_find_host_file(Names *names, Text name, Text defaults);

/* By its own name, without a colon and without translation. NULL if there is none. */
const NamedDevice *names_physical_device(const Names *names, Text name);
