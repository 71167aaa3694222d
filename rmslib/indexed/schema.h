/* The tables of an indexed file, which docs/indexed.md describes, and the SQL that uses them. A
 * file's trees are numbered as its keys are, and the tree of ids comes last. */
#pragma once

#include "rmslib/attributes.h"
#include "rmslib/indexed/sql.h"

size_t schema_page_size(const RmsAttributes *attributes);
VmsStatus schema_create(Sql *connection, const RmsAttributes *attributes);

/* Declares the table of records and its indexes anew, and fills them from the table as it is. */
VmsStatus schema_rebuild(Sql *connection, size_t key_count);

/* RMS$_PLG if the attributes make no sense. The caller frees the keys, whatever the status. */
VmsStatus schema_load(Sql *connection, RmsAttributes *attributes);

/* This leaves out the keys, which never change. */
VmsStatus schema_save(Sql *connection, const RmsAttributes *attributes);

/* No id or serial number above both this and the highest id has been used. */
VmsStatus schema_load_serial(Sql *connection, uint64_t *serial);
VmsStatus schema_save_serial(Sql *connection, uint64_t serial);

/* The first page of a tree; 0 unless that is declared just as we would declare it. */
VmsStatus schema_find_root(Sql *connection, size_t key_count, size_t number, uint32_t *root);

/* Those on the table of records, whoever has made them. */
VmsStatus schema_count_indexes(Sql *connection, int64_t *count);

/* The parameters are the id, the data and each key's entry; and the entry of key 0. */
VmsStatus schema_prepare_insert(Sql *connection, size_t key_count, sqlite3_stmt **statement);
VmsStatus schema_prepare_delete(Sql *connection, sqlite3_stmt **statement);
