#include "rmslib/recognise/recognise.h"

#include <stdio.h>

#include "base/bytes.h"
#include "rmslib/convert/segments.h"
#include "rmslib/recognise/record_sizes.h"
#include "vax/archive_kind.h"
#include "vax/counted_records.h"
#include "vax/vms.h"

enum {
    LEAST_TEXT_WORD = 0x0700, /* no two characters of text make a smaller count */
    PRINT_RETURN = 0x8D,      /* as a print file's second control byte */
    LAST_OBJECT_TYPE = 7,     /* of the records of VAX's object language */
    LONGEST_LONE_LINE = 255,
    ENOUGH_RISK = 25, /* other data passes such a walk less than once in e^25 tries */

    /* Bell to shift-in, Ctrl-Z and escape. */
    TEXT_CONTROLS = 0xFF80 | 1 << 0x1A | 1 << 0x1B,
};

static bool is_binary(char c)
{
    return (uint8_t)c < ' ' && !(TEXT_CONTROLS >> c & 1);
}

static size_t count_binary(Text bytes)
{
    size_t count = 0;
    for (size_t i = 0; i < bytes.length; i++)
        count += is_binary(bytes.start[i]);
    return count;
}

/* Most words of text have no control character at all, and are passed whole. */
bool recognise_has_binary(Text bytes)
{
    const uint64_t each = UINT64_MAX / UINT8_MAX;
    size_t at = 0;
    for (; at + 8 <= bytes.length; at += 8) {
        uint64_t word = bytes_load64(bytes.start + at);
        if (((word - ' ' * each) & ~word & 0x80 * each) &&
            count_binary((Text){bytes.start + at, 8}))
            return true;
    }
    return count_binary(text_slice(bytes, at, SIZE_MAX));
}

static bool has_byte(Text bytes, char c)
{
    return bytes.length && memchr(bytes.start, c, bytes.length);
}

bool recognise_is_lines(Text bytes)
{
    return has_byte(bytes, '\n') && !recognise_has_binary(bytes);
}

/* Counted records */

/* What the sample holds if it is read as counted records. The counts leave out empty records. */
typedef struct {
    bool is_whole; /* no count is impossible, or leads beyond the end of the file */
    bool is_cut;   /* only a count that leads beyond the end is wrong */
    size_t count, empty_count;
    size_t short_count, text_count, print_count, object_count, like_first_count;
    Text first;

    size_t segment_count; /* of records whose first word is that of the next Fortran segment */
    bool is_within_segments;

    size_t numbered_count; /* of lines of text after a word that rises, or is zero */
    size_t indented_count; /* of those that are empty, or start with a blank or a comment */
    unsigned last_number;

    double risk;        /* the sum of each record's share of words that could be no count */
    size_t common_step; /* the greatest divisor of all distances between counts */
} Walk;

static size_t greatest_divisor(size_t first, size_t second)
{
    return second ? greatest_divisor(second, first % second) : first;
}

static double share_of_no_counts(Text data)
{
    size_t count = 0, words = data.length / 2;
    for (size_t i = 0; i < words; i++) {
        unsigned word = bytes_load16(data.start + 2 * i);
        count += word > RMS_LONGEST_RECORD && word != COUNTED_END_OF_BLOCK;
    }
    return (double)count / (double)(words + 1);
}

static void note_line_number(Walk *walk, Text data)
{
    Text line = text_slice(data, COUNTED_CONTROL_SIZE, SIZE_MAX);
    if (data.length < COUNTED_CONTROL_SIZE || recognise_has_binary(line))
        return;
    unsigned number = bytes_load16(data.start);
    walk->numbered_count += number > walk->last_number || !number;
    walk->indented_count += !line.length || has_byte(TEXT(" \t;!"), line.start[0]);
    walk->last_number = number;
}

static void note_record(Walk *walk, Text data)
{
    note_line_number(walk, data);
    if (!walk->count++)
        walk->first = data;
    bool is_print = data.length >= 2 && (uint8_t)data.start[1] == PRINT_RETURN;
    walk->short_count += data.length < LEAST_TEXT_WORD;
    walk->print_count += is_print;
    walk->text_count += !recognise_has_binary(text_slice(data, is_print ? 2 : 0, SIZE_MAX));
    walk->object_count += (uint8_t)data.start[0] <= LAST_OBJECT_TYPE;
    walk->like_first_count += data.length == walk->first.length;
    walk->segment_count += !segments_follow(data, &walk->is_within_segments);
    walk->risk += share_of_no_counts(data);
    walk->common_step = greatest_divisor(walk->common_step, 2 + data.length + data.length % 2);
}

