/* Sequential files: the layouts, text, block I/O, and random operations beside a model. */
#include "base/array.h"
#include <stdio.h>

#include "tests/rmslib/support.h"

TEST(has_the_layouts_of_vms)
{
    const struct {
        RmsAttributes attributes;
        Text bytes;
    } cases[] = {
        {{FAB$C_SEQ, FAB$C_VAR}, TEXT("\3\0abc\0\3\0def\0")},
        {{FAB$C_SEQ, FAB$C_VAR, FAB$M_MSB}, TEXT("\0\3abc\0\0\3def\0")},
        {{FAB$C_SEQ, FAB$C_VFC, FAB$M_PRN}, TEXT("\5\0XYabc\0\5\0\0\0def\0")},
        {{FAB$C_SEQ, FAB$C_FIX, .record_size = 3}, TEXT("abc\0def\0")},
        {{FAB$C_SEQ, FAB$C_UDF}, TEXT("abcdef")},
        {{FAB$C_SEQ, FAB$C_STM}, TEXT("abc\r\ndef\r\n")},
        {{FAB$C_SEQ, FAB$C_STMCR}, TEXT("abc\rdef\r")},
        {{FAB$C_SEQ, FAB$C_STMLF}, TEXT("abc\ndef\n")},
        {{FAB$C_SEQ, FAB$C_VAR, FAB$M_CR}, TEXT("abc\ndef\n")},
        {{FAB$C_SEQ, FAB$C_VAR, FAB$M_FTN | FAB$M_BLK}, TEXT("abc\ndef\n")},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Handle file = create_with("a.dat", &cases[i].attributes, (RmsOpening){0});
        assert_normal(PUT(file, DATA("abc"), .control = "XY"));
        assert_normal(PUT(file, DATA("def")));
        finish(file);
        assert_contents("a.dat", cases[i].bytes);
        file = OPEN("a.dat", 0);
        assert_gets(file, "abc", .buffer_size = 3);
        assert_next(file, "def");
        assert_status(GET(file, RAB$C_SEQ), RMS$_EOF);
        finish(file);
    }
}

TEST(keeps_records_within_blocks)
{
    static const char data[300];
    Handle file = CREATE("a.dat", FAB$C_SEQ, FAB$C_VAR, FAB$M_BLK);
    for (int i = 0; i < 2; i++)
        assert_normal(PUT(file, .data = {data, sizeof data}));
    assert_int_equal(file.record.address.block, 2);
    assert_int_equal(file.record.address.offset, 0);
    finish(file);
    Buffer bytes = contents_of("a.dat");
    assert_memory_equal(bytes.data + 302, "\xFF\xFF", 2);
    buffer_free(&bytes);
}

TEST(reads_any_linux_file)
{
    write_file("a.txt", TEXT("one\r\n\ntw\0o\rx\nlast"));
    Handle file = OPEN("a.txt", ALL_ACCESS);
    assert_int_equal(rms_describe(file.file).attributes.format, FAB$C_STMLF);
    assert_int_equal(rms_longest_record(file.file), 6);
    assert_next(file, "one");
    assert_normal(UPDATE(file, DATA("ONE")));
    assert_next(file, "");
    assert_status(PUT(file, DATA("x")), RMS$_NEF);
    assert_next(file, "tw\0o\rx");
    assert_next(file, "last");
    assert_normal(PUT(file, DATA("more")));
    finish(file);
    assert_contents("a.txt", TEXT("ONE\r\n\ntw\0o\rx\nlast\nmore\n"));
    assert_false(exists(".a.txt.rms"));
}

TEST(reads_a_line_longer_than_any_buffer)
{
    Buffer line = {0};
    buffer_fill(&line, 'x', 400000);
    buffer_format(&line, "\ny");
    write_file("long.txt", buffer_text(&line));
    Handle file = OPEN("long.txt", 0);
    assert_normal(GET(file, RAB$C_SEQ));
    assert_int_equal(file.record.data.length, 400000);
    assert_next(file, "y");
    finish(file);
    buffer_free(&line);
}

TEST(follows_the_rules_of_stream_files)
{
    Handle file = CREATE("a.dat", FAB$C_SEQ, FAB$C_STM);
    assert_normal(PUT(file, DATA("\0\0a\f")));
    assert_normal(PUT(file, DATA("b\nc")));
    assert_normal(rms_rewind(file.stream, 0));
    assert_next(file, "a\f");
    assert_next(file, "b\n");
    assert_next(file, "c");
    finish(file);
    assert_contents("a.dat", TEXT("\0\0a\fb\nc\r\n"));
}

