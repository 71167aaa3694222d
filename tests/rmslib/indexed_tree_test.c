/* Our reading and writing of b-trees, beside SQLite's reading and checking of the same pages. */
#include "base/bytes.h"
#include "rmslib/indexed/cursor.h"
#include "tests/rmslib/indexed_support.h"

enum {
    LONGEST = 12000,
    NUMBER_SIZE = 4,
};

/* A record is key 0, key 1, and bytes that follow from its stamp. Each key ends in a number. */
typedef struct {
    const char *layout; /* how another program has rebuilt the empty file */
    int reserved_bytes;
    uint16_t longest;
    uint8_t key_size;
    uint32_t slots;
} Shape;

static const Shape shapes[] = {
    {"", 0, 100, 10, 3000},
    {"PRAGMA page_size = 512; VACUUM", 0, 60, 4, 3000},   /* deep */
    {"PRAGMA page_size = 512; VACUUM", 0, 900, 200, 500}, /* even the keys spill */
    {"", 0, 1100, 200, 800},                              /* just under and over spilling */
    {"VACUUM", 40, LONGEST, 255, 200},
    {"PRAGMA page_size = 65536; VACUUM", 0, LONGEST, 8, 200},
    {"PRAGMA auto_vacuum = FULL; VACUUM", 0, 2000, 8, 300},
    {"CREATE INDEX theirs ON records (length(data))", 0, 100, 8, 300},
};

typedef struct {
    const Shape *shape;
    uint64_t seed;
    uint32_t *stamps, clock; /* by slot; 0 if it has no record */
    Handle file;
} Model;

static Text make_record(const Model *model, uint32_t slot, uint32_t stamp)
{
    static char record[LONGEST];
    size_t key_size = model->shape->key_size;
    size_t length = key_size + (stamp * 2654435761u >> 8) % (model->shape->longest - key_size + 1);
    memset(record, 'k', 2 * key_size);
    io_store32(record + key_size - NUMBER_SIZE, slot);
    io_store32(record + 2 * key_size - NUMBER_SIZE, stamp % 7 ? slot % 50 : stamp);
    for (size_t at = 2 * key_size; at < length; at++)
        record[at] = (char)(stamp + at % 251);
    return (Text){record, length};
}

static void set_slot(Model *model, uint32_t slot, bool has_record)
{
    uint32_t old = model->stamps[slot], stamp = has_record ? ++model->clock : 0;
    Text data = make_record(model, slot, stamp);
    assert_status(
        FIND(model->file, RAB$C_KEY, .key = data.start, .key_size = model->shape->key_size),
        old ? RMS$_NORMAL : RMS$_RNF);
    if (stamp)
        assert_true(vms_succeeded(old ? UPDATE(model->file, .data = data)
                                      : PUT(model->file, RAB$C_KEY, .data = data)));
    else if (old)
        assert_normal(DELETE(model->file));
    model->stamps[slot] = stamp;
}

/* Runs that are filled or emptied, often at either end, make whole subtrees come and go. */
static void change_a_run(Model *model)
{
    uint32_t slots = model->shape->slots;
    uint32_t count = 1 + random_below(&model->seed, slots >> random_below(&model->seed, 7));
    uint32_t where = random_below(&model->seed, 4), kind = random_below(&model->seed, 5);
    uint32_t first = where == 0   ? 0
                     : where == 1 ? slots - count
                                  : random_below(&model->seed, slots - count + 1);
    uint32_t step = kind == 4 ? 1 + random_below(&model->seed, 90) : 1;
    for (uint32_t slot = first; slot < first + count; slot += step)
        set_slot(model, slot, kind == 4 ? random_below(&model->seed, 2) : kind % 2);
}

static void compare_with_model(Model *model)
{
    assert_normal(rms_disconnect(model->file.stream));
    assert_normal(rms_connect(model->file.file, 0, 0, &model->file.stream));
    for (uint32_t slot = 0; slot < model->shape->slots; slot++)
        if (model->stamps[slot]) {
            assert_normal(GET(model->file, RAB$C_SEQ));
            assert_text(model->file.record.data, make_record(model, slot, model->stamps[slot]));
        }
    assert_status(GET(model->file, RAB$C_SEQ), RMS$_EOF);
}

