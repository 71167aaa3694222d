#include "codegen/directives/sections.h"

#include "codegen/listing/record.h"
#include "codegen/passes/expressions.h"
#include "codegen/passes/psects.h"
#include "codegen/passes/symbols.h"
#include "codegen/passes/unknown.h"
#include "macros/sites.h"

static bool find_alignment(Text word, unsigned *alignment)
{
    for (*alignment = 0; *alignment <= PSECT_LARGEST_ALIGNMENT; ++*alignment)
        if (psect_alignment_name(*alignment) &&
            text_equal_ignoring_case(word, text_of(psect_alignment_name(*alignment))))
            return true;
    return false;
}

bool sections_read_alignment(Assembly *assembly, Cursor *cursor, unsigned *alignment)
{
    Cursor ahead = *cursor;
    Text word = cursor_word(&ahead);
    if (find_alignment(word, alignment)) {
        *cursor = ahead;
        return true;
    }
    Value value;
    if (!expression_read(assembly, cursor, NEED_NUMBER, &value))
        return false;
    *alignment = value.number;
    if (value.number > PSECT_LARGEST_ALIGNMENT)
        assembly_error(
            assembly, word.start, "INVALIGN",
            "an alignment is BYTE, WORD, LONG, QUAD, PAGE or a power of two from 0 to 9");
    return value.number <= PSECT_LARGEST_ALIGNMENT;
}

typedef struct {
    uint16_t given, flags;
    unsigned alignment; /* 0 if none is given */
    bool names_alignment;
} Attributes;

static void report_attribute(Assembly *assembly, Text word)
{
    Suggestion suggestion = {.typed = word};
    for (const PsectAttribute *attribute = psect_attributes; attribute->on; attribute++) {
        suggest_consider(&suggestion, text_of(attribute->on));
        suggest_consider(&suggestion, text_of(attribute->off));
    }
    unknown_word(assembly, &suggestion, "NOTPSECOPT", "an attribute of a psect");
}

static bool read_attribute(Assembly *assembly, Cursor *cursor, Attributes *attributes)
{
    Cursor start = *cursor;
    Text word = cursor_word(cursor);
    for (const PsectAttribute *attribute = psect_attributes; attribute->on; attribute++) {
        bool is_on = text_equal_ignoring_case(word, text_of(attribute->on));
        if (!is_on && !text_equal_ignoring_case(word, text_of(attribute->off)))
            continue;
        attributes->given |= attribute->flag;
        attributes->flags = (attributes->flags & ~attribute->flag) | (is_on ? attribute->flag : 0);
        return true;
    }
    const Identifier *name = identifiers_find(&assembly->identifiers, word);
    attributes->names_alignment = find_alignment(word, &(unsigned){0});
    if (word_is_symbol(word) && !attributes->names_alignment &&
        !(name && name->symbol && symbol_is_defined(name->symbol))) {
        report_attribute(assembly, word);
        return false;
    }
    *cursor = start;
    unsigned alignment;
    if (!sections_read_alignment(assembly, cursor, &alignment))
        return false;
    attributes->alignment = alignment;
    return true;
}

static Attributes read_attributes(Assembly *assembly, Cursor cursor)
{
    Attributes attributes = {.flags = PSECT_DEFAULT_FLAGS};
    while (cursor_take(&cursor, ',') ||
           (!cursor_at_end(&cursor) && read_attribute(assembly, &cursor, &attributes)))
        continue;
    return attributes;
}

static void check_agreement(Assembly *assembly, const Psect *psect, Attributes attributes,
                            const char *at)
{
    for (const PsectAttribute *attribute = psect_attributes; attribute->on; attribute++)
        if ((psect->flags ^ attributes.flags) & attributes.given & attribute->flag)
            assembly_error(assembly, at, "PSECOPCNFL", "the psect %.*s was first declared %s",
                           TEXT_ARGS(psect->name),
                           psect->flags & attribute->flag ? attribute->on : attribute->off);

    /* The first alignment holds. DEC's assembler checks only one that is given by name, and only
     * that its power of two has no bit that the first lacks. */
    bool conflicts = attributes.names_alignment && attributes.alignment & ~psect->alignment;
    if (conflicts || attributes.alignment > psect->alignment)
        reports_add(&assembly->reports, conflicts ? SEVERITY_ERROR : SEVERITY_WARNING,
                    macro_processor_site(assembly->macros, at), "PSECOPCNFL",
                    "the psect %.*s was first declared with an alignment of %u bytes",
                    TEXT_ARGS(psect->name), 1U << psect->alignment);
}

static void enter_psect(Assembly *assembly, const Operator *self, Cursor operands)
{
    (void)self;
    Text word = cursor_word(&operands);
    Text name =
        word.length ? identifiers_enter(&assembly->identifiers, word)->text : PSECT_BLANK_NAME;
    Attributes attributes = read_attributes(assembly, operands);
    Psect *psect = psect_find(assembly, name);
    if (psect) {
        check_agreement(assembly, psect, attributes, word.start);
    } else if (!word.length || psect_has_room(assembly)) {
        psect = psect_add(assembly, name, attributes.flags);
        psect->alignment = (uint8_t)attributes.alignment;
    } else {
        reports_stop(&assembly->reports, macro_processor_site(assembly->macros, word.start),
                     "a module has a limit of %d named psects", LIMIT_PSECTS - 2);
        return;
    }
    psect_resume(assembly, psect);
    local_block_end(assembly);
    listing_note_psect(assembly);
}

static void save_psect(Assembly *assembly, const Operator *self, Cursor operands)
{
    (void)self;
    Text word = cursor_word(&operands);
    bool saves_block = text_equal_ignoring_case(word, TEXT("LOCAL_BLOCK")) ||
                       text_equal_ignoring_case(word, TEXT("LSB"));
    if (word.length && !saves_block)
        assembly_error(assembly, word.start, "DIRSYNX", "expected LOCAL_BLOCK or nothing");
    assembly_expect_end(assembly, operands);
    if (assembly->saved_psects.count == LIMIT_MACRO_DEPTH) {
        reports_stop(&assembly->reports, macro_processor_site(assembly->macros, NULL),
                     "more psects are saved than the limit of %d", LIMIT_MACRO_DEPTH);
        return;
    }
    ARRAY_PUSH(&assembly->saved_psects,
               (SavedPsect){assembly->psect, assembly->psect ? assembly->psect->location : 0,
                            saves_block ? local_block_hold(assembly) : NULL,
                            assembly->enabled & ENABLE_LOCAL_BLOCK});
}

static void restore_psect(Assembly *assembly, const Operator *self, Cursor operands)
{
    assembly_expect_end(assembly, operands);
    if (!assembly->saved_psects.count) {
        assembly_error(assembly, NULL, "PSECBUFUND", "%s has no saved psect to go back to",
                       self->name);
        return;
    }
    SavedPsect saved = assembly->saved_psects.items[--assembly->saved_psects.count];
    psect_jump(assembly, saved.psect, saved.location);
    if (saved.block) {
        local_block_resume(assembly, saved.block);
        assembly->enabled &= ~ENABLE_LOCAL_BLOCK;
        assembly->enabled |= saved.keeps_block ? ENABLE_LOCAL_BLOCK : 0;
    }
    listing_note_psect(assembly);
}

const Operator section_directives[] = {
    {".PSECT", enter_psect},           {".SAVE_PSECT", save_psect}, {".SAVE", save_psect},
    {".RESTORE_PSECT", restore_psect}, {".RESTORE", restore_psect}, {0},
};
