#include "runtime/rtl/dates/style.h"

#include "runtime/rtl/arguments.h"
#include "runtime/rtl/characters.h"
#include "runtime/rtl/families.h"
#include "runtime/rtl/lib/context.h"
#include "runtime/rtl/lib/logicals.h"

/* A context holds its kind, and then a dynamic string descriptor for each component. */
enum {
    AT_COMPONENTS = 4,
    CONTEXT_SIZE = AT_COMPONENTS + STYLE_COMPONENT_COUNT * DSC$K_D_BLN,
    LONGEST_ELEMENT = 255,
};

/* The default components, written as a program would give them: elements between delimiters. */
static const char *const standard_components[STYLE_COMPONENT_COUNT] = {
    [LIB$K_MONTH_NAME] =
        "|January|February|March|April|May|June|July|August|September|October|November|December|",
    [LIB$K_MONTH_NAME_ABB] = "|Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec|",
    [LIB$K_WEEKDAY_NAME] = "|Monday|Tuesday|Wednesday|Thursday|Friday|Saturday|Sunday|",
    [LIB$K_WEEKDAY_NAME_ABB] = "|Mon|Tue|Wed|Thu|Fri|Sat|Sun|",
    [LIB$K_MERIDIEM_INDICATOR] = "|Am|Pm|",
    [LIB$K_RELATIVE_DAY_NAME] = "|Yesterday|Today|Tomorrow|",
    [LIB$K_FORMAT_MNEMONICS] = "|YYYY|MM|DD|HH|MM|SS|CC|AM/PM|MONTH|",
    [LIB$K_OUTPUT_FORMAT] = ("|" STYLE_STANDARD_DATE "|" STYLE_STANDARD_TIME "|"),
    [LIB$K_INPUT_FORMAT] = ("|" STYLE_STANDARD_DATE " " STYLE_STANDARD_TIME "|"),
    [LIB$K_LANGUAGE] = "|ENGLISH|",
};

/* LIB$DATE_FORMAT_001 and up, and LIB$TIME_FORMAT_001 and up. */
static const char date_formats[][16] = {
    STYLE_STANDARD_DATE, "!DB !MAU !Y4",  "!DB.!MAU !Y4",  "!DB.!MAU.!Y4",  "!DB !MAU !Y2",
    "!DB !MAAU !Y2",     "!DB.!MAAU !Y2", "!DB.!MAAU.!Y2", "!DB !MAAU !Y4", "!DB.!MAAU !Y4",
    "!DB.!MAAU.!Y4",     "!MAU !DD, !Y4", "!MN0/!D0/!Y2",  "!MN0-!D0-!Y2",  "!MN0.!D0.!Y2",
    "!MN0 !D0 !Y2",      "!D0/!MN0/!Y2",  "!D0/!MN0-!Y2",  "!D0-!MN0-!Y2",  "!D0.!MN0.!Y2",
    "!D0 !MN0 !Y2",      "!Y2/!MN0/!D0",  "!Y2-!MN0-!D0",  "!Y2.!MN0.!D0",  "!Y2 !MN0 !D0",
    "!Y2!MN0!D0",        "/!Y2.!MN0.!D0", "!MN0/!D0/!Y4",  "!MN0-!D0-!Y4",  "!MN0.!D0.!Y4",
    "!MN0 !D0 !Y4",      "!D0/!MN0/!Y4",  "!D0-!MN0-!Y4",  "!D0.!MN0.!Y4",  "!D0 !MN0 !Y4",
    "!Y4/!MN0/!D0",      "!Y4-!MN0-!D0",  "!Y4.!MN0.!D0",  "!Y4 !MN0 !D0",  "!Y4!MN0!D0",
};
static const char time_formats[][24] = {
    STYLE_STANDARD_TIME, "!H04:!M0:!S0",  "!H04.!M0.!S0", "!H04 !M0 !S0", "!H04:!M0",
    "!H04.!M0",          "!H04 !M0",      "!HH4:!M0",     "!HH4.!M0",     "!HH4 !M0",
    "!H02:!M0 !MIU",     "!HH2:!M0 !MIU", "!H04!M0",      "!H04H!M0m",    "kl !H04.!M0",
    "!H04H!M0'",         "!H04.!M0 h",    "h !H04.!M0",   "!HH4 h !MM",   "!HH4 h !MM min !SS s",
};

static StyleComponent split(Text delimited)
{
    StyleComponent component = {0};
    Text delimiter = text_slice(delimited, 0, 1), rest = text_slice(delimited, 1, SIZE_MAX);
    for (uint32_t end; rest.length && component.count < STYLE_MOST_ELEMENTS &&
                       (end = characters_find(rest, delimiter));) {
        component.elements[component.count++] = text_slice(rest, 0, end - 1);
        rest = text_slice(rest, end, SIZE_MAX);
    }
    return component;
}

static Address component_string(Address context, uint32_t code)
{
    return context + AT_COMPONENTS + code * DSC$K_D_BLN;
}

