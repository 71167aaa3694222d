/* Runs the two passes. The source is read only once.
 *
 * Pass 1 is driven by the macro processor, which hands over one statement at a time (statements.c).
 * It defines the labels, chooses the size of every operand from what is known at that point, and
 * appends the bytes to assembly->code. For a field whose value it cannot work out, it stores zeros
 * and keeps the expression as a Fixup. Nothing changes size afterwards, so a label keeps the value
 * that it was first given.
 *
 * Pass 2 (passes/fixups.c) goes through the fixups with every symbol at its final value. It patches
 * the fields that it can work out; object.c turns the others into commands for the linker. */
#include "codegen/assembler.h"

#include "base/file.h"
#include "codegen/listing/listing.h"
#include "codegen/listing/record.h"
#include "codegen/object.h"
#include "codegen/passes/fixups.h"
#include "codegen/passes/psects.h"
#include "codegen/passes/symbols.h"
#include "codegen/passes/unknown.h"
#include "codegen/statements.h"
#include "lexer/report_printer.h"
#include "lexer/source.h"

static bool read_source(const AssemblerSource *source, Diagnostics *diagnostics, Buffer *lines,
                        AssemblerOutput *output)
{
    if (source->contents.start) {
        buffer_append_text(lines, source->contents);
    } else {
        ARRAY_PUSH(&output->files_read, memory_copy_string(source->path));
        int error = file_read(source->path, lines);
        if (error)
            return diagnostics_fail(diagnostics, source->path, "%s", file_error_text(error));
    }
    return source_decode_in_place(lines) ||
           diagnostics_fail(diagnostics, source->path,
                            "this is not a text file, so it is not a source");
}

static void define_symbol(Assembly *assembly, const MacroClient *client, const char *definition,
                          Buffer *flattened)
{
    char *statement = memory_format("%s%s", definition, strchr(definition, '=') ? "" : "=1");
    Cursor cursor = cursor_over(text_slice(text_of(statement), 0, LIMIT_STATEMENT_LENGTH));
    Head head = statement_next_head(&cursor);
    unsigned errors = assembly->reports.errors;
    if (head.kind == HEAD_ASSIGNMENT)
        client->assignment(assembly, head, cursor);
    if (head.kind != HEAD_ASSIGNMENT || assembly->reports.errors > errors)
        assembly_error(assembly, NULL, NULL, "-D %s: expected SYMBOL=VALUE", definition);
    if (flattened)
        buffer_format(flattened, "%s\n", statement);
    free(statement);
}

/* A list such as "expansions,noconditionals". */
static void apply_show(Assembly *assembly, const char *list)
{
    Cursor cursor = cursor_over(text_of(list));
    for (Text word; assembly_next_word(assembly, &cursor, &word);) {
        bool is_off = text_starts_with_ignoring_case(word, TEXT("NO"));
        if (!listing_show(assembly, text_slice(word, is_off ? strlen("NO") : 0, SIZE_MAX), !is_off))
            assembly_error(assembly, NULL, NULL, "--show=%.*s: expected %s, or NO and one of them",
                           TEXT_ARGS(word), LISTING_OPTION_NAMES);
    }
}

static void start(Assembly *assembly, const AssemblerOptions *options, AssemblerOutput *output)
{
    assembly->reports.arena = &assembly->arena;
    assembly->libraries =
        (MacroLibraries){options->find_library, options->find_library_context, &assembly->reports};
    assembly->flattened = &output->expansion;
    assembly->limit_halvings = options->limit_halvings;
    assembly->module_name = TEXT(".MAIN.");
    assembly->enabled = ENABLE_GLOBAL | ENABLE_TRACEBACK;
    assembly->default_displacement = sizeof(uint32_t);
    if (options->wants_listing)
        assembly->listing = listing_create(options->cross_reference);
    identifiers_start(&assembly->identifiers, &assembly->arena);
    parser_create(&assembly->parser, &assembly->identifiers);
    psects_start(assembly);

    MacroSetup setup = {
        .files = assembly->files,
        .file_count = assembly->file_count,
        .identifiers = &assembly->identifiers,
        .reports = &assembly->reports,
        .libraries = &assembly->libraries,
        .flattened = options->wants_expansion ? &output->expansion : NULL,
        .most_work = MEGABYTES(LIMIT_WORK_MEGABYTES) >> options->limit_halvings,
        .client = statements_start(assembly),
    };
    assembly->macros = macro_processor_create(&setup);
    ARRAY_FOR_EACH (library, &options->libraries)
        macro_libraries_add(&assembly->libraries, text_of(*library), (Site){0});
    ARRAY_FOR_EACH (definition, &options->definitions)
        define_symbol(assembly, &setup.client, *definition, setup.flattened);
    ARRAY_FOR_EACH (list, &options->show)
        apply_show(assembly, *list);
}

