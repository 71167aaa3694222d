/* Logical names and their tables. Statuses are those of $CRELNM, $TRNLNM, $DELLNM and $CRELNT.
 *
 * A `table` argument is a table's name, or a logical name in a directory table that leads to
 * tables: LNM$FILE_DEV, LNM$DCL_LOGICAL, LNM$PROCESS, LNM$JOB, LNM$GROUP, LNM$SYSTEM, or one that
 * the program made. All tables belong to this process. Modes are PSL$C_KERNEL to PSL$C_USER, and
 * attributes are LNM$M_ bits. */
#pragma once

#include "rmslib/names/names.h"

enum {
    LOGICAL_MOST_EQUIVALENCES = 128,
    LOGICAL_MOST_NAMES = 10000, /* one more gives SS$_EXLNMQUOTA */
};

typedef struct {
    Text text;
    uint32_t attributes;   /* CONCEALED, TERMINAL */
    const char *host_name; /* from --define: the VMS name that stands for the host's `text` */
} Equivalence;

typedef struct {
    Text name;
    Text table;
    unsigned mode;
    uint32_t attributes; /* NO_ALIAS, CONFINE, CRELOG, TABLE */
    const Equivalence *equivalences;
    size_t count;
} LogicalName;

/* Copies the definition into the first table that `definition->table` leads to. SS$_SUPERSEDE if it
 * replaced one. `created`, which may be NULL, is set to the copy. */
VmsStatus logical_create(Names *names, const LogicalName *definition, const LogicalName **created);

/* Finds the name in the first table that has it at `mode` or an inner one. `*found` is valid until
 * the name is replaced or deleted. SS$_NOLOGNAM if there is none. */
VmsStatus logical_find(const Names *names, Text table, Text name, unsigned mode, bool case_blind,
                       const LogicalName **found);

/* Deletes the name at `mode` and the outer ones; every such name of the first table if `name` is
 * NULL. Deleting a table's name from its directory deletes the table. */
VmsStatus logical_delete(Names *names, Text table, const Text *name, unsigned mode);

/* Makes an empty table, with a name of the form LNM$xxxx if `name` is empty. SS$_LNMCREATED,
 * SS$_SUPERSEDE, or with LNM$M_CREATE_IF SS$_NORMAL. `*created` is its entry in the directory. */
VmsStatus logical_create_table(Names *names, Text name, Text parent, unsigned mode,
                               uint32_t attributes, const LogicalName **created);

/* For names_new and names_free. */
void logical_define_tables(Names *names);
void logical_free_all(Names *names);
