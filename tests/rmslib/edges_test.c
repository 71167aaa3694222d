/* The last value that each limit of the engine allows, the first that it refuses, and the stream
 * context that each service must reset. */
#include "rmslib/names/logical.h"
#include "rmslib/names/syntax.h"
#include "tests/rmslib/support.h"

static const char zeros[RMS_LONGEST_RECORD + 1];

#define ZEROS(count) ((Text){zeros, count})

/* Indexed files */

static Handle create_indexed(const RmsKey *keys, size_t count)
{
    return CREATE("a.idx", FAB$C_IDX, FAB$C_VAR, .keys = keys, .key_count = count);
}

TEST(a_rewind_or_a_get_ends_a_run_of_sequential_puts)
{
    Handle file = create_indexed(&(RmsKey){.sizes = {1}}, 1);
    assert_normal(PUT(file, DATA("m")));
    assert_status(PUT(file, DATA("k")), RMS$_SEQ);
    assert_normal(rms_rewind(file.stream, 0));
    assert_normal(PUT(file, DATA("k")));
    assert_status(PUT(file, DATA("c")), RMS$_SEQ);
    assert_gets(file, "m", BY_KEY("m"));
    assert_normal(PUT(file, DATA("c")));
    finish(file);
}

/* In packed decimal, the signs B and D are minus, and A, C, E and F are plus. */
TEST(packed_keys_compare_by_value)
{
    Handle file = create_indexed(&(RmsKey){XAB$C_PAC, .sizes = {1}}, 1);
    assert_normal(PUT(file, RAB$C_KEY, DATA("\x1A")));
    assert_normal(PUT(file, RAB$C_KEY, DATA("\x0C")));
    assert_normal(PUT(file, RAB$C_KEY, DATA("\x2B")));
    assert_status(PUT(file, RAB$C_KEY, DATA("\x2D")), RMS$_DUP);
    assert_status(PUT(file, RAB$C_KEY, DATA("\x0D")), RMS$_DUP);
    assert_status(GET(file, BY_KEY("\x19")), RMS$_KEY);
    assert_next(file, "\x2B");
    assert_next(file, "\x0C");
    assert_next(file, "\x1A");
    finish(file);
}

TEST(the_null_value_of_a_number_is_zero_whatever_nul_says)
{
    const RmsKey keys[] = {{.sizes = {1}},
                           {XAB$C_BN2, XAB$M_NUL, .null_value = 'x', .positions = {1}}};
    Handle file = create_indexed(keys, 2);
    assert_normal(PUT(file, DATA("a\0\0")));
    assert_normal(PUT(file, DATA("bxx")));
    assert_normal(rms_rewind(file.stream, 1));
    assert_next(file, "bxx");
    assert_status(GET(file, RAB$C_SEQ), RMS$_EOF);
    finish(file);
}

/* As DIRECTORY/FULL shows them in the recorded runs that docs/rms.md names. */
TEST(lrl_is_mrs_in_a_relative_file_and_zero_in_an_indexed_one)
{
    Handle indexed = CREATE("a.idx", FAB$C_IDX, FAB$C_VAR, .record_size = 200,
                            .keys = &(RmsKey){.sizes = {1}}, .key_count = 1);
    Handle relative = CREATE("a.rel", FAB$C_REL, FAB$C_VAR, .record_size = 40);
    assert_normal(PUT(indexed, DATA("record")));
    assert_normal(PUT(relative, DATA("record")));
    assert_int_equal(rms_longest_record(indexed.file), 0);
    assert_int_equal(rms_longest_record(relative.file), 40);
    finish(indexed);
    finish(relative);
}

static VmsStatus check(RmsAttributes attributes)
{
    return rms_attributes_check(&attributes, &(uint32_t){0});
}

static VmsStatus check_in_two_areas(RmsKey key)
{
    key.sizes[0] = 1;
    return check(
        (RmsAttributes){FAB$C_IDX, FAB$C_VAR, .area_count = 2, .keys = &key, .key_count = 1});
}

TEST(a_key_may_name_the_last_area_and_no_later_one)
{
    assert_normal(
        check_in_two_areas((RmsKey){.data_area = 1, .index_area = 1, .lowest_index_area = 1}));
    assert_status(check_in_two_areas((RmsKey){.data_area = 2}), RMS$_DAN);
    assert_status(check_in_two_areas((RmsKey){.index_area = 2}), RMS$_IAN);
    assert_status(check_in_two_areas((RmsKey){.lowest_index_area = 2}), RMS$_LAN);
}

/* Sequential files */

