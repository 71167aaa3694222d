/* Writes rows into an ordinary table of an SQLite database, all in one transaction. */
#pragma once

#include "fields/tables/row.h"

typedef struct SqlTable SqlTable;

/* Each function returns NULL, or words for a failure that last until the table is closed. */

/* The file must exist, and may be empty. A table of that name is added to, or else made. Whatever
 * the result, close `*result`. */
const char *sql_table_open(const char *path, const char *name, const Layout *layout,
                           SqlTable **result);

const char *sql_table_add(SqlTable *table, const Row *row);
const char *sql_table_commit(SqlTable *table);

/* What has not been committed is undone. */
void sql_table_close(SqlTable *table);
