#include "host/library/lists.h"

#include "host/library/callbacks.h"
#include "host/library/memory.h"
#include "runtime/core/heap.h"

enum {
    LONGWORD = 4,
    POINTER = 8,
    ITEM_FIELDS = 3,
    SCAN_ITEM_FIELDS = 2,
    CHAIN_CODE = 0xFFFF, /* JPI$_CHAIN and LNM$_CHAIN */
    MOST_CHAINS = 64,
    EXIT_HANDLER = 1,
    EXIT_COUNT = 2,
    EXIT_ARGUMENTS = 3,
};

typedef struct {
    Address host, copy;
} ExitBlock;

static ARRAY(ExitBlock) exit_blocks;

/* Items whose fields each take 8 bytes, up to the end or a chain. -1 if they run into bad memory.
 */
static int64_t count_items(Address list, unsigned fields)
{
    for (int64_t count = 0;; count++, list += fields * POINTER) {
        const uint8_t *head = memory_readable(list, LONGWORD);
        if (head && !bytes_load32(head))
            return count;
        if (!memory_readable(list, fields * POINTER))
            return -1;
        if (bytes_load16(head + 2) == CHAIN_CODE)
            return count + 1;
    }
}

static Address copy_items(Crossing *crossing, Address list, unsigned chains)
{
    int64_t count = count_items(list, ITEM_FIELDS);
    if (count < 0 || chains == MOST_CHAINS)
        return count < 0 ? list : UINT32_MAX;
    Address copy = memory_push((count * ITEM_FIELDS + 1) * LONGWORD);
    uint32_t *to = host_pointer(copy);
    for (const uint8_t *from = host_pointer(list); count--; from += ITEM_FIELDS * POINTER) {
        Address buffer =
            crossing_narrow(crossing, bytes_load64(from + POINTER), TEXT("an item's buffer"));
        *to++ = bytes_load32(from);
        *to++ = bytes_load16(from + 2) == CHAIN_CODE ? copy_items(crossing, buffer, chains + 1)
                                                     : buffer;
        *to++ = crossing_narrow(crossing, bytes_load64(from + 2 * POINTER),
                                TEXT("the address for an item's length"));
    }
    *to = 0;
    return copy;
}

Address lists_items(Crossing *crossing, Address list)
{
    return copy_items(crossing, list, 0);
}

Address lists_scan_items(Crossing *crossing, Address list)
{
    int64_t count = count_items(list, SCAN_ITEM_FIELDS);
    if (count < 0 || !memory_writable(list, count * SCAN_ITEM_FIELDS * POINTER))
        return UINT32_MAX;
    Address copy = memory_push((count * SCAN_ITEM_FIELDS + 1) * LONGWORD);
    uint32_t *to = host_pointer(copy);
    for (int64_t i = 0; i < count; i++) {
        *to++ = bytes_load32(host_pointer(list + i * SCAN_ITEM_FIELDS * POINTER));
        *to++ = 0;
    }
    *to = 0;
    crossing->returns[crossing->return_count++] =
        (Return){RETURN_SCAN_ITEMS, .host = list, copy, count};
    return copy;
}

void lists_return_scan_items(const Return *item)
{
    const uint32_t *from = host_pointer(item->copy);
    uint8_t *to = host_pointer(item->host);
    for (uint64_t count = item->before; count--; to += SCAN_ITEM_FIELDS * POINTER) {
        bytes_store32(to, *from++);
        bytes_store64(to + POINTER, *from++);
    }
}

static Address copy_for(Address block)
{
    ARRAY_FOR_EACH (known, &exit_blocks)
        if (known->host == block)
            return known->copy;
    Address copy = heap_allocate(program.runtime, (EXIT_ARGUMENTS + UINT8_MAX) * LONGWORD);
    if (!copy)
        runtime_abort(program.runtime, "there is no memory for an exit handler's block");
    return ARRAY_PUSH(&exit_blocks, (ExitBlock){block, copy})->copy;
}

Address lists_exit_block(Crossing *crossing, Address block)
{
    size_t step = crossing_is_from_c(crossing) ? POINTER : LONGWORD;
    const uint8_t *from = memory_readable(block, EXIT_ARGUMENTS * step);
    if (!from || !memory_readable(block, (EXIT_ARGUMENTS + from[EXIT_COUNT * step]) * step))
        return UINT32_MAX;
    Address copy = copy_for(block);
    uint32_t *to = host_pointer(copy);
    to[EXIT_COUNT] = from[EXIT_COUNT * step];
    for (unsigned i = EXIT_HANDLER; i < EXIT_ARGUMENTS + to[EXIT_COUNT]; i++) {
        uint64_t word = 0;
        memcpy(&word, from + i * step, step);
        if (i == EXIT_HANDLER)
            to[i] = callbacks_for_pointer(word, NULL, !crossing_is_from_c(crossing));
        else if (i != EXIT_COUNT)
            to[i] = crossing_narrow(crossing, word, TEXT("an exit handler's argument"));
    }
    return copy;
}
