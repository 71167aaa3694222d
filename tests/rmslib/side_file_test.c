/* Side files: when there is one, and what happens when another tool changes the file. */
#include <sys/stat.h>
#include <sys/xattr.h>

#include "rmslib/services/companions.h"
#include "tests/rmslib/support.h"

static void make_file(const RmsAttributes *attributes, Text first, Text second)
{
    Handle file = create_with("a.dat", attributes, (RmsOpening){0});
    assert_normal(PUT(file, .data = first));
    assert_normal(PUT(file, .data = second));
    finish(file);
}

static Handle open_stale(void)
{
    Handle file = OPEN("a.dat", 0);
    assert_true(rms_describe(file.file).has_stale_side_file);
    return file;
}

static const RmsAttributes text = {FAB$C_SEQ, FAB$C_VAR, FAB$M_CR},
                           variable = {FAB$C_SEQ, FAB$C_VAR};

TEST(plain_text_needs_none)
{
    make_file(&variable, TEXT("a"), TEXT("b"));
    assert_int_equal(unlink("a.dat"), 0);
    make_file(&text, TEXT("a"), TEXT("b"));
    assert_false(exists(".a.dat.rms"));
}

TEST(replaced_content_is_read_as_linux_text)
{
    static const RmsAttributes kinds[] = {
        {FAB$C_SEQ, FAB$C_VAR},
        {FAB$C_SEQ, FAB$C_VAR, FAB$M_CR},
        {FAB$C_SEQ, FAB$C_STMCR},
        {FAB$C_SEQ, FAB$C_FIX, .record_size = 4},
        {FAB$C_REL, FAB$C_FIX, .record_size = 4},
    };
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        make_file(&kinds[i], TEXT("a\nbc"), TEXT("defg"));
        write_file("a.dat", TEXT("a\nbc\ndefG\n"));
        Handle file = open_stale();
        assert_next(file, "a");
        assert_next(file, "bc");
        finish(file);
        finish(OPEN("a.dat", FAB$M_PUT));
        assert_false(exists(".a.dat.rms"));
    }
}

TEST(text_that_was_added_to_keeps_its_records)
{
    make_file(&text, TEXT("a\nb"), TEXT("c\r"));
    write_file("a.dat", TEXT("a\nb\nc\r\nd\n"));
    Handle file = open_stale();
    assert_next(file, "a\nb");
    assert_next(file, "c\r");
    assert_next(file, "d");
    finish(file);
}

TEST(a_cut_file_shows_its_damage)
{
    make_file(&variable, TEXT("ab"), TEXT("cdef"));
    assert_int_equal(truncate("a.dat", 8), 0);
    Handle file = open_stale();
    assert_next(file, "ab");
    assert_status(GET(file, RAB$C_SEQ), RMS$_IRC);
    finish(file);
    assert_status(try_open("a.dat", (RmsOpening){FAB$M_PUT}), RMS$_IRC);

    make_file(&(RmsAttributes){FAB$C_REL, FAB$C_VAR, .record_size = 500}, TEXT("ab"), TEXT("cd"));
    assert_int_equal(truncate("a.dat", 1024), 0);
    assert_status(try_open("a.dat", (RmsOpening){0}), RMS$_PLG);
}

TEST(a_damaged_or_later_side_file_is_not_guessed_at)
{
    make_file(&variable, TEXT("ab"), TEXT("cd"));
    Buffer side = contents_of(".a.dat.rms");
    side.data[16] = FAB$C_VFC;
    write_file(".a.dat.rms", buffer_text(&side));
    removexattr("a.dat", "user.macro32.rms");
    assert_status(try_open("a.dat", (RmsOpening){0}), RMS$_IFA);
    assert_normal(try_open("a.dat", (RmsOpening){.stated = &variable}));
    side.data[4] = 3;
    write_file(".a.dat.rms", buffer_text(&side));
    assert_status(try_open("a.dat", (RmsOpening){0}), RMS$_PLV);
    buffer_free(&side);
}

TEST(a_link_is_not_a_side_file)
{
    make_file(&text, TEXT("a"), TEXT("b"));
    write_file("other", TEXT("precious"));
    assert_int_equal(symlink("other", ".a.dat.rms"), 0);
    assert_status(try_open("a.dat", (RmsOpening){FAB$M_PUT}), RMS$_PRV);
    assert_contents("other", TEXT("precious"));
}

TEST(follows_its_file)
{
    Handle file = CREATE("a.dat", FAB$C_SEQ, FAB$C_VAR, FAB$M_CR);
    assert_normal(rms_rename("a.dat", "b.dat"));
    assert_normal(PUT(file, DATA("a\nb")));
    finish(file);
    assert_normal(companions_link("b.dat", "c.dat"));
    assert_status(rms_rename("b.dat", "c.dat"), RMS$_FEX);
    assert_normal(rms_erase("b.dat"));
    assert_normal(rms_rename("c.dat", "d.dat"));
    assert_false(exists(".a.dat.rms") || exists(".b.dat.rms") || exists(".c.dat.rms"));
    file = OPEN("d.dat", 0);
    assert_next(file, "a\nb");
    finish(file);
}

TEST(keeps_the_history)
{
    static const RmsKey key = {.sizes = {1}};
    for (int is_indexed = 0; is_indexed < 2; is_indexed++) {
        finish(CREATE("a.dat", is_indexed ? FAB$C_IDX : FAB$C_SEQ, FAB$C_VAR, FAB$M_CR,
                      .keys = &key, .key_count = 1,
                      .history = {.created = 123, .has_protection = true, .protection = 0xFF00}));
        finish(OPEN("a.dat", FAB$M_PUT));
        Handle file = OPEN("a.dat", FAB$M_PUT);
        RmsHistory history = rms_describe(file.file).attributes.history;
        assert_int_equal(history.revision, 2);
        history.revised = 456;
        assert_normal(rms_set_history(file.file, &history));
        finish(file);

        file = OPEN("a.dat", 0);
        history = rms_describe(file.file).attributes.history;
        finish(file);
        assert_int_equal(history.created, 123);
        assert_int_equal(history.revised, 456);
        assert_int_equal(history.revision, 2);
        struct stat facts;
        assert_int_equal(stat("a.dat", &facts), 0);
        assert_int_equal(facts.st_mode & ALLPERMS, 0600);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(plain_text_needs_none),
        cmocka_unit_test(replaced_content_is_read_as_linux_text),
        cmocka_unit_test(text_that_was_added_to_keeps_its_records),
        cmocka_unit_test(a_cut_file_shows_its_damage),
        cmocka_unit_test(a_damaged_or_later_side_file_is_not_guessed_at),
        cmocka_unit_test(a_link_is_not_a_side_file),
        cmocka_unit_test(follows_its_file),
        cmocka_unit_test(keeps_the_history),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
