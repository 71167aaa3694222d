/* The steps that only indexed files have, under failures, kills and losses of power: folds, taking
 * over from a writer that has died, and absorbing what SQLite has left. */
#include <sys/resource.h>

#include "rmslib/indexed/database.h"
#include "tests/rmslib/indexed_support.h"
#include "tests/rmslib/trials.h"

enum {
    OLD_COUNT = 6,
    RECORD_WORDS = 700, /* so that rows spill, and the tables outgrow a short log */
};

static const RmsKey keys[] = {{XAB$C_BN4}, {XAB$C_BN4, XAB$M_DUP, .positions = {4}}};
static const RmsAttributes usual = {FAB$C_IDX, FAB$C_VAR, .keys = keys, .key_count = 2};

/* The records are numbered from 1 without a gap. These are the bounds on their count. */
typedef struct {
    uint32_t acknowledged, flushed, attempted;
    bool has_failed, has_opened;
} Ledger;

#define MODEL ((Ledger *)ledger)

static Ledger start;
static const char *leftover; /* which must be gone for good once the file has been opened */

static Text record_of(uint32_t number)
{
    static uint32_t words[RECORD_WORDS];
    for (size_t i = 0; i < RECORD_WORDS; i++)
        words[i] = number + 1000 * (uint32_t)i;
    return (Text){(const char *)words, sizeof words};
}

static bool succeeds(VmsStatus status)
{
    MODEL->has_failed |= !vms_succeeded(status);
    return vms_succeeded(status);
}

static bool open_file(Handle *file, uint8_t access)
{
    *file = (Handle){0};
    MODEL->has_opened =
        succeeds(rms_open("a.dat", &(RmsOpening){access, .listener = ignore}, &file->file));
    return MODEL->has_opened && succeeds(rms_connect(file->file, 0, 0, &file->stream));
}

/* A record that has failed is tried again by the next call. */
static void add(Handle *file)
{
    uint32_t number = MODEL->acknowledged + 1;
    host_pause();
    MODEL->attempted = number > MODEL->attempted ? number : MODEL->attempted;
    VmsStatus status = PUT(*file, RAB$C_KEY, .data = record_of(number));
    if (status == RMS$_DUP || succeeds(status))
        MODEL->acknowledged = number;
}

static void secure(VmsStatus status)
{
    if (succeeds(status))
        MODEL->flushed = MODEL->acknowledged;
    host_pause();
}

static void close_file(Handle file)
{
    if (file.file)
        secure(rms_close(file.file));
}

static void add_and_close(void)
{
    Handle file;
    if (open_file(&file, ALL_ACCESS))
        add(&file);
    close_file(file);
}

static void create_old(uint32_t count)
{
    Handle file = create_with("a.dat", &usual, (RmsOpening){0});
    for (uint32_t number = 1; number <= count; number++)
        assert_normal(PUT(file, RAB$C_KEY, .data = record_of(number)));
    finish(file);
    start = (Ledger){count, count, count};
    leftover = NULL;
}

static void fill(void)
{
    create_old(OLD_COUNT);
}

static void begin(Aftermath aftermath)
{
    (void)aftermath;
    *MODEL = start;
}

static void check(Aftermath aftermath)
{
    expect(!MODEL->has_failed || aftermath == AFTER_FAILURE);
    expect(!leftover || !MODEL->has_opened || !exists(leftover));
    Handle file = {0};
    expect_status(rms_open("a.dat", &(RmsOpening){ALL_ACCESS, .listener = ignore}, &file.file),
                  RMS$_NORMAL);
    expect_status(verify(file), RMS$_NORMAL);
    expect_status(rms_connect(file.file, 0, 1, &file.stream), RMS$_NORMAL);
    uint32_t count = 0;
    VmsStatus status;
    while (vms_succeeded(status = GET(file, RAB$C_SEQ)))
        expect(text_equal(file.record.data, record_of(++count)));
    expect_status(status, RMS$_EOF);
    expect(count >= (aftermath == AFTER_POWER_LOSS ? MODEL->flushed : MODEL->acknowledged));
    expect(count <= MODEL->attempted);
    finish(file);
}

static void try_run(const char *name, void (*fill_folder)(void), void (*run)(void))
{
    try_scenario(&(Scenario){name, false, fill_folder, begin, run, check, .has_header = true});
}

/* Folds */

