#include "codegen/directives/gaps.h"

#include "codegen/directives/sections.h"
#include "codegen/listing/record.h"
#include "codegen/passes/code.h"
#include "codegen/passes/expressions.h"
#include "codegen/passes/psects.h"

static void reserve(Assembly *assembly, const Operator *self, Cursor operands)
{
    Value count = value_absolute(1);
    const char *at = cursor_at_end(&operands) ? NULL : operands.at;
    if (at && !(expression_read(assembly, &operands, NEED_NUMBER, &count) &&
                assembly_expect_end(assembly, operands)))
        return;
    const Psect *psect = psect_current(assembly);
    psect_move_to(assembly, psect->location + (int64_t)(int32_t)count.number * self->variant, at);
    listing_note_value(assembly, psect->location);
}

static void align(Assembly *assembly, const Operator *self, Cursor operands)
{
    (void)self;
    const char *at = cursor_position(&operands);
    unsigned alignment;
    Value fill;
    if (!sections_read_alignment(assembly, &operands, &alignment))
        return;
    bool fills = cursor_take(&operands, ',') || !cursor_at_end(&operands);
    if ((fills && !expression_read(assembly, &operands, NEED_NUMBER, &fill)) ||
        !assembly_expect_end(assembly, operands))
        return;

    const Psect *psect = psect_current(assembly);
    if (alignment > psect->alignment && psect_is_relocatable(psect))
        assembly_error(assembly, at, "ALIGNXCEED",
                       "the psect %.*s is aligned to only %u byte%s; raise that in its .PSECT",
                       TEXT_ARGS(psect->name), 1U << psect->alignment, psect->alignment ? "s" : "");
    uint32_t gap = -psect->location & ((1U << alignment) - 1);
    if (fills)
        while (gap--)
            code_put_number(assembly, ROLE_DATA, fill.number, 1);
    else
        psect_move_to(assembly, (int64_t)psect->location + gap, at);
}

static void align_parity(Assembly *assembly, const Operator *self, Cursor operands)
{
    uint32_t location = psect_current(assembly)->location;
    if (assembly_expect_end(assembly, operands) && location % 2 != (unsigned)self->variant)
        psect_move_to(assembly, (int64_t)location + 1, NULL);
}

const Operator gap_directives[] = {
    {".ALIGN", align},         {".EVEN", align_parity, 0},
    {".ODD", align_parity, 1}, {".BLKB", reserve, 1},
    {".BLKW", reserve, 2},     {".BLKA", reserve, 4},
    {".BLKL", reserve, 4},     {".BLKF", reserve, 4},
    {".BLKQ", reserve, 8},     {".BLKD", reserve, 8},
    {".BLKG", reserve, 8},     {".BLKO", reserve, 16},
    {".BLKH", reserve, 16},    {0},
};
