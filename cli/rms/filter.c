#include "cli/rms/filter.h"

#include "vax/vms.h"

ExitStatus filter_choose(Invocation *invocation, RmsAttributes *attributes, Filter *filter)
{
    static const FdlKeyword kinds[] = {{"fortran", FILTER_FORTRAN}, {"print", FILTER_PRINT}, {0}};
    const char *render = command_option(invocation, "render");
    bool is_segmented = command_option(invocation, "segmented");
    if (render && is_segmented)
        return command_wrong_usage(invocation, "give --segmented or --render, not both");
    if (!render && !is_segmented)
        return CLI_SUCCESS;
    unsigned kind = is_segmented                                ? FILTER_SEGMENTS
                    : attributes->record_attributes & FAB$M_FTN ? FILTER_FORTRAN
                    : attributes->format == FAB$C_VFC           ? FILTER_PRINT
                                                                : FILTER_NONE;
    if (render && *render && !tool_keyword_option(invocation, "render", kinds, &kind))
        return CLI_WRONG_USAGE;
    if (kind == FILTER_NONE)
        return command_wrong_usage(invocation,
                                   "the file is not known to have carriage control to obey; give "
                                   "--render=fortran, or for a print file --format vfc");
    if (kind == FILTER_PRINT && attributes->format != FAB$C_VFC)
        return command_wrong_usage(invocation, "a print file has vfc records; give --format vfc");
    filter->kind = kind;
    *attributes = (RmsAttributes){FAB$C_SEQ, is_segmented ? FAB$C_VAR : FAB$C_STMLF,
                                  is_segmented ? 0 : FAB$M_CR, .history = attributes->history};
    return CLI_SUCCESS;
}

static VmsStatus next_joined(Filter *filter, FilterSource *source, void *context, Text *data)
{
    do {
        RmsRecord segment;
        VmsStatus status = source(context, &segment);
        if (status == RMS$_EOF && filter->segments.is_open)
            filter->fault = "the file ends before its last segment";
        else if (!vms_succeeded(status))
            return status;
        else
            filter->fault = segments_add(&filter->segments, segment.data);
    } while (!filter->fault && filter->segments.is_open);
    *data = buffer_text(&filter->segments.record);
    return filter->fault ? RMS$_IRC : RMS$_NORMAL;
}

static VmsStatus next_line(Filter *filter, FilterSource *source, void *context, Text *line)
{
    while (!carriage_take_line(&filter->carriage, line)) {
        RmsRecord record;
        VmsStatus status = filter->has_ended ? RMS$_EOF : source(context, &record);
        if (status == RMS$_EOF && !filter->has_ended)
            carriage_finish(&filter->carriage);
        else if (!vms_succeeded(status))
            return status;
        else if (filter->kind == FILTER_FORTRAN)
            carriage_add_fortran(&filter->carriage, record.data);
        else
            carriage_add_print(&filter->carriage, record.control, record.data);
        filter->has_ended = status == RMS$_EOF;
    }
    return RMS$_NORMAL;
}

VmsStatus filter_next(Filter *filter, FilterSource *source, void *context, RmsRecord *record)
{
    *record = (RmsRecord){.control = TEXT("")};
    return (filter->kind == FILTER_SEGMENTS ? next_joined : next_line)(filter, source, context,
                                                                       &record->data);
}

void filter_reset(Filter *filter)
{
    buffer_free(&filter->segments.record);
    buffer_free(&filter->carriage.text);
    *filter = (Filter){filter->kind};
}
