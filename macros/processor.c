/* The main loop: takes each statement apart and sends it where it belongs. */
#include "macros/processor.h"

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
