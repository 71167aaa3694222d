/* What other programs and tools do to an indexed file that is open, or whose writer has died. */
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>

#include "rmslib/indexed/database.h"
#include "tests/rmslib/indexed_support.h"

enum {
    NOBODY = 65534
};

static const RmsKey keys[] = {{XAB$C_BN4}, {XAB$C_BN4, XAB$M_DUP | XAB$M_CHG, .positions = {4}}};
static const RmsAttributes usual = {FAB$C_IDX, FAB$C_VAR, .keys = keys, .key_count = 2};

/* What the last opening has told the user. */
static char said[400];

static void listen(void *context, const char *path, const char *text)
{
    (void)context, (void)path;
    snprintf(said, sizeof said, "%s", text);
}

static VmsStatus put_number(Handle *file, uint32_t number)
{
    uint32_t record[50] = {number, ~number};
    return PUT(*file, RAB$C_KEY, .data = {(const char *)record, sizeof record});
}

static void put_numbers(Handle *file, uint32_t first, uint32_t last)
{
    for (uint32_t number = first; number <= last; number++)
        assert_normal(put_number(file, number));
}

static void create_numbers(const char *path, uint32_t count)
{
    Handle file = create_with(path, &usual, (RmsOpening){0});
    put_numbers(&file, 1, count);
    finish(file);
}

static void die_after_adding(const char *path, uint32_t first, uint32_t last)
{
    KILLED_AFTER({
        Handle file = OPEN(path, ALL_ACCESS);
        put_numbers(&file, first, last);
        assert_normal(rms_flush(file.stream));
    });
}

/* The records must be 1, 2, 3 and so on. */
static uint32_t count_numbers(const char *path, VmsStatus verdict)
{
    *said = 0;
    Handle file = OPEN(path, FAB$M_GET, ALL_SHARING, .listener = listen);
    assert_status(verify(file), verdict);
    uint32_t count = 0;
    VmsStatus status;
    while (vms_succeeded(status = GET(file, RAB$C_SEQ)))
        assert_memory_equal(file.record.data.start, &(uint32_t){++count}, sizeof count);
    assert_status(status, RMS$_EOF);
    finish(file);
    return count;
}

#define assert_holds(path, count) assert_int_equal(count_numbers(path, RMS$_NORMAL), count)

/* It is read with a warning, fails the check, and is neither written nor changed. */
static void assert_flawed(const char *path, uint32_t count, VmsStatus status, const char *words)
{
    Buffer before = contents_of(path);
    assert_int_equal(count_numbers(path, status), count);
    assert_non_null(strstr(said, words));
    *said = 0;
    assert_status(try_open(path, (RmsOpening){ALL_ACCESS, .listener = listen}), status);
    assert_non_null(strstr(said, words));
    assert_contents(path, buffer_text(&before));
    buffer_free(&before);
}

static off_t size_of(const char *path)
{
    struct stat facts;
    assert_int_equal(stat(path, &facts), 0);
    return facts.st_size;
}

/* Other SQLite programs */

TEST(others_read_but_do_not_write_a_shared_file)
{
    create_numbers("a.idx", 2);
    Handle one = OPEN("a.idx", ALL_ACCESS, ALL_SHARING),
           two = OPEN("a.idx", ALL_ACCESS, ALL_SHARING);
    assert_int_equal(run_sql("a.idx", "DELETE FROM records"), SQLITE_BUSY);
    put_numbers(&one, 3, 3);
    close(open("a.idx", O_RDONLY)); /* which ends a process's POSIX locks */
    assert_int_equal(query_number("a.idx", "SELECT count(*) FROM records"), 2);
    assert_int_equal(query_number("a.idx", "PRAGMA user_version"), -1);
    assert_int_not_equal(run_sql("a.idx", "VACUUM"), SQLITE_OK);
    put_numbers(&two, 4, 4);
    finish(two);
    assert_int_equal(query_number("a.idx", "SELECT count(*) FROM records"), 4);
    assert_int_equal(run_sql("a.idx", "DELETE FROM records"), SQLITE_BUSY);
    put_numbers(&one, 5, 5);
    finish(one);
    assert_holds("a.idx", 5);
}

TEST(a_reader_bars_writers_and_an_unshared_writer_bars_all)
{
    create_numbers("a.idx", 100);
    Handle file = OPEN("a.idx", FAB$M_GET);
    assert_int_equal(run_sql("a.idx", "PRAGMA page_size = 65536; VACUUM"), SQLITE_BUSY);
    assert_int_equal(run_sql("a.idx", "PRAGMA journal_mode = WAL"), SQLITE_BUSY);
    assert_int_equal(run_sql("a.idx", "SELECT * FROM records"), SQLITE_OK);
    finish(file);
    file = OPEN("a.idx", ALL_ACCESS, .options = FAB$M_UFO);
    assert_int_equal(run_sql("a.idx", "SELECT * FROM records"), SQLITE_BUSY);
    int handed_over = rms_hand_over(file.file);
    finish(file);
    assert_int_equal(run_sql("a.idx", "VACUUM"), SQLITE_OK);
    close(handed_over);
}

