#include "project/commands/verb.h"

#include "base/bytes.h"
#include "project/commands/commands.h"
#include "project/commands/table.h"

static bool read_head(const Image *image, const ImagePart *part, TableHead *head)
{
    return text_equal(part->psect, TABLE_PSECT) &&
           table_read_head(image_bytes_at(image, part->address), head);
}

/* Free `definition` either way. */
static bool read_definition(const Image *image, const ImagePart *part, const TableHead *head,
                            Definition *definition)
{
    Text bytes = image_bytes_at(image, part->address);
    return commands_read(text_slice(bytes, head->text_offset, head->text_length), definition);
}

/* The image owns its bytes. */
static char *table_bytes(Image *image, const ImagePart *part)
{
    return (char *)image_bytes_at(image, part->address).start;
}

void verb_mark_tables(Image *image)
{
    TableHead head;
    ARRAY_FOR_EACH (part, &image->parts) {
        if (!read_head(image, part, &head))
            continue;
        bool is_used = false;
        ARRAY_FOR_EACH (symbol, &image->symbols)
            is_used |= symbol->value == part->address && symbol->is_used;
        if (!is_used)
            bytes_store32(table_bytes(image, part) + TABLE_IS_COMMAND, true);
    }
}

static void append_name(Buffer *names, Text name)
{
    buffer_format(names, "%s%.*s", names->length ? ", " : "", TEXT_ARGS(name));
}

bool verb_choose(Image *image, Text name, Diagnostics *diagnostics)
{
    Buffer known = {0};
    bool is_found = false;
    TableHead head;
    ARRAY_FOR_EACH (part, &image->parts) {
        Definition definition;
        if (!read_head(image, part, &head))
            continue;
        char *chosen = table_bytes(image, part) + TABLE_VERB;
        memset(chosen, 0, TABLE_ROUTINE_COUNT - TABLE_VERB);
        if (read_definition(image, part, &head, &definition)) {
            ARRAY_FOR_EACH (verb, &definition.verb_names) {
                append_name(&known, verb->name.text);
                if (is_found || !text_equal_ignoring_case(verb->name.text, name))
                    continue;
                is_found = true;
                *chosen = (char)text_copy_upper(name, chosen + 1).length;
            }
        }
        definition_free(&definition);
    }
    if (!is_found)
        diagnostics_fail(diagnostics, NULL, "--verb %.*s: %s%s", TEXT_ARGS(name),
                         known.length ? "the verbs are " : "the program has no command definition",
                         buffer_string(&known));
    buffer_free(&known);
    return is_found;
}

Text verb_image_name(Text file)
{
    size_t start = file.length, end;
    while (start && !strchr(":]>/", file.start[start - 1]))
        start--;
    for (end = start; end < file.length && !strchr(".;", file.start[end]);)
        end++;
    return text_slice(file, start, end - start);
}

void verb_append_foreign(const Image *image, Buffer *out)
{
    size_t start = out->length, count = 0;
    TableHead head;
    ARRAY_FOR_EACH (part, &image->parts) {
        Definition definition = {0};
        if (read_head(image, part, &head) && read_definition(image, part, &head, &definition))
            for (const Block *verb = definition.blocks[BLOCK_VERB]; verb; verb = verb->hh.next)
                if (!count++)
                    buffer_append_text(out, verb->name.text);
        definition_free(&definition);
    }
    if (count != 1) {
        out->length = start;
        buffer_append_text(out, image->name);
    }
}

typedef struct {
    ImageVerb verb;
    unsigned rank, count; /* of the verbs that have that rank */
} Best;

static void offer(Best *best, const ImagePart *part, Text name, unsigned rank)
{
    if (rank > best->rank) {
        *best = (Best){{part->address}, rank};
        text_copy_upper(name, best->verb.name);
    }
    best->count += rank == best->rank;
}

ImageVerb verb_of_image(const Image *image, Buffer *rivals)
{
    enum {
        RANK_ANY = 1,
        RANK_IMAGE_CLAUSE,
        RANK_NAME,
        RANK_CHOSEN
    };
    Best best = {0};
    bool has_tables = false;
    TableHead head;
    ARRAY_FOR_EACH (part, &image->parts) {
        Definition definition = {0};
        has_tables |= text_equal(part->psect, TABLE_PSECT);
        if (!read_head(image, part, &head))
            continue;
        if (head.verb.length)
            offer(&best, part, head.verb, RANK_CHOSEN);
        if (head.is_command && read_definition(image, part, &head, &definition)) {
            for (const Block *verb = definition.blocks[BLOCK_VERB]; verb; verb = verb->hh.next) {
                bool is_named = text_equal_ignoring_case(verb->name.text, image->name);
                bool runs_it = text_equal_ignoring_case(verb_image_name(verb->image), image->name);
                offer(&best, part, verb->name.text,
                      is_named  ? RANK_NAME
                      : runs_it ? RANK_IMAGE_CLAUSE
                                : RANK_ANY);
                append_name(rivals, verb->name.text);
            }
        }
        definition_free(&definition);
    }
    if (best.count == 1)
        rivals->length = 0;
    else
        best.verb.table = 0;
    best.verb.has_tables = has_tables;
    return best.verb;
}
