/* The commands that set, list and remove breakpoints, tracepoints and watches. triggers.c decides
 * when they take effect. */
#include "debugger/condition.h"
#include "debugger/place.h"

static const char *const kind_names[] = {
    [POINT_BREAK] = "Breakpoint", [POINT_TRACE] = "Tracepoint", [POINT_WATCH] = "Watch"};

static bool is_in_code(const Point *point)
{
    return point->kind != POINT_WATCH && !point->is_on_signals;
}

bool points_are_at(const Debugger *debugger, Address address)
{
    ARRAY_FOR_EACH (point, &debugger->points)
        if (is_in_code(point) && point->location.address == address)
            return true;
    return false;
}

bool points_need_stepping(const Debugger *debugger)
{
    ARRAY_FOR_EACH (point, &debugger->points)
        if (point->location.is_register)
            return true;
    return false;
}

void points_show_contents(Debugger *debugger, const Point *point)
{
    Datum datum = {debugger->subject, buffer_text(&point->contents), point->length};
    if (!value_show(point->location.type, datum, &debugger->output))
        value_show_text(datum.bytes, datum.bytes.length, &debugger->output);
}

void points_show_watch(Debugger *debugger, const Point *point)
{
    buffer_format(&debugger->output, "Watch %u on ", point->number);
    examine_name(debugger, point->location);
    buffer_format(&debugger->output, ": ");
    points_show_contents(debugger, point);
}

static void show_point(Debugger *debugger, const Point *point)
{
    Buffer *out = &debugger->output;
    if (point->kind == POINT_WATCH)
        points_show_watch(debugger, point);
    else
        buffer_format(out, "%s %u set %s", kind_names[point->kind], point->number,
                      point->is_on_signals ? "on every condition" : "at ");
    if (is_in_code(point))
        where_name(debugger, point->location.address);
    if (point->after)
        buffer_format(out, " /after:%u", point->after);
    buffer_format(out, "%s%s", point->is_temporary ? " /temporary" : "",
                  point->is_silent ? " /silent" : "");
    if (point->condition.length)
        buffer_format(out, " when (%.*s)", TEXT_ARGS(buffer_text(&point->condition)));
    if (point->action.length)
        buffer_format(out, " do (%.*s)", TEXT_ARGS(buffer_text(&point->action)));
    buffer_append_byte(out, '\n');
}

static void arm(Debugger *debugger, const Point *point, bool is_set)
{
    Address address = point->location.address;
    if (is_in_code(point))
        vm_set_breakpoint(debugger->subject.vm, address,
                          points_are_at(debugger, address) ||
                              debugger->motion.return_pc == address);
    else if (point->kind == POINT_WATCH && !point->location.is_register)
        vm_set_watch(debugger->subject.vm, address, point->contents.length, is_set);
}

static void free_point(Point *point)
{
    buffer_free(&point->contents);
    buffer_free(&point->condition);
    buffer_free(&point->action);
}

void points_remove(Debugger *debugger, Point *point)
{
    Point removed = *point;
    memmove(point, point + 1, (ARRAY_LAST(&debugger->points) - point) * sizeof *point);
    debugger->points.count--;
    arm(debugger, &removed, false);
    free_point(&removed);
}

static bool is_same_place(const Point *a, const Point *b)
{
    return a->kind == b->kind && a->is_on_signals == b->is_on_signals &&
           a->location.is_register == b->location.is_register &&
           a->location.address == b->location.address;
}

/* A breakpoint or tracepoint replaces one at the same place, and keeps its number. */
static void add_point(Debugger *debugger, Point point)
{
    Point *place = NULL;
    ARRAY_FOR_EACH (earlier, &debugger->points)
        if (point.kind != POINT_WATCH && is_same_place(earlier, &point))
            place = earlier;
    point.number = place ? place->number : ++debugger->last_point_number;
    if (place) {
        free_point(place);
        *place = point;
    } else {
        ARRAY_PUSH(&debugger->points, point);
        arm(debugger, &point, true);
    }
    show_point(debugger, &point);
}

