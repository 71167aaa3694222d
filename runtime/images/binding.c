#include "runtime/images/binding.h"

#include "runtime/core/gates.h"
#include "runtime/core/state.h"
#include "vax/vectors.h"

/* Each missing symbol gets a page from here on, where nothing is ever mapped. */
#define FIRST_MISSING 0xC0000000u

enum {
    MOST_MISSING = 1 << 20,
    ENTRY_MASK_SIZE = 2,
    JMP = 0x17,
    MODE_ABSOLUTE = 0x9F,
};

typedef struct {
    Text name;
    Text library; /* the built-in one that lacks it; empty if the symbol is undefined */
} Missing;

typedef struct {
    ARRAY(Missing) missing;
    bool has_services;
} Bindings;

static void end_bindings(void *state)
{
    ARRAY_FREE(&((Bindings *)state)->missing);
}

static const RuntimePart bindings_part = {sizeof(Bindings), end_bindings};

static Address missing_address(Runtime *runtime, Text name, Text library)
{
    Bindings *bindings = runtime_part(runtime, &bindings_part);
    if (bindings->missing.count == MOST_MISSING)
        return 0;
    ARRAY_PUSH(&bindings->missing, (Missing){name, library});
    return FIRST_MISSING + (bindings->missing.count - 1) * VM_PAGE_SIZE;
}

Address binding_address(Runtime *runtime, Text name, Text library, bool may_be_missing)
{
    const Routine *routine = runtime->hooks->find_routine(name);
    if (routine)
        return gates_address(runtime, routine);
    return may_be_missing ? missing_address(runtime, name, library) : 0;
}

/* Each entry is an empty mask and a jump past the mask of the routine's stub. The few entries that
 * are closer together than that are data, and stay zero. */
void binding_map_services(Runtime *runtime)
{
    Bindings *bindings = runtime_part(runtime, &bindings_part);
    if (bindings->has_services)
        return;
    bindings->has_services = true;
    const Vector *first = vector_services.vectors, *last = first + vector_services.count - 1;
    uint32_t size = last->offset + VECTOR_SIZE - first->offset;
    uint8_t *entries = memory_allocate(size);
    for (const Vector *vector = first; vector <= last; vector++) {
        Text name = text_of(vector->name);
        if (text_starts_with_ignoring_case(name, TEXT("SYS$GL_")))
            continue;
        Address stub = binding_address(runtime, name, text_of(vector_services.name), true);
        uint8_t *jump = entries + (vector->offset - first->offset) + ENTRY_MASK_SIZE;
        jump[0] = JMP;
        jump[1] = MODE_ABSOLUTE;
        bytes_store32(jump + 2, stub + ENTRY_MASK_SIZE);
    }
    gates_store(runtime->vm, first->offset, entries, size);
    free(entries);
}

void binding_check_address(Runtime *runtime, Address address)
{
    const Bindings *bindings = runtime_part(runtime, &bindings_part);
    size_t index = (address - FIRST_MISSING) / VM_PAGE_SIZE;
    if (address < FIRST_MISSING || index >= bindings->missing.count)
        return;
    const Missing *missing = &bindings->missing.items[index];
    if (!missing->library.length)
        runtime_abort(runtime, "the program has used %.*s, which is undefined",
                      TEXT_ARGS(missing->name));
    if (!vector_library(missing->library))
        runtime_abort(runtime, "the program has called %.*s, which is not supported",
                      TEXT_ARGS(missing->name));
    runtime_abort(runtime,
                  "the program has used %.*s, which the built-in %.*s lacks; --define %.*s=FILE "
                  "puts a real image in its place",
                  TEXT_ARGS(missing->name), TEXT_ARGS(missing->library),
                  TEXT_ARGS(missing->library));
}
