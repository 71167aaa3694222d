/* What other programs and tools do to an indexed file that is open, or whose writer has died. */
#include <fcntl.h>

#include "rmslib/indexed/database.h"
#include "tests/rmslib/indexed_numbers.h"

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
    Handle file = OPEN("a.idx", ALL_ACCESS, ALL_SHARING, .listener = note_words);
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
        Handle file = OPEN("a.idx", FAB$M_GET, .listener = note_words);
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

TEST(records_that_another_programs_index_refuses_are_kept)
{
    create_numbers("a.idx", 1);
    assert_int_equal(run_sql("a.idx", "CREATE UNIQUE INDEX theirs ON records (length(data))"),
                     SQLITE_OK);
    Handle file = OPEN("a.idx", ALL_ACCESS, .listener = note_words);
    put_numbers(&file, 2, 3);
    assert_status(rms_close(file.file), RMS$_TRE);
    assert_non_null(strstr(said, "another program's index"));
    assert_holds("a.idx", 3);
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

/* Each pass gives every record another length, so each fold moves rows between pages. */
static void lengthen_all(uint32_t count, uint32_t passes)
{
    Handle file = OPEN("a.idx", ALL_ACCESS, ALL_SHARING);
    file.file->database->most_changes = 300 << 10;
    for (uint32_t pass = 1; pass <= passes; pass++)
        for (uint32_t number = 1; number <= count; number++) {
            uint32_t record[200] = {number, ~number, pass};
            assert_normal(GET(file, BY_NUMBER(number)));
            assert_normal(UPDATE(file, .data = {(const char *)record, 12 + pass * 97 % 700}));
        }
    finish(file);
}

TEST(a_reader_outside_the_gate_sees_no_fold_half_done)
{
    enum {
        COUNT = 500
    };
    create_numbers("a.idx", COUNT);
    Handle reader = OPEN("a.idx", FAB$M_GET, ALL_SHARING);
    pid_t writer = fork();
    if (!writer) {
        setenv("CMOCKA_TEST_ABORT", "1", true);
        lengthen_all(COUNT, setting("RMS_SEEDS", 8));
        _exit(0);
    }
    uint32_t passes[COUNT + 1] = {0};
    int status = -1;
    for (uint32_t step = 0; step % 64 || !waitpid(writer, &status, WNOHANG); step++) {
        uint32_t number = 1 + step * 7 % COUNT, record[3];
        assert_true(vms_succeeded(GET(reader, BY_NUMBER(number), .options = RAB$M_RRL)));
        memcpy(record, reader.record.data.start, sizeof record);
        assert_int_equal(record[0], number);
        assert_int_equal(reader.record.data.length, record[2] ? 12 + record[2] * 97 % 700 : 200);
        assert_true(record[2] >= passes[number]);
        passes[number] = record[2];
    }
    assert_int_equal(status, 0);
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
        cmocka_unit_test(records_that_another_programs_index_refuses_are_kept),
        cmocka_unit_test(the_log_goes_with_the_file),
        cmocka_unit_test(a_copy_without_the_log_is_flawed),
        cmocka_unit_test(damage_to_a_flushed_log_is_noticed),
        cmocka_unit_test(a_writer_notices_that_the_file_is_overwritten_or_cut),
        cmocka_unit_test(sharers_follow_each_others_folds),
        cmocka_unit_test(a_reader_outside_the_gate_sees_no_fold_half_done),
    };
    if (count > 1)
        cmocka_set_test_filter(arguments[1]);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
