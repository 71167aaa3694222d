/* All of the SQL that knows an indexed file's tables. */
#include "rmslib/indexed/schema.h"

#include "rmslib/key.h"
#include "rmslib/rules.h"

enum {
    SMALLEST_PAGE = 4096,
    LARGEST_PAGE = 32768,
    ROW_OVERHEAD = 40,
    REQUIRED_ATTRIBUTES = 20, /* the later ones are 0 in a file that lacks them */
};

#define KEY_FIELD(member) FIELD(RmsKey, #member, member)

/* The columns of the table `keys` that hold numbers, and those that hold bytes. */
static const Field key_numbers[] = {
    KEY_FIELD(type),      KEY_FIELD(flags),      KEY_FIELD(null_value),
    KEY_FIELD(data_area), KEY_FIELD(index_area), KEY_FIELD(lowest_index_area),
    KEY_FIELD(prologue),  KEY_FIELD(data_fill),  KEY_FIELD(index_fill),
};
static const Field key_blobs[] = {
    KEY_FIELD(positions), KEY_FIELD(sizes),          KEY_FIELD(name),
    KEY_FIELD(weights),   KEY_FIELD(collation_name),
};

#define AREA_FIELD(member) FIELD(RmsArea, #member, member)
#define AREA_ATTRIBUTE "area_%zu_%s"

/* A file of several areas has these attributes for each. */
static const Field area_fields[] = {AREA_FIELD(allocation), AREA_FIELD(extension),
                                    AREA_FIELD(bucket_size)};

static size_t stored_area_count(const RmsAttributes *attributes)
{
    return attributes->area_count > 1 ? attributes->area_count : 0;
}

/* Appends the pattern for each key from `first` on. In it, # is the key's number. */
static void append_for_keys(Buffer *sql, const char *pattern, size_t first, size_t end)
{
    for (size_t number = first; number < end; number++)
        for (const char *at = pattern; *at; at++)
            if (*at == '#')
                buffer_format(sql, "%zu", number);
            else
                buffer_append_byte(sql, (uint8_t)*at);
}

static void append_key_columns(Buffer *sql, const char *number_type, const char *blob_type)
{
    for (size_t i = 0; i < COUNT_OF(key_numbers); i++)
        buffer_format(sql, ", %s%s", key_numbers[i].name, number_type);
    for (size_t i = 0; i < COUNT_OF(key_blobs); i++)
        buffer_format(sql, ", %s%s", key_blobs[i].name, blob_type);
}

/* Saving */

VmsStatus schema_save(Sql *connection, const RmsAttributes *attributes)
{
    Buffer sql = {0};
    buffer_format(&sql, "INSERT OR REPLACE INTO attributes VALUES ");
    for (size_t i = 0; i < ATTRIBUTE_FIELD_COUNT; i++)
        buffer_format(&sql, "%s('%s', %lld)", i ? ", " : "", attribute_fields[i].name,
                      (long long)rules_load(&attribute_fields[i], attributes));
    for (size_t number = 0; number < stored_area_count(attributes); number++) {
        RmsArea area = rms_area(attributes, number);
        for (size_t i = 0; i < COUNT_OF(area_fields); i++)
            buffer_format(&sql, ", ('" AREA_ATTRIBUTE "', %lld)", number, area_fields[i].name,
                          (long long)rules_load(&area_fields[i], &area));
    }
    return sql_execute_and_free(connection, &sql);
}

/* Zeros at the end of a blob are left out. */
static void append_blob(Buffer *sql, const uint8_t *bytes, size_t size)
{
    while (size && !bytes[size - 1])
        size--;
    buffer_format(sql, ", x'");
    for (size_t i = 0; i < size; i++)
        buffer_format(sql, "%02X", bytes[i]);
    buffer_format(sql, "'");
}

static void append_key_row(Buffer *sql, size_t number, const RmsKey *key)
{
    buffer_format(sql, "INSERT INTO keys VALUES (%zu", number);
    for (size_t i = 0; i < COUNT_OF(key_numbers); i++)
        buffer_format(sql, ", %u", (unsigned)rules_load(&key_numbers[i], key));
    for (size_t i = 0; i < COUNT_OF(key_blobs); i++)
        append_blob(sql, (const uint8_t *)key + key_blobs[i].offset, key_blobs[i].size);
    buffer_format(sql, ");");
}

VmsStatus schema_save_serial(Sql *connection, uint64_t serial)
{
    Buffer sql = {0};
    buffer_format(&sql, "UPDATE attributes SET value = %lld WHERE name = 'serial'",
                  (long long)serial);
    return sql_execute_and_free(connection, &sql);
}

