/* The input is a command definition, then @, then command lines. A definition that compiles can be
 * read again from its table, and any line can be parsed by it and asked about. */
#include "lexer/source.h"
#include "linker/linker.h"
#include "project/commands/commands.h"
#include "project/commands/table.h"
#include "project/commands/verb.h"
#include "project/dcl/parser.h"
#include "project/dcl/query.h"
#include "tests/harness/fuzz.h"

static void ask(DclCommand *command, const Entities *entities)
{
    Text value;
    for (const Entity *entity = entities->first; entity; entity = entity->next) {
        dcl_present(command, entity->label);
        while (vms_succeeded(dcl_get_value(command, entity->label, &value)) &&
               *entity->label.start != '$')
            ;
    }
}

static void parse_lines(const Definition *definition, Text lines)
{
    while (lines.length) {
        DclCommand command;
        if (vms_succeeded(dcl_parse(definition, source_take_line(&lines), VMS_TICKS_PER_DAY * 50000,
                                    &command))) {
            ask(&command, command.parameters);
            ask(&command, command.qualifiers);
            for (const Block *type = definition->blocks[BLOCK_TYPE]; type; type = type->hh.next)
                ask(&command, &type->keywords);
        }
        dcl_command_free(&command);
    }
}

static void use_table(Text object, Text lines)
{
    Image image;
    Definition definition;
    TableHead head;
    Buffer rivals = {0};
    LinkerOptions options = {&(LinkerInput){"fuzz.obj", object}, 1,
                             .undefined = UNDEFINED_IS_WARNING};
    if (!linker_run(&options, &(Diagnostics){0}, &image, NULL))
        abort();
    verb_mark_tables(&image);
    verb_of_image(&image, &rivals);
    Text table = image_bytes_at(&image, IMAGE_START);
    if (!table_read_head(table, &head) ||
        !commands_read(text_slice(table, head.text_offset, head.text_length), &definition))
        abort();
    parse_lines(&definition, lines);
    definition_free(&definition);
    buffer_free(&rivals);
    image_free(&image);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Text bytes = {(const char *)data, size};
    const char *mark = size ? memchr(data, '@', size) : NULL;
    Text source = text_slice(bytes, 0, mark ? (size_t)(mark - bytes.start) : size);
    Buffer object = {0}, listing = {0};
    if (commands_compile(&(ModuleSource){"fuzz.cld", source, .wants_listing = true},
                         &(Diagnostics){0}, &object, &listing))
        use_table(buffer_text(&object), text_slice(bytes, source.length + 1, SIZE_MAX));
    buffer_free(&object);
    buffer_free(&listing);
    return 0;
}
