/* Devices, the channels that lead to them, and their drivers. */
#pragma once

#include "rmslib/names/names.h"
#include "runtime/events/completion.h"
#include "runtime/io/disk_driver.h"

typedef struct Channel Channel;

typedef struct {
    unsigned function, modifiers;
    uint32_t p1, p2, p3, p4, p5, p6;
    IoCompletion completion;
} IoRequest;

/* What $GETDVI tells of a device. */
typedef struct {
    uint32_t characteristics, dependent, dependent2;
    uint8_t class, type;
    uint16_t buffer_size, protection;
} DeviceFacts;

typedef struct {
    /* Starts a request, and returns $QIO's status. After a success the request completes now or
     * later. */
    VmsStatus (*start)(Call *call, Channel *channel, const IoRequest *request);
    DeviceFacts (*describe)(Runtime *runtime, const Channel *channel);
    /* These may be NULL. */
    void (*cancel)(Runtime *runtime, Channel *channel);
    void (*open)(Channel *channel);
    void (*close)(Runtime *runtime, Channel *channel);
} Driver;

extern const Driver terminal_driver, mailbox_driver, disk_driver, null_driver;

enum {
    DEVICE_NAME_SIZE = 16
};

struct Channel {
    const Driver *driver;        /* NULL if the channel is free */
    uint16_t number;             /* 0 if $GETDVI names the device without a channel */
    char name[DEVICE_NAME_SIZE]; /* "TTA0" */
    const NamedDevice *device;   /* NULL for a mailbox or a file */
    struct Mailbox *mailbox;
    bool has_file;
    ChannelFile file;
};

/* Each abandons the call with the documented status if there is no such channel or device. */
Channel *channel_find(Call *call, uint32_t number);
Channel channel_to_device(Call *call, Text name);

/* A channel that leads to the device, and has no number yet. */
Channel channel_to_named(const NamedDevice *device);

/* Gives the channel a number. NULL if none is free. */
Channel *channel_assign(Runtime *runtime, Channel channel);

/* Assigns a channel to the file, as FOP=UFO does, and takes over its descriptor. Returns the
 * channel's number; 0, with the descriptor closed, if no channel is free. */
uint16_t channel_assign_file(Runtime *runtime, ChannelFile file);

/* Finishes a request with the usual status block: status, count, and a longword. */
static inline VmsStatus io_finish(Runtime *runtime, const IoCompletion *completion,
                                  VmsStatus status, uint16_t count, uint32_t detail)
{
    completion_finish(runtime, completion,
                      (uint16_t)status | (uint32_t)count << 16 | (uint64_t)detail << 32);
    return SS$_NORMAL;
}

/* Says that the device has no such function. Returns SS$_ILLIOFUNC. */
VmsStatus io_refuse(Call *call, const Channel *channel, const IoRequest *request);

static inline bool io_is_read(const IoRequest *request)
{
    return request->function == IO$_READVBLK || request->function == IO$_READLBLK ||
           request->function == IO$_READPBLK;
}

static inline bool io_is_write(const IoRequest *request)
{
    return request->function == IO$_WRITEVBLK || request->function == IO$_WRITELBLK ||
           request->function == IO$_WRITEPBLK;
}
