/* Shows an image's psects as MACRO-32.
 *
 * Programs mix data with code, so code is told by how it is reached: it starts at an entry point, a
 * source line or a branch's target, and ends where control cannot go on. In a module without line
 * numbers, everything executable is taken for code. */
#include <sys/param.h>

#include "base/bytes.h"
#include "dump/describe.h"
#include "dump/disassembler.h"
#include "dump/dump.h"
#include "vax/object/fields.h"
#include "vax/vms.h"

enum {
    CODE_BYTES_PER_ROW = 8,
    DATA_BYTES_PER_ROW = 8,
    SHORTEST_STRING = 4,
    LONGEST_STRING = 48,
    SHORTEST_ZERO_RUN = 8,
    COMMENT_COLUMN = 36, /* within the statement */
};

typedef struct {
    const Image *image;
    Buffer *out;
    Buffer statement;
    const ImagePart *part;
    uint32_t origin; /* is shown as zero */
    uint32_t address, end;
    size_t symbol, line, patch; /* the first of each that is not behind `address` */
    uint8_t *target_bits;       /* of the branches seen so far, by address */
    bool has_lines, is_code;
} ContentsDump;

/* What starts at the current address. */
typedef struct {
    bool is_routine, is_label;
    const ImageLine *line;
    uint32_t room; /* up to the next label or line */
} Marks;

static bool is_label_of(const ImagePart *part, const ImageSymbol *symbol)
{
    return symbol->kind != IMAGE_CONSTANT &&
           (symbol->module == part->module || part->flags & PSECT_OVR);
}

static void pass_labels(ContentsDump *dump, Marks *marks)
{
    for (; dump->symbol < dump->image->symbols.count; dump->symbol++) {
        const ImageSymbol *symbol = &dump->image->symbols.items[dump->symbol];
        if (symbol->value >= dump->end)
            return;
        if (symbol->value < dump->address || !is_label_of(dump->part, symbol))
            continue;
        if (symbol->value > dump->address) {
            marks->room = MIN(marks->room, symbol->value - dump->address);
            return;
        }
        buffer_format(dump->out, "%.*s:%s\n", TEXT_ARGS(symbol->name),
                      symbol->is_global ? ":" : "");
        marks->is_routine |= symbol->kind == IMAGE_ROUTINE;
        marks->is_label |= symbol->kind == IMAGE_LABEL;
    }
}

static void pass_lines(ContentsDump *dump, Marks *marks)
{
    for (; dump->line < dump->image->lines.count; dump->line++) {
        const ImageLine *line = &dump->image->lines.items[dump->line];
        if (line->address > dump->address) {
            marks->room = MIN(marks->room, line->address - dump->address);
            return;
        }
        if (line->address == dump->address && line->line)
            marks->line = line;
    }
}

/* How far it is to the next longword that the loader patches. */
static uint32_t distance_to_patch(ContentsDump *dump)
{
    for (; dump->patch < dump->image->patches.count; dump->patch++)
        if (dump->image->patches.items[dump->patch].address >= dump->address)
            return dump->image->patches.items[dump->patch].address - dump->address;
    return UINT32_MAX;
}

static void put_byte_column(ContentsDump *dump, Text bytes, uint32_t skip)
{
    buffer_format(dump->out, "%08X ", dump->address + skip - dump->origin);
    for (size_t i = skip; i < bytes.length && i < skip + CODE_BYTES_PER_ROW; i++)
        buffer_format(dump->out, " %02X", (uint8_t)bytes.start[i]);
}

/* Shows the statement in hand beside its bytes, and passes `size` bytes. */
static void put_statement(ContentsDump *dump, Text bytes, uint32_t size, const ImageLine *line)
{
    put_byte_column(dump, bytes, 0);
    buffer_fill(dump->out, ' ',
                3 * (CODE_BYTES_PER_ROW - MIN(bytes.length, CODE_BYTES_PER_ROW)) + 2);
    buffer_format(dump->out, "%-*s", line ? COMMENT_COLUMN : 0, buffer_string(&dump->statement));
    if (line)
        buffer_format(dump->out, " ; %s:%u", dump->image->sources.items[line->source].name.start,
                      line->line);
    buffer_append_byte(dump->out, '\n');
    for (uint32_t skip = CODE_BYTES_PER_ROW; skip < bytes.length; skip += CODE_BYTES_PER_ROW) {
        put_byte_column(dump, bytes, skip);
        buffer_append_byte(dump->out, '\n');
    }
    dump->statement.length = 0;
    dump->address += size;
}

