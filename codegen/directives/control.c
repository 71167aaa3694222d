#include "codegen/directives/control.h"

#include "codegen/directives/entries.h"
#include "codegen/listing/mentions.h"
#include "codegen/listing/record.h"
#include "codegen/passes/expressions.h"
#include "codegen/passes/symbols.h"
#include "codegen/passes/unknown.h"
#include "codegen/state/psect.h"

enum {
    LONGEST_TITLE = 40
};

static Text keep_in_upper_case(Assembly *assembly, Text text)
{
    return identifiers_enter(&assembly->identifiers, text)->text;
}

static void set_title(Assembly *assembly, const Operator *self, Cursor operands)
{
    (void)self;
    cursor_peek(&operands);
    Text name = cursor_field(&operands);
    if (!name.length)
        return;
    cursor_take(&operands, ',');
    assembly->module_name = keep_in_upper_case(assembly, name);
    assembly->title = arena_copy_text(
        &assembly->arena, text_slice(cursor_before_comment(operands), 0, LONGEST_TITLE));
}

/* Any text after the closing delimiter is ignored. */
static void set_ident(Assembly *assembly, const Operator *self, Cursor operands)
{
    (void)self;
    Text ident;
    if (cursor_at_end(&operands))
        return;
    if (cursor_delimited(&operands, &ident))
        assembly->ident = keep_in_upper_case(assembly, ident);
    else
        assembly_error(assembly, operands.at, "UNTERMARG",
                       "expected the version between delimiters, as in /V1.0/");
}

static void set_subtitle(Assembly *assembly, const Operator *self, Cursor operands)
{
    (void)self;
    listing_set_subtitle(assembly, cursor_before_comment(operands));
}

static void eject_page(Assembly *assembly, const Operator *self, Cursor operands)
{
    (void)self, (void)operands;
    listing_eject_page(assembly);
}

static void show(Assembly *assembly, const Operator *self, Cursor operands)
{
    if (cursor_at_end(&operands))
        listing_change_level(assembly, self->variant ? 1 : -1);
    for (Text word; assembly_next_word(assembly, &operands, &word);)
        if (!listing_show(assembly, word, self->variant))
            assembly_error(assembly, word.start, "NOTLGLISOP", "expected %s", LISTING_OPTION_NAMES);
}

static void cross(Assembly *assembly, const Operator *self, Cursor operands)
{
    if (cursor_at_end(&operands))
        listing_cross(assembly, self->variant);
    for (Text word; assembly_next_word(assembly, &operands, &word);) {
        Symbol *symbol = symbol_named(assembly, word);
        if (symbol)
            symbol->is_not_crossed = !self->variant;
    }
}

typedef struct {
    const char *name, *short_name;
    unsigned flag;       /* 0 if it has no effect */
    const char *refusal; /* why it cannot be enabled */
} EnableOption;

static const EnableOption enable_options[] = {
    {"ABSOLUTE", "AMA", ENABLE_ABSOLUTE},
    {"DEBUG", "DBG", ENABLE_DEBUG},
    {"GLOBAL", "GBL", ENABLE_GLOBAL},
    {"LOCAL_BLOCK", "LSB", ENABLE_LOCAL_BLOCK},
    {"SUPPRESSION", "SUP", ENABLE_SUPPRESSION},
    {"TRACEBACK", "TBK", ENABLE_TRACEBACK},
    {"TRUNCATION", "FPT", ENABLE_TRUNCATION},
    {"VECTOR", "", .refusal = "vector instructions are not implemented"},
    {"FLAGGING", ""},
    {"OVERFLOW", "", .refusal = "this is for Alpha alone; on a VAX, put IV in the entry mask"},
    {"QUADWORD", "", .refusal = "this is for Alpha alone; a VAX's expressions have 32 bits"},
};

/* NULL after a report. */
static const EnableOption *find_enable_option(Assembly *assembly, Text word)
{
    for (size_t i = 0; i < COUNT_OF(enable_options); i++)
        if (text_equal_ignoring_case(word, text_of(enable_options[i].name)) ||
            text_equal_ignoring_case(word, text_of(enable_options[i].short_name)))
            return &enable_options[i];
    Suggestion suggestion = {.typed = word};
    for (size_t i = 0; i < COUNT_OF(enable_options); i++) {
        suggest_consider(&suggestion, text_of(enable_options[i].name));
        suggest_consider(&suggestion, text_of(enable_options[i].short_name));
    }
    unknown_word(assembly, &suggestion, "NOTENABOPT", "an option of .ENABLE and .DISABLE");
    return NULL;
}

static void enable(Assembly *assembly, const Operator *self, Cursor operands)
{
    for (Text word; assembly_next_word(assembly, &operands, &word);) {
        const EnableOption *option = find_enable_option(assembly, word);
        if (!option)
            continue;
        if (!self->variant)
            assembly->enabled &= ~option->flag;
        else if (option->refusal)
            assembly_error(assembly, word.start, "NOTENABOPT", "%s: %s", option->name,
                           option->refusal);
        else
            assembly->enabled |= option->flag;
        if (self->variant && option->flag == ENABLE_LOCAL_BLOCK)
            local_block_start(assembly);
    }
}

static void set_default(Assembly *assembly, const Operator *self, Cursor operands)
{
    (void)self;
    Text what = cursor_word(&operands);
    cursor_take(&operands, ',');
    Text size = cursor_word(&operands);
    for (unsigned power = 0; power <= 2; power++) {
        if (text_equal_ignoring_case(what, TEXT("DISPLACEMENT")) &&
            text_equal_ignoring_case(size, text_of(psect_alignment_name(power)))) {
            assembly->default_displacement = (uint8_t)(1 << power);
            assembly_expect_end(assembly, operands);
            return;
        }
    }
    assembly_error(assembly, what.start, "DIRSYNX", "expected DISPLACEMENT and BYTE, WORD or LONG");
}

/* Any text after the transfer address is ignored. */
static void end_module(Assembly *assembly, const Operator *self, Cursor operands)
{
    (void)self;
    assembly->has_ended = true;
    listing_cross(assembly, false);
    const char *at = cursor_position(&operands);
    assembly->has_transfer =
        !cursor_at_end(&operands) &&
        expression_read(assembly, &operands, NEED_DEFINED, &assembly->transfer);
    if (assembly->has_transfer)
        entry_check_start(assembly, at);
    macro_processor_end(assembly->macros);
}

const Operator control_directives[] = {
    {".TITLE", set_title, .syntax = SYNTAX_TEXT},
    {".IDENT", set_ident, .syntax = SYNTAX_STRINGS},
    {".END", end_module},

    {".ENABLE", enable, true},
    {".ENABL", enable, true},
    {".DISABLE", enable, false},
    {".DSABL", enable, false},
    {".DEFAULT", set_default},

    {".SUBTITLE", set_subtitle, .syntax = SYNTAX_TEXT},
    {".SBTTL", set_subtitle, .syntax = SYNTAX_TEXT},
    {".PAGE", eject_page},
    {".SHOW", show, true},
    {".LIST", show, true},
    {".NOSHOW", show, false},
    {".NLIST", show, false},
    {".CROSS", cross, true},
    {".NOCROSS", cross, false},
    {0},
};