/* The statuses are those seen on VMS 7.1. */
TEST(reaches_fixed_records_by_number)
{
    Handle file = CREATE("a.dat", FAB$C_SEQ, FAB$C_FIX, .record_size = 2);
    assert_normal(PUT(file, BY_NUMBER(3), DATA("cc")));
    assert_status(PUT(file, BY_NUMBER(1), DATA("aa")), RMS$_NEF);
    assert_normal(PUT(file, BY_NUMBER(1), DATA("aa"), .options = RAB$M_UIF));
    assert_gets(file, "\0\0", BY_NUMBER(2));
    assert_next(file, "cc");
    assert_status(DELETE(file), RMS$_IOP);
    assert_status(GET(file, BY_NUMBER(4)), RMS$_EOF);
    finish(file);
    assert_contents("a.dat", TEXT("aa\0\0cc"));
}

TEST(refuses_what_was_not_asked_for)
{
    write_file("b.txt", TEXT("a\nb\n"));
    Handle file = OPEN("b.txt", FAB$M_GET | FAB$M_PUT, .options = FAB$M_SQO);
    assert_next(file, "a");
    RmsAddress address = file.record.address;
    assert_status(UPDATE(file, DATA("x")), RMS$_FAC);
    assert_status(PUT(file, DATA("x"), .options = RAB$M_TPT), RMS$_FAC);
    assert_status(GET(file, BY_ADDRESS(address)), RMS$_SQO);
    assert_status(GET(file, 9), RMS$_RAC);
    assert_status(rms_rewind(file.stream, 0), RMS$_IOP);
    assert_status(rms_write(file.stream, &(uint32_t){0}, TEXT("x"), 0, &(size_t){0}), RMS$_IOP);
    assert_status(rms_connect(file.file, 0, 0, &(RmsStream *){0}), RMS$_CCR);
    finish(file);
    assert_contents("b.txt", TEXT("a\nb\n"));
    assert_status(try_open(".", (RmsOpening){0}), RMS$_DEV);
}

TEST(mixes_blocks_with_records)
{
    char buffer[1024];
    size_t length;
    uint32_t block = 0, moved;
    Handle file =
        create_with("a.txt", &(RmsAttributes){FAB$C_SEQ, FAB$C_VAR, FAB$M_CR, .allocation = 50},
                    (RmsOpening){ALL_ACCESS | FAB$M_BRO});
    assert_normal(PUT(file, DATA("abc")));
    RmsAddress address = file.record.address;
    assert_normal(rms_read(file.stream, &block, buffer, sizeof buffer, &length));
    assert_text(((Text){buffer, length}), TEXT("abc\n"));
    assert_status(rms_read(file.stream, &(uint32_t){0}, buffer, sizeof buffer, &length), RMS$_EOF);
    assert_normal(rms_write(file.stream, &(uint32_t){3}, TEXT("end"), 0, &(size_t){0}));
    assert_int_equal(rms_describe(file.file).end_block, 3);
    assert_int_equal(rms_describe(file.file).first_free_byte, 3);
    assert_status(rms_space(file.stream, -9, &moved), RMS$_BOF);
    assert_int_equal(moved, 3);
    assert_normal(rms_write(file.stream, &(uint32_t){0}, TEXT("xy\n"), RAB$M_TPT, &(size_t){0}));
    assert_gets(file, "xy", BY_ADDRESS(address));
    finish(file);
    assert_contents("a.txt", TEXT("xy\n"));
}

TEST(reports_the_format_of_what_blocks_hold)
{
    const Text contents[] = {TEXT("\3\0abc\0"), TEXT("abc\n")};
    for (unsigned i = 0; i < 4; i++) {
        Handle file = create_with("a.dat", &(RmsAttributes){FAB$C_SEQ, FAB$C_VAR, i / 2 * FAB$M_CR},
                                  (RmsOpening){FAB$M_BIO});
        assert_normal(rms_write(file.stream, &(uint32_t){0}, contents[i % 2], 0, &(size_t){0}));
        finish(file);
        file = OPEN("a.dat", 0);
        assert_int_equal(rms_describe(file.file).attributes.format,
                         i % 2 ? FAB$C_STMLF : FAB$C_VAR);
        assert_next(file, "abc");
        finish(file);
    }
}