TEST(the_longest_record_has_32767_bytes_with_its_control_field)
{
    assert_normal(check((RmsAttributes){FAB$C_SEQ, FAB$C_VFC, .record_size = 32765}));
    assert_status(check((RmsAttributes){FAB$C_SEQ, FAB$C_VFC, .record_size = 32766}), RMS$_MRS);

    Handle file = CREATE("a.dat", FAB$C_SEQ, FAB$C_VAR);
    assert_status(PUT(file, .data = ZEROS(32768)), RMS$_RSZ);
    assert_normal(PUT(file, .data = ZEROS(32767)));
    assert_normal(rms_rewind(file.stream, 0));
    assert_normal(GET(file, RAB$C_SEQ));
    assert_text(file.record.data, ZEROS(32767));
    finish(file);
}

TEST(with_blk_a_record_may_end_exactly_with_its_block)
{
    Handle file = CREATE("a.dat", FAB$C_SEQ, FAB$C_VAR, FAB$M_BLK);
    assert_normal(PUT(file, .data = ZEROS(254)));
    assert_normal(PUT(file, .data = ZEROS(254)));
    assert_int_equal(file.record.address.block, 1);
    assert_int_equal(file.record.address.offset, 256);
    assert_normal(PUT(file, DATA("next")));
    assert_gets(file, "next", BY_ADDRESS(((RmsAddress){2, 0})));
    assert_status(GET(file, BY_ADDRESS(((RmsAddress){1, 512}))), RMS$_RFA);
    finish(file);
}

static Handle open_as(Text contents, uint8_t format)
{
    write_file("stated.dat", contents);
    return OPEN("stated.dat", FAB$M_GET, .stated = &(RmsAttributes){FAB$C_SEQ, format});
}

TEST(a_vertical_tab_ends_a_stream_record_and_stays_in_it)
{
    Handle file = open_as(TEXT("a\vb\fc\nd\r\n"), FAB$C_STM);
    assert_next(file, "a\v");
    assert_next(file, "b\f");
    assert_next(file, "c\n");
    assert_next(file, "d");
    finish(file);
}

TEST(a_count_below_the_control_size_is_damage)
{
    Handle file = open_as(TEXT("\2\0cc\1\0c\0"), FAB$C_VFC);
    assert_next(file, "");
    assert_status(GET(file, RAB$C_SEQ), RMS$_IRC);
    finish(file);
}

TEST(a_random_read_past_the_end_leaves_the_stream_in_the_middle)
{
    Handle file = CREATE("a.dat", FAB$C_SEQ, FAB$C_FIX, .record_size = 2);
    assert_normal(PUT(file, DATA("r1")));
    assert_normal(rms_rewind(file.stream, 0));
    assert_status(GET(file, RAB$C_RFA + 1, .key = &(uint32_t){1}), RMS$_RAC);
    assert_status(GET(file, BY_NUMBER(5)), RMS$_EOF);
    assert_status(PUT(file, DATA("r2")), RMS$_NEF);
    finish(file);
}

TEST(a_put_by_address_may_go_at_the_end_but_not_past_it)
{
    Handle file = CREATE("a.dat", FAB$C_SEQ, FAB$C_FIX, .record_size = 2);
    assert_normal(PUT(file, DATA("r1")));
    assert_status(PUT(file, BY_ADDRESS(((RmsAddress){1, 4})), DATA("r3")), RMS$_RFA);
    assert_normal(PUT(file, BY_ADDRESS(((RmsAddress){1, 2})), DATA("r2")));
    finish(file);
    assert_contents("a.dat", TEXT("r1r2"));
}

/* Block I/O */

static void create_two_blocks(void)
{
    Handle file = CREATE("a.dat", FAB$C_SEQ, FAB$C_FIX, .record_size = 512);
    assert_normal(PUT(file, .data = ZEROS(512)));
    assert_normal(PUT(file, .data = ZEROS(512)));
    finish(file);
}

static VmsStatus read_block(Handle file, uint32_t number)
{
    char block[RMS_BLOCK_SIZE];
    return rms_read(file.stream, &number, block, sizeof block, &(size_t){0});
}

static void assert_spaces(Handle file, int32_t blocks, VmsStatus status, uint32_t distance)
{
    uint32_t moved;
    assert_status(rms_space(file.stream, blocks, &moved), status);
    assert_int_equal(moved, distance);
}

TEST(spacing_to_either_end_succeeds_and_past_it_fails)
{
    create_two_blocks();
    Handle file = OPEN("a.dat", FAB$M_GET | FAB$M_PUT | FAB$M_BIO);
    assert_spaces(file, 2, RMS$_NORMAL, 2);
    assert_spaces(file, 1, RMS$_EOF, 0);
    assert_spaces(file, -2, RMS$_NORMAL, 2);
    assert_spaces(file, -1, RMS$_BOF, 0);
    assert_status(rms_write(file.stream, &(uint32_t){1}, TEXT("x"), RAB$M_TPT, &(size_t){0}),
                  RMS$_FAC);
    finish(file);
}