static void note_target(ContentsDump *dump, uint32_t target)
{
    if (target >= dump->address && target < dump->end)
        dump->target_bits[target / 8] |= 1 << target % 8;
}

static void put_case_table(ContentsDump *dump, Text bytes, uint32_t count)
{
    uint32_t table = dump->address;
    for (; count && bytes.length >= 2; count--, bytes = text_slice(bytes, 2, SIZE_MAX)) {
        uint32_t target = table + (int16_t)bytes_load16(bytes.start);
        pass_labels(dump, &(Marks){0});
        note_target(dump, target);
        buffer_format(&dump->statement, ".WORD   %-*d ; to ", COMMENT_COLUMN - 8,
                      (int16_t)bytes_load16(bytes.start));
        if (!image_name_address(dump->image, target, &dump->statement))
            buffer_format(&dump->statement, "^X%08X", target - dump->origin);
        put_statement(dump, text_slice(bytes, 0, 2), 2, NULL);
    }
}

/* In an object, an address that has no label is shown from the start of its psect. */
static bool name_number(const void *context, OperandNumber number, Buffer *out)
{
    const ContentsDump *dump = context;
    Symbolizer labels = disassembler_symbolizer(dump->image);
    if (labels.name(labels.context, number, out))
        return true;
    const ImagePart *part =
        number.is_address && dump->origin ? image_locate(dump->image, number.value).part : NULL;
    if (part)
        buffer_format(out, "<%.*s>+^X%X", TEXT_ARGS(part->psect), number.value - part->address);
    return part;
}

static bool put_instruction(ContentsDump *dump, Text bytes, const Marks *marks)
{
    InstructionFlow flow = disassembler_flow(text_slice(bytes, 0, marks->room), dump->address);
    if (!flow.length)
        return false;
    disassemble(bytes, dump->address, (Symbolizer){name_number, dump}, &dump->statement);
    put_statement(dump, text_slice(bytes, 0, flow.length), flow.length, marks->line);
    if (flow.branches)
        note_target(dump, flow.target);
    put_case_table(dump, text_slice(bytes, flow.length, SIZE_MAX), flow.case_entries);
    dump->is_code = flow.falls_through;
    return true;
}

static size_t count_zeros(Text bytes)
{
    size_t count = 0;
    while (count < bytes.length && !bytes.start[count])
        count++;
    return count;
}

static bool starts_with_zero_run(Text bytes)
{
    return count_zeros(text_slice(bytes, 0, SHORTEST_ZERO_RUN)) == SHORTEST_ZERO_RUN;
}

static size_t count_string(Text bytes)
{
    size_t count = 0;
    while (count < bytes.length && bytes.start[count] >= ' ' && bytes.start[count] <= '~' &&
           bytes.start[count] != '"')
        count++;
    return count;
}

/* Shows a run of zeros, which may continue through pages that the image does not store. */
static void put_zeros(ContentsDump *dump, uint32_t room)
{
    uint32_t count = 0;
    while (count < room) {
        uint32_t address = dump->address + count;
        Text bytes = text_slice(image_bytes_at(dump->image, address), 0, room - count);
        size_t zeros = count_zeros(bytes);
        count += bytes.length ? zeros : MIN(room - count, IMAGE_PAGE - address % IMAGE_PAGE);
        if (zeros < bytes.length)
            break;
    }
    buffer_format(&dump->statement, ".BLKB   %u", count);
    put_statement(dump, TEXT(""), count, NULL);
}

/* Shows a row of .BYTE data, stopping before any text that can be shown as a string. */
static void put_bytes(ContentsDump *dump, Text bytes)
{
    size_t count = 0;
    buffer_append_text(&dump->statement, TEXT(".BYTE   "));
    do
        buffer_format(&dump->statement, "%s%u", count ? "," : "", (uint8_t)bytes.start[count]);
    while (++count < MIN(bytes.length, DATA_BYTES_PER_ROW) &&
           count_string(text_slice(bytes, count, SHORTEST_STRING)) < SHORTEST_STRING);
    put_statement(dump, text_slice(bytes, 0, count), count, NULL);
}

/* False unless the bytes are a descriptor and then its string. */
static bool put_described_string(ContentsDump *dump, Text bytes)
{
    Fields fields = {bytes};
    uint16_t length = fields_word(&fields);
    bool is_descriptor = fields_byte(&fields) == DSC$K_DTYPE_T &&
                         fields_byte(&fields) == DSC$K_CLASS_S &&
                         fields_long(&fields) == dump->address + DSC$K_S_BLN;
    Text string = fields_bytes(&fields, length);
    if (!is_descriptor || fields.is_short || count_string(string) != length)
        return false;
    buffer_format(&dump->statement, ".ASCID  \"%.*s\"", TEXT_ARGS(string));
    put_statement(dump, TEXT(""), DSC$K_S_BLN + length, NULL);
    return true;
}