typedef struct {
    char bytes[300];
    size_t length;
    RmsAddress address;
} Record;

typedef struct {
    uint64_t seed;
    Handle file;
    RmsAttributes attributes;
    ARRAY(Record) records;
    size_t current, next;
    bool has_current, was_found;
} Model;

/* Full of what would end a line. */
static Record random_record(Model *model)
{
    Record record = {.length = random_below(&model->seed, random_below(&model->seed, 4) ? 6 : 300)};
    if (model->attributes.format == FAB$C_FIX)
        record.length = model->attributes.record_size;
    for (size_t i = 0; i < sizeof record.bytes; i++)
        record.bytes[i] = "abcdefg\n\r\f\0\xFF"[random_below(&model->seed, 12)];
    return record;
}

static void model_read(Model *model, bool is_get, bool is_direct)
{
    size_t count = model->records.count;
    size_t index = is_direct                    ? random_below(&model->seed, (uint32_t)count)
                   : is_get && model->was_found ? model->current
                                                : model->next;
    RmsRequest request = {RAB$C_SEQ};
    if (is_direct)
        request = (RmsRequest){BY_ADDRESS(model->records.items[index].address)};
    model->has_current = index < count;
    model->was_found = model->has_current && !is_get;
    assert_status((is_get ? rms_get : rms_find)(model->file.stream, &request, &model->file.record),
                  model->has_current ? RMS$_NORMAL : RMS$_EOF);
    if (!model->has_current)
        return;
    const Record *record = &model->records.items[index];
    assert_text(model->file.record.data, (Text){record->bytes, record->length});
    assert_int_equal(model->file.record.address.block, record->address.block);
    assert_int_equal(model->file.record.address.offset, record->address.offset);
    model->current = index;
    model->next = is_get || !is_direct ? index + 1 : model->next;
}

static void model_put(Model *model, bool truncates)
{
    Record record = random_record(model);
    size_t index = truncates && model->was_found ? model->current : model->next;
    bool may = truncates || index == model->records.count;
    assert_status(PUT(model->file, .options = truncates ? RAB$M_TPT : 0,
                      .data = {record.bytes, record.length}),
                  may ? RMS$_NORMAL : RMS$_NEF);
    if (may) {
        record.address = model->file.record.address;
        model->records.count = index;
        ARRAY_PUSH(&model->records, record);
        model->next = index + 1;
    }
}

static void model_update(Model *model)
{
    Record new = random_record(model),
           *old = model->has_current ? &model->records.items[model->current] : NULL;
    if (old && random_below(&model->seed, 4))
        new.length = old->length;
    assert_status(UPDATE(model->file, .data = {new.bytes, new.length}), !old ? RMS$_CUR
                                                                        : new.length == old->length
                                                                            ? RMS$_NORMAL
                                                                            : RMS$_RSZ);
    if (old && new.length == old->length)
        memcpy(old->bytes, new.bytes, new.length);
}

static void model_step(Model *model)
{
    unsigned choice = random_below(&model->seed, 200);
    if (choice < 110) {
        model_read(model, choice % 4, choice < 8 && model->records.count);
        return;
    }
    if (choice < 165) {
        model_put(model, choice < 112);
    } else if (choice < 198) {
        model_update(model);
    } else {
        assert_status(rms_truncate(model->file.stream),
                      model->has_current ? RMS$_NORMAL : RMS$_CUR);
        if (model->has_current)
            model->next = model->records.count = model->current;
    }
    model->has_current = model->was_found = false;
}

