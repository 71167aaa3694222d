#include "runtime/io/mailbox_driver.h"

#include <utlist.h>

#include "rmslib/names/logical.h"
#include "runtime/core/descriptor.h"
#include "runtime/core/guest.h"
#include "runtime/core/state.h"
#include "runtime/events/ast.h"
#include "runtime/information/identity.h"

enum {
    DEFAULT_MESSAGE_SIZE = 256,
    DEFAULT_QUOTA = 1056,
    LARGEST_QUOTA = 60000,
    MOST_MAILBOXES = 1024,
    MOST_ENTRIES = 1024, /* in one queue */
};

/* A message, a read that waits for one, or a request for an attention AST. */
typedef struct Entry {
    struct Entry *next;
    uint16_t owner; /* the channel; 0 for a message whose write is complete */
    IoCompletion completion;
    Address buffer;
    uint16_t size;
    bool is_end_of_file;
    char data[];
} Entry;

typedef enum {
    MESSAGES,
    READS,
    WRITE_ATTENTIONS, /* ASTs for when a message arrives and no read is waiting */
    READ_ATTENTIONS,  /* ASTs for when a read arrives and no message is waiting */
    QUEUE_COUNT
} Queue;

typedef struct Mailbox {
    struct Mailbox *next;
    char name[DEVICE_NAME_SIZE];
    char *logical_name; /* or NULL */
    const char *table;
    bool is_permanent;
    unsigned channels;
    uint16_t message_size;
    uint16_t protection; /* only reported, since no other user can reach the mailbox */
    uint32_t quota;
    Entry *queues[QUEUE_COUNT];
} Mailbox;

typedef struct {
    Mailbox *list;
    unsigned count, last_unit;
} Mailboxes;

static void free_mailbox(Mailbox *mailbox)
{
    Entry *entry, *next;
    for (Queue queue = 0; queue < QUEUE_COUNT; queue++)
        LL_FOREACH_SAFE (mailbox->queues[queue], entry, next)
            free(entry);
    free(mailbox->logical_name);
    free(mailbox);
}

static void end_mailboxes(void *state)
{
    Mailboxes *mailboxes = state;
    Mailbox *mailbox, *next;
    LL_FOREACH_SAFE (mailboxes->list, mailbox, next)
        free_mailbox(mailbox);
}

static const RuntimePart mailboxes_part = {sizeof(Mailboxes), end_mailboxes};

static Channel channel_to(Mailbox *mailbox)
{
    Channel channel = {&mailbox_driver, .mailbox = mailbox};
    memcpy(channel.name, mailbox->name, sizeof channel.name);
    return channel;
}

bool mailbox_find(Runtime *runtime, Text name, Channel *channel)
{
    const Mailboxes *mailboxes = runtime_part(runtime, &mailboxes_part);
    Mailbox *mailbox;
    LL_FOREACH (mailboxes->list, mailbox)
        if (text_equal_ignoring_case(name, text_of(mailbox->name)))
            break;
    if (mailbox)
        *channel = channel_to(mailbox);
    return mailbox;
}

typedef struct {
    uint32_t entries, bytes;
} Load;

static Load load_of(const Mailbox *mailbox, Queue queue)
{
    Load load = {0};
    for (const Entry *entry = mailbox->queues[queue]; entry; entry = entry->next)
        load = (Load){load.entries + 1, load.bytes + entry->size};
    return load;
}

static Entry *enqueue(Call *call, const Channel *channel, Queue queue, const IoRequest *io,
                      Text data)
{
    if (load_of(channel->mailbox, queue).entries == MOST_ENTRIES)
        call_return(call, queue == MESSAGES ? SS$_MBFULL : SS$_EXQUOTA);
    Entry *entry = memory_allocate(sizeof *entry + data.length);
    *entry = (Entry){.owner = channel->number, io->completion, io->p1, data.length};
    memcpy(entry->data, data.start, data.length);
    LL_APPEND(channel->mailbox->queues[queue], entry);
    return entry;
}

static void drop_first(Mailbox *mailbox, Queue queue)
{
    Entry *first = mailbox->queues[queue];
    mailbox->queues[queue] = first->next;
    free(first);
}

static void pass_message(Runtime *runtime, Mailbox *mailbox)
{
    const Entry *message = mailbox->queues[MESSAGES], *read = mailbox->queues[READS];
    uint32_t pid = identity_of_process(runtime)->pid;
    uint16_t size = message->size < read->size ? message->size : read->size;
    uint8_t *buffer = vm_writable(runtime->vm, read->buffer, size);
    if (buffer)
        memcpy(buffer, message->data, size);
    VmsStatus status = message->is_end_of_file ? SS$_ENDOFFILE
                       : size < message->size  ? SS$_BUFFEROVF
                                               : SS$_NORMAL;
    io_finish(runtime, &read->completion, status, size, pid);
    if (message->owner)
        io_finish(runtime, &message->completion, SS$_NORMAL, message->size, pid);
    drop_first(mailbox, MESSAGES);
    drop_first(mailbox, READS);
}

