#include "archives/archive.h"

#include <sys/stat.h>

#include "archives/saveset/saveset.h"
#include "archives/zip/zip.h"
#include "vax/archive_kind.h"

static const char *describe_other(Text start)
{
    static const struct {
        const char *mark, *words;
    } others[] = {
        {"\x1F\x8B", "this is compressed; run gunzip on it first"},
        {"\x1F\x9D", "this is compressed; run uncompress on it first"},
        {"BZh", "this is compressed; run bunzip2 on it first"},
        {"\xFD"
         "7zXZ",
         "this is compressed; run unxz on it first"},
        {"OpenVMS DCX", "this is compressed by DCX, which is not implemented"},
    };
    for (size_t i = 0; i < sizeof others / sizeof *others; i++)
        if (text_starts_with_ignoring_case(start, text_of(others[i].mark)))
            return others[i].words;
    return start.length ? "this is no BACKUP saveset, SIMH tape image or zip" : "the file is empty";
}

/* All that it has is the end of a directory, with counts and offsets of zero, and a comment. */
static bool is_empty_zip(Text start)
{
    enum {
        AT_COMMENT_LENGTH = 20,
        AT_COMMENT = 22
    };
    static const char directory_end[AT_COMMENT_LENGTH] = "PK\5\6";
    if (start.length < AT_COMMENT || memcmp(start.start, directory_end, sizeof directory_end) != 0)
        return false;
    for (size_t at = AT_COMMENT + member_number(start, AT_COMMENT_LENGTH, 2); at < start.length;
         at++)
        if (start.start[at])
            return false;
    return true;
}

/* An archive whose start is damaged, or that follows a program, may still be found. */
void archive_read(int descriptor, Receiver *receiver)
{
    struct stat facts = {0};
    fstat(descriptor, &facts);
    Medium medium = {descriptor, (uint64_t)facts.st_size};
    Buffer bytes = {0};
    Text start = medium_read(&medium, 0, ARCHIVE_SAMPLE_SIZE, &bytes);
    ArchiveKind kind = archive_kind(start);
    if (kind == ARCHIVE_ZIP)
        zip_read(&medium, receiver);
    else if (kind != ARCHIVE_NONE || saveset_is_near_start(&medium))
        saveset_read(&medium, kind == ARCHIVE_TAPE, receiver);
    else if (is_empty_zip(start))
        member_report(receiver, SEVERITY_WARNING, "the zip has no files in it");
    else if (zip_has_directory(&medium))
        zip_read(&medium, receiver);
    else if (!medium.error)
        member_report(receiver, SEVERITY_ERROR, "%s", describe_other(start));
    if (medium.error)
        member_report(receiver, SEVERITY_ERROR, "%s", strerror(medium.error));
    buffer_free(&bytes);
}
