/* An order is an array of rows of one width: a key's entry, and the number of its record. Records
 * are numbered in key 0's order, and are read from the file again whenever they are wanted. */
#include "rmslib/vms_indexed/catalogue.h"

#include "base/array.h"
#include "base/bytes.h"
#include "rmslib/vms_indexed/pointers.h"

typedef struct {
    uint64_t address; /* the RFA as one number */
    uint32_t bucket;
    uint16_t at;
} Location;

typedef struct {
    Buffer rows;
    size_t width, count; /* the width is 0 until it is built */
    bool lacks_order;
} Order;

struct Catalogue {
    VmsIndexed *file;
    ARRAY(Location) records;
    uint32_t *by_address; /* their numbers; NULL until it is wanted */
    VmsStatus end;        /* what follows the last of them */
    char problem[sizeof((VmsIndexed *)0)->problem];
    Order orders[RMS_MOST_KEYS];
};

Catalogue *catalogue_new(VmsIndexed *file)
{
    Catalogue *catalogue = memory_allocate(sizeof *catalogue);
    catalogue->file = file;
    return catalogue;
}

void catalogue_free(Catalogue *catalogue)
{
    if (!catalogue)
        return;
    for (size_t i = 0; i < COUNT_OF(catalogue->orders); i++)
        buffer_free(&catalogue->orders[i].rows);
    ARRAY_FREE(&catalogue->records);
    free(catalogue->by_address);
    free(catalogue);
}

static uint64_t number_of(RmsAddress address)
{
    return (uint64_t)address.block << 16 | address.offset;
}

static VmsStatus status_at_end(Catalogue *catalogue)
{
    memcpy(catalogue->file->problem, catalogue->problem, sizeof catalogue->problem);
    return catalogue->end;
}

static int compare_addresses(const void *first, const void *second, void *context)
{
    const Location *records = context;
    uint64_t a = records[*(const uint32_t *)first].address,
             b = records[*(const uint32_t *)second].address;
    return (a > b) - (a < b);
}

static bool find_record(Catalogue *catalogue, RmsAddress address, size_t *number)
{
    size_t count = catalogue->records.count, low = 0;
    const Location *records = catalogue->records.items;
    if (!catalogue->by_address) {
        catalogue->by_address = memory_allocate((count + 1) * sizeof(uint32_t));
        for (uint32_t i = 0; i < count; i++)
            catalogue->by_address[i] = i;
        qsort_r(catalogue->by_address, count, sizeof(uint32_t), compare_addresses,
                catalogue->records.items);
    }
    for (size_t high = count; low < high;) {
        size_t middle = (low + high) / 2;
        if (records[catalogue->by_address[middle]].address < number_of(address))
            low = middle + 1;
        else
            high = middle;
    }
    *number = catalogue->by_address[low];
    return low < count && records[*number].address == number_of(address);
}

/* Gives each record the place of the pointer to it in VMS's index, from 1; or 0 if it has none. */
static uint32_t *read_ranks(Catalogue *catalogue, size_t key_number)
{
    uint32_t *ranks = memory_allocate((catalogue->records.count + 1) * sizeof *ranks);
    Pointers pointers = pointers_begin(catalogue->file, key_number);
    RmsAddress address;
    size_t number;
    for (uint32_t rank = 1; pointers_next(&pointers, &address); rank++)
        if (find_record(catalogue, address, &number))
            ranks[number] = rank;
    return ranks;
}

static VmsStatus add_row(Catalogue *catalogue, size_t key_number, Text record, uint32_t number,
                         uint32_t serial)
{
    Order *order = &catalogue->orders[key_number];
    const RmsKey *key = &catalogue->file->keys[key_number];
    KeyEntry entry;
    if (!vms_succeeded(key_of_record(key, record, &entry)))
        return vms_indexed_fail(catalogue->file, RMS$_IRC, catalogue->file->bucket.block,
                                "a record has no valid key %zu", key_number);
    if (!entry.length)
        return RMS$_NORMAL;
    key_append_serial(key, serial, &entry);
    buffer_append_text(&order->rows, key_entry_text(&entry));
    buffer_append_number(&order->rows, number, sizeof number);
    order->count++;
    return RMS$_NORMAL;
}

