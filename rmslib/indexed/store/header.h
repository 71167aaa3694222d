/* The first 100 bytes of an indexed file: SQLite's header, which also says what state the file is
 * in. They lie in one sector, so a single write changes the state. */
#pragma once

#include "rmslib/indexed/store/io.h"

enum {
    HEADER_SIZE = 100,
    HEADER_APPLICATION_ID = 0x524D5358, /* "RMSX" */
    HEADER_VERSION = 1,
};

/* header.c has the table that tells them apart, and store.c the steps between them. */
typedef enum {
    STATE_PLAIN,    /* the tables have every record */
    STATE_LOGGING,  /* a log of later changes follows the tables */
    STATE_COPYING,  /* new versions of some pages follow the tables, and replace those pages */
    STATE_EXPORTED, /* SQLite copied the tables of a file that had a log */
    STATE_WAL,      /* later changes are in NAME-wal, as version 0.1 and other programs keep them */
    STATE_COUNT,
} FileState;

/* The offsets of four-byte numbers. */
typedef enum {
    HEADER_CHANGE_COUNTER = 24,
    HEADER_PAGE_COUNT = 28,
    HEADER_FIRST_TRUNK = 32, /* of the list of free pages */
    HEADER_FREE_COUNT = 36,
    HEADER_SCHEMA_COOKIE = 40,
    HEADER_LARGEST_ROOT = 52, /* 0 without auto_vacuum */
    HEADER_USER_VERSION = 60,
    HEADER_APPLICATION = 68,
    HEADER_TAIL_HIGH = 72, /* these two are ours; SQLite reserves them */
    HEADER_TAIL_LOW = 76,
    HEADER_COUNT_VALID_FOR = 92,
} HeaderField;

typedef struct {
    char bytes[HEADER_SIZE];
} Header;

static inline uint32_t header_get(const Header *header, HeaderField field)
{
    return io_load32(header->bytes + field);
}

static inline void header_set(Header *header, HeaderField field, uint32_t value)
{
    io_store32(header->bytes + field, value);
}

/* Whether a file that starts with these bytes is an indexed file, sound or not. */
bool header_is_recognised(Text start);

/* RMS$_PLV for a later version, RMS$_PLG if the header makes no sense. */
VmsStatus header_check(const Header *header, FileState *state);

/* 0 if it is not a size that SQLite allows. */
size_t header_page_size(const Header *header);

/* The page size less the bytes that SQLite leaves unused. */
size_t header_usable_size(const Header *header);

/* From the header if it is valid there, and otherwise from the file's size. */
uint32_t header_page_count(const Header *header, uint64_t file_size);

/* The offset of the log, or of the list of frames. */
uint64_t header_tail(const Header *header);

/* Every change of state needs a new counter, so that other programs drop their caches. */
void header_set_state(Header *header, FileState state, uint64_t tail, uint32_t change_counter);
