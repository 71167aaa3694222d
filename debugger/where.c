/* Where the program is: source lines, instructions and active calls. */
#include "debugger/place.h"
#include "lexer/source.h"
#include "runtime/text/traceback.h"

enum {
    LISTED_LINES = 10,
    LISTED_INSTRUCTIONS = 10,
    LABEL_COLUMNS = 20,
};

static Text source_text(Debugger *debugger, const ImageSource *source)
{
    char *path = source->path ? memory_copy_string(source->path)
                              : memory_format("%s/%s", debugger->source_folder, source->name.start);
    ARRAY_FOR_EACH (known, &debugger->sources) {
        if (!strcmp(known->path, path)) {
            free(path);
            return buffer_text(&known->text);
        }
    }
    SourceText *added = ARRAY_PUSH(&debugger->sources, (SourceText){path});
    source_read(path, &added->text);
    return buffer_text(&added->text);
}

static void show_line(Debugger *debugger, uint32_t number, Text line, bool is_current)
{
    Buffer *out = &debugger->output;
    buffer_format(out, "%c%5u  ", is_current ? '>' : ' ', number); /* as wide as a tab */
    for (size_t i = 0; i < line.length; i++)
        if ((uint8_t)line.start[i] >= ' ' || line.start[i] == '\t')
            buffer_append_byte(out, line.start[i]);
    buffer_append_byte(out, '\n');
}

/* Returns how many of the lines the source has. */
static unsigned show_lines(Debugger *debugger, const ImageSource *source, uint32_t first,
                           unsigned count)
{
    ImagePlace here = subject_locate(debugger->subject, debugger->here);
    Text rest = source_text(debugger, source);
    unsigned shown = 0;
    for (uint32_t number = 1; rest.length && shown < count; number++) {
        Text line = source_take_line(&rest);
        if (number >= first) {
            show_line(debugger, number, line,
                      here.line && here.source == source && here.line->line == number);
            shown++;
        }
    }
    return shown;
}

void where_name(Debugger *debugger, Address address)
{
    ImagePlace place = subject_locate(debugger->subject, address);
    const Routine *routine = subject_routine_at(debugger->subject, address);
    if (routine || place.label)
        buffer_format(&debugger->output, "%s", routine ? routine->name : place.label->name.start);
    else
        buffer_format(&debugger->output, "^X%08X", address);
    if (place.line)
        buffer_format(&debugger->output, ", %s:%u", place.source->name.start, place.line->line);
    else if (place.label)
        buffer_format(&debugger->output, "+%u", address - place.label->value);
}

/* Returns its length, or 0 if it cannot be read. */
static size_t show_instruction(Debugger *debugger, Address address)
{
    Buffer *out = &debugger->output;
    if (!subject_bytes(debugger->subject, address, 1).length)
        return 0;
    buffer_format(out, "%c %08X  ", address == debugger->subject.vm->registers[VM_PC] ? '>' : ' ',
                  address);
    size_t end = out->length + LABEL_COLUMNS;
    image_name_address(subject_image_at(debugger->subject, address), address, out);
    buffer_fill(out, ' ', out->length < end ? end - out->length : 1);
    size_t length = value_show_instruction(debugger->subject, address, out);
    buffer_append_byte(out, '\n');
    return length;
}

void where_show_position(Debugger *debugger, bool with_instruction)
{
    ImagePlace place = subject_locate(debugger->subject, debugger->here);
    bool has_line = place.line && show_lines(debugger, place.source, place.line->line, 1);
    Address pc = debugger->subject.vm->registers[VM_PC];
    if ((with_instruction || !has_line) && !subject_routine_at(debugger->subject, pc))
        show_instruction(debugger, pc);
}

bool where_backtrace(Debugger *debugger, Operands *operands)
{
    unsigned levels = INT32_MAX;
    if (!expression_count(debugger, &operands->rest, levels, &levels))
        return false;
    if (debugger->has_ended)
        return debugger_fail(debugger, "the program has ended");
    Buffer table = {0};
    traceback_format(debugger->runtime, debugger->is_after_instruction, &table);
    Text rest = buffer_text(&table);
    for (unsigned lines = levels + 1; lines && rest.length; lines--) { /* one is the heading */
        Text line = source_take_line(&rest);
        buffer_format(&debugger->output, "%.*s\n", TEXT_ARGS(line));
    }
    buffer_free(&table);
    return true;
}