static void call_attention(Runtime *runtime, Mailbox *mailbox, Queue queue)
{
    for (const Entry *entry; (entry = mailbox->queues[queue]); drop_first(mailbox, queue))
        ast_queue(runtime, entry->completion.ast, entry->completion.parameter);
}

/* Gives waiting messages to waiting reads, and queues attention ASTs for whichever are left
 * over. */
static VmsStatus settle(Runtime *runtime, Mailbox *mailbox)
{
    while (mailbox->queues[MESSAGES] && mailbox->queues[READS])
        pass_message(runtime, mailbox);
    if (mailbox->queues[MESSAGES])
        call_attention(runtime, mailbox, WRITE_ATTENTIONS);
    if (mailbox->queues[READS])
        call_attention(runtime, mailbox, READ_ATTENTIONS);
    return SS$_NORMAL;
}

static VmsStatus read_message(Call *call, const Channel *channel, const IoRequest *io)
{
    if (!guest_can_write(call, io->p1, (uint16_t)io->p2))
        return SS$_ACCVIO;
    if (io->modifiers & IO$M_NOW && !channel->mailbox->queues[MESSAGES])
        return io_finish(call->runtime, &io->completion, SS$_ENDOFFILE, 0, 0);
    enqueue(call, channel, READS, io, TEXT(""))->size = io->p2;
    return settle(call->runtime, channel->mailbox);
}

/* With no other process to empty a full mailbox, a write does not wait for room. */
static VmsStatus write_message(Call *call, const Channel *channel, const IoRequest *io)
{
    Mailbox *mailbox = channel->mailbox;
    bool is_end_of_file = io->function == IO$_WRITEOF;
    Text data = is_end_of_file ? TEXT("") : guest_text(call, io->p1, (uint16_t)io->p2);
    if (data.length > mailbox->message_size)
        return SS$_MBTOOSML;
    if (load_of(mailbox, MESSAGES).bytes + data.length > mailbox->quota)
        return SS$_MBFULL;
    Entry *message = enqueue(call, channel, MESSAGES, io, data);
    message->is_end_of_file = is_end_of_file;
    if (io->modifiers & IO$M_NOW) {
        message->owner = 0;
        io_finish(call->runtime, &io->completion, SS$_NORMAL, data.length, 0);
    }
    return settle(call->runtime, mailbox);
}

static void withdraw(Runtime *runtime, const Channel *channel, Queue queue)
{
    Entry *entry, *next;
    LL_FOREACH_SAFE (channel->mailbox->queues[queue], entry, next) {
        if (entry->owner != channel->number)
            continue;
        if (queue == MESSAGES || queue == READS)
            io_finish(runtime, &entry->completion, SS$_ABORT, 0, 0);
        LL_DELETE(channel->mailbox->queues[queue], entry);
        free(entry);
    }
}

static VmsStatus ask_for_attention(Call *call, const Channel *channel, const IoRequest *io)
{
    Queue queue = io->modifiers == IO$M_WRTATTN ? WRITE_ATTENTIONS : READ_ATTENTIONS;
    if (io->p1)
        enqueue(call, channel, queue, io, TEXT(""))->completion =
            (IoCompletion){.ast = io->p1, .parameter = io->p2};
    else
        withdraw(call->runtime, channel, queue);
    io_finish(call->runtime, &io->completion, SS$_NORMAL, 0, 0);
    return settle(call->runtime, channel->mailbox);
}

static VmsStatus start(Call *call, Channel *channel, const IoRequest *io)
{
    bool is_plain = !(io->modifiers & ~(IO$M_NOW | IO$M_NORSWAIT));
    if (is_plain && io_is_read(io))
        return read_message(call, channel, io);
    if (is_plain && (io_is_write(io) || io->function == IO$_WRITEOF))
        return write_message(call, channel, io);
    if (io->function == IO$_SETMODE &&
        (io->modifiers == IO$M_WRTATTN || io->modifiers == IO$M_READATTN))
        return ask_for_attention(call, channel, io);
    if (is_plain && io->function == IO$_SENSEMODE) {
        Load load = load_of(channel->mailbox, MESSAGES);
        return io_finish(call->runtime, &io->completion, SS$_NORMAL, load.entries, load.bytes);
    }
    return io_refuse(call, channel, io);
}

static DeviceFacts describe(Runtime *runtime, const Channel *channel)
{
    (void)runtime;
    return (DeviceFacts){DEV$M_REC | DEV$M_SHR | DEV$M_AVL | DEV$M_MBX | DEV$M_IDV | DEV$M_ODV,
                         load_of(channel->mailbox, MESSAGES).entries,
                         .class = DC$_MAILBOX,
                         .type = DT$_MBX,
                         .buffer_size = channel->mailbox->message_size,
                         .protection = channel->mailbox->protection};
}

