#include "linker/inputs.h"

#include "base/file.h"
#include "linker/directory.h"
#include "linker/globals.h"
#include "linker/layout.h"
#include "linker/shareables.h"
#include "vax/object/image_file.h"

/* A file that a link option names. */
typedef struct NamedFile {
    LinkerInput input;
    LinkedLibrary *library;
    UT_hash_handle hh;
} NamedFile;

typedef struct {
    Link *link;
    LinkOptionList options; /* they wait for the files on the command line */
    size_t searched;        /* how many of link->needed the libraries have been searched for */
} Gatherer;

static void add_objects(Gatherer *gatherer, const LinkerInput *input, Text bytes)
{
    ObjectReader reader = {bytes, .skips_commands = true};
    for (ObjectModule module; object_next_module(&reader, &module);)
        directory_read(gatherer->link, input, &module, &gatherer->options);
    if (reader.mistake)
        diagnostics_report(gatherer->link->diagnostics, SEVERITY_ERROR, (Place){input->path},
                           "BADOBJ", "record %u is damaged: %s", reader.record_number,
                           reader.mistake);
}

static LinkedLibrary *add_library(Link *link, const LinkerInput *input)
{
    LinkedLibrary *linked = ARENA_NEW(&link->arena, LinkedLibrary);
    linked->input = input;
    const char *mistake = library_read(input->contents, &linked->library);
    if (mistake || linked->library.kind != LIBRARY_OBJECT) {
        diagnostics_fail(link->diagnostics, input->path, "cannot link with this library: %s",
                         mistake ? mistake
                                 : "it holds no objects; --library takes a macro library");
        library_free(&linked->library);
        return NULL;
    }
    linked->is_taken = arena_allocate(&link->arena, linked->library.modules.count);
    ARRAY_PUSH(&link->libraries, linked);
    return linked;
}

/* Returns the library, if that is what the file is. */
static LinkedLibrary *add_input(Gatherer *gatherer, const LinkerInput *input)
{
    if (library_recognize(input->contents))
        return add_library(gatherer->link, input);
    if (object_recognize(input->contents))
        add_objects(gatherer, input, input->contents);
    else if (!image_recognize(input->contents))
        diagnostics_fail(gatherer->link->diagnostics, input->path,
                         "this is neither a VAX object file nor a library");
    return NULL;
}

static void take_module(Gatherer *gatherer, LinkedLibrary *linked, const LibraryModule *module)
{
    bool *is_taken = &linked->is_taken[module - linked->library.modules.items];
    if (!*is_taken)
        add_objects(gatherer, linked->input, module->contents);
    *is_taken = true;
}

static void search_libraries(Gatherer *gatherer, Text name)
{
    if (shareables_define(gatherer->link, name))
        return;
    ARRAY_FOR_EACH (linked, &gatherer->link->libraries) {
        const LibraryModule *module = library_find_symbol(&(*linked)->library, name);
        if (module && (*linked)->is_searched) {
            take_module(gatherer, *linked, module);
            return;
        }
    }
    const LinkerHost *host = &gatherer->link->options->host;
    const LinkerInput *standard = gatherer->link->image->is_vms && host->find_standard_module
                                      ? host->find_standard_module(host->context, name)
                                      : NULL;
    if (standard)
        add_objects(gatherer, standard, standard->contents);
}

static void search_unless_defined(Gatherer *gatherer, Text name)
{
    const Global *global = globals_find(gatherer->link, name);
    if (!global || global->origin == ORIGIN_NONE)
        search_libraries(gatherer, name);
}

static bool is_on_command_line(const Link *link, Text contents)
{
    for (size_t i = 0; i < link->options->input_count; i++)
        if (text_equal(link->options->inputs[i].contents, contents))
            return true;
    return false;
}

static NamedFile *read_named_file(Gatherer *gatherer, const char *path)
{
    Link *link = gatherer->link;
    NamedFile *file;
    HASH_FIND_STR(link->named_files, path, file);
    if (file)
        return file;
    file = ARENA_NEW(&link->arena, NamedFile);
    file->input.path = arena_copy_text(&link->arena, text_of(path)).start;
    HASH_ADD_KEYPTR(hh, link->named_files, file->input.path, strlen(path), file);

    Buffer bytes = {0};
    int error = file_read(path, &bytes);
    file->input.contents = arena_copy_text(&link->arena, buffer_text(&bytes));
    buffer_free(&bytes);
    if (error)
        diagnostics_fail(link->diagnostics, path, "cannot read: %s", file_error_text(error));
    else if (image_recognize(file->input.contents))
        shareables_add(link, &file->input);
    else if (library_recognize(file->input.contents) ||
             !is_on_command_line(link, file->input.contents))
        file->library = add_input(gatherer, &file->input);
    return file;
}

static void take_named_modules(Gatherer *gatherer, LinkedLibrary *linked, Text names)
{
    Fields fields = {names};
    for (Text name; (name = fields_counted(&fields)).length;) {
        const LibraryModule *module = library_find_module(&linked->library, name);
        if (module)
            take_module(gatherer, linked, module);
        else
            diagnostics_fail(gatherer->link->diagnostics, linked->input->path,
                             "an object asks for module %.*s, which this library does not have",
                             TEXT_ARGS(name));
    }
}