TEST(others_do_not_write_over_an_abandoned_log)
{
    create_numbers("a.idx", 2);
    sqlite3 *earlier = connect_sqlite("a.idx");
    assert_int_equal(sqlite3_exec(earlier, "SELECT * FROM records", NULL, NULL, NULL), SQLITE_OK);
    die_after_adding("a.idx", 3, 5);
    assert_int_equal(sqlite3_exec(earlier, "DELETE FROM records", NULL, NULL, NULL),
                     SQLITE_READONLY);
    sqlite3_close(earlier);
    assert_int_equal(run_sql("a.idx", "VACUUM"), SQLITE_READONLY);
    assert_holds("a.idx", 5);
    assert_int_equal(query_number("a.idx", "SELECT count(*) FROM records"), 5);
}

/* It stops itself after the first row. */
static unsigned count_rows_slowly(void)
{
    sqlite3_stmt *query;
    sqlite3_prepare_v2(connect_sqlite("a.idx"), "SELECT data FROM records", -1, &query, NULL);
    unsigned count = 0;
    while (sqlite3_step(query) == SQLITE_ROW)
        if (!count++)
            raise(SIGSTOP);
    return count;
}

TEST(a_fold_does_not_pull_pages_from_under_a_select)
{
    create_numbers("a.idx", 300);
    die_after_adding("a.idx", 301, 600);
    pid_t reader = fork();
    if (!reader)
        _exit(count_rows_slowly() != 300);
    int status;
    waitpid(reader, &status, WUNTRACED);
    Handle file = OPEN("a.idx", ALL_ACCESS, ALL_SHARING, .listener = listen);
    VmsStatus put = put_number(&file, 601), closed = rms_close(file.file);
    kill(reader, SIGCONT);
    waitpid(reader, &status, 0);
    assert_int_equal(status, 0);
    assert_normal(put);
    assert_normal(closed);
    assert_non_null(strstr(said, "another program is reading"));
    assert_holds("a.idx", 601);
}

TEST(a_table_that_is_declared_anew_is_only_read)
{
    static const char *const changes[] = {
        "DROP INDEX by_key_1",
        "DROP INDEX by_id",
        "DROP INDEX by_key_1; CREATE INDEX by_key_1 ON records (key_1 DESC)",
        "ALTER TABLE records ADD COLUMN note",
        ("CREATE TABLE t AS SELECT * FROM records; DROP TABLE records;"
         "ALTER TABLE t RENAME TO records"),
    };
    for (size_t i = 0; i < COUNT_OF(changes); i++) {
        create_numbers("a.idx", 90);
        assert_int_equal(run_sql("a.idx", changes[i]), SQLITE_OK);
        assert_flawed("a.idx", 90, RMS$_TRE, "dropped or redeclared");
        Handle file = OPEN("a.idx", FAB$M_GET, .listener = listen);
        assert_normal(GET(file, BY_ADDRESS((RmsAddress){7})));
        assert_normal(rms_rewind(file.stream, 1));
        for (uint32_t number = 90; number; number--) {
            assert_normal(GET(file, RAB$C_SEQ));
            assert_memory_equal(file.record.data.start, &number, sizeof number);
        }
        finish(file);
    }
}

TEST(what_others_add_is_no_flaw)
{
    create_numbers("a.idx", 90);
    assert_int_equal(run_sql("a.idx",
                             "CREATE TABLE notes (text); CREATE VIEW v AS SELECT 1; ANALYZE;"
                             "CREATE INDEX theirs ON records (data);"
                             "CREATE TRIGGER t AFTER INSERT ON records BEGIN "
                             "DELETE FROM records; END"),
                     SQLITE_OK);
    Handle file = OPEN("a.idx", ALL_ACCESS);
    put_numbers(&file, 91, 99);
    finish(file);
    assert_holds("a.idx", 99);
    assert_string_equal(said, "");
}

/* Names and copies */

TEST(the_log_goes_with_the_file)
{
    create_numbers("a.idx", 1);
    assert_int_equal(mkdir("elsewhere", 0777), 0);
    assert_int_equal(link("a.idx", "elsewhere/linked.idx"), 0);
    Handle one = OPEN("a.idx", ALL_ACCESS, ALL_SHARING);
    Handle two = OPEN("elsewhere/linked.idx", ALL_ACCESS, ALL_SHARING);
    put_numbers(&one, 2, 2);
    assert_int_equal(rename("a.idx", "elsewhere/moved.idx"), 0);
    assert_status(put_number(&two, 2), RMS$_DUP);
    put_numbers(&two, 3, 3);
    copy_file("elsewhere/moved.idx", "copy.idx");
    finish(two);
    put_numbers(&one, 4, 4);
    finish(one);
    assert_holds("elsewhere/moved.idx", 4);
    assert_holds("copy.idx", 3);
}