/* From 1 to `count` if the name is the prefix and such a number; otherwise 0. */
static size_t format_number(Text name, Text prefix, size_t count)
{
    uint64_t number;
    size_t digits = characters_number(text_slice(name, prefix.length, SIZE_MAX), 10, &number);
    return text_starts_with_ignoring_case(name, prefix) && prefix.length + digits == name.length &&
                   number <= count
               ? number
               : 0;
}

/* LIB$DT_FORMAT names one or two of the predefined formats. */
static void choose_output_format(Call *call, Style *style)
{
    StyleComponent chosen = {0};
    for (Text name;
         chosen.count < 2 &&
         (name = logicals_setting(call, "LIB$DT_FORMAT", chosen.count, TEXT(""))).length;) {
        size_t date = format_number(name, TEXT("LIB$DATE_FORMAT_"), COUNT_OF(date_formats));
        size_t time = format_number(name, TEXT("LIB$TIME_FORMAT_"), COUNT_OF(time_formats));
        if (!date && !time) {
            style->status = LIB$_DEFFORUSE;
            return;
        }
        chosen.elements[chosen.count++] =
            text_of(date ? date_formats[date - 1] : time_formats[time - 1]);
    }
    if (chosen.count)
        style->components[LIB$K_OUTPUT_FORMAT] = chosen;
}

static void follow_logical_names(Call *call, Style *style)
{
    StyleComponent *input = &style->components[LIB$K_INPUT_FORMAT];
    StyleComponent *language = &style->components[LIB$K_LANGUAGE];
    if (!style->components[LIB$K_OUTPUT_FORMAT].is_given)
        choose_output_format(call, style);
    if (!input->is_given)
        input->elements[0] = logicals_setting(call, "LIB$DT_INPUT_FORMAT", 0, input->elements[0]);
    if (!language->is_given)
        language->elements[0] = logicals_setting(call, "SYS$LANGUAGE", 0, language->elements[0]);
    if (!text_equal_ignoring_case(language->elements[0], TEXT("ENGLISH")))
        style->status = LIB$_ENGLUSED;
}

const Style *style_argument(Call *call, unsigned position)
{
    Address cell = call_argument(call, position);
    Address context = cell ? context_open(call, cell, CONTEXT_DATE_TIME, CONTEXT_SIZE) : 0;
    Style *style = call_scratch(call, sizeof *style);
    style->status = SS$_NORMAL;
    for (uint32_t code = 0; code < STYLE_COMPONENT_COUNT; code++) {
        if (!standard_components[code])
            continue;
        StyleComponent *component = &style->components[code];
        *component = split(text_of(standard_components[code]));
        StyleComponent given =
            split(context ? guest_string(call, component_string(context, code)) : TEXT(""));
        if (given.count >= component->count) {
            memcpy(component->elements, given.elements, sizeof given.elements);
            component->is_given = true;
        }
    }
    follow_logical_names(call, style);
    return style;
}

static VmsStatus lib_init_date_time_context(Call *call)
{
    Address context = context_open(call, call_argument(call, 1), CONTEXT_DATE_TIME, CONTEXT_SIZE);
    uint32_t code = (uint32_t)rtl_number(call, 2);
    if (code >= STYLE_COMPONENT_COUNT || !standard_components[code])
        return LIB$_ILLCOMPONENT;
    Text text = rtl_string(call, 3);
    if (text.length < 2 || text.start[text.length - 1] != text.start[0])
        return LIB$_ILLINISTR;
    StyleComponent given = split(text);
    if (given.count < split(text_of(standard_components[code])).count)
        return LIB$_NUMELEMENTS;
    for (size_t i = 0; i < given.count; i++)
        if (given.elements[i].length > LONGEST_ELEMENT)
            return LIB$_ELETOOLON;
    guest_set_byte(call, component_string(context, code) + DSC$B_CLASS, DSC$K_CLASS_D);
    guest_set_string(call, component_string(context, code), text);
    return SS$_NORMAL;
}

static VmsStatus lib_free_date_time_context(Call *call)
{
    Address cell = call_argument(call, 1);
    if (!guest_long_or(call, cell, 0))
        return SS$_NORMAL;
    Address context = context_find(call, cell, CONTEXT_DATE_TIME);
    for (uint32_t code = 0; code < STYLE_COMPONENT_COUNT; code++)
        guest_free_dynamic(call, component_string(context, code));
    context_close(call, cell, CONTEXT_DATE_TIME);
    return SS$_NORMAL;
}

static const Routine routines[] = {
    {"LIB$FREE_DATE_TIME_CONTEXT", lib_free_date_time_context, "[context:>long]"},
    {"LIB$INIT_DATE_TIME_CONTEXT", lib_init_date_time_context,
     "context:>long component:long elements:string",
     .note = "English is the only language built in."},
};

const RoutineFamily family_date_style = ROUTINE_FAMILY("Styles of dates", routines);