/* Creating */

/* The statement that creates a tree. */
static void append_tree(Buffer *sql, size_t key_count, size_t number)
{
    if (number == key_count) {
        buffer_format(sql, "CREATE INDEX by_id ON records (id)");
    } else if (number) {
        append_for_keys(sql, "CREATE UNIQUE INDEX by_key_# ON records (key_#) WHERE key_# NOT NULL",
                        number, number + 1);
    } else {
        buffer_format(sql, "CREATE TABLE records (id INTEGER, data BLOB");
        append_for_keys(sql, ", key_# BLOB", 0, key_count);
        buffer_format(sql, ", PRIMARY KEY (key_0)) WITHOUT ROWID");
    }
}

static void append_trees(Buffer *sql, size_t key_count, size_t first, size_t end)
{
    for (size_t number = first; number < end; number++) {
        append_tree(sql, key_count, number);
        buffer_append_byte(sql, ';');
    }
}

/* A row that takes over a quarter of a page spills into others. Variable ones are mostly short. */
size_t schema_page_size(const RmsAttributes *attributes)
{
    size_t row = attributes->record_size / (attributes->format == FAB$C_FIX ? 1 : 2) + ROW_OVERHEAD;
    for (size_t i = 0; i < attributes->key_count; i++)
        row += key_entry_length(&attributes->keys[i]);
    size_t size = SMALLEST_PAGE;
    while (size < 4 * row && size < LARGEST_PAGE)
        size *= 2;
    return size;
}

VmsStatus schema_create(Sql *connection, const RmsAttributes *attributes)
{
    size_t key_count = attributes->key_count;
    Buffer sql = {0};
    buffer_format(&sql,
                  "PRAGMA page_size = %zu; PRAGMA auto_vacuum = NONE;"
                  "BEGIN; PRAGMA application_id = %d; PRAGMA user_version = %d;"
                  "CREATE TABLE attributes (name TEXT PRIMARY KEY, value INTEGER) WITHOUT ROWID;"
                  "INSERT INTO attributes VALUES ('serial', 0);"
                  "CREATE TABLE keys (number INTEGER PRIMARY KEY",
                  schema_page_size(attributes), HEADER_APPLICATION_ID, HEADER_VERSION);
    append_key_columns(&sql, " INTEGER", " BLOB");
    buffer_format(&sql, ");");
    append_trees(&sql, key_count, 0, key_count + 1);
    for (size_t number = 0; number < key_count; number++)
        append_key_row(&sql, number, &attributes->keys[number]);

    VmsStatus status = sql_execute_and_free(connection, &sql);
    if (vms_succeeded(status))
        status = schema_save(connection, attributes);
    return vms_succeeded(status) ? sql_execute(connection, "COMMIT") : status;
}

VmsStatus schema_rebuild(Sql *connection, size_t key_count)
{
    Buffer sql = {0};
    buffer_format(&sql, "PRAGMA legacy_alter_table = ON; BEGIN; DROP INDEX IF EXISTS by_id;");
    append_for_keys(&sql, "DROP INDEX IF EXISTS by_key_#;", 1, key_count);
    buffer_format(&sql, "ALTER TABLE records RENAME TO records_as_found;");
    append_trees(&sql, key_count, 0, 1);
    buffer_format(&sql, "INSERT INTO records SELECT id, data");
    append_for_keys(&sql, ", key_#", 0, key_count);
    buffer_format(&sql, " FROM records_as_found;");
    append_trees(&sql, key_count, 1, key_count + 1);
    buffer_format(&sql, "COMMIT");
    return sql_execute_and_free(connection, &sql);
}

VmsStatus schema_prepare_insert(Sql *connection, size_t key_count, sqlite3_stmt **statement)
{
    Buffer sql = {0};
    buffer_format(&sql, "INSERT INTO records VALUES (?, ?");
    append_for_keys(&sql, ", ?", 0, key_count);
    buffer_format(&sql, ")");
    return sql_prepare_and_free(connection, &sql, statement);
}

VmsStatus schema_prepare_delete(Sql *connection, sqlite3_stmt **statement)
{
    return sql_prepare(connection, "DELETE FROM records WHERE key_0 = ?", statement);
}

/* Loading */

static VmsStatus load_attribute(Sql *connection, sqlite3_stmt *query, const char *name,
                                const Field *field, void *structure)
{
    sqlite3_bind_text(query, 1, name, -1, SQLITE_TRANSIENT);
    VmsStatus status = sql_step(connection, query);
    if (vms_succeeded(status) &&
        !rules_store(field, structure, (uint64_t)sqlite3_column_int64(query, 0)))
        status = RMS$_PLG;
    sqlite3_reset(query);
    return status;
}

