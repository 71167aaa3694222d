#include "codegen/listing/columns.h"

#include <sys/param.h>

enum {
    LONGEST_NUMBER = 4, /* a longer field is shown as longwords */
    OPCODE_WIDTH = 5,
    OPERAND_GAP = 2,
};

/* A row being filled. `used` may pass its width, and then nothing more is drawn. */
typedef struct {
    CodeRow row;
    unsigned used;
} Canvas;

static void draw_character(Canvas *canvas, char c)
{
    if (canvas->used < CODE_COLUMNS)
        canvas->row.text[CODE_COLUMNS - 1 - canvas->used] = c;
    canvas->used++;
}

static void draw_digits(Canvas *canvas, uint32_t number, unsigned size)
{
    for (unsigned i = 0; i < 2 * size; i++, number >>= 4)
        draw_character(canvas, "0123456789ABCDEF"[number & 0xF]);
}

static const Fixup *fixup_of(CodeColumns *columns, const ListedField *field)
{
    const Assembly *assembly = columns->assembly;
    for (; columns->next_fixup < assembly->fixups.count; columns->next_fixup++) {
        const Fixup *fixup = &assembly->fixups.items[columns->next_fixup];
        if (fixup->position >= field->position)
            return fixup->position == field->position ? fixup : NULL;
    }
    return NULL;
}

/* A field that has a fixup shows its target's offset, not its displacement, unless it is a branch.
 * A .MASK shows only its own bits, not those of its entry point. */
static void draw_fixup(Canvas *canvas, const Assembly *assembly, const Fixup *fixup)
{
    const Step *steps = &assembly->steps.items[fixup->first_step];
    uint32_t number = steps->kind == STEP_ENTRY_MASK ? steps[1].value.number : fixup->value.number;
    unsigned size = MIN(fixup->field.size, LONGEST_NUMBER);
    if (fixup->field.store == STORE_BRANCH)
        number -= fixup->location + size;
    if (fixup->field.store == STORE_GENERAL) {
        draw_character(canvas, 'F');
        draw_character(canvas, 'G');
        draw_character(canvas, '\'');
    }
    draw_digits(canvas, number, size);
}

/* Draws the next number of the first field, and passes it. */
static void draw_number(CodeColumns *columns, Canvas *canvas)
{
    const ListedField *field = columns->field;
    const Fixup *fixup = columns->taken ? NULL : fixup_of(columns, field);
    bool is_general = fixup && fixup->field.store == STORE_GENERAL;
    bool is_marked = field->is_late ||
                     (fixup && !is_general && !(fixup->is_finished && field->role == ROLE_BRANCH));
    unsigned size = field->role == ROLE_BYTES ? 1 : MIN(field->size, LONGEST_NUMBER);
    if (field->role != ROLE_BASE)
        draw_character(canvas, is_marked ? '\'' : ' ');
    if (fixup) {
        draw_fixup(canvas, columns->assembly, fixup);
    } else {
        uint32_t number = 0;
        memcpy(&number, columns->assembly->code.data + field->position + columns->taken, size);
        draw_digits(canvas, number >> 8 * field->unknown << 8 * field->unknown, size);
    }
    columns->taken += is_general ? field->size : size;
    if (columns->taken == field->size) {
        columns->field++;
        columns->taken = 0;
    }
}

static bool has_field(const CodeColumns *columns, uint32_t limit)
{
    return columns->field < columns->end && columns->field->serial < limit;
}

static bool continues_operand(const CodeColumns *columns, uint32_t limit)
{
    return has_field(columns, limit) && !columns->taken &&
           (columns->field->role == ROLE_BASE || columns->field->role == ROLE_EXTENSION);
}

/* An operand, as far as the first longword of its extension, is never split between rows. */
static void draw_item(CodeColumns *columns, Canvas *canvas, uint32_t limit)
{
    FieldRole role = columns->field->role;
    bool is_operand = role > ROLE_OPCODE;
    if (is_operand && canvas->used <= OPCODE_WIDTH)
        canvas->used = OPCODE_WIDTH;
    else if (role == ROLE_SPECIFIER)
        canvas->used += OPERAND_GAP;
    do
        draw_number(columns, canvas);
    while (is_operand && continues_operand(columns, limit));
}

bool columns_next_row(CodeColumns *columns, uint32_t limit, CodeRow *row)
{
    if (!has_field(columns, limit))
        return false;
    Canvas canvas = {.row.location = columns->field->location + columns->taken};
    memset(canvas.row.text, ' ', CODE_COLUMNS);
    while (has_field(columns, limit)) {
        CodeColumns ahead = *columns;
        Canvas fuller = canvas;
        draw_item(&ahead, &fuller, limit);
        if (fuller.used > CODE_COLUMNS)
            break;
        *columns = ahead;
        canvas = fuller;
    }
    *row = canvas.row;
    return true;
}
