/* What cp, mv, rm and the shell do to a file that is open, or whose writer has died. */
#include <fcntl.h>
#include <stdio.h>

#include "tests/rmslib/indexed_support.h"

static const RmsKey key = {XAB$C_STG, .sizes = {4}};
static const RmsAttributes text = {FAB$C_SEQ, FAB$C_STMLF, FAB$M_CR},
                           fixed = {FAB$C_SEQ, FAB$C_FIX, .record_size = 4},
                           variable = {FAB$C_SEQ, FAB$C_VAR},
                           relative = {FAB$C_REL, FAB$C_FIX, .bucket_size = 1, .record_size = 4},
                           indexed = {FAB$C_IDX, FAB$C_VAR, .keys = &key, .key_count = 1};
static const RmsAttributes *const kinds[] = {&text, &fixed, &variable, &relative, &indexed};

static char said[400];

static void note_words(void *context, const char *path, const char *words)
{
    (void)context, (void)path;
    snprintf(said, sizeof said, "%s", words);
}

/* Puts the records from `first` up to `end`, and flushes. */
static VmsStatus add(Handle file, unsigned first, unsigned end)
{
    VmsStatus status = RMS$_NORMAL;
    for (unsigned number = first; number < end && vms_succeeded(status); number++) {
        char record[12];
        snprintf(record, sizeof record, "%04x", number);
        status = PUT(file, .data = text_of(record));
    }
    return vms_succeeded(status) ? rms_flush(file.stream) : status;
}

static Handle begin(const RmsAttributes *attributes, uint8_t sharing)
{
    *said = 0;
    Handle file =
        create_with("a.dat", attributes, (RmsOpening){ALL_ACCESS, sharing, .listener = note_words});
    assert_normal(add(file, 0, 2));
    return file;
}

static void write_with(int flags, Text bytes)
{
    int descriptor = open("a.dat", O_WRONLY | flags);
    assert_int_equal(write(descriptor, bytes.start, bytes.length), bytes.length);
    close(descriptor);
}

/* Names */

TEST(a_writer_is_told_that_its_file_has_lost_its_name)
{
    for (size_t round = 0; round < 4 * COUNT_OF(kinds); round++) {
        Handle file = begin(kinds[round / 4], round & 1 ? ALL_SHARING : 0);
        if (round & 2)
            write_file("a.dat", TEXT("another\n"));
        else
            assert_int_equal(unlink("a.dat"), 0);
        assert_status(add(file, 2, 4), RMS$_WER);
        assert_non_null(strstr(said, "removed, replaced or moved"));
        assert_status(rms_close(file.file), RMS$_WER);
    }
}

TEST(a_file_that_rms_has_erased_or_superseded_closes_quietly)
{
    for (size_t round = 0; round < 2 * COUNT_OF(kinds); round++) {
        Handle file = begin(kinds[round / 2], 0), new;
        if (round & 1) {
            RmsOpening opening = {.placement = &(RmsPlacement){.replaces = true}};
            assert_normal(rms_create("a.dat", &text, &opening, &new.file));
            assert_normal(rms_close(new.file));
        } else {
            assert_normal(rms_erase("a.dat"));
        }
        assert_normal(add(file, 2, 4));
        finish(file);
        assert_string_equal(said, "");
    }
}

TEST(a_file_that_is_opened_without_a_name_closes_quietly)
{
    int descriptor = open("nameless", O_RDWR | O_CREAT, 0600);
    assert_int_equal(unlink("nameless"), 0);
    char *path = memory_format("/proc/self/fd/%d", descriptor);
    Handle file = OPEN(path, FAB$M_PUT);
    assert_normal(add(file, 0, 1));
    finish(file);
    assert_contents(path, TEXT("0000\n"));
    free(path);
    close(descriptor);
}

/* Contents */