static Walk walk_counted(Sample sample)
{
    Walk walk = {0};
    size_t at = 0, empty_run = 0;
    for (CountedRecord record; counted_next_record(sample.first, &at, &record);) {
        size_t count = record.count;
        if (count > RMS_LONGEST_RECORD || record.start + COUNTED_COUNT_SIZE + count > sample.size) {
            walk.is_cut = count < LEAST_TEXT_WORD;
            return walk;
        }
        if (count && record.data.length == count) {
            note_record(&walk, record.data);
            walk.empty_count += empty_run; /* those that end the sample may be padding */
        }
        empty_run = count ? 0 : empty_run + 1;
    }
    walk.is_whole = at >= sample.size || sample.first.length < sample.size;
    return walk;
}

static bool is_most(size_t part, size_t whole)
{
    return part > whole - (whole + 9) / 10;
}

/* Fixed records of small numbers also parse as counted records, but as many empty ones. */
static bool is_counted_text(const Walk *walk, Sample sample)
{
    size_t bytes = sample.first.length - 2 * walk->empty_count;
    return is_most(walk->text_count, walk->count) && 2 * walk->short_count > walk->count &&
           walk->empty_count < 4 * walk->count + 4 && bytes > 4 * walk->count;
}

/* Records of an ascending key and a name are much the same, so the lines must also look like a
 * source: of several lengths, and often indented. */
static bool is_numbered_source(const Walk *walk)
{
    return is_most(walk->numbered_count, walk->count) && !walk->empty_count &&
           walk->like_first_count < walk->count && 4 * walk->indented_count > walk->count &&
           2 * walk->print_count <= walk->count &&
           recognise_has_binary(text_slice(walk->first, 0, COUNTED_CONTROL_SIZE));
}

/* A module's header is of type 0 and subtype 0, at structure level 0, and then has a name. */
static bool is_object_module(const Walk *walk)
{
    enum {
        AT_NAME = 5,
        LONGEST_NAME = 31
    };
    Text header = walk->first;
    if (walk->count < 2 || walk->object_count < walk->count || walk->empty_count ||
        header.length <= AT_NAME || memcmp(header.start, "\0\0\0", 3) != 0)
        return false;
    size_t length = (uint8_t)header.start[AT_NAME];
    return length && length <= LONGEST_NAME && AT_NAME + length < header.length &&
           !recognise_has_binary(text_slice(header, AT_NAME + 1, length));
}

/* Counts that are all alike, or Fortran's segment words after each. */
static bool has_pattern(const Walk *walk)
{
    Text first = walk->first;
    return !walk->empty_count && first.length >= 4 && bytes_load16(first.start) != first.length &&
           ((walk->count >= 3 && walk->like_first_count == walk->count) ||
            (walk->count >= 2 && walk->segment_count == walk->count));
}

/* Any walk through small numbers is whole, and so is one that keeps to a column of fixed records.
 * But one that keeps to none, and passes many words that could be no count, is not so by chance. */
static bool is_beyond_chance(const Walk *walk)
{
    return walk->risk >= ENOUGH_RISK && walk->common_step == 2 &&
           walk->empty_count <= walk->count / 10;
}

static bool is_counted_binary(const Walk *walk)
{
    return is_object_module(walk) || has_pattern(walk) || is_beyond_chance(walk);
}

/* Doubts */

static RmsDoubt doubt_of(RmsRemedy remedy, bool forbids_writing, const char *problem,
                         const char *options)
{
    RmsDoubt doubt = {.remedy = remedy, .forbids_writing = forbids_writing};
    snprintf(doubt.problem, sizeof doubt.problem, "%s", problem);
    snprintf(doubt.options, sizeof doubt.options, "%s", options);
    return doubt;
}

static RmsDoubt doubt_about_fixed(const char *problem, RecordSizes sizes, bool forbids_writing)
{
    Buffer text = {0};
    buffer_format(&text, "%s", problem);
    for (size_t i = 0; i < sizes.count; i++)
        buffer_format(&text, "%s%u",
                      !i                    ? "; it may be fixed records of "
                      : i + 1 < sizes.count ? ", "
                                            : " or ",
                      sizes.items[i]);
    buffer_format(&text, "%s", sizes.count ? " bytes" : "");
    RmsDoubt doubt =
        doubt_of(RMS_REMEDY_STATE, forbids_writing, buffer_string(&text), "--format undefined");
    if (sizes.count)
        snprintf(doubt.options, sizeof doubt.options, "--format fixed --size %u", sizes.items[0]);
    else if (forbids_writing)
        snprintf(doubt.options, sizeof doubt.options, "--format fixed --size BYTES");
    buffer_free(&text);
    return doubt;
}

static bool starts_with(Text bytes, Text start)
{
    return text_equal(text_slice(bytes, 0, start.length), start);
}