TEST(a_copy_without_the_log_is_flawed)
{
    create_numbers("a.idx", 2);
    off_t tables = size_of("a.idx");
    die_after_adding("a.idx", 3, 9);
    assert_int_equal(run_sql("a.idx", "VACUUM INTO 'exported.idx'"), SQLITE_OK);
    assert_flawed("exported.idx", 2, RMS$_CHK, "without its log");
    assert_int_equal(truncate("a.idx", tables + 600), 0);
    assert_flawed("a.idx", 4, RMS$_CHK, "without its log");
    assert_int_equal(truncate("a.idx", tables), 0);
    assert_flawed("a.idx", 2, RMS$_CHK, "without its log");
}

static void write_in_place(const char *path, off_t offset, Text bytes)
{
    int descriptor = open(path, O_WRONLY);
    assert_int_equal(pwrite(descriptor, bytes.start, bytes.length, offset), bytes.length);
    close(descriptor);
}

TEST(damage_to_a_flushed_log_is_noticed)
{
    create_numbers("a.idx", 2);
    off_t tables = size_of("a.idx");
    die_after_adding("a.idx", 3, 9);
    write_in_place("a.idx", tables + 400, TEXT("x"));
    assert_flawed("a.idx", 3, RMS$_CHK, "without its log");
    write_in_place("a.idx", tables + 4, TEXT("\2"));
    assert_status(try_open("a.idx", (RmsOpening){0}), RMS$_PLV);
}

TEST(a_writer_notices_that_the_file_is_overwritten_or_cut)
{
    create_numbers("backup.idx", 500);
    Buffer backup = contents_of("backup.idx");
    for (int round = 0; round < 3; round++) {
        create_numbers("a.idx", 2);
        off_t tables = size_of("a.idx");
        Handle file = OPEN("a.idx", ALL_ACCESS);
        put_numbers(&file, 3, 99);
        if (round == 0)
            write_in_place("a.idx", 0, buffer_text(&backup));
        else
            assert_int_equal(truncate("a.idx", tables + 5000), 0);
        assert_status(round == 2 ? rms_flush(file.stream) : put_number(&file, 1000), RMS$_CHK);
        assert_status(rms_close(file.file), RMS$_CHK);
        if (round == 0)
            assert_contents("a.idx", buffer_text(&backup));
    }
    buffer_free(&backup);
}

/* Leftovers */

/* Each leaves 300 of 400 records committed, and the deletion of the rest half done. */
static const struct {
    const char *sql, *leftover;
} deaths[] = {
    {"DELETE FROM records WHERE id > 300; BEGIN; DELETE FROM records WHERE id", "a.idx-journal"},
    {"DELETE FROM records WHERE id > 300; PRAGMA synchronous = OFF; BEGIN; CREATE TABLE t AS "
     "SELECT "
     "* FROM records; DELETE FROM records WHERE id",
     "a.idx-journal"},
    {"PRAGMA journal_mode = WAL; UPDATE records SET data = data || x'00' WHERE id > 300;"
     "PRAGMA wal_checkpoint(RESTART); DELETE FROM records WHERE id > 300;"
     "BEGIN; DELETE FROM records WHERE id",
     "a.idx-wal"},
};

static void leave_leftover(size_t death)
{
    create_numbers("a.idx", 400);
    die_in_sql("a.idx", deaths[death].sql);
    assert_true(size_of(deaths[death].leftover) > 10000);
}

TEST(a_leftover_is_absorbed_by_an_opening_or_a_rename)
{
    for (size_t i = 0; i < 2 * COUNT_OF(deaths); i++) {
        leave_leftover(i / 2);
        rms_erase("b.idx");
        if (i % 2)
            assert_normal(rms_rename("a.idx", "b.idx"));
        assert_holds(i % 2 ? "b.idx" : "a.idx", 300);
        assert_false(exists(deaths[i / 2].leftover) || exists("a.idx-shm"));
    }
}

TEST(a_reader_who_may_not_write_reads_through_a_leftover)
{
    for (size_t i = 0; i < COUNT_OF(deaths); i++) {
        leave_leftover(i);
        assert_int_equal(chmod(".", 0755) | chmod("a.idx", 0444) | chmod(deaths[i].leftover, 0444),
                         0);
        KILLED_AFTER({
            unsetenv("TMPDIR");
            assert_true(geteuid() != 0 || setuid(NOBODY) == 0);
            assert_holds("a.idx", 300);
        });
        assert_true(exists(deaths[i].leftover));
        assert_int_equal(chmod("a.idx", 0644), 0);
        assert_holds("a.idx", 300);
    }
}