static void compare_with_sqlite(uint8_t key)
{
    Handle file = OPEN("a.idx", FAB$M_GET);
    assert_normal(rms_rewind(file.stream, key));
    sqlite3 *connection = connect_sqlite("a.idx");
    sqlite3_stmt *query;
    sqlite3_prepare_v2(connection,
                       key ? "SELECT data, id FROM records WHERE key_1 NOT NULL ORDER BY key_1"
                           : "SELECT data, id FROM records ORDER BY key_0",
                       -1, &query, NULL);
    while (sqlite3_step(query) == SQLITE_ROW) {
        assert_normal(GET(file, RAB$C_SEQ));
        assert_text(file.record.data,
                    (Text){sqlite3_column_blob(query, 0), (size_t)sqlite3_column_bytes(query, 0)});
        assert_int_equal(file.record.address.block, sqlite3_column_int64(query, 1));
    }
    assert_status(GET(file, RAB$C_SEQ), RMS$_EOF);
    assert_int_equal(sqlite3_finalize(query), SQLITE_OK);
    sqlite3_close(connection);
    finish(file);
}

static Model begin_model(const Shape *shape, uint64_t seed)
{
    RmsKey keys[] = {{.sizes = {shape->key_size}},
                     {XAB$C_STG, XAB$M_DUP | XAB$M_CHG, 0, {shape->key_size}, {shape->key_size}}};
    finish(CREATE("a.idx", FAB$C_IDX, FAB$C_VAR, .keys = keys, .key_count = COUNT_OF(keys)));
    sqlite3 *connection = connect_sqlite("a.idx");
    sqlite3_file_control(connection, "main", SQLITE_FCNTL_RESERVE_BYTES,
                         &(int){shape->reserved_bytes});
    assert_int_equal(sqlite3_exec(connection, shape->layout, NULL, NULL, NULL), SQLITE_OK);
    sqlite3_close(connection);
    return (Model){shape, seed, memory_allocate(shape->slots * sizeof(uint32_t))};
}

/* Checking includes SQLite's integrity_check, which accounts for every page. */
TEST(folds_make_the_trees_that_sqlite_expects)
{
    for (unsigned seed = 0; seed < setting("RMS_SEEDS", COUNT_OF(shapes)); seed++) {
        Model model = begin_model(&shapes[seed % COUNT_OF(shapes)], seed);
        for (unsigned round = 0; round < 24; round++) {
            model.file = OPEN("a.idx", ALL_ACCESS);
            assert_normal(verify(model.file));
            if (round % 4 == 3)
                model.file.file->database->most_changes = 400 << 10;
            for (unsigned runs = 1 + random_below(&model.seed, 3); runs; runs--)
                change_a_run(&model);
            compare_with_model(&model);
            finish(model.file);
            compare_with_sqlite(round % 2);
        }
        free(model.stamps);
    }
}

static Model begin_full(const Shape *shape)
{
    Model model = begin_model(shape, 1);
    model.file = OPEN("a.idx", ALL_ACCESS);
    for (uint32_t slot = 0; slot < shape->slots; slot++)
        set_slot(&model, slot, true);
    finish(model.file);
    return model;
}

TEST(uses_freed_pages_again)
{
    Model model = begin_full(&shapes[2]);
    int64_t full = query_number("a.idx", "PRAGMA page_count");
    for (unsigned round = 0; round < 4; round++) {
        model.file = OPEN("a.idx", ALL_ACCESS);
        model.clock = 0;
        for (uint32_t slot = 0; slot < model.shape->slots; slot++)
            set_slot(&model, slot, round % 2);
        finish(model.file);
        int64_t used = query_number("a.idx", "PRAGMA page_count") -
                       query_number("a.idx", "PRAGMA freelist_count");
        assert_true(round % 2 ? used > full * 9 / 10 : used < 20);
    }
    assert_in_range(query_number("a.idx", "PRAGMA page_count"), full, full * 21 / 20);
    free(model.stamps);
}

/* SQLite keeps the page at 1 GiB for its locks. The file gets that far by free pages that are
 * holes. */
