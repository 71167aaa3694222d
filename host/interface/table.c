#include "host/interface/table.h"

#include "vax/opcodes.h"

#define INPUT_ACTION "routine(answer:>string prompt:string length:>word)"
#define MESSAGE_ACTION "routine(text:string parameter)"

/* Each word stands in for the word of the same name in the routine's signature. */
static const struct {
    const char *routine;
    const char *word;
} refinements[] = {
    {"SYS$CANEXH", "desblk:exit_block"},
    {"SYS$DCLEXH", "desblk:exit_block"},
    {"SYS$FILESCAN", "valuelst:scan_items"},
    {"SYS$PUTMSG", "actrtn:" MESSAGE_ACTION},
    {"LIB$SHOW_TIMER", "action:" MESSAGE_ACTION},
    {"LIB$SHOW_VM", "action:" MESSAGE_ACTION},
    {"LIB$SHOW_VM_ZONE", "action:" MESSAGE_ACTION},
    {"LIB$DELETE_FILE", "success:routine(name:string parameter)"},
    {"LIB$DELETE_FILE", "error:routine(name:string status:long detail:long source:long parameter)"},
    {"LIB$DELETE_FILE", "confirm:routine(name:string fab:address parameter)"},
    {"LIB$RENAME_FILE", "success:routine(old:string new:string parameter)"},
    {"LIB$RENAME_FILE",
     "error:routine(old:string new:string status:long detail:long source:long parameter)"},
    {"LIB$RENAME_FILE", "confirm:routine(old:string new:string fab:address parameter)"},
    {"CLI$DCL_PARSE", "ask_parameter:" INPUT_ACTION},
    {"CLI$DCL_PARSE", "ask_command:" INPUT_ACTION},
    {"FDL$GENERATE", "fab:block_pointer"},
    {"FDL$GENERATE", "rab:block_pointer"},
    {"FDL$PARSE", "fab:>block_pointer"},
    {"FDL$PARSE", "rab:>block_pointer"},
    {"FDL$RELEASE", "fab:block_pointer"},
    {"FDL$RELEASE", "rab:block_pointer"},
    {"LBR$GET_HELP", "routine:routine(line:string flags:long data:address level:long)"},
    {"LBR$GET_HISTORY", "routine:routine(record:descriptor)"},
    {"LBR$GET_INDEX", "routine:routine(key:string rfa:quad)"},
    {"LBR$GET_RECORD", "record:>descriptor"},
    {"LBR$INI_CONTROL", "nam:nam"},
    {"LBR$OPEN", "related:nam"},
    {"LBR$OUTPUT_HELP", "output:routine(line:string)"},
    {"LBR$OUTPUT_HELP", "input:" INPUT_ACTION},
    {"LBR$SEARCH", "routine:routine(key:string rfa:quad)"},
    {"LIB$POLYD", "coefficients:d[degree+1]"},
    {"LIB$POLYF", "coefficients:f[degree+1]"},
    {"LIB$POLYG", "coefficients:g[degree+1]"},
    {"LIB$POLYH", "coefficients:h[degree+1]"},
    {"MTH$CVT_DA_GA", "source:quad"},
    {"MTH$CVT_DA_GA", "result:>quad"},
    {"MTH$CVT_GA_DA", "source:quad"},
    {"MTH$CVT_GA_DA", "result:>quad"},
};

#define COMPLEX_VALUE(name, kind) name "_real:" kind "_value " name "_imaginary:" kind "_value "
#define COMPLEX_PAIR(kind) COMPLEX_VALUE("a", kind) COMPLEX_VALUE("b", kind) "-> " kind "_complex"
#define COMPLEX_POWER(kind) COMPLEX_VALUE("base", kind) "power -> " kind "_complex"
#define POWER(base, power, result) "base:" base "_value power" power " -> " result