typedef struct {
    Text condition, action;
} Clauses;

/* Where WHEN (...), DO (...) or "if ..." starts; the text's length if nowhere. */
static size_t find_clauses(Text text)
{
    for (size_t offset = 0; offset < text.length;) {
        Text rest = text_slice(text, offset, text.length), word = words_next(&rest);
        bool is_clause = text_equal_ignoring_case(word, TEXT("WHEN")) ||
                         text_equal_ignoring_case(word, TEXT("DO"));
        if (is_clause ? words_take(&rest, '(')
                      : text_equal_ignoring_case(word, TEXT("IF")) && rest.length &&
                            (*rest.start == ' ' || *rest.start == '('))
            return offset;
        offset += words_span(text_slice(text, offset, text.length), " \t") + 1;
    }
    return text.length;
}

/* Cuts the clauses off the end of the text. */
static bool take_clauses(Debugger *debugger, Text *text, Clauses *clauses)
{
    size_t start = find_clauses(*text);
    Text rest = text_slice(*text, start, text->length);
    *text = text_trim(text_slice(*text, 0, start));
    while (text_trim(rest).length && !find_clauses(rest = text_trim(rest))) {
        char keyword = text_upper(*words_next(&rest).start);
        size_t length = keyword == 'I' ? find_clauses(rest) : 0;
        if (keyword != 'I' && words_take(&rest, '('))
            length = words_span(rest, ")");
        Text body = text_trim(text_slice(rest, 0, length));
        *(keyword == 'D' ? &clauses->action : &clauses->condition) = body;
        rest = text_slice(rest, length, rest.length);
        if (keyword != 'I' && !words_take(&rest, ')'))
            return debugger_fail(debugger, "a ')' is missing");
    }
    return expression_end(debugger, &rest);
}

static bool read_code_place(Debugger *debugger, Operands *operands, Point *point)
{
    Address *address = &point->location.address;
    *address = debugger->subject.vm->registers[VM_PC];
    if (operands->rest.length && !place_of_code(debugger, &operands->rest, address))
        return false;
    return subject_bytes(debugger->subject, *address, 1).length ||
           debugger_fail(debugger, "there is no code at ^X%08X", *address);
}

static bool read_watched(Debugger *debugger, Operands *operands, Point *point)
{
    Location *location = &point->location;
    point->length = operands->length;
    if (!expression_location(debugger, operands, location))
        return false;
    Text rest = operands->rest;
    bool has_another = words_take(&rest, ',') && expression_starts_with_place(debugger, rest);
    if (!has_another) {
        if (!expression_count(debugger, &operands->rest, UINT16_MAX, &point->length))
            return false;
        if (point->length && !location->type->takes_length)
            return debugger_fail(debugger, "a COUNT needs /ascii or /packed");
    }
    Datum datum = {debugger->subject, examine_bytes(debugger, *location, UINT16_MAX + 2),
                   point->length};
    size_t size = value_show(location->type, datum, &point->contents);
    point->contents.length = 0;
    buffer_append_text(&point->contents, text_slice(datum.bytes, 0, size));
    return size || (location->is_register
                        ? debugger_fail(debugger, "that value would go on past the PC")
                        : debugger_fail(debugger, "^X%08X cannot be read", location->address));
}

static bool read_place(Debugger *debugger, Operands *operands, Point *point)
{
    *point = (Point){.kind = operands->variant,
                     .is_on_signals = operands->qualifiers & QUALIFIER_EXCEPTION};
    if (point->is_on_signals)
        return true;
    return (point->kind == POINT_WATCH ? read_watched : read_code_place)(debugger, operands, point);
}