static void run_with_folds(void)
{
    Handle file;
    if (open_file(&file, ALL_ACCESS)) {
        file.file->database->most_changes = 1;
        add(&file);
        add(&file);
        secure(rms_flush(file.stream));
        file.file->database->most_changes = DATABASE_MOST_CHANGES;
        for (int i = 0; i < 4; i++)
            add(&file);
    }
    close_file(file);
}

TEST(folds_in_mid_session)
{
    try_run("folds", fill, run_with_folds);
    if (is_long_run())
        try_scenario(&(Scenario){"unmapped folds", true, fill, begin, run_with_folds, check, true});
}

static void run_out_of_room(void)
{
    struct rlimit usual_limit;
    getrlimit(RLIMIT_FSIZE, &usual_limit);
    Handle file;
    if (open_file(&file, ALL_ACCESS)) {
        add(&file);
        const Log *log = &file.file->database->store.log;
        if (log->bytes)
            setrlimit(RLIMIT_FSIZE,
                      &(struct rlimit){log->start + log->allocated, usual_limit.rlim_max});
    }
    close_file(file);
    setrlimit(RLIMIT_FSIZE, &usual_limit);
}

TEST(a_close_without_room_to_fold)
{
    signal(SIGXFSZ, SIG_IGN);
    try_run("no room", fill, run_out_of_room);
}

/* The host may have dropped the log's pages from its queue, so syncing them again would not do. */
TEST(a_flush_after_a_failed_sync_writes_all_anew)
{
    for (int is_in_fold = 0; is_in_fold < 2; is_in_fold++) {
        bool has_struck_sync = false;
        for (unsigned at = 1; !has_struck_sync; at++) {
            empty_folder();
            fill();
            Handle file = OPEN("a.dat", ALL_ACCESS);
            assert_normal(PUT(file, RAB$C_KEY, .data = record_of(OLD_COUNT + 1)));
            host = (__typeof__(host)){true, FAULT_FAIL_ONE, .at = at};
            file.file->database->most_changes = 1;
            VmsStatus status =
                is_in_fold ? PUT(file, .data = record_of(OLD_COUNT + 2)) : rms_flush(file.stream);
            assert_non_null(host.struck);
            has_struck_sync = strcmp(host.struck, "fdatasync") == 0;
            host = (__typeof__(host)){0};
            assert_normal(rms_flush(file.stream));
            if (has_struck_sync) {
                assert_status(status, RMS$_WER);
                assert_int_equal(file.file->database->store.state, STATE_PLAIN);
            }
            finish(file);
        }
    }
}

/* Taking over. The first writer has died just before one of its syncs, so all that it has written
 * since the one before may still be lost. */

static ARRAY(Buffer) at_syncs;
static size_t last_sync;

static void keep_contents(int synced)
{
    if (synced >= 0)
        ARRAY_PUSH(&at_syncs, contents_of("a.dat"));
}

static void overwrite(const char *path, const Buffer *contents)
{
    host.is_watching = false;
    int descriptor = open(path, O_WRONLY);
    assert_int_equal(file_write_all(descriptor, buffer_text(contents)), 0);
    close(descriptor);
    host.is_watching = true;
}

static void fill_as_last_synced(void)
{
    write_file("a.dat", buffer_text(&at_syncs.items[last_sync]));
}

/* The close writes frames where the dead writer's lie. */
static void run_after_death(void)
{
    overwrite("a.dat", &at_syncs.items[last_sync + 1]);
    Handle file;
    open_file(&file, ALL_ACCESS);
    close_file(file);
}

TEST(taking_over_from_a_writer_that_died)
{
    empty_folder();
    fill();
    Handle file = OPEN("a.dat", ALL_ACCESS);
    host = (__typeof__(host)){true, .observe = keep_contents};
    assert_normal(PUT(file, RAB$C_KEY, .data = record_of(OLD_COUNT + 1)));
    finish(file);
    host = (__typeof__(host)){0};
    assert_int_equal(at_syncs.count, 5);

    start = (Ledger){OLD_COUNT + 1, OLD_COUNT, OLD_COUNT + 1};
    for (last_sync = 0; last_sync + 1 < at_syncs.count; last_sync++) {
        char name[40];
        snprintf(name, sizeof name, "died after sync %zu", last_sync + 1);
        try_run(name, fill_as_last_synced, run_after_death);
    }
    ARRAY_FOR_EACH (contents, &at_syncs)
        buffer_free(contents);
    ARRAY_FREE(&at_syncs);
}