static void run_passes(Assembly *assembly)
{
    macro_processor_run(assembly->macros);
    if (!assembly->has_ended)
        assembly_warning(assembly, NULL, "MISSINGEND", "the source ends without .END");
    psects_finish(assembly);
    local_labels_finish(assembly);
    if (!assembly->reports.stopped)
        fixups_finish(assembly);
    unknown_name_excused(assembly);
    reports_sort(&assembly->reports);
}

static void free_assembly(Assembly *assembly)
{
    macro_processor_free(assembly->macros);
    macro_libraries_free(&assembly->libraries);
    listing_free(assembly->listing);
    local_block_release(assembly->block);
    parser_free(&assembly->parser);
    identifiers_free(&assembly->identifiers);
    buffer_free(&assembly->code);
    ARRAY_FREE(&assembly->reports.list);
    ARRAY_FREE(&assembly->local_labels);
    ARRAY_FREE(&assembly->fallbacks);
    ARRAY_FREE(&assembly->late_messages);
    ARRAY_FREE(&assembly->runs);
    ARRAY_FREE(&assembly->fixups);
    ARRAY_FREE(&assembly->steps);
    ARRAY_FREE(&assembly->pending);
    ARRAY_FREE(&assembly->lines);
    ARRAY_FREE(&assembly->redefinitions);
    ARRAY_FREE(&assembly->link_options);
    arena_free(&assembly->arena);
}

static bool assemble(const MacroFile *files, const AssemblerOptions *options,
                     Diagnostics *diagnostics, AssemblerOutput *output)
{
    Assembly assembly = {.files = files, .file_count = options->source_count};
    start(&assembly, options, output);
    run_passes(&assembly);
    report_printer_run(&assembly.reports, diagnostics);

    bool is_right = !assembly.reports.errors;
    if (is_right)
        object_write(&assembly, &output->object);
    if (assembly.listing && !assembly.reports.stopped)
        listing_write(&assembly, &output->listing);
    ARRAY_FOR_EACH (library, &assembly.libraries.list)
        if (library->path)
            ARRAY_PUSH(&output->files_read, memory_copy_string(library->path));
    free_assembly(&assembly);
    return is_right;
}

bool assembler_run(const AssemblerOptions *options, Diagnostics *diagnostics,
                   AssemblerOutput *output)
{
    *output = (AssemblerOutput){0};
    size_t count = options->source_count;
    Buffer *texts = memory_allocate(count * sizeof *texts);
    MacroFile *files = memory_allocate(count * sizeof *files);
    bool is_right = true;
    for (size_t i = 0; i < count; i++) {
        is_right &= read_source(&options->sources[i], diagnostics, &texts[i], output);
        files[i] = (MacroFile){options->sources[i].path, buffer_text(&texts[i])};
    }
    is_right = is_right && assemble(files, options, diagnostics, output);
    for (size_t i = 0; i < count; i++)
        buffer_free(&texts[i]);
    free(texts);
    free(files);
    return is_right;
}

void assembler_output_free(AssemblerOutput *output)
{
    buffer_free(&output->object);
    buffer_free(&output->listing);
    buffer_free(&output->expansion);
    ARRAY_FREE_WITH_ITEMS(&output->files_read);
}