/* The names in a condition are those that are in scope at the point. */
static bool check_condition(Debugger *debugger, const Point *point, Text condition)
{
    Address here = debugger->here;
    debugger->here = is_in_code(point) ? point->location.address : here;
    bool is_sound = !condition.length || condition_evaluate(debugger, condition, true, &(bool){0});
    debugger->here = here;
    return is_sound;
}

static bool is_end_of_item(Debugger *debugger, Text rest)
{
    return words_take(&rest, ',') || expression_end(debugger, &rest);
}

bool points_set(Debugger *debugger, Operands *operands)
{
    Clauses clauses = {0};
    if (!take_clauses(debugger, &operands->rest, &clauses))
        return false;
    do {
        Point point;
        if (!read_place(debugger, operands, &point) || !is_end_of_item(debugger, operands->rest) ||
            !check_condition(debugger, &point, clauses.condition)) {
            free_point(&point);
            return false;
        }
        point.after = operands->after;
        point.is_temporary = operands->qualifiers & QUALIFIER_TEMPORARY;
        point.is_silent = operands->qualifiers & QUALIFIER_SILENT;
        buffer_append_text(&point.condition, clauses.condition);
        buffer_append_text(&point.action, clauses.action);
        add_point(debugger, point);
    } while (words_take(&operands->rest, ','));
    return true;
}

static bool is_of_kind(const Point *point, int kind)
{
    return kind == POINTS_OF_ANY_KIND || (int)point->kind == kind;
}

/* Removes the points of a kind, or only those at a place. False if there were none. */
static bool remove_points(Debugger *debugger, int kind, const Point *place)
{
    size_t count = debugger->points.count;
    for (size_t i = count; i-- > 0;) {
        Point *point = &debugger->points.items[i];
        if (is_of_kind(point, kind) && (!place || is_same_place(point, place)))
            points_remove(debugger, point);
    }
    return debugger->points.count < count;
}

bool points_cancel(Debugger *debugger, Operands *operands)
{
    int kind = operands->variant;
    if (kind == POINTS_OF_ANY_KIND || operands->qualifiers & QUALIFIER_ALL)
        return expression_end(debugger, &operands->rest) &&
               (remove_points(debugger, kind, NULL), true);
    if (!operands->rest.length && !(operands->qualifiers & QUALIFIER_EXCEPTION))
        return debugger_fail(debugger, "a place or /all is missing");
    do {
        Point place;
        bool is_sound = read_place(debugger, operands, &place);
        free_point(&place);
        if (!is_sound || !is_end_of_item(debugger, operands->rest))
            return false;
        if (!remove_points(debugger, kind, &place))
            return debugger_fail(debugger, "none is set there; 'breakpoints' lists them");
    } while (words_take(&operands->rest, ','));
    return true;
}

bool points_delete(Debugger *debugger, Operands *operands)
{
    unsigned number = 0;
    if (!expression_count(debugger, &operands->rest, INT32_MAX, &number))
        return false;
    if (!number)
        return remove_points(debugger, POINTS_OF_ANY_KIND, NULL), true;
    ARRAY_FOR_EACH (point, &debugger->points)
        if (point->number == number)
            return points_remove(debugger, point), true;
    return debugger_fail(debugger, "there is no breakpoint or watch %u", number);
}

bool points_list(Debugger *debugger, Operands *operands)
{
    (void)operands;
    if (!debugger->points.count)
        buffer_format(&debugger->output, "There are no breakpoints or watches.\n");
    ARRAY_FOR_EACH (point, &debugger->points)
        show_point(debugger, point);
    return true;
}

void points_restart(Debugger *debugger)
{
    ARRAY_FOR_EACH (point, &debugger->points) {
        Text now = examine_bytes(debugger, point->location, point->contents.length);
        if (now.length)
            memcpy(point->contents.data, now.start, now.length);
        point->times_met = 0;
        arm(debugger, point, true);
    }
}

void points_free(Debugger *debugger)
{
    ARRAY_FOR_EACH (point, &debugger->points)
        free_point(point);
    ARRAY_FREE(&debugger->points);
}
