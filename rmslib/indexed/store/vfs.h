/* The SQLite VFS through which a connection sees an indexed file.
 *
 * The connection's database is a Pages. It has no name, opens no descriptor and takes no lock:
 * sharing.c and foreign.c keep others away. It has no journal either, since what it writes goes
 * into frames that store.c commits or drops. So a connection serves one job, and is closed before
 * the pages change in any other way. Temporary files are left to SQLite's default VFS. */
#pragma once

#include <sqlite3.h>

#include "rmslib/indexed/store/pages.h"

/* It must not move while it is registered. */
typedef struct {
    sqlite3_vfs methods;
    char name[32]; /* for sqlite3_open_v2 */
    Pages *pages;
    VmsStatus failure; /* of the last read or write that failed, or 0 */
} Vfs;

/* An SQLite result. */
int vfs_register(Vfs *vfs, Pages *pages);

/* After the connection has been closed. */
void vfs_unregister(Vfs *vfs);
