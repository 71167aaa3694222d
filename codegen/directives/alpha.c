#include "codegen/directives/alpha.h"

#include "codegen/directives/entries.h"
#include "codegen/passes/psects.h"
#include "codegen/passes/symbols.h"
#include "macros/arguments.h"

enum {
    MASK_R2_TO_R11 = 0x0FFC,
    MASK_R0_TO_R11 = 0x0FFF,
};

/* The arguments of .CALL_ENTRY. The JSB forms have those from INPUT to PRESERVE. */
typedef enum {
    ENTRY_MAX_ARGS,
    ENTRY_HOME_ARGS,
    ENTRY_QUAD_ARGS,
    ENTRY_INPUT,
    ENTRY_OUTPUT,
    ENTRY_SCRATCH,
    ENTRY_PRESERVE,
    ENTRY_LABEL,
    ENTRY_ARGUMENT_COUNT,
} EntryArgument;

static const char *const entry_keywords[ENTRY_ARGUMENT_COUNT] = {
    "MAX_ARGS", "HOME_ARGS", "QUAD_ARGS", "INPUT", "OUTPUT", "SCRATCH", "PRESERVE", "LABEL",
};

static void read_entry_arguments(Assembly *assembly, Cursor cursor, unsigned first, unsigned last,
                                 Text values[ENTRY_ARGUMENT_COUNT])
{
    for (unsigned position = first; !cursor_at_end(&cursor); cursor_take(&cursor, ',')) {
        Text keyword = argument_keyword(&cursor);
        unsigned index = keyword.length ? first : position++;
        while (keyword.length && index <= last &&
               !text_equal_ignoring_case(keyword, text_of(entry_keywords[index])))
            index++;
        Argument argument;
        if (index > last || !argument_read(&cursor, &argument)) {
            assembly_error(assembly, keyword.start, "DIRSYNX",
                           "expected an argument such as INPUT=<R0,R1> or PRESERVE=R2");
            return;
        }
        values[index] = argument.text;
    }
}

/* The mask of the registers in a list. Alpha's registers above R11 are accepted and left out. */
static uint32_t register_set(Assembly *assembly, Text list)
{
    uint32_t set = 0;
    Cursor cursor = cursor_over(list.length ? list : TEXT(""));
    for (Text word; assembly_next_word(assembly, &cursor, &word);) {
        const Identifier *name = identifiers_find(&assembly->identifiers, word);
        if (name && name->is_register)
            set |= 1U << name->register_number;
        else if (text_upper(word.start[0]) != 'R')
            assembly_error(assembly, word.start, "DIRSYNX", "expected a register");
    }
    return set & MASK_R0_TO_R11;
}

/* The Alpha compiler saves each register that the routine changes, except those declared. This
 * saves all of R2 to R11 except those declared, which has the same effect. */
static void declare_call_entry(Assembly *assembly, const Operator *self, Cursor operands)
{
    (void)self;
    Text values[ENTRY_ARGUMENT_COUNT] = {0};
    read_entry_arguments(assembly, operands, ENTRY_MAX_ARGS, ENTRY_LABEL, values);
    uint32_t mask = MASK_R2_TO_R11 & ~register_set(assembly, values[ENTRY_OUTPUT]);
    mask &= ~register_set(assembly, values[ENTRY_SCRATCH]);
    mask |= register_set(assembly, values[ENTRY_PRESERVE]);

    if (values[ENTRY_LABEL].length)
        symbol_define_label(assembly, values[ENTRY_LABEL], true);
    Symbol *label = assembly->last_label;
    bool is_here = label && value_equal(label->value, psect_here(assembly));
    entry_store_mask(assembly, is_here ? label : NULL, mask);
}

static void declare_jsb_entry(Assembly *assembly, const Operator *self, Cursor operands)
{
    Text values[ENTRY_ARGUMENT_COUNT] = {0};
    read_entry_arguments(assembly, operands, ENTRY_INPUT, ENTRY_PRESERVE, values);
    if (register_set(assembly, values[ENTRY_PRESERVE]))
        assembly_warning(assembly, values[ENTRY_PRESERVE].start, "NOTONVAX",
                         "%s saves no register on a VAX; the routine must do so, with PUSHR",
                         self->name);
}

static void ignore_hint(Assembly *assembly, const Operator *self, Cursor operands)
{
    (void)assembly, (void)self, (void)operands;
}

static void refuse(Assembly *assembly, const Operator *self, Cursor operands)
{
    (void)operands;
    assembly_error(assembly, NULL, "NOTONVAX", "%s is for Alpha alone, and has no meaning on a VAX",
                   self->name);
}

const Operator alpha_directives[] = {
    {".CALL_ENTRY", declare_call_entry, .syntax = SYNTAX_ARGUMENTS},
    {".JSB_ENTRY", declare_jsb_entry, .syntax = SYNTAX_ARGUMENTS},
    {".JSB32_ENTRY", declare_jsb_entry, .syntax = SYNTAX_ARGUMENTS},
    {".BRANCH_LIKELY", ignore_hint},
    {".BRANCH_UNLIKELY", ignore_hint},
    {".CALL_LINKAGE", ignore_hint},
    {".DEFINE_LINKAGE", ignore_hint},
    {".GLOBAL_LABEL", ignore_hint},
    {".LINKAGE_PSECT", ignore_hint},
    {".NOPRESERVE", ignore_hint},
    {".PRESERVE", ignore_hint},
    {".SET_REGISTERS", ignore_hint},
    {".SYMBOL_ALIGNMENT", ignore_hint},
    {".USE_LINKAGE", ignore_hint},
    {".DEFINE_PAL", refuse},
    {".EXCEPTION_ENTRY", refuse},
    {0},
};