static void put_data(ContentsDump *dump, uint32_t room)
{
    uint32_t distance = distance_to_patch(dump);
    if (distance)
        room = MIN(room, distance);
    Text bytes = text_slice(image_bytes_at(dump->image, dump->address), 0, room);
    size_t string = count_string(text_slice(bytes, 0, LONGEST_STRING));
    if (!distance && bytes.length >= 4) {
        buffer_append_text(&dump->statement, TEXT(".ADDRESS "));
        name_number(dump, (OperandNumber){.field = dump->address}, &dump->statement);
        put_statement(dump, text_slice(bytes, 0, 4), 4, NULL);
    } else if (!bytes.length || starts_with_zero_run(bytes)) {
        put_zeros(dump, room);
    } else if (string >= SHORTEST_STRING) {
        buffer_format(&dump->statement, ".ASCII  \"%.*s\"", (int)string, bytes.start);
        put_statement(dump, TEXT(""), string, NULL);
    } else if (!put_described_string(dump, bytes)) {
        put_bytes(dump, bytes);
    }
}

static bool is_code_here(const ContentsDump *dump, const Marks *marks, Text bytes)
{
    if (marks->line || dump->target_bits[dump->address / 8] >> dump->address % 8 & 1)
        return true;
    if (starts_with_zero_run(bytes))
        return false;
    if (dump->has_lines)
        return dump->is_code && !marks->is_label;
    return dump->part->flags & PSECT_EXE;
}

static void put_next(ContentsDump *dump)
{
    Marks marks = {.room = dump->end - dump->address};
    pass_labels(dump, &marks);
    pass_lines(dump, &marks);
    Text bytes =
        text_slice(image_bytes_at(dump->image, dump->address), 0, dump->end - dump->address);
    marks.is_routine |= dump->address && dump->address == dump->image->transfer;
    if (marks.is_routine && bytes.length >= 2) {
        buffer_append_text(&dump->statement, TEXT(".WORD   "));
        disassemble_mask(bytes_load16(bytes.start), &dump->statement);
        put_statement(dump, text_slice(bytes, 0, 2), 2, marks.line);
        dump->is_code = true;
    } else if (!bytes.length || !is_code_here(dump, &marks, bytes)) {
        dump->is_code = false;
        put_data(dump, marks.room);
    } else if (!put_instruction(dump, bytes, &marks)) {
        dump->is_code = false;
        put_bytes(dump, text_slice(bytes, 0, 1));
    }
}

/* Returns a flag for each module, on the heap. */
static bool *find_modules_with_lines(const Image *image)
{
    bool *has_lines = memory_allocate(image->modules.count);
    const ImagePart *part = image->parts.items;
    ARRAY_FOR_EACH (line, &image->lines) {
        while (part < ARRAY_LAST(&image->parts) && part[1].address <= line->address)
            part++;
        has_lines[part->module] |= line->line > 0;
    }
    return has_lines;
}

void dump_contents(const Image *image, bool shows_offsets, Buffer *out)
{
    if (!image->parts.count)
        return;
    uint32_t end = 0;
    ARRAY_FOR_EACH (part, &image->parts)
        end = MAX(end, part->address + part->size);
    bool *has_lines = find_modules_with_lines(image);
    ContentsDump dump = {image, out, .target_bits = memory_allocate(end / 8 + 1)};
    ARRAY_FOR_EACH (part, &image->parts) {
        dump.part = part;
        dump.origin = shows_offsets ? part->address : 0;
        dump.address = MAX(dump.address, part->address); /* an overlay's bytes are shown once */
        dump.end = part->address + part->size;
        dump.has_lines = has_lines[part->module];
        dump.is_code = false;
        buffer_format(out, "\nPsect %.*s of module %.*s, %u bytes, ", TEXT_ARGS(part->psect),
                      TEXT_ARGS(image->modules.items[part->module].name), part->size);
        describe_psect_flags(part->flags, out);
        buffer_append_byte(out, '\n');
        while (dump.address < dump.end)
            put_next(&dump);
    }
    free(has_lines);
    free(dump.target_bits);
    buffer_free(&dump.statement);
}