TEST(spacing_forwards_never_moves_a_stream_back)
{
    create_two_blocks();
    RmsOpening opening = {FAB$M_GET | FAB$M_PUT | FAB$M_TRN | FAB$M_BIO, FAB$M_UPI};
    Handle reader = open_with("a.dat", opening), cutter = open_with("a.dat", opening);
    assert_normal(read_block(reader, 2));
    assert_normal(rms_write(cutter.stream, &(uint32_t){1}, TEXT("x"), RAB$M_TPT, &(size_t){0}));
    assert_spaces(reader, 1, RMS$_EOF, 0);
    finish(cutter);
    finish(reader);
}

TEST(with_sqo_a_block_number_must_be_the_next)
{
    create_two_blocks();
    Handle file = OPEN("a.dat", FAB$M_GET | FAB$M_BIO, .options = FAB$M_SQO);
    assert_normal(read_block(file, 1));
    assert_status(read_block(file, 1), RMS$_SQO);
    assert_normal(read_block(file, 2));
    finish(file);
}

TEST(a_block_service_leaves_no_current_record)
{
    create_two_blocks();
    Handle file = OPEN("a.dat", ALL_ACCESS | FAB$M_BRO);
    assert_normal(GET(file, RAB$C_SEQ));
    assert_normal(read_block(file, 2));
    assert_status(UPDATE(file, .data = ZEROS(512)), RMS$_CUR);
    finish(file);
}

/* Relative files */

TEST(a_new_record_does_not_inherit_a_deleted_control_field)
{
    Handle file = CREATE("a.rel", FAB$C_REL, FAB$C_VFC, .record_size = 4);
    assert_normal(PUT(file, BY_NUMBER(1), DATA("old"), .control = "cc"));
    assert_normal(FIND(file, BY_NUMBER(1)));
    assert_normal(DELETE(file));
    assert_normal(PUT(file, BY_NUMBER(1), DATA("new")));
    assert_gets(file, "new", BY_NUMBER(1));
    assert_text(file.record.control, ZEROS(2));
    finish(file);
}

TEST(a_length_one_above_the_cell_is_damage)
{
    Handle file = CREATE("a.rel", FAB$C_REL, FAB$C_VAR, .record_size = 4);
    assert_normal(PUT(file, DATA("full")));
    finish(file);
    file = OPEN("a.rel", ALL_ACCESS, ALL_SHARING);
    FILE *host = fopen("a.rel", "r+");
    assert_int_equal(fseek(host, RMS_BLOCK_SIZE + 1, SEEK_SET), 0);
    assert_int_equal(fputc(5, host), 5);
    assert_int_equal(fclose(host), 0);
    assert_status(GET(file, BY_NUMBER(1)), RMS$_IRC);
    finish(file);
}

/* Record locks */

static Handle create_shared(void)
{
    Handle file = CREATE("a.rel", FAB$C_REL, FAB$C_FIX, .record_size = 2);
    assert_normal(PUT(file, DATA("r1")));
    assert_normal(PUT(file, DATA("r2")));
    finish(file);
    return OPEN("a.rel", ALL_ACCESS, ALL_SHARING);
}

TEST(nql_skips_the_query_only_with_both_nlk_and_rrl)
{
    Handle holder = create_shared(), other = OPEN("a.rel", FAB$M_GET, ALL_SHARING | FAB$M_NQL);
    assert_next(holder, "r1");
    assert_status(GET(other, BY_NUMBER(1), .options = RAB$M_NLK), RMS$_RLK);
    assert_status(GET(other, BY_NUMBER(1), .options = RAB$M_RRL), RMS$_OK_RRL);
    assert_gets(other, "r1", BY_NUMBER(1), .options = RAB$M_NLK | RAB$M_RRL);
    finish(other);
    finish(holder);
}

TEST(a_rewind_frees_manual_locks)
{
    Handle holder = create_shared(), other = OPEN("a.rel", ALL_ACCESS, ALL_SHARING);
    assert_gets(holder, "r1", .options = RAB$M_ULK);
    assert_status(GET(other, BY_NUMBER(1)), RMS$_RLK);
    assert_normal(rms_rewind(holder.stream, 0));
    assert_gets(other, "r1", BY_NUMBER(1));
    finish(other);
    finish(holder);
}

TEST(releasing_another_record_keeps_the_current_one)
{
    Handle file = create_shared();
    assert_gets(file, "r1", .options = RAB$M_ULK);
    RmsAddress first = file.record.address;
    assert_gets(file, "r2", .options = RAB$M_ULK);
    assert_normal(rms_release(file.stream, first));
    assert_normal(UPDATE(file, DATA("u2")));
    finish(file);
}

