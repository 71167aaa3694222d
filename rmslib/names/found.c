#include "rmslib/names/found.h"

#include <sys/stat.h>

#include "rmslib/names/file_id.h"
#include "rmslib/names/folder.h"
#include "rmslib/names/host.h"
#include "vax/vms.h"

/* The levels before the first wildcard, then those that the wildcards matched. */
static Levels resolved(Arena *arena, Levels given, Levels below)
{
    return levels_join(arena, levels_first(given, levels_fixed_count(given)), below);
}

static FileName resultant_name(const FileName *expanded, Levels below, const HostName *host)
{
    Arena arena = {0};
    Levels shown = {0}, way = {0};
    Text directory = expanded->syntax.parts[PART_DIRECTORY];
    levels_of_part(&arena, directory, &shown);
    levels_split(&arena, text_of(expanded->directory), &way);

    Buffer text = {0}, levels = {0};
    buffer_append(&text, expanded->text, (size_t)(directory.start - expanded->text));
    levels_append_directory(&text, resolved(&arena, shown, below));
    syntax_append_escaped(&text, host->name);
    buffer_append_byte(&text, '.');
    syntax_append_escaped(&text, host->type);
    buffer_format(&text, ";%u", host->version);
    levels_append(&levels, resolved(&arena, way, below));
    arena_free(&arena);

    FileName name = *expanded;
    name.text = buffer_string(&text);
    name.syntax = syntax_scan(text_of(name.text));
    name.directory = buffer_string(&levels);
    name.keeps_case = true;
    if (expanded->flags & NAM$M_WILD_DIR)
        name.matched_from = (unsigned)(file_name_depth(expanded).first_wild + 1);
    return name;
}

FoundFile folder_name_entry(Names *names, const FileName *expanded, Levels below,
                            const char *folder, const Entry *entry)
{
    FoundFile file = {
        .name = resultant_name(expanded, below, &entry->host),
        .path = host_join(folder, entry->file),
        .is_directory = entry->is_directory,
    };
    file_id_remember_file(names, file.path);
    file_id_remember_folder(names, folder);
    return file;
}

FoundFile folder_found_file(Names *names, const FileName *expanded, Levels below,
                            const char *folder, const Entry *entry)
{
    FoundFile file = folder_name_entry(names, expanded, below, folder, entry);
    file.directory_id = file_id_of(names, folder);
    struct stat facts;
    if (host_look(names, file.path, &facts)) {
        file.id = file_id_of_inode(facts.st_ino);
        file.is_pipe = !entry->is_directory && !S_ISREG(facts.st_mode);
    }
    return file;
}

void found_file_free(FoundFile *file)
{
    file_name_free(&file->name);
    free(file->path);
    *file = (FoundFile){0};
}

VmsStatus names_check_directory(Names *names, const FileName *name, FileId *directory_id)
{
    *directory_id = (FileId){0};
    if (name->device && name->device->kind != DEVICE_DISK)
        return RMS$_NORMAL;
    char *folder;
    VmsStatus status = folder_of_name(names, name, &folder);
    if (folder && !(name->flags & NAM$M_WILD_DIR)) {
        *directory_id = file_id_of(names, folder);
        file_id_remember_folder(names, folder);
    }
    free(folder);
    return host_outcome(names, status);
}
