/* Reads FDL. A statement is a word and perhaps a value, and ends with its line or at a semicolon.
 */
#include "rmslib/fdl/read.h"

#include <ctype.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/suggest.h"
#include "rmslib/fdl/values.h"
#include "rmslib/key.h"
#include "vax/vms.h"

enum {
    MOST_ERRORS = 20
};

static void fail_unknown(FdlReader *reader, const Suggestion *suggestion, const char *what)
{
    Text word = suggestion->typed;
    if (suggestion->best.length)
        fdl_fail(reader, word, "'%.*s' is not %s; did you mean %.*s?", TEXT_ARGS(word), what,
                 TEXT_ARGS(suggestion->best));
    else
        fdl_fail(reader, word, "'%.*s' is not %s", TEXT_ARGS(text_slice(word, 0, 40)), what);
}

/* Reads the number of a KEY or AREA section. The places are those of that kind of section. */
static size_t section_number(FdlReader *reader, Text value, Place *places, size_t count)
{
    const char *name = reader->section->name;
    uint64_t number;
    if (!fdl_parse_number(value, &number) || number >= count) {
        fdl_fail(reader, value, "%s takes a number from 0 to %zu", name, count - 1);
        return 0;
    }
    if (places[number].line && places[number].file == reader->line.file)
        fdl_fail(reader, value, "%s %u is already defined on line %u", name, (unsigned)number,
                 places[number].line);
    places[number] = reader->line;
    return number;
}

/* Unless it is told otherwise, an alternate key allows duplicates. */
static void begin_key(FdlReader *reader, Text value)
{
    FdlDefinition *definition = reader->definition;
    size_t number = section_number(reader, value, reader->key_places, RMS_MOST_KEYS);
    if (number >= definition->attributes.key_count || !definition->keys[number].sizes[0])
        definition->keys[number].flags = number ? XAB$M_DUP : 0;
    reader->target = &definition->keys[number];
    if (definition->attributes.key_count <= number)
        definition->attributes.key_count = number + 1;
}

static void begin_area(FdlReader *reader, Text value)
{
    RmsAttributes *attributes = &reader->definition->attributes;
    size_t number = section_number(reader, value, reader->area_places, RMS_MOST_AREAS);
    reader->target = &attributes->areas[number];
    if (attributes->area_count <= number)
        attributes->area_count = (uint8_t)(number + 1);
}

static void begin_section(FdlReader *reader, const FdlSection *section, Text value)
{
    reader->section = section;
    reader->target = &reader->definition->attributes;
    if (section->subject == FDL_OF_KEY)
        begin_key(reader, value);
    else if (section->subject == FDL_OF_AREA)
        begin_area(reader, value);
}

/* Finds a section by its name, or by an unambiguous abbreviation. */
static const FdlSection *find_section(Text word, Suggestion *suggestion)
{
    const FdlSection *match = NULL;
    size_t count = 0;
    for (const FdlSection *section = fdl_sections; section->name; section++) {
        suggest_consider(suggestion, text_of(section->name));
        if (text_starts_with_ignoring_case(text_of(section->name), word)) {
            match = section;
            count++;
        }
    }
    return count == 1 ? match : NULL;
}

static const FdlAttribute *find_attribute(const FdlAttribute *attribute, Text word,
                                          Suggestion *suggestion)
{
    const FdlAttribute *match = NULL;
    size_t count = 0;
    for (; attribute->field.name; attribute++) {
        Text name = text_of(attribute->field.name);
        suggest_consider(suggestion, name);
        if (text_equal_ignoring_case(name, word))
            return attribute;
        if (text_starts_with_ignoring_case(name, word)) {
            match = attribute;
            count++;
        }
    }
    return count == 1 ? match : NULL;
}

const FdlAttribute *fdl_find_attribute(const FdlAttribute *attributes, Text word)
{
    return find_attribute(attributes, word, &(Suggestion){.typed = word});
}

static void tell_extension(FdlReader *reader, Text name, Text value)
{
    if (reader->extension->on_attribute)
        reader->extension->on_attribute(reader, name, value);
}

/* A short word may begin both an attribute's name and a section's, and then it is the attribute. A
 * value marks an attribute too, unless it numbers a section or is the text of a TITLE. */
static bool means_section(const FdlSection *section, Text word, Text value,
                          const FdlAttribute *attribute)
{
    if (word.length == strlen(section->name))
        return true;
    return !attribute && (!value.length || section->subject != FDL_OF_FILE);
}

/* A section without effect takes any attribute, but not a word that looks like a section's name. */
static void read_statement(FdlReader *reader, Text statement)
{
    size_t length = 0;
    while (length < statement.length && !isblank((uint8_t)statement.start[length]))
        length++;
    if (!length)
        return;
    reader->extension->statements += !reader->errors;
    Text word = text_slice(statement, 0, length);
    Text value = text_trim(text_slice(statement, length, SIZE_MAX));
    Suggestion suggestion = {.typed = word};
    const FdlAttribute *known = reader->section ? reader->section->attributes : NULL;
    const FdlSection *section = find_section(word, &suggestion);
    const FdlAttribute *attribute = known ? find_attribute(known, word, &suggestion) : NULL;

    if (section && means_section(section, word, value, attribute)) {
        begin_section(reader, section, value);
    } else if (attribute) {
        fdl_set_attribute(reader, attribute, value);
        tell_extension(reader, text_of(attribute->field.name), value);
    } else if (known) {
        char *what = memory_format("an attribute of %s", reader->section->name);
        fail_unknown(reader, &suggestion, what);
        free(what);
    } else if (!reader->section ||
               (suggestion.best.length && suggestion.distance == 1 && !value.length)) {
        fail_unknown(reader, &suggestion, "a section of FDL");
    } else {
        tell_extension(reader, word, value);
    }
}