TEST(agrees_with_the_model)
{
    static const RmsAttributes kinds[] = {
        {FAB$C_SEQ, FAB$C_VAR},
        {FAB$C_SEQ, FAB$C_VAR, FAB$M_CR},
        {FAB$C_SEQ, FAB$C_VFC, FAB$M_BLK, 3},
        {FAB$C_SEQ, FAB$C_FIX, FAB$M_BLK, .record_size = 77},
        {FAB$C_SEQ, FAB$C_STMLF, FAB$M_CR},
        {FAB$C_SEQ, FAB$C_STMCR, FAB$M_CR},
        {FAB$C_SEQ, FAB$C_STM, FAB$M_CR},
    };
    for (unsigned seed = 0; seed < setting("RMS_SEEDS", 14); seed++) {
        Model model = {seed, .attributes = kinds[seed % COUNT_OF(kinds)]};
        model.file = create_with("model.dat", &model.attributes, (RmsOpening){ALL_ACCESS});
        for (unsigned step = 1; step <= 3000; step++) {
            model_step(&model);
            if (step % 1100 == 0) {
                finish(model.file);
                model.file = OPEN("model.dat", ALL_ACCESS, step == 1100 ? ALL_SHARING : 0);
                model.next = model.has_current = model.was_found = 0;
            }
        }
        finish(model.file);
        ARRAY_FREE(&model.records);
    }
}

TEST(reads_a_fixed_record_that_the_end_of_the_file_cuts)
{
    Handle file = create_with("a.dat", &(RmsAttributes){FAB$C_SEQ, FAB$C_FIX, .record_size = 4},
                              (RmsOpening){FAB$M_BIO});
    assert_normal(rms_write(file.stream, &(uint32_t){0}, TEXT("abcde"), 0, &(size_t){0}));
    finish(file);
    file = OPEN("a.dat", ALL_ACCESS);
    assert_next(file, "abcd");
    assert_next(file, "e\0\0\0");
    assert_normal(PUT(file, DATA("fghi")));
    finish(file);
    assert_contents("a.dat", TEXT("abcde\0\0\0fghi"));
}

TEST(replaces_a_numbered_record_with_put_access_alone)
{
    Handle file = create_with("a.dat", &(RmsAttributes){FAB$C_SEQ, FAB$C_FIX, .record_size = 2},
                              (RmsOpening){FAB$M_PUT});
    assert_normal(PUT(file, BY_NUMBER(2), DATA("cd")));
    assert_status(PUT(file, BY_NUMBER(1), DATA("ab")), RMS$_NEF);
    assert_normal(PUT(file, BY_NUMBER(1), DATA("ab"), .options = RAB$M_UIF));
    finish(file);
    assert_contents("a.dat", TEXT("abcd"));
}

TEST(truncates_with_that_access_alone)
{
    write_file("a.txt", TEXT("one\ntwo\n"));
    Handle file = OPEN("a.txt", FAB$M_TRN);
    assert_next(file, "one");
    assert_next(file, "two");
    assert_normal(rms_truncate(file.stream));
    finish(file);
    assert_contents("a.txt", TEXT("one\n"));
}

TEST(knows_its_longest_record_after_any_change)
{
    Handle file = CREATE("a.dat", FAB$C_SEQ, FAB$C_VAR, FAB$M_CR);
    for (int i = 0; i < 20000; i++)
        assert_normal(PUT(file, DATA("four")));
    assert_normal(PUT(file, DATA("longest")));
    RmsAddress last = file.record.address;
    finish(file);
    file = OPEN("a.dat", ALL_ACCESS);
    assert_int_equal(rms_longest_record(file.file), 7);
    assert_normal(FIND(file, BY_ADDRESS(last)));
    assert_normal(rms_truncate(file.stream));
    assert_int_equal(rms_longest_record(file.file), 4);
    finish(file);

    FILE *other = fopen("a.dat", "a");
    fputs("from a tool\n", other);
    fclose(other);
    file = OPEN("a.dat", 0);
    assert_int_equal(rms_longest_record(file.file), 11);
    finish(file);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(has_the_layouts_of_vms),
        cmocka_unit_test(keeps_records_within_blocks),
        cmocka_unit_test(reads_any_linux_file),
        cmocka_unit_test(reads_a_fixed_record_that_the_end_of_the_file_cuts),
        cmocka_unit_test(replaces_a_numbered_record_with_put_access_alone),
        cmocka_unit_test(truncates_with_that_access_alone),
        cmocka_unit_test(knows_its_longest_record_after_any_change),
        cmocka_unit_test(reads_a_line_longer_than_any_buffer),
        cmocka_unit_test(follows_the_rules_of_stream_files),
        cmocka_unit_test(reaches_fixed_records_by_number),
        cmocka_unit_test(refuses_what_was_not_asked_for),
        cmocka_unit_test(mixes_blocks_with_records),
        cmocka_unit_test(reports_the_format_of_what_blocks_hold),
        cmocka_unit_test(agrees_with_the_model),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
