/* How macros are expanded.
 *
 * Lines come from a stack of frames (input.c): the source files at the bottom, and one frame above
 * them for each macro call or repeat block that is being expanded. A body is kept as text. At its
 * first expansion it is cut into pieces, each a run of text followed by a formal argument (body.c).
 * A call binds its actual arguments in a new frame (calls.c), and each line of the expansion is
 * made only when it is read, by joining the pieces and the actuals. So a conditional or a string
 * operator sees the symbols as the line before it left them. A repeat block is a macro without a
 * name whose frame is read several times.
 *
 * The loop below takes the next line of the top frame, and either skips it, in the false part of a
 * conditional, or dispatches it. A call only pushes a frame and returns, so macros nest without
 * recursion in C. A frame holds a reference to its macro, which may therefore redefine or delete
 * itself. A frame that reads a definition from a library is gone before the next line is read. */
#include "macros/processor.h"

#include <assert.h>

#include "macros/body.h"
#include "macros/conditionals.h"
#include "macros/directives.h"
#include "macros/dispatch.h"
#include "macros/flatten.h"
#include "macros/input.h"
#include "macros/sites.h"

void macro_processor_run(MacroProcessor *processor)
{
    while (!processor->has_ended && input_next_line(processor)) {
        assert(processor->frame->kind != FRAME_LIBRARY);
        assert(processor->is_skipping || !processor->ignored_conditionals);
        if (processor->is_skipping)
            conditional_skip_line(processor);
        else
            dispatch_line(processor);
    }
    conditional_check_closed(processor, 0, SEVERITY_ERROR);
    flatten_finish(processor);
}

void macro_processor_end(MacroProcessor *processor)
{
    processor->has_ended = true;
}

SourcePosition macro_processor_position(const MacroProcessor *processor)
{
    const Frame *source = &processor->source;
    return (SourcePosition){processor->file_number,
                            source->parts.count ? source->parts.items[0].line : 0};
}

bool macro_processor_is_in_system_macro(const MacroProcessor *processor)
{
    return processor->frame->is_system;
}

bool macro_processor_spend(MacroProcessor *processor, size_t work)
{
    if (work <= processor->work_left) {
        processor->work_left -= work;
        return true;
    }
    reports_stop(processor->setup.reports, macro_processor_site(processor, NULL),
                 "expansion has passed the limit of %d MB of text; a repeat count may be too large",
                 LIMIT_WORK_MEGABYTES);
    return false;
}

size_t macro_processor_memory(const MacroProcessor *processor)
{
    return processor->memory;
}

MacroProcessor *macro_processor_create(const MacroSetup *setup)
{
    MacroProcessor *processor = memory_allocate(sizeof *processor);
    *processor = (MacroProcessor){
        .setup = *setup,
        .source = {.kind = FRAME_SOURCE, .file = setup->files->name, .unread = setup->files->lines},
        .frame = &processor->source,
        .work_left = setup->most_work,
        .next_created_label = FIRST_CREATED_LABEL,
    };
    macro_directives_enter(setup->identifiers);
    return processor;
}

void macro_processor_free(MacroProcessor *processor)
{
    input_free(processor);
    IDENTIFIERS_FOR_EACH (name, processor->setup.identifiers)
        body_release(processor, name->macro);
    ARRAY_FREE(&processor->conditionals);
    ARRAY_FREE(&processor->flat_lines);
    buffer_free(&processor->scratch);
    free(processor);
}