static void read_line(FdlReader *reader, Text line)
{
    char quote = 0;
    size_t start = 0, at = 0;
    for (; at < line.length && (quote || line.start[at] != '!') && reader->errors < MOST_ERRORS;
         at++) {
        char c = line.start[at];
        if (quote ? c == quote : fdl_is_quote(c)) {
            quote = quote ? 0 : c;
        } else if (c == ';' && !quote) {
            read_statement(reader, text_trim(text_slice(line, start, at - start)));
            start = at + 1;
        }
    }
    read_statement(reader, text_trim(text_slice(line, start, at - start)));
}

/* The first segment without a length ends the key. */
static bool has_stray_segment(const RmsKey *key)
{
    for (size_t i = 1; i < RMS_MOST_SEGMENTS; i++)
        if (key->sizes[i] && !key->sizes[i - 1])
            return true;
    return false;
}

static void check_keys(FdlReader *reader)
{
    const RmsAttributes *attributes = &reader->definition->attributes;
    for (size_t number = 0; number < attributes->key_count; number++) {
        reader->line = reader->key_places[number];
        if (!reader->line.line)
            continue;
        Text at = text_trim(reader->line.source);
        if (attributes->organization != FAB$C_IDX)
            fdl_fail(reader, at, "only a file with ORGANIZATION indexed has keys");
        else if (number && !reader->key_places[number - 1].line)
            fdl_fail(reader, at, "key %zu is not defined", number - 1);
        else if (has_stray_segment(&attributes->keys[number]))
            fdl_fail(reader, at, "the key's segments must count from SEG0 without a gap");
        else if (key_type(attributes->keys[number].type)->kind == KEY_COLLATED &&
                 !reader->has_weights[number])
            fdl_fail(reader, at,
                     "named collating sequences are not implemented; give COLLATING_WEIGHTS");
    }
}

static void check_areas(FdlReader *reader)
{
    for (size_t number = 1; number < reader->definition->attributes.area_count; number++) {
        reader->line = reader->area_places[number];
        if (reader->line.line && !reader->area_places[number - 1].line)
            fdl_fail(reader, text_trim(reader->line.source), "area %zu is not defined", number - 1);
    }
}

/* The values in AREA sections override those in FILE. Only an indexed file has several areas. */
static void sum_up_areas(RmsAttributes *attributes)
{
    if (attributes->organization != FAB$C_IDX && attributes->area_count)
        attributes->area_count = 1;
    uint64_t allocation = 0;
    uint8_t bucket_size = 0;
    for (RmsArea *area = attributes->areas; area < attributes->areas + attributes->area_count;
         area++) {
        allocation += area->allocation;
        if (!area->bucket_size)
            area->bucket_size = attributes->bucket_size;
        if (area->bucket_size > bucket_size)
            bucket_size = area->bucket_size;
    }
    if (allocation)
        attributes->allocation = allocation < UINT32_MAX ? (uint32_t)allocation : UINT32_MAX;
    if (bucket_size)
        attributes->bucket_size = bucket_size;
    if (attributes->areas[0].extension)
        attributes->extension = attributes->areas[0].extension;
}

static void read_source(FdlReader *reader, Text source, const char *name)
{
    reader->line = (Place){name};
    reader->section = NULL;
    while (source.length && reader->errors < MOST_ERRORS) {
        const char *end = memchr(source.start, '\n', source.length);
        Text line = text_slice(source, 0, end ? (size_t)(end - source.start) : SIZE_MAX);
        source = text_slice(source, line.length + 1, SIZE_MAX);
        line.length -= line.length && line.start[line.length - 1] == '\r';
        reader->line.line++;
        reader->line.source = line;
        read_line(reader, line);
    }
}

FdlDefinition *fdl_read(Text source, const char *source_name, Diagnostics *diagnostics)
{
    return fdl_read_extended(source, source_name, diagnostics, &(FdlExtension){0});
}

FdlDefinition *fdl_read_extended(Text source, const char *source_name, Diagnostics *diagnostics,
                                 FdlExtension *extension)
{
    FdlDefinition *definition = memory_allocate(sizeof *definition);
    definition->attributes = (RmsAttributes){
        .format = FAB$C_VAR, .record_attributes = FAB$M_CR, .keys = definition->keys};
    FdlReader reader = {diagnostics, .definition = definition, .extension = extension};
    read_source(&reader, extension->defaults, "the default FDL");
    if (!reader.errors)
        extension->statements = 0;
    read_source(&reader, source, source_name);
    if (!reader.errors) {
        check_keys(&reader);
        check_areas(&reader);
        sum_up_areas(&definition->attributes);
    }
    if (!reader.errors)
        return definition;
    free(definition);
    return NULL;
}