static bool show_range(Debugger *debugger, const ImageSource *source, uint32_t first, uint32_t last)
{
    if (!source_text(debugger, source).length)
        return debugger_fail(debugger, "cannot read %s; --sources names its folder",
                             source->name.start);
    if (!first || last < first)
        return debugger_fail(debugger, "lines count from 1, and a range must go upwards");
    debugger->listed_source = source;
    debugger->next_listed_line = last + 1;
    return show_lines(debugger, source, first, last - first + 1) ||
           debugger_fail(debugger, "%s has no line %u", source->name.start, first);
}

/* Without a place it shows the lines around the current one, and after that the next ones. */
bool where_list(Debugger *debugger, Operands *operands)
{
    const ImageSource *source = debugger->listed_source;
    uint32_t first = debugger->next_listed_line;
    if (operands->rest.length || !source) {
        ImagePlace here = subject_locate(debugger->subject, debugger->here);
        uint32_t middle = here.line ? here.line->line : 0;
        source = here.source;
        if (operands->rest.length &&
            (!place_in_source(debugger, &operands->rest, &source, &middle) ||
             !expression_end(debugger, &operands->rest)))
            return false;
        first = middle > LISTED_LINES / 2 ? middle - LISTED_LINES / 2 : 1;
    }
    if (!source)
        return debugger_fail(debugger, "there is no source line here; try 'disassemble'");
    return show_range(debugger, source, first, first + LISTED_LINES - 1);
}

/* [MODULE\]FIRST[:LAST] */
static bool type_lines(Debugger *debugger, Text *text)
{
    Text module = text_trim(text_slice(*text, 0, words_span(*text, "\\,")));
    Text rest = text_slice(*text, words_span(*text, "\\,"), text->length);
    if (words_take(&rest, '\\'))
        *text = rest;
    else
        module.length = 0;
    const ImageSource *source;
    uint32_t first;
    if (!expression_source(debugger, module, &source) ||
        !expression_decimal(debugger, text, &first))
        return false;
    uint32_t last = first;
    return (!words_take(text, ':') || expression_decimal(debugger, text, &last)) &&
           show_range(debugger, source, first, last);
}

/* Without an operand it shows the line after the last that was shown. */
bool where_type(Debugger *debugger, Operands *operands)
{
    if (!operands->rest.length) {
        ImagePlace here = subject_locate(debugger->subject, debugger->here);
        uint32_t next = debugger->listed_source ? debugger->next_listed_line
                        : here.line             ? here.line->line + 1
                                                : 1;
        const ImageSource *source;
        return expression_source(debugger, TEXT(""), &source) &&
               show_range(debugger, source, next, next);
    }
    do {
        if (!type_lines(debugger, &operands->rest))
            return false;
    } while (words_take(&operands->rest, ','));
    return expression_end(debugger, &operands->rest);
}

bool where_show_source(Debugger *debugger, Address first, Address last)
{
    ImagePlace start = subject_locate(debugger->subject, first);
    ImagePlace end = subject_locate(debugger->subject, last);
    if (!start.line || !end.line || start.source != end.source)
        return debugger_fail(debugger, "no source line is known for ^X%08X",
                             start.line ? last : first);
    return show_range(debugger, start.source, start.line->line, end.line->line);
}

bool where_show_instructions(Debugger *debugger, Address address, Address last, unsigned most)
{
    const Routine *routine = subject_routine_at(debugger->subject, address);
    if (routine)
        return debugger_fail(debugger, "%s is built in, and has no VAX code", routine->name);
    const Image *image = subject_image_at(debugger->subject, address);
    const ImagePart *part = image_locate(image, address).part;
    for (; most && address <= last; most--) {
        ImagePlace place = image_locate(image, address);
        if (place.part != part)
            break;
        if (place.routine && place.routine->value == address) {
            buffer_format(&debugger->output, "  %08X  %-*s.ENTRY\n", address, LABEL_COLUMNS,
                          place.routine->name.start);
            address += sizeof(uint16_t);
        }
        size_t length = show_instruction(debugger, address);
        if (!length)
            return debugger_fail(debugger, "^X%08X cannot be read", address);
        address += length;
    }
    return true;
}

bool where_disassemble(Debugger *debugger, Operands *operands)
{
    Address address = debugger->subject.vm->registers[VM_PC];
    unsigned count = LISTED_INSTRUCTIONS;
    if (operands->rest.length && (!place_of_code(debugger, &operands->rest, &address) ||
                                  !expression_count(debugger, &operands->rest, UINT16_MAX, &count)))
        return false;
    return where_show_instructions(debugger, address, UINT32_MAX, count);
}

void where_free(Debugger *debugger)
{
    ARRAY_FOR_EACH (source, &debugger->sources) {
        free(source->path);
        buffer_free(&source->text);
    }
    ARRAY_FREE(&debugger->sources);
}