static void cancel(Runtime *runtime, Channel *channel)
{
    for (Queue queue = 0; queue < QUEUE_COUNT; queue++)
        withdraw(runtime, channel, queue);
}

static void open_channel(Channel *channel)
{
    channel->mailbox->channels++;
}

static void delete_if_unused(Runtime *runtime, Mailbox *mailbox)
{
    if (mailbox->channels || mailbox->is_permanent)
        return;
    if (mailbox->logical_name) {
        Text name = text_of(mailbox->logical_name);
        logical_delete(runtime_names(runtime), text_of(mailbox->table), &name, PSL$C_USER);
    }
    Mailboxes *mailboxes = runtime_part(runtime, &mailboxes_part);
    LL_DELETE(mailboxes->list, mailbox);
    mailboxes->count--;
    free_mailbox(mailbox);
}

static void close_channel(Runtime *runtime, Channel *channel)
{
    channel->mailbox->channels--;
    delete_if_unused(runtime, channel->mailbox);
}

const Driver mailbox_driver = {start, describe, cancel, open_channel, close_channel};

static VmsStatus give_logical_name(Runtime *runtime, Mailbox *mailbox, Text name)
{
    char device[DEVICE_NAME_SIZE + 1];
    snprintf(device, sizeof device, "%s:", mailbox->name);
    mailbox->logical_name = text_to_string(name);
    mailbox->table = mailbox->is_permanent ? "LNM$PERMANENT_MAILBOX" : "LNM$TEMPORARY_MAILBOX";
    LogicalName definition = {name, text_of(mailbox->table), PSL$C_USER,
                              .equivalences = &(Equivalence){text_of(device), LNM$M_TERMINAL},
                              .count = 1};
    return logical_create(runtime_names(runtime), &definition, NULL);
}

static Mailbox *create_mailbox(Call *call, Mailboxes *mailboxes, Text name)
{
    uint32_t message_size = call_argument(call, 3), quota = call_argument(call, 4);
    if (message_size > UINT16_MAX || quota > LARGEST_QUOTA)
        call_return(call, SS$_BADPARAM);
    if (mailboxes->count == MOST_MAILBOXES)
        call_return(call, SS$_EXQUOTA);
    Mailbox *mailbox = memory_allocate(sizeof *mailbox);
    snprintf(mailbox->name, sizeof mailbox->name, "MBA%u", ++mailboxes->last_unit);
    mailbox->is_permanent = call_argument(call, 1) & 1;
    mailbox->message_size = message_size ? message_size : DEFAULT_MESSAGE_SIZE;
    mailbox->protection = call_argument(call, 5);
    mailbox->quota = quota ? quota : DEFAULT_QUOTA;
    VmsStatus status = name.length ? give_logical_name(call->runtime, mailbox, name) : SS$_NORMAL;
    if (!vms_succeeded(status)) {
        free_mailbox(mailbox);
        call_return(call, status);
    }
    LL_PREPEND(mailboxes->list, mailbox);
    mailboxes->count++;
    return mailbox;
}

static VmsStatus sys_crembx(Call *call)
{
    Mailboxes *mailboxes = runtime_part(call->runtime, &mailboxes_part);
    Text name = guest_optional_string(call, call_argument(call, 7));
    guest_writable(call, call_argument(call, 2), sizeof(uint16_t));
    Mailbox *mailbox;
    LL_FOREACH (mailboxes->list, mailbox)
        if (mailbox->logical_name && text_equal(name, text_of(mailbox->logical_name)))
            break;
    if (!mailbox)
        mailbox = create_mailbox(call, mailboxes, name);
    const Channel *channel = channel_assign(call->runtime, channel_to(mailbox));
    if (!channel) {
        delete_if_unused(call->runtime, mailbox);
        return SS$_NOIOCHAN;
    }
    guest_set_word(call, call_argument(call, 2), channel->number);
    return SS$_NORMAL;
}

static VmsStatus sys_delmbx(Call *call)
{
    const Channel *channel = channel_find(call, call_argument(call, 1));
    if (!channel->mailbox)
        return SS$_DEVNOTMBX;
    channel->mailbox->is_permanent = false;
    return SS$_NORMAL;
}

static const Routine routines[] = {
    {"SYS$CREMBX", sys_crembx,
     "prmflg chan:>word [maxmsg bufquo promsk:mask acmode lognam:string flags:mask]",
     .note = "Only this process can reach it."},
    {"SYS$DELMBX", sys_delmbx, "chan"},
};

const RoutineFamily sys_mailboxes = ROUTINE_FAMILY("Mailboxes", routines);
