#include "runtime/core/exit_handlers.h"

#include "runtime/core/callback.h"
#include "runtime/core/guest.h"
#include "runtime/core/layout.h"
#include "vm/memory.h"

enum {
    MOST_EXIT_HANDLERS = 4096,
};

/* The offsets in an exit control block. The handler's argument list starts at the count. */
enum {
    EXIT_BLOCK_LINK = 0,
    EXIT_BLOCK_HANDLER = 4,
    EXIT_BLOCK_COUNT = 8,
    EXIT_BLOCK_STATUS_ADDRESS = 12,
};

typedef ARRAY(Address) ExitBlocks;

static void end_exit_blocks(void *state)
{
    ARRAY_FREE((ExitBlocks *)state);
}

static const RuntimePart exit_part = {sizeof(ExitBlocks), end_exit_blocks};

static bool remove_exit_block(ExitBlocks *blocks, Address block)
{
    size_t count = blocks->count;
    blocks->count = 0;
    for (size_t i = 0; i < count; i++)
        if (blocks->items[i] != block)
            blocks->items[blocks->count++] = blocks->items[i];
    return blocks->count < count;
}

VmsStatus exit_handler_declare(Call *call, Address block)
{
    ExitBlocks *blocks = runtime_part(call->runtime, &exit_part);
    if (!block)
        return SS$_NOHANDLER;
    if (blocks->count == MOST_EXIT_HANDLERS)
        return SS$_INSFMEM;
    remove_exit_block(blocks, block);
    guest_set_long(call, block + EXIT_BLOCK_LINK, blocks->count ? *ARRAY_LAST(blocks) : 0);
    ARRAY_PUSH(blocks, block);
    return SS$_NORMAL;
}

VmsStatus exit_handler_cancel(Call *call, Address block)
{
    ExitBlocks *blocks = runtime_part(call->runtime, &exit_part);
    if (block)
        return remove_exit_block(blocks, block) ? SS$_NORMAL : SS$_NOHANDLER;
    blocks->count = 0;
    return SS$_NORMAL;
}

static void run_exit_handler(Call *call, Address block, VmsStatus status)
{
    if (!guest_can_read(call, block, EXIT_BLOCK_STATUS_ADDRESS))
        return;
    if (guest_byte(call, block + EXIT_BLOCK_COUNT) &&
        guest_can_read(call, block + EXIT_BLOCK_STATUS_ADDRESS, sizeof(Address))) {
        Address status_address = guest_long(call, block + EXIT_BLOCK_STATUS_ADDRESS);
        if (guest_can_write(call, status_address, sizeof status))
            guest_set_long(call, status_address, status);
    }
    /* With FP cleared, a signal in an exit handler is not offered to the interrupted procedures. */
    call->registers[VM_FP] = 0;
    if (!guest_can_write(call, call->registers[VM_SP] - VM_PAGE_SIZE, VM_PAGE_SIZE))
        call->registers[VM_SP] = LAYOUT_RESERVE_STACK_END;
    call_guest_with_list(call, guest_long(call, block + EXIT_BLOCK_HANDLER),
                         block + EXIT_BLOCK_COUNT);
}

void runtime_exit(Call *call, VmsStatus status)
{
    ExitBlocks *blocks = runtime_part(call->runtime, &exit_part);
    while (blocks->count)
        run_exit_handler(call, blocks->items[--blocks->count], status);
    runtime_finish(call->runtime, status);
}