TEST(steps_over_the_page_of_the_locks)
{
    Model model = begin_model(&shapes[0], 1);
    uint32_t lock_page = PAGES_LOCK_BYTE / 4096 + 1;
    Buffer contents = contents_of("a.idx");
    io_store32(contents.data + HEADER_PAGE_COUNT, lock_page - 3);
    write_file("a.idx", buffer_text(&contents));
    buffer_free(&contents);
    assert_int_equal(truncate("a.idx", (off_t)(lock_page - 3) * 4096), 0);
    model.file = OPEN("a.idx", ALL_ACCESS);
    for (uint32_t slot = 0; slot < 500; slot++)
        set_slot(&model, slot, true);
    finish(model.file);
    assert_true(query_number("a.idx", "PRAGMA page_count") > lock_page);
    compare_with_sqlite(0);
    compare_with_sqlite(1);
    free(model.stamps);
}

/* As in a file far larger than the memory that it may take. */
TEST(reads_unmapped_pages_and_forgets_outlines)
{
    Model model = begin_full(&shapes[3]);
    model.file = OPEN("a.idx", FAB$M_GET);
    Database *database = model.file.file->database;
    pages_limit_mapping(&database->store.pages, 0);
    database->trees[0].most_outline_bytes = 0;
    compare_with_model(&model);
    for (uint32_t slot = 0; slot < model.shape->slots; slot++) {
        Text record = make_record(&model, slot, model.stamps[slot]);
        assert_normal(GET(model.file, RAB$C_KEY, .key = record.start, .key_size = 200));
        assert_text(model.file.record.data, record);
    }
    finish(model.file);
    free(model.stamps);
}

/* The two files get the same changes, but no page of the second is mapped. */
TEST(summaries_answer_as_their_leaves_do)
{
    Model model = begin_model(&shapes[1], 1);
    copy_file("a.idx", "b.idx");
    for (unsigned round = 0; round < 5; round++) {
        Handle mapped = OPEN("a.idx", ALL_ACCESS), read = OPEN("b.idx", ALL_ACCESS);
        Database *database = read.file->database;
        mapping_close(&database->store.pages.mapping);
        pages_limit_mapping(&database->store.pages, 0);
        for (unsigned step = 0; step < 1500; step++) {
            uint32_t record[] = {random_below(&model.seed, 6000), random_below(&model.seed, 3000)};
            Text data = {(const char *)record, sizeof record};
            VmsStatus status = PUT(mapped, RAB$C_KEY, .data = data);
            assert_status(PUT(read, RAB$C_KEY, .data = data), status);
            for (int i = 0; i < 2 && status == RMS$_DUP && round % 2; i++) {
                assert_normal(
                    FIND(*(i ? &read : &mapped), RAB$C_KEY, .key = record, .key_size = 4));
                assert_normal(DELETE(*(i ? &read : &mapped)));
            }
        }
        assert_true(!round ||
                    (database->trees[0].summaries.size && database->trees[1].summaries.size));
        finish(mapped);
        finish(read);
    }
    free(model.stamps);
}

/* A queue and a stack. Without shortcuts each search would pass all that has been deleted. */
TEST(takes_shortcuts_over_deleted_records)
{
    Model model = begin_full(&shapes[0]);
    model.file = OPEN("a.idx", ALL_ACCESS);
    for (uint32_t low = 0, high = model.shape->slots - 1; low < 1000; low++, high--) {
        assert_normal(GET(model.file, BY_KEY("a"), .options = RAB$M_KGE));
        assert_text(model.file.record.data, make_record(&model, low, model.stamps[low]));
        assert_normal(DELETE(model.file));
        assert_normal(GET(model.file, BY_KEY("z"), .options = RAB$M_KGE | RAB$M_REV));
        assert_text(model.file.record.data, make_record(&model, high, model.stamps[high]));
        assert_normal(DELETE(model.file));
        model.stamps[low] = model.stamps[high] = 0;
    }
    assert_int_equal(model.file.file->database->changes.shortcuts.length, 2 * 10);
    set_slot(&model, 500, true); /* in the middle of a run that has a shortcut */
    compare_with_model(&model);
    finish(model.file);
    free(model.stamps);
}