static Text without_last_zeros(Text bytes)
{
    while (bytes.length && !bytes.start[bytes.length - 1])
        bytes.length--;
    return bytes;
}

/* A program may put any bytes into a text file. Such a file ends in a line feed, which other binary
 * files seldom do, so it may still be written. */
static RmsDoubt doubt_about_binary(Sample sample, const Walk *walk)
{
    bool ends_in_line = sample.last == '\n';
    if (sample.size % RMS_BLOCK_SIZE == 0 && !sample.last &&
        recognise_is_lines(without_last_zeros(sample.first)))
        return doubt_of(RMS_REMEDY_STATE, true,
                        "this looks like lines of text with zeros that fill the last block",
                        "--format stream_lf");
    size_t count = count_binary(sample.first);
    bool are_strays = count == 1 || count * (ends_in_line ? 100 : 1000) < sample.first.length;
    if (are_strays && has_byte(sample.first, '\n'))
        return (RmsDoubt){0};
    if (walk->is_cut && walk->count >= 3 && is_counted_text(walk, sample))
        return doubt_of(RMS_REMEDY_STATE, true,
                        "this looks like variable-length records, with the last one cut short",
                        "--format variable");
    RecordSizes sizes = record_sizes_likely(sample.first, sample.size);
    if (walk->is_whole && !sizes.is_evident && walk->short_count > walk->count / 8 &&
        walk->empty_count <= walk->count / 4)
        return doubt_of(RMS_REMEDY_STATE, !ends_in_line,
                        "this looks like variable-length records copied from VMS in binary",
                        "--format variable");
    return doubt_about_fixed("this is binary data without attributes, and is read as lines", sizes,
                             !ends_in_line);
}

static RmsDoubt doubt_about_lone_line(Sample sample)
{
    if (has_byte(sample.first, '\r'))
        return doubt_of(RMS_REMEDY_STATE, true, "its lines seem to end in carriage returns alone",
                        "--format stream_cr");
    if (sample.last == '\n')
        return (RmsDoubt){0};
    RecordSizes sizes = record_sizes_likely(sample.first, sample.size);
    if (!sizes.is_evident && sample.size <= LONGEST_LONE_LINE)
        return (RmsDoubt){0};
    return doubt_about_fixed("no line end shows where its first record ends", sizes, true);
}

/* Without a byte-order mark, UTF-16 shows as lines in which every other byte is a zero. */
static bool is_utf16(Text bytes)
{
    if (starts_with(bytes, TEXT("\xFF\xFE")) || starts_with(bytes, TEXT("\xFE\xFF")))
        return true;
    if (bytes.length % 2 || !has_byte(bytes, '\n') || !has_byte(bytes, 0))
        return false;
    size_t low = !bytes.start[0], plain = 0;
    for (size_t at = 0; at < bytes.length; at += 2)
        plain += !is_binary(bytes.start[at + low]) && !bytes.start[at + !low];
    return is_most(plain, bytes.length / 2) && count_binary(bytes) <= bytes.length / 2;
}

static RmsDoubt doubt_about_lines(Sample sample, const Walk *walk, bool has_binary)
{
    const char *advice = archive_kind_advice(sample.first);
    if (advice)
        return doubt_of(RMS_REMEDY_NONE, true, advice, "");
    if (starts_with(sample.first, TEXT("\xEF\xBB\xBF")))
        return doubt_of(RMS_REMEDY_COPY, false,
                        "a byte-order mark is read as part of the first record", "--text");
    if (is_utf16(sample.first))
        return doubt_of(RMS_REMEDY_COPY, true, "this looks like UTF-16", "--text");
    if (has_binary)
        return doubt_about_binary(sample, walk);
    return has_byte(sample.first, '\n') ? (RmsDoubt){0} : doubt_about_lone_line(sample);
}

/* Counts of 7 to 13, and the like, are characters of text; but then the next byte is a zero. */
Recognition recognise(Sample sample)
{
    bool has_binary = recognise_has_binary(sample.first);
    Walk walk = has_binary ? walk_counted(sample) : (Walk){0};
    if (walk.is_whole && walk.count && is_numbered_source(&walk))
        return (Recognition){FAB$C_VFC, FAB$M_CR};
    if (walk.is_whole && walk.count && is_counted_text(&walk, sample))
        return 2 * walk.print_count > walk.count ? (Recognition){FAB$C_VFC, FAB$M_PRN}
                                                 : (Recognition){FAB$C_VAR, FAB$M_CR};
    if (walk.is_whole && is_counted_binary(&walk))
        return (Recognition){FAB$C_VAR};
    return (Recognition){FAB$C_STMLF, FAB$M_CR, doubt_about_lines(sample, &walk, has_binary)};
}