/* Leftovers */

static void fill_with_journal(void)
{
    fill();
    die_in_sql("a.dat", "BEGIN; DELETE FROM records WHERE id");
    assert_true(exists(leftover = "a.dat-journal"));
}

static void fill_with_orphan(void)
{
    fill_with_journal();
    assert_int_equal(unlink("a.dat") | rename("a.dat-journal", "aside"), 0);
    create_old(1);
    assert_int_equal(rename("aside", leftover = "a.dat-journal"), 0);
}

static Buffer whole_wal;

/* The tables lack the last three records. The transaction that puts them back has not been
 * synced, but the one before it has. */
static void fill_with_wal(void)
{
    fill();
    assert_int_equal(run_sql("a.dat", "CREATE TABLE later AS SELECT * FROM records WHERE id > 3;"
                                      "DELETE FROM records WHERE id > 3"),
                     SQLITE_OK);
    die_in_sql("a.dat", "PRAGMA journal_mode = WAL;"
                        "CREATE TABLE earlier (anything);"
                        "INSERT INTO records SELECT * FROM later");
    whole_wal = contents_of(leftover = "a.dat-wal");
    size_t end = 32; /* of its header; a frame that ends a transaction gives the database's size */
    while (!io_load32(whole_wal.data + end + 4))
        end += 24 + 4096;
    assert_int_equal(truncate(leftover, (off_t)end + 24 + 4096), 0);
    start.flushed = 3;
}

static void run_with_wal(void)
{
    overwrite(leftover, &whole_wal);
    add_and_close();
}

TEST(leftovers)
{
    try_run("a journal", fill_with_journal, add_and_close);
    try_run("an orphan", fill_with_orphan, add_and_close);
    try_run("a WAL", fill_with_wal, run_with_wal);
    buffer_free(&whole_wal);
    print_message("%u trials\n", trial.count);
}

TEST(without_locks_a_reader_leaves_a_live_log_alone)
{
    empty_folder();
    host = (__typeof__(host)){.lock_error = ENOLCK};
    Handle file = create_with("a.dat", &usual, (RmsOpening){.listener = ignore});
    assert_normal(PUT(file, .data = record_of(1)));
    Handle reader = OPEN("a.dat", FAB$M_GET, .listener = ignore);
    assert_normal(GET(reader, BY_NUMBER(1)));
    finish(reader);
    assert_normal(PUT(file, .data = record_of(2)));
    finish(file);
    host.lock_error = 0;
}

/* Reading outside the gate */

static Handle writer;

/* It runs in the middle of the reader's search, and moves every row to another page. */
static void change_all(void)
{
    host.before_lock = NULL;
    for (uint32_t number = 1; number <= OLD_COUNT; number++) {
        assert_normal(GET(writer, BY_NUMBER(number)));
        assert_normal(UPDATE(writer, .data = text_slice(record_of(number), 0, 8)));
    }
    finish(writer);
}

TEST(a_shared_read_needs_one_call_and_notices_a_change_under_it)
{
    empty_folder();
    fill();
    writer = OPEN("a.dat", ALL_ACCESS, ALL_SHARING);
    assert_normal(PUT(writer, RAB$C_KEY, .data = record_of(OLD_COUNT + 1)));
    Handle reader = OPEN("a.dat", FAB$M_GET, ALL_SHARING);
    host = (__typeof__(host)){true};
    assert_normal(GET(reader, BY_NUMBER(1)));
    assert_int_equal(host.count, 1);
    host = (__typeof__(host)){.before_lock = change_all};
    assert_normal(GET(reader, BY_NUMBER(2)));
    assert_text(reader.record.data, text_slice(record_of(2), 0, 8));
    finish(reader);
}

int main(int count, char **arguments)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(folds_in_mid_session),
        cmocka_unit_test(a_close_without_room_to_fold),
        cmocka_unit_test(a_flush_after_a_failed_sync_writes_all_anew),
        cmocka_unit_test(taking_over_from_a_writer_that_died),
        cmocka_unit_test(leftovers),
        cmocka_unit_test(without_locks_a_reader_leaves_a_live_log_alone),
        cmocka_unit_test(a_shared_read_needs_one_call_and_notices_a_change_under_it),
    };
    if (count > 1)
        cmocka_set_test_filter(arguments[1]);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
