#include "codegen/listing/listing.h"

#include "codegen/listing/notes.h"
#include "codegen/listing/record.h"
#include "codegen/listing/references.h"
#include "codegen/listing/source.h"
#include "codegen/listing/tables.h"

static void start_section(Pages *pages, const char *name)
{
    pages->section = text_of(name);
    pages->subtitle = (Text){0};
    pages_eject(pages);
}

void listing_write(Assembly *assembly, Buffer *out)
{
    Pages pages;
    listing_settle_statement(assembly);
    pages_start(&pages, assembly, out);
    pages.section = assembly->ident;
    listing_write_source(&pages);

    start_section(&pages, "Symbol table");
    listing_write_symbols(&pages);
    pages.section = TEXT("Psect synopsis");
    listing_write_psects(&pages);
    if (assembly->listing->cross_reference) {
        start_section(&pages, "Cross reference");
        listing_write_references(&pages);
    }
    pages.section = TEXT("VAX-11 Macro Run Statistics");
    listing_write_summary(&pages);
    pages_free(&pages);
}