static VmsStatus load_attributes(Sql *connection, RmsAttributes *attributes)
{
    sqlite3_stmt *query;
    VmsStatus status =
        sql_prepare(connection, "SELECT value FROM attributes WHERE name = ?1", &query);
    for (size_t i = 0; i < ATTRIBUTE_FIELD_COUNT && vms_succeeded(status); i++) {
        status = load_attribute(connection, query, attribute_fields[i].name, &attribute_fields[i],
                                attributes);
        if (status == RMS$_EOF && i >= REQUIRED_ATTRIBUTES)
            status = RMS$_NORMAL;
    }
    for (size_t number = 0; number < stored_area_count(attributes); number++) {
        for (size_t i = 0; i < COUNT_OF(area_fields) && vms_succeeded(status); i++) {
            char *name = memory_format(AREA_ATTRIBUTE, number, area_fields[i].name);
            status = load_attribute(connection, query, name, &area_fields[i],
                                    &attributes->areas[number]);
            free(name);
        }
    }
    sqlite3_finalize(query);
    return status == RMS$_EOF ? RMS$_PLG : status;
}

static bool read_key_row(sqlite3_stmt *row, size_t number, RmsKey *key)
{
    int column = 0;
    *key = (RmsKey){0};
    if (sqlite3_column_int64(row, column++) != (int64_t)number)
        return false;
    for (size_t i = 0; i < COUNT_OF(key_numbers); i++)
        if (!rules_store(&key_numbers[i], key, (uint64_t)sqlite3_column_int64(row, column++)))
            return false;
    for (size_t i = 0; i < COUNT_OF(key_blobs); i++) {
        Text bytes = sql_column(row, column++);
        if (bytes.length > key_blobs[i].size)
            return false;
        memcpy((char *)key + key_blobs[i].offset, bytes.start, bytes.length);
    }
    return key->sizes[0];
}

static VmsStatus load_keys(Sql *connection, RmsAttributes *attributes)
{
    Buffer sql = {0};
    buffer_format(&sql, "SELECT number");
    append_key_columns(&sql, "", "");
    buffer_format(&sql, " FROM keys ORDER BY number LIMIT %d", RMS_MOST_KEYS + 1);
    sqlite3_stmt *query;
    ARRAY(RmsKey) keys = {0};
    VmsStatus status = sql_prepare_and_free(connection, &sql, &query);
    while (vms_succeeded(status) && vms_succeeded(status = sql_step(connection, query))) {
        size_t number = keys.count;
        if (!read_key_row(query, number, ARRAY_PUSH(&keys, (RmsKey){0})))
            status = RMS$_PLG;
    }
    sqlite3_finalize(query);
    attributes->keys = keys.items;
    attributes->key_count = keys.count;
    return status == RMS$_EOF ? RMS$_NORMAL : status;
}

VmsStatus schema_load(Sql *connection, RmsAttributes *attributes)
{
    VmsStatus status = load_attributes(connection, attributes);
    if (vms_succeeded(status))
        status = load_keys(connection, attributes);
    if (!vms_succeeded(status))
        return status;
    uint32_t key;
    attributes_complete(attributes);
    return attributes->organization == FAB$C_IDX &&
                   vms_succeeded(rms_attributes_check(attributes, &key))
               ? RMS$_NORMAL
               : RMS$_PLG;
}

VmsStatus schema_load_serial(Sql *connection, uint64_t *serial)
{
    VmsStatus status = sql_query_number(
        connection, "SELECT value FROM attributes WHERE name = 'serial'", (int64_t *)serial);
    return status == RMS$_EOF ? RMS$_PLG : status;
}

VmsStatus schema_find_root(Sql *connection, size_t key_count, size_t number, uint32_t *root)
{
    Buffer sql = {0};
    buffer_format(&sql, "SELECT rootpage FROM sqlite_master WHERE sql = '");
    append_tree(&sql, key_count, number);
    buffer_append_byte(&sql, '\'');
    int64_t found;
    VmsStatus status = sql_query_number(connection, buffer_string(&sql), &found);
    buffer_free(&sql);
    *root = (uint32_t)found;
    return status == RMS$_EOF ? RMS$_NORMAL : status;
}

VmsStatus schema_count_indexes(Sql *connection, int64_t *count)
{
    return sql_query_number(connection,
                            "SELECT count(*) FROM sqlite_master "
                            "WHERE type = 'index' AND tbl_name = 'records' COLLATE NOCASE",
                            count);
}