static VmsStatus read_and_change_all(Model *model, uint8_t key)
{
    VmsStatus status = rms_rewind(model->file.stream, key);
    while (vms_succeeded(status))
        status = GET(model->file, RAB$C_SEQ);
    for (uint32_t slot = 0; slot < model->shape->slots; slot += 5)
        PUT(model->file, RAB$C_KEY, .options = RAB$M_UIF, .data = make_record(model, slot, slot));
    return status_first(status == RMS$_EOF ? RMS$_NORMAL : status, rms_close(model->file.file));
}

/* A page's structure is mostly at its start. */
TEST(gives_a_status_for_damage)
{
    Model model = begin_full(&(Shape){"", 0, 1500, 100, 150});
    Buffer contents = contents_of("a.idx");
    unsigned noticed = 0, rounds = setting("RMS_SEEDS", 100);
    for (unsigned round = 0; round < rounds; round++) {
        size_t page = 1 + random_below(&model.seed, (uint32_t)(contents.length / 4096 - 1));
        char *byte = contents.data + page * 4096 + random_below(&model.seed, 16), sound = *byte;
        *byte = (char)random_below(&model.seed, 256);
        write_file("a.idx", buffer_text(&contents));
        *byte = sound;
        if (!vms_succeeded(rms_open("a.idx", &(RmsOpening){ALL_ACCESS}, &model.file.file)))
            continue;
        assert_normal(rms_connect(model.file.file, 0, 0, &model.file.stream));
        VmsStatus status = read_and_change_all(&model, round % 2);
        assert_true(status == RMS$_NORMAL || status == RMS$_CHK || status == RMS$_IRC ||
                    status == RMS$_TRE);
        noticed += status != RMS$_NORMAL;
    }
    assert_true(noticed > rounds / 10);
    buffer_free(&contents);
    free(model.stamps);
}

static void assert_is_at(const Map *map, MapPlace place, const uint64_t *values, int64_t number,
                         int64_t count, int step)
{
    while (number >= 0 && number < count && !values[number])
        number += step;
    assert_int_equal(place.leaf != NULL, number >= 0 && number < count);
    if (place.leaf)
        assert_int_equal(*map_value(map, place), values[number]);
}

TEST(the_map_agrees_with_an_array)
{
    enum {
        COUNT = 3000
    };
    static const size_t lengths[] = {4, 8, 13, 200};
    for (size_t i = 0; i < COUNT_OF(lengths); i++) {
        uint64_t seed = i, values[COUNT] = {0};
        char bytes[201] = {0};
        Map map = {lengths[i]};
        Text key = {bytes, lengths[i]}, past = {bytes, lengths[i] + 1};
        for (uint64_t step = 1, number = 0; step < 40000; step++) {
            number = step % 500 ? (number + 1 + step / 20000) % COUNT : random_below(&seed, COUNT);
            io_store32(bytes + key.length - NUMBER_SIZE, (uint32_t)number);
            values[number] = step / 5000 % 2 ? 0 : step;
            values[number] ? map_set(&map, key, step) : map_remove(&map, key);
            int64_t asked = random_below(&seed, COUNT);
            io_store32(bytes + key.length - NUMBER_SIZE, (uint32_t)asked);
            assert_is_at(&map, map_seek(&map, key), values, asked, COUNT, 1);
            assert_is_at(&map, map_seek(&map, past), values, asked + 1, COUNT, 1);
            assert_is_at(&map, map_seek_before(&map, key), values, asked - 1, COUNT, -1);
        }
        map_clear(&map);
    }
}

int main(int count, char **arguments)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(folds_make_the_trees_that_sqlite_expects),
        cmocka_unit_test(uses_freed_pages_again),
        cmocka_unit_test(steps_over_the_page_of_the_locks),
        cmocka_unit_test(reads_unmapped_pages_and_forgets_outlines),
        cmocka_unit_test(summaries_answer_as_their_leaves_do),
        cmocka_unit_test(takes_shortcuts_over_deleted_records),
        cmocka_unit_test(gives_a_status_for_damage),
        cmocka_unit_test(the_map_agrees_with_an_array),
    };
    if (count > 1)
        cmocka_set_test_filter(arguments[1]);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