/* Whole signatures, for the names that start in one of these ways. */
static const struct {
    const char *starts;
    const char *signature;
} replacements[] = {
    {"MTH$RANDOM", "seed:>long -> f"},
    {"MTH$AIMAG MTH$REAL MTH$CABS", "z:f_complex -> f"},
    {"MTH$DIMAG MTH$DREAL MTH$CDABS", "z:d_complex -> d"},
    {"MTH$GIMAG MTH$GREAL MTH$CGABS", "z:g_complex -> g"},
    {"MTH$CMPLX", "real:f imaginary:f -> f_complex"},
    {"MTH$DCMPLX", "result:>d_complex real:d imaginary:d"},
    {"MTH$GCMPLX", "result:>g_complex real:g imaginary:g"},
    {"MTH$CONJG MTH$CCOS MTH$CEXP MTH$CLOG MTH$CSIN MTH$CSQRT", "z:f_complex -> f_complex"},
    {"MTH$DCONJG MTH$CD", "result:>d_complex z:d_complex"},
    {"MTH$GCONJG MTH$CG", "result:>g_complex z:g_complex"},
    {"MTH$SINCOS_ MTH$SINCOSD_", "r0:>f_value r1:>f_value -> none"},
    {"MTH$DSINCOS_ MTH$DSINCOSD_", "r0:>d_value r2:>d_value -> none"},
    {"MTH$GSINCOS_ MTH$GSINCOSD_", "r0:>g_value r2:>g_value -> none"},
    {"MTH$HSINCOS_ MTH$HSINCOSD_", "r0:>h_value r4:>h_value -> none"},
    {"OTS$DIVCD OTS$MULCD OTS$POWCDCD", COMPLEX_PAIR("d")},
    {"OTS$DIVCG OTS$MULCG OTS$POWCGCG", COMPLEX_PAIR("g")},
    {"OTS$DIVC OTS$POWCC", COMPLEX_PAIR("f")},
    {"OTS$POWCJ", COMPLEX_POWER("f")},
    {"OTS$POWCDJ", COMPLEX_POWER("d")},
    {"OTS$POWCGJ", COMPLEX_POWER("g")},
    {"OTS$POWDD", POWER("d", ":d_value", "d")},
    {"OTS$POWDR", POWER("d", ":f_value", "d")},
    {"OTS$POWD", POWER("d", "", "d")},
    {"OTS$POWGG", POWER("g", ":g_value", "g")},
    {"OTS$POWG", POWER("g", "", "g")},
    {"OTS$POWHH", POWER("h", ":h_value", "h")},
    {"OTS$POWH", POWER("h", "", "h")},
    {"OTS$POWRD", POWER("f", ":d_value", "d")},
    {"OTS$POWRR", POWER("f", ":f_value", "f")},
    {"OTS$POWR", POWER("f", "", "f")},
    {"OTS$POWII", "base power -> word"},
    {"LIB$ANALYZE_SDESC_R2", "r0:string r1:>value r2:>value"},
    {"STR$ANALYZE_SDESC_R1", "r0:string r1:>value"},
};

static const char *replacement_for(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(replacements); i++) {
        for (const char *start = replacements[i].starts; *start; start += strspn(start, " ")) {
            size_t length = strcspn(start, " ");
            if (strncmp(name, start, length) == 0)
                return replacements[i].signature;
            start += length;
        }
    }
    return NULL;
}

static const char *refinement_for(const char *routine, Text name)
{
    for (size_t i = 0; i < COUNT_OF(refinements); i++)
        if (strcmp(refinements[i].routine, routine) == 0 &&
            text_equal(name, (Text){refinements[i].word, strcspn(refinements[i].word, ":")}))
            return refinements[i].word;
    return NULL;
}

/* A signature may use a name twice, which an interface may not. */
static bool is_named_earlier(const Routine *routine, unsigned position, Text name)
{
    Parameter earlier;
    while (--position)
        if (routine_parameter(routine, position, &earlier) && text_equal(earlier.name, name))
            return true;
    return false;
}

static void append_parameters(const Routine *routine, Buffer *line)
{
    Parameter parameter = {0};
    bool is_open = false;
    for (unsigned position = 1;
         !parameter.repeats && routine_parameter(routine, position, &parameter); position++) {
        buffer_format(line, parameter.is_optional && !is_open ? " [" : " ");
        is_open |= parameter.is_optional;
        const char *refinement = refinement_for(routine->name, parameter.name);
        buffer_append_text(line, refinement ? text_of(refinement) : parameter.name);
        if (is_named_earlier(routine, position, parameter.name))
            buffer_format(line, "%u", position);
        if (!refinement && parameter.kind.length)
            buffer_format(line, ":%s%.*s", parameter.is_output ? ">" : "",
                          TEXT_ARGS(parameter.kind));
        if (parameter.repeats)
            buffer_format(line, " ...");
    }
    if (is_open)
        buffer_append_byte(line, ']');
}

/* The variant of a mathematical function holds its types, as runtime/rtl/mth/forms.h says. An H
 * result is already an argument of the CALL form. */
static void append_mathematical(const Routine *routine, Buffer *line)
{
    char result = (char)(routine->variant >> 8), argument = (char)routine->variant;
    if (routine->linkage == LINKAGE_JSB) {
        buffer_format(line, " r0:%c_value -> %c", argument, result);
        return;
    }
    append_parameters(routine, line);
    if (strstr(routine->signature, ">"))
        return;
    if (result == TYPE_WORD)
        buffer_format(line, " -> word");
    else if (result == TYPE_F || result == TYPE_D || result == TYPE_G)
        buffer_format(line, " -> %c", result);
}

void table_line(const Routine *routine, Buffer *line)
{
    buffer_format(line, "%s%s", routine->linkage == LINKAGE_JSB ? "jsb: " : "", routine->name);
    const char *replacement = replacement_for(routine->name);
    if (replacement)
        buffer_format(line, " %s", replacement);
    else if (strncmp(routine->name, "MTH$", strlen("MTH$")) == 0 && routine->signature)
        append_mathematical(routine, line);
    else
        append_parameters(routine, line);
}