TEST(only_a_writer_locks_for_writing_and_a_read_lock_allows_no_change)
{
    Handle writer = create_shared(), reader = OPEN("a.rel", FAB$M_GET, ALL_SHARING);
    assert_gets(reader, "r1", .options = RAB$M_RLK);
    assert_gets(writer, "r1", .options = RAB$M_REA);
    assert_status(UPDATE(writer, DATA("u1")), RMS$_RNL);
    finish(reader);
    finish(writer);
}

/* Names */

static VmsStatus define(Names *names, const char *table, Text name, Text value)
{
    return logical_create(
        names, &(LogicalName){name, text_of(table), PSL$C_USER, 0, &(Equivalence){value}, 1}, NULL);
}

TEST(a_logical_name_has_up_to_255_characters)
{
    Names *names = names_new(NULL);
    assert_status(define(names, "LNM$PROCESS", ZEROS(255), ZEROS(255)), SS$_NORMAL);
    assert_status(define(names, "LNM$PROCESS", ZEROS(256), TEXT("X")), SS$_IVLOGNAM);
    assert_status(define(names, "LNM$PROCESS", TEXT("X"), ZEROS(256)), SS$_IVLOGNAM);
    names_free(names);
}

TEST(a_table_name_is_translated_up_to_ten_times)
{
    static const char chain[] = "ABCDEFGHIJK";
    Names *names = names_new(NULL);
    for (size_t i = 0; chain[i]; i++)
        assert_status(define(names, "LNM$PROCESS_DIRECTORY", (Text){chain + i, 1},
                             i ? (Text){chain + i - 1, 1} : TEXT("LNM$PROCESS_TABLE")),
                      SS$_NORMAL);
    assert_status(define(names, "J", TEXT("X"), TEXT("Y")), SS$_NORMAL);
    assert_status(define(names, "K", TEXT("X"), TEXT("Y")), SS$_TOOMANYLNAM);
    names_free(names);
}

TEST(an_escaped_dot_makes_no_root_and_a_question_mark_matches_one_character)
{
    assert_text(syntax_scan(TEXT("[A.]")).parts[PART_ROOT], TEXT("[A.]"));
    assert_text(syntax_scan(TEXT("[A^.]")).parts[PART_DIRECTORY], TEXT("[A^.]"));
    assert_true(syntax_matches(TEXT("A?C"), TEXT("abc")));
    assert_false(syntax_matches(TEXT("A?C"), TEXT("ac")));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_rewind_or_a_get_ends_a_run_of_sequential_puts),
        cmocka_unit_test(packed_keys_compare_by_value),
        cmocka_unit_test(the_null_value_of_a_number_is_zero_whatever_nul_says),
        cmocka_unit_test(lrl_is_mrs_in_a_relative_file_and_zero_in_an_indexed_one),
        cmocka_unit_test(a_key_may_name_the_last_area_and_no_later_one),
        cmocka_unit_test(the_longest_record_has_32767_bytes_with_its_control_field),
        cmocka_unit_test(with_blk_a_record_may_end_exactly_with_its_block),
        cmocka_unit_test(a_vertical_tab_ends_a_stream_record_and_stays_in_it),
        cmocka_unit_test(a_count_below_the_control_size_is_damage),
        cmocka_unit_test(a_random_read_past_the_end_leaves_the_stream_in_the_middle),
        cmocka_unit_test(a_put_by_address_may_go_at_the_end_but_not_past_it),
        cmocka_unit_test(spacing_to_either_end_succeeds_and_past_it_fails),
        cmocka_unit_test(spacing_forwards_never_moves_a_stream_back),
        cmocka_unit_test(with_sqo_a_block_number_must_be_the_next),
        cmocka_unit_test(a_block_service_leaves_no_current_record),
        cmocka_unit_test(a_new_record_does_not_inherit_a_deleted_control_field),
        cmocka_unit_test(a_length_one_above_the_cell_is_damage),
        cmocka_unit_test(nql_skips_the_query_only_with_both_nlk_and_rrl),
        cmocka_unit_test(a_rewind_frees_manual_locks),
        cmocka_unit_test(releasing_another_record_keeps_the_current_one),
        cmocka_unit_test(only_a_writer_locks_for_writing_and_a_read_lock_allows_no_change),
        cmocka_unit_test(a_logical_name_has_up_to_255_characters),
        cmocka_unit_test(a_table_name_is_translated_up_to_ten_times),
        cmocka_unit_test(an_escaped_dot_makes_no_root_and_a_question_mark_matches_one_character),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