/* A built-in shareable image needs no file, and libraries of shareable images are passed over.
 * Whatever only a missing file could define is later reported as undefined. */
static void obey_option(Gatherer *gatherer, ObjectLinkOption option)
{
    const LinkerHost *host = &gatherer->link->options->host;
    if (option.type == OPTION_SHARED_LIBRARY || !host->find_file)
        return;
    Text type = option.type == OPTION_OBJECT         ? TEXT(".OBJ")
                : option.type == OPTION_SHARED_IMAGE ? TEXT(".EXE")
                                                     : TEXT(".OLB");
    char *path = host->find_file(host->context, option.file, type);
    if (!path && option.type == OPTION_SHARED_IMAGE)
        return;
    if (!path) {
        diagnostics_report(gatherer->link->diagnostics, SEVERITY_WARNING, (Place){0}, "OPENIN",
                           "cannot find %.*s, which an object asks to be linked with",
                           TEXT_ARGS(option.file));
        return;
    }
    LinkedLibrary *linked = read_named_file(gatherer, path)->library;
    free(path);
    if (linked && option.type == OPTION_LIBRARY_MODULES)
        take_named_modules(gatherer, linked, option.modules);
    if (linked && !linked->is_searched && (option.type == OPTION_LIBRARY || option.is_searched)) {
        linked->is_searched = true;
        gatherer->searched = 0;
    }
}

/* The options files appear in the image as a module, which has their NAME, IDENTIFICATION and
 * SYMBOL options. */
static void add_options_module(Link *link)
{
    const LinkPlan *plan = &link->options->plan;
    if (!plan->name.length && !plan->ident.length && !plan->symbols.count)
        return;
    LinkerInput *input = ARENA_NEW(&link->arena, LinkerInput);
    input->path = plan->path;
    Module *module = ARENA_NEW(&link->arena, Module);
    Text name = plan->name.length ? plan->name : TEXT("<Linker>");
    *module = (Module){input, {name, plan->ident}, TEXT("Options"), TEXT("")};
    link->options_module = *ARRAY_PUSH(&link->modules, module);
    ARRAY_FOR_EACH (symbol, &plan->symbols)
        globals_define(link, globals_enter(link, module, (ObjectScope){0}, symbol->name),
                       (Definition){module, {symbol->name, symbol->value, GLOBAL_DEFINED}});
}

static void include_modules(Gatherer *gatherer, LinkedLibrary *linked)
{
    const InputUse *use = &linked->input->use;
    for (const Text *name = use->modules; name < use->modules + use->module_count; name++) {
        const LibraryModule *module = library_find_module(&linked->library, *name);
        if (module)
            take_module(gatherer, linked, module);
        else
            diagnostics_report(gatherer->link->diagnostics, SEVERITY_ERROR, use->place, "NOSUCHMOD",
                               "%s has no module %.*s", linked->input->path, TEXT_ARGS(*name));
    }
}

static void add_cluster(Gatherer *gatherer, unsigned cluster)
{
    const LinkerOptions *options = gatherer->link->options;
    for (size_t i = 0; i < options->input_count; i++) {
        const LinkerInput *input = &options->inputs[i];
        LinkedLibrary *linked = input->use.cluster == cluster ? add_input(gatherer, input) : NULL;
        if (linked)
            linked->is_searched = input->use.is_library || !input->use.module_count;
        if (linked && input->use.module_count)
            include_modules(gatherer, linked);
    }
}

void inputs_gather(Link *link)
{
    Gatherer gatherer = {link};
    const LinkPlan *plan = &link->options->plan;
    add_options_module(link);
    for (size_t i = 0; i < link->options->input_count; i++)
        if (image_recognize(link->options->inputs[i].contents))
            shareables_add(link, &link->options->inputs[i]);
    for (unsigned cluster = 1; cluster <= plan->clusters.count; cluster++)
        add_cluster(&gatherer, cluster);
    add_cluster(&gatherer, DEFAULT_CLUSTER);
    ARRAY_FOR_EACH (universal, &plan->universals)
        search_unless_defined(&gatherer, universal->name);
    if (link->options->relocation)
        ARRAY_FOR_EACH (wanted, &link->options->relocation->wanted)
            search_unless_defined(&gatherer, *wanted);
    if (link->image->is_vms && layout_has_psect(link, INITIALIZATION))
        search_unless_defined(&gatherer, INITIALIZATION);
    /* A module that is taken may bring new link options and new undefined symbols. */
    for (size_t obeyed = 0;;) {
        if (obeyed < gatherer.options.count) {
            obey_option(&gatherer, gatherer.options.items[obeyed++]);
        } else if (gatherer.searched < link->needed.count) {
            const Global *global = link->needed.items[gatherer.searched++];
            if (global->origin == ORIGIN_NONE)
                search_libraries(&gatherer, global->name);
        } else {
            break;
        }
    }
    ARRAY_FREE(&gatherer.options);
}

void inputs_free(Link *link)
{
    HASH_CLEAR(hh, link->named_files);
    ARRAY_FOR_EACH (linked, &link->libraries)
        library_free(&(*linked)->library);
    ARRAY_FREE(&link->libraries);
}