/* The copy of an indexed file has the same header, and only a shorter log. */
TEST(nothing_is_written_into_a_restored_copy)
{
    for (size_t round = 0; round <= COUNT_OF(kinds); round++) {
        Handle file =
            round < COUNT_OF(kinds) ? begin(kinds[round], 0) : begin(&indexed, ALL_SHARING);
        Buffer copy = contents_of("a.dat");
        assert_normal(add(file, 2, 300));
        write_with(O_TRUNC, buffer_text(&copy));
        assert_status(add(file, 300, 301), RMS$_CHK);
        assert_non_null(strstr(said, "another tool has changed it"));
        assert_status(rms_close(file.file), RMS$_CHK);
        assert_contents("a.dat", buffer_text(&copy));
        buffer_free(&copy);
    }
}

TEST(a_sharer_goes_on_only_in_a_copy_with_its_keys)
{
    for (uint8_t size = 3; size <= 4; size++) {
        finish(CREATE("b.dat", FAB$C_IDX, FAB$C_VAR, .keys = &(RmsKey){.sizes = {size}},
                      .key_count = 1));
        Buffer copy = contents_of("b.dat");
        Handle file = begin(&indexed, ALL_SHARING);
        write_with(O_TRUNC, buffer_text(&copy));
        VmsStatus expected = size == key.sizes[0] ? RMS$_NORMAL : RMS$_CHK;
        assert_status(add(file, 2, 3), expected);
        assert_status(rms_close(file.file), expected);
        if (expected == RMS$_CHK)
            assert_contents("a.dat", buffer_text(&copy));
        buffer_free(&copy);
    }
}

TEST(lines_that_another_tool_adds_are_not_overwritten)
{
    for (int writes_more = 0; writes_more < 2; writes_more++) {
        Handle file = begin(&text, 0);
        write_with(O_APPEND, TEXT("theirs\n"));
        if (writes_more)
            assert_status(add(file, 2, 3), RMS$_CHK);
        assert_status(rms_close(file.file), writes_more ? RMS$_CHK : RMS$_NORMAL);
        assert_contents("a.dat", TEXT("0000\n0001\ntheirs\n"));
    }
}

TEST(a_reader_does_not_take_a_cut_for_the_end)
{
    for (size_t kind = 0; kind < COUNT_OF(kinds); kind++) {
        Handle file = begin(kinds[kind], 0);
        assert_normal(add(file, 2, 50000));
        finish(file);
        file = OPEN("a.dat", FAB$M_GET, .listener = note_words);
        assert_next(file, "0000");
        write_with(O_TRUNC, TEXT(""));
        VmsStatus status;
        while (vms_succeeded(status = GET(file, RAB$C_SEQ)))
            continue;
        assert_int_not_equal(status, RMS$_EOF);
        rms_close(file.file);
    }
}

/* The writer dies before its first record, after it, or after a flush. */
TEST(other_data_is_not_taken_for_a_dead_writers)
{
    Text other = TEXT("\1\2 other binary \0\3 data, odd");
    for (int round = 0; round < 6; round++) {
        KILLED_AFTER({
            Handle file = create_with("a.dat", round % 2 ? &fixed : &variable,
                                      (RmsOpening){ALL_ACCESS, ALL_SHARING});
            if (round >= 2)
                assert_normal(PUT(file, DATA("mine")));
            if (round >= 4)
                assert_normal(rms_flush(file.stream));
        });
        Handle file = OPEN("a.dat", FAB$M_GET);
        assert_false(rms_describe(file.file).has_stale_side_file);
        finish(file);

        write_with(O_TRUNC, other);
        file = OPEN("a.dat", ALL_ACCESS, .listener = note_words);
        assert_status(PUT(file, DATA("more")), RMS$_IFA);
        finish(file);
        assert_contents("a.dat", other);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_writer_is_told_that_its_file_has_lost_its_name),
        cmocka_unit_test(a_file_that_rms_has_erased_or_superseded_closes_quietly),
        cmocka_unit_test(a_file_that_is_opened_without_a_name_closes_quietly),
        cmocka_unit_test(nothing_is_written_into_a_restored_copy),
        cmocka_unit_test(a_sharer_goes_on_only_in_a_copy_with_its_keys),
        cmocka_unit_test(lines_that_another_tool_adds_are_not_overwritten),
        cmocka_unit_test(a_reader_does_not_take_a_cut_for_the_end),
        cmocka_unit_test(other_data_is_not_taken_for_a_dead_writers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