static void build_primary(Catalogue *catalogue)
{
    VmsIndexed *file = catalogue->file;
    RmsRecord record;
    vms_indexed_rewind(file);
    while (vms_succeeded(catalogue->end = vms_indexed_next(file, &record))) {
        uint32_t number = (uint32_t)catalogue->records.count;
        ARRAY_PUSH(&catalogue->records, (Location){number_of(record.address), file->bucket.block,
                                                   (uint16_t)file->record_at});
        add_row(catalogue, 0, record.data, number, number);
    }
    memcpy(catalogue->problem, file->problem, sizeof catalogue->problem);
}

static int compare_rows(const void *first, const void *second, void *order)
{
    return memcmp(first, second, ((const Order *)order)->width);
}

static bool has_duplicates(const Order *order, size_t value_length)
{
    for (size_t i = 1; i < order->count; i++) {
        const char *row = order->rows.data + i * order->width;
        if (memcmp(row - order->width, row, value_length) == 0)
            return true;
    }
    return false;
}

/* A record that VMS's index lacks goes after its duplicates. */
static VmsStatus build_alternate(Catalogue *catalogue, size_t key_number)
{
    VmsIndexed *file = catalogue->file;
    Order *order = &catalogue->orders[key_number];
    const RmsKey *key = &file->keys[key_number];
    uint32_t *ranks = read_ranks(catalogue, key_number);
    bool lacks_rank = false;
    VmsStatus status = RMS$_NORMAL;
    for (uint32_t number = 0; number < catalogue->records.count && vms_succeeded(status);
         number++) {
        RmsRecord record;
        size_t count = order->count;
        if (vms_succeeded(status = catalogue_read(catalogue, 0, number, &record)))
            status = add_row(catalogue, key_number, record.data, number,
                             ranks[number] ?: INT32_MAX + number);
        lacks_rank |= order->count > count && !ranks[number];
    }
    free(ranks);
    if (order->count)
        qsort_r(order->rows.data, order->count, order->width, compare_rows, order);
    bool repeats = has_duplicates(order, key_value_length(key));
    order->lacks_order = lacks_rank && repeats;
    if (vms_succeeded(status) && repeats && !(key->flags & XAB$M_DUP))
        return vms_indexed_fail(file, RMS$_TRE, 0,
                                "two records have the same key %zu, which allows no duplicates",
                                key_number);
    return status;
}

VmsStatus catalogue_prepare(Catalogue *catalogue, size_t key_number)
{
    Order *order = &catalogue->orders[key_number];
    if (order->width)
        return RMS$_NORMAL;
    if (key_number)
        catalogue_prepare(catalogue, 0);
    if (key_number && catalogue->end != RMS$_EOF)
        return status_at_end(catalogue);
    order->width = key_entry_length(&catalogue->file->keys[key_number]) + sizeof(uint32_t);
    VmsStatus status = key_number ? build_alternate(catalogue, key_number)
                                  : (build_primary(catalogue), RMS$_NORMAL);
    if (!vms_succeeded(status))
        order->width = order->count = order->rows.length = 0;
    return status;
}

bool catalogue_lacks_order(const Catalogue *catalogue, size_t key_number)
{
    return catalogue->orders[key_number].lacks_order;
}

Text catalogue_entry(const Catalogue *catalogue, size_t key_number, size_t place)
{
    const Order *order = &catalogue->orders[key_number];
    return place < order->count
               ? (Text){order->rows.data + place * order->width, order->width - sizeof(uint32_t)}
               : TEXT("");
}

size_t catalogue_seek(const Catalogue *catalogue, size_t key_number, Text bound)
{
    size_t place = 0;
    for (size_t left = catalogue->orders[key_number].count; left;) {
        bool is_below =
            text_compare(catalogue_entry(catalogue, key_number, place + left / 2), bound) < 0;
        place += is_below ? left / 2 + 1 : 0;
        left = (left - is_below) / 2;
    }
    return place;
}

VmsStatus catalogue_read(Catalogue *catalogue, size_t key_number, size_t place, RmsRecord *record)
{
    Text entry = catalogue_entry(catalogue, key_number, place);
    if (!entry.length)
        return status_at_end(catalogue);
    const Location *location = &catalogue->records.items[bytes_load32(entry.start + entry.length)];
    return vms_indexed_read_at(catalogue->file, location->bucket, location->at, record);
}

VmsStatus catalogue_find_address(Catalogue *catalogue, RmsAddress address, size_t *place)
{
    return find_record(catalogue, address, place) ? RMS$_NORMAL
           : catalogue->end == RMS$_EOF           ? RMS$_RFA
                                                  : status_at_end(catalogue);
}
