/* A column's type is the one that keeps its values: SQLite's numbers are 64-bit integers and
 * doubles, so longer decimals are text. */
#include "fields/tables/sql_table.h"

#include <errno.h>
#include <float.h>
#include <sqlite3.h>

#include "vax/opcodes.h"

enum {
    INTEGER_DIGITS = 18
};

typedef enum {
    COLUMN_INTEGER,
    COLUMN_LOGICAL,
    COLUMN_REAL,
    COLUMN_TEXT,
    COLUMN_BLOB,
    COLUMN_INTEGER_OR_TEXT, /* without a type, as INTEGER would round what does not fit */
} ColumnType;

struct SqlTable {
    sqlite3 *database;
    sqlite3_stmt *insert;
    Buffer scratch;
};

static ColumnType number_column(const ValueForm *form)
{
    const ValueType *type = form->type;
    bool is_binary = type->kind == VALUE_INTEGER || type->kind == VALUE_BITS;
    unsigned bits = type->size ? 8 * type->size : form->length;
    unsigned digits = is_binary ? bits * 31 / 100 + 1 : form->length;
    if (form->scale > 0)
        return digits <= DBL_DIG ? COLUMN_REAL : COLUMN_TEXT;
    bool fits = is_binary && !form->scale ? bits + type->is_unsigned <= 64
                                          : (int)digits - form->scale <= INTEGER_DIGITS;
    return fits ? COLUMN_INTEGER : COLUMN_INTEGER_OR_TEXT;
}

static ColumnType column_type(const ValueForm *form)
{
    ValueKind kind = form->type->kind;
    if (kind == VALUE_FLOAT)
        return form->type->float_type == TYPE_H ? COLUMN_TEXT : COLUMN_REAL;
    return value_kind_is_number(kind) ? number_column(form)
           : kind == VALUE_LOGICAL    ? COLUMN_LOGICAL
           : kind == VALUE_HEX        ? COLUMN_BLOB
                                      : COLUMN_TEXT;
}

static void append_columns(sqlite3_str *sql, const Layout *layout, bool has_types)
{
    static const char *const names[] = {" INTEGER", " INTEGER", " REAL", " TEXT", " BLOB", ""};
    ARRAY_FOR_EACH (field, &layout->fields)
        sqlite3_str_appendf(sql, "%s\"%w\"%s", field == layout->fields.items ? " (" : ", ",
                            field->name.start, has_types ? names[column_type(&field->form)] : "");
    sqlite3_str_appendall(sql, ")");
}

static const char *outcome(const SqlTable *table, int code)
{
    return code == SQLITE_OK || code == SQLITE_DONE ? NULL : sqlite3_errmsg(table->database);
}

static int make_table(SqlTable *table, const char *name, const Layout *layout)
{
    sqlite3_str *sql = sqlite3_str_new(table->database);
    sqlite3_str_appendf(sql, "BEGIN IMMEDIATE; CREATE TABLE IF NOT EXISTS \"%w\"", name);
    append_columns(sql, layout, true);
    char *text = sqlite3_str_finish(sql);
    int code = sqlite3_exec(table->database, text, NULL, NULL, NULL);
    sqlite3_free(text);
    return code;
}

static int prepare_insert(SqlTable *table, const char *name, const Layout *layout)
{
    sqlite3_str *sql = sqlite3_str_new(table->database);
    sqlite3_str_appendf(sql, "INSERT INTO \"%w\"", name);
    append_columns(sql, layout, false);
    for (size_t i = 0; i < layout->fields.count; i++)
        sqlite3_str_appendall(sql, i ? ", ?" : " VALUES (?");
    sqlite3_str_appendall(sql, ")");
    char *text = sqlite3_str_finish(sql);
    int code = sqlite3_prepare_v2(table->database, text, -1, &table->insert, NULL);
    sqlite3_free(text);
    return code;
}

const char *sql_table_open(const char *path, const char *name, const Layout *layout,
                           SqlTable **result)
{
    SqlTable *table = *result = memory_allocate(sizeof *table);
    char *plain = memory_format("%s%s", *path == '/' ? "" : "./", path); /* not a file: URI */
    int code =
        sqlite3_open_v2(plain, &table->database, SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX, NULL);
    free(plain);
    if (code == SQLITE_OK)
        code = make_table(table, name, layout);
    return outcome(table, code == SQLITE_OK ? prepare_insert(table, name, layout) : code);
}

static int bind_number(SqlTable *table, int column, ColumnType type, Text text)
{
    table->scratch.length = 0;
    buffer_append_text(&table->scratch, text);
    const char *digits = buffer_string(&table->scratch);
    if (type == COLUMN_REAL)
        return sqlite3_bind_double(table->insert, column, strtod(digits, NULL));
    errno = 0;
    long long number = strtoll(digits, NULL, 10);
    return errno ? sqlite3_bind_text(table->insert, column, digits, -1, SQLITE_TRANSIENT)
                 : sqlite3_bind_int64(table->insert, column, number);
}

static int bind(SqlTable *table, int column, ColumnType type, Text text)
{
    if (type == COLUMN_TEXT)
        return sqlite3_bind_text64(table->insert, column, text.start, text.length, SQLITE_STATIC,
                                   SQLITE_UTF8);
    if (type == COLUMN_LOGICAL)
        return sqlite3_bind_int(table->insert, column, text_equal(text, TEXT("true")));
    if (type != COLUMN_BLOB)
        return bind_number(table, column, type, text);
    table->scratch.length = 0;
    for (size_t at = 0; at < text.length; at += 2)
        buffer_append_byte(&table->scratch, (uint8_t)charset_hex_byte(text.start + at));
    return sqlite3_bind_blob64(table->insert, column, buffer_text(&table->scratch).start,
                               table->scratch.length, SQLITE_TRANSIENT);
}

const char *sql_table_add(SqlTable *table, const Row *row)
{
    int code = sqlite3_reset(table->insert);
    for (size_t i = 0; i < row->layout->fields.count && code == SQLITE_OK; i++)
        code = row->cells[i].is_null
                   ? sqlite3_bind_null(table->insert, (int)i + 1)
                   : bind(table, (int)i + 1, column_type(&row->layout->fields.items[i].form),
                          row_cell_text(row, i));
    return outcome(table, code == SQLITE_OK ? sqlite3_step(table->insert) : code);
}

const char *sql_table_commit(SqlTable *table)
{
    return outcome(table, sqlite3_exec(table->database, "COMMIT", NULL, NULL, NULL));
}

void sql_table_close(SqlTable *table)
{
    sqlite3_finalize(table->insert);
    sqlite3_close(table->database);
    buffer_free(&table->scratch);
    free(table);
}
