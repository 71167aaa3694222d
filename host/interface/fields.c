#include "host/interface/fields.h"

uint64_t field_size(const Argument *field)
{
    uint64_t size = field->kind->size;
    for (unsigned i = 0; i < field->factor_count && size <= FIELDS_LARGEST; i++)
        size *= field->factors[i].number;
    return size;
}

uint64_t fields_size(const Signature *fields)
{
    uint64_t size = 0;
    for (unsigned i = 0; i < fields->count && size <= FIELDS_LARGEST; i++)
        size += field_size(&fields->arguments[i]);
    return size;
}

const Argument *fields_first_unaligned(const Signature *fields)
{
    uint64_t offset = 0;
    for (const Argument *field = fields->arguments; field < fields->arguments + fields->count;
         field++) {
        if (offset % (field->kind->size / kind_parts(field->kind)))
            return field;
        offset += field_size(field);
    }
    return NULL;
}
