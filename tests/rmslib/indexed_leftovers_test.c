/* The logs and journals that SQLite leaves beside a file, and other files with such names. */
#include "tests/rmslib/indexed_numbers.h"

enum {
    NOBODY = 65534
};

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

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_leftover_is_absorbed_by_an_opening_or_a_rename),
        cmocka_unit_test(a_reader_who_may_not_write_reads_through_a_leftover),
        cmocka_unit_test(a_file_without_its_wal_is_flawed),
        cmocka_unit_test(the_leftover_of_a_replaced_file_is_set_aside),
        cmocka_unit_test(a_new_file_does_not_inherit_a_journal),
        cmocka_unit_test(a_strangers_files_are_left_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
