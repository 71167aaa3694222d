#include "runtime/sys/initialization.h"

#include "runtime/core/callback.h"
#include "runtime/core/gates.h"
#include "runtime/core/guest.h"
#include "runtime/core/state.h"

#define NAME "LIB$INITIALIZE"

typedef struct {
    size_t part;
    uint32_t offset;
    bool main_was_called;
} Progress;

static const RuntimePart progress_part = {sizeof(Progress)};

/* 0 after the last. Zeros in the list are padding. */
static Address next_procedure(Call *call, Progress *progress)
{
    const Image *image = call->runtime->image;
    for (; progress->part < image->parts.count; progress->part++, progress->offset = 0) {
        const ImagePart *part = &image->parts.items[progress->part];
        while (text_equal(part->psect, TEXT(NAME)) &&
               progress->offset + sizeof(Address) <= part->size) {
            Address procedure = guest_long(call, part->address + progress->offset);
            progress->offset += sizeof(Address);
            if (procedure)
                return procedure;
        }
    }
    return 0;
}

/* Each initialization procedure gets this routine as its first argument. If it calls it, the rest
 * of the program runs inside that call, under the procedure's condition handler, and the
 * procedure's result is the final status. */
VmsStatus initialization_run(Call *call)
{
    Progress *progress = runtime_part(call->runtime, &progress_part);
    for (Address procedure; (procedure = next_procedure(call, progress));) {
        Address self = gates_address(call->runtime, call->runtime->hooks->find_routine(TEXT(NAME)));
        VmsStatus status = call_guest(call, procedure, LONGWORDS(self, 0, 0));
        if (progress->main_was_called)
            return status;
    }
    if (progress->main_was_called)
        return call_unsupported(call, "starting the program a second time");
    progress->main_was_called = true;
    /* VMS passes six arguments, which describe the image and the command interpreter. */
    return call_guest(call, call->runtime->image->transfer, LONGWORDS(0, 0, 0, 0, 0, 0));
}

static const Routine routines[] = {
    {NAME, initialization_run, "",
     .note = "The procedures that the psect of this name lists run before the main one."},
};

const RoutineFamily sys_initialization = ROUTINE_FAMILY("Initialization", routines);