TEST(a_file_without_its_wal_is_flawed)
{
    leave_leftover(2);
    copy_file("a.idx", "copy.idx");
    assert_flawed("copy.idx", 400, RMS$_CHK, "-wal file");
    write_file("copy.idx-wal", TEXT("the notes of a stranger"));
    assert_flawed("copy.idx", 400, RMS$_CHK, "-wal file");
    copy_file("a.idx-wal", "copy.idx-wal");
    assert_holds("copy.idx", 300);
}

TEST(the_leftover_of_a_replaced_file_is_set_aside)
{
    create_numbers("backup.idx", 7);
    for (size_t i = 0; i < COUNT_OF(deaths); i++) {
        leave_leftover(i);
        Buffer leftover = contents_of(deaths[i].leftover);
        copy_file("backup.idx", "a.idx");
        assert_holds("a.idx", 7);
        finish(OPEN("a.idx", ALL_ACCESS));
        assert_int_equal(query_number("a.idx", "SELECT count(*) FROM records"), 7);
        assert_contents((const char *[]){"a.idx-journal.orphan", "a.idx-journal.2.orphan",
                                         "a.idx-wal.orphan"}[i],
                        buffer_text(&leftover));
        buffer_free(&leftover);
    }
}

TEST(a_new_file_does_not_inherit_a_journal)
{
    leave_leftover(0);
    assert_int_equal(unlink("a.idx"), 0);
    create_numbers("a.idx", 400);
    assert_int_equal(query_number("a.idx", "SELECT count(*) FROM records"), 400);
    assert_holds("a.idx", 400);
}

TEST(a_strangers_files_are_left_alone)
{
    static const char *const names[] = {"s.idx-wal", "s.idx-shm", "s.idx-journal",
                                        "t.idx-wal", "t.idx-shm", "t.idx-journal"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        write_file(names[i], TEXT("the notes of a stranger"));
    create_numbers("s.idx", 2);
    die_after_adding("s.idx", 3, 4);
    assert_normal(rms_rename("s.idx", "t.idx"));
    assert_holds("t.idx", 4);
    assert_normal(rms_erase("t.idx"));
    for (size_t i = 0; i < COUNT_OF(names); i++)
        assert_contents(names[i], TEXT("the notes of a stranger"));
}

/* Sharers */

TEST(sharers_follow_each_others_folds)
{
    create_numbers("a.idx", 0);
    Handle one = OPEN("a.idx", ALL_ACCESS, ALL_SHARING),
           two = OPEN("a.idx", ALL_ACCESS, ALL_SHARING);
    Handle reader = OPEN("a.idx", FAB$M_GET, ALL_SHARING);
    one.file->database->most_changes = 1;
    for (uint32_t number = 1; number <= 90; number++) {
        assert_normal(put_number(number % 7 ? &two : &one, number));
        assert_int_equal((number % 7 ? two : one).record.address.block, number);
        assert_normal(GET(reader, RAB$C_SEQ));
        assert_memory_equal(reader.record.data.start, &number, sizeof number);
    }
    assert_int_equal(query_number("a.idx", "SELECT count(*) FROM records"), 83);
    finish(one);
    finish(two);
    finish(reader);
}

int main(int count, char **arguments)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(others_read_but_do_not_write_a_shared_file),
        cmocka_unit_test(a_reader_bars_writers_and_an_unshared_writer_bars_all),
        cmocka_unit_test(others_do_not_write_over_an_abandoned_log),
        cmocka_unit_test(a_fold_does_not_pull_pages_from_under_a_select),
        cmocka_unit_test(a_table_that_is_declared_anew_is_only_read),
        cmocka_unit_test(what_others_add_is_no_flaw),
        cmocka_unit_test(the_log_goes_with_the_file),
        cmocka_unit_test(a_copy_without_the_log_is_flawed),
        cmocka_unit_test(damage_to_a_flushed_log_is_noticed),
        cmocka_unit_test(a_writer_notices_that_the_file_is_overwritten_or_cut),
        cmocka_unit_test(a_leftover_is_absorbed_by_an_opening_or_a_rename),
        cmocka_unit_test(a_reader_who_may_not_write_reads_through_a_leftover),
        cmocka_unit_test(a_file_without_its_wal_is_flawed),
        cmocka_unit_test(the_leftover_of_a_replaced_file_is_set_aside),
        cmocka_unit_test(a_new_file_does_not_inherit_a_journal),
        cmocka_unit_test(a_strangers_files_are_left_alone),
        cmocka_unit_test(sharers_follow_each_others_folds),
    };
    if (count > 1)
        cmocka_set_test_filter(arguments[1]);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
