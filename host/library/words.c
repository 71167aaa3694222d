#include "host/library/words.h"

#include <unwind.h>

#include "host/library/memory.h"

enum {
    UNKNOWN = -1,
    INTERFACE_REPEATS = 10, /* as many as the Fortran interfaces declare */
};

/* gfortran passes the lengths of strings after the last argument. No address is as small as a
 * length, so the first length marks the end, if all that is optional before it is an address. */
static int count_before_lengths(const Signature *signature, const HostWords *words)
{
    unsigned skipped = signature->result->passing == PASS_STRING; /* its length comes at once */
    bool has_string = false;
    for (unsigned i = skipped; i < signature->required; i++)
        has_string |=
            signature->arguments[i].kind->passing == PASS_STRING && words_at(words, i + skipped);
    for (unsigned i = signature->required; has_string && i < MOST_VAX_ARGUMENTS; i++) {
        const Argument *argument = signature_argument(signature, i);
        if (argument && argument->kind->passing == PASS_NUMBER)
            break;
        if (!argument || words_at(words, i + skipped) - 1 < UINT16_MAX)
            return (int)i;
    }
    return UNKNOWN;
}

static bool is_start_of_function(uint64_t word)
{
    return memory_is_code(word) && _Unwind_FindEnclosingFunction((char *)word + 1) == (void *)word;
}

static bool optional_words_are_zero(const Signature *signature, const HostWords *words)
{
    for (unsigned i = signature->required; i < signature->count; i++)
        if (words_at(words, i))
            return false;
    return !signature->repeats;
}

static _Noreturn void refuse(const Entry *entry)
{
    const char *name = entry->line.name.start;
    if (entry->caller == CALLER_C)
        runtime_abort(program.runtime,
                      "%s has optional arguments, and this call does not say how many it passes. "
                      "Include its header, and call it by name",
                      name);
    runtime_abort(program.runtime,
                  "%s has optional arguments, and this call does not say how many it passes. "
                  "INCLUDE its interface, or give it a line in an interface file with just the "
                  "arguments that the program passes",
                  name);
}

static unsigned count_for_table(const Entry *entry, const HostWords *words)
{
    const Signature *signature = &entry->line.signature;
    if (entry->gate.convention->is_service && signature->arguments[0].kind->passing == PASS_BLOCK) {
        unsigned count = signature->required;
        while (entry->caller == CALLER_FORTRAN && count < signature->count &&
               (!words_at(words, count) || is_start_of_function(words_at(words, count))))
            count++;
        return count;
    }
    /* On VMS too, a system service must be given all of its arguments. */
    if (entry->gate.convention->is_service && !signature->repeats)
        return signature->count;
    bool signals = text_equal(entry->line.name, TEXT("LIB$SIGNAL")) ||
                   text_equal(entry->line.name, TEXT("LIB$STOP"));
    if (!signals && !optional_words_are_zero(signature, words))
        refuse(entry);
    return signature->required;
}

unsigned words_guess_count(const Entry *entry, const HostWords *words)
{
    const Signature *signature = &entry->line.signature;
    if (entry->caller == CALLER_C_WITHOUT_ARGUMENTS)
        return 0;
    if (entry->caller == CALLER_FORTRAN_INTERFACE)
        return signature->count + (signature->repeats ? INTERFACE_REPEATS - 1 : 0);
    int count = entry->caller == CALLER_FORTRAN ? count_before_lengths(signature, words) : UNKNOWN;
    if (count != UNKNOWN)
        return count;
    if (entry->is_ours)
        return count_for_table(entry, words);
    if (signature->repeats)
        refuse(entry);
    return signature->count;
}
