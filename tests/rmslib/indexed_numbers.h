/* Indexed files whose records are numbered from 1, and what is expected of them. */
#pragma once

#include <stdio.h>
#include <sys/stat.h>

#include "tests/rmslib/indexed_support.h"

static const RmsKey keys[] = {{XAB$C_BN4}, {XAB$C_BN4, XAB$M_DUP | XAB$M_CHG, .positions = {4}}};
static const RmsAttributes usual = {FAB$C_IDX, FAB$C_VAR, .keys = keys, .key_count = 2};

/* What the last opening has told the user. */
static char said[400];

static inline void note_words(void *context, const char *path, const char *text)
{
    (void)context, (void)path;
    snprintf(said, sizeof said, "%s", text);
}

static inline VmsStatus put_number(Handle *file, uint32_t number)
{
    uint32_t record[50] = {number, ~number};
    return PUT(*file, RAB$C_KEY, .data = {(const char *)record, sizeof record});
}

static inline void put_numbers(Handle *file, uint32_t first, uint32_t last)
{
    for (uint32_t number = first; number <= last; number++)
        assert_normal(put_number(file, number));
}

static inline void create_numbers(const char *path, uint32_t count)
{
    Handle file = create_with(path, &usual, (RmsOpening){0});
    put_numbers(&file, 1, count);
    finish(file);
}

static inline void die_after_adding(const char *path, uint32_t first, uint32_t last)
{
    KILLED_AFTER({
        Handle file = OPEN(path, ALL_ACCESS);
        put_numbers(&file, first, last);
        assert_normal(rms_flush(file.stream));
    });
}

/* The records must be 1, 2, 3 and so on. */
static inline uint32_t count_numbers(const char *path, VmsStatus verdict)
{
    *said = 0;
    Handle file = OPEN(path, FAB$M_GET, ALL_SHARING, .listener = note_words);
    assert_status(verify(file), verdict);
    uint32_t count = 0;
    VmsStatus status;
    while (vms_succeeded(status = GET(file, RAB$C_SEQ)))
        assert_memory_equal(file.record.data.start, &(uint32_t){++count}, sizeof count);
    assert_status(status, RMS$_EOF);
    finish(file);
    return count;
}

#define assert_holds(path, count) assert_int_equal(count_numbers(path, RMS$_NORMAL), count)

/* It is read with a warning, fails the check, and is neither written nor changed. */
static inline void assert_flawed(const char *path, uint32_t count, VmsStatus status,
                                 const char *words)
{
    Buffer before = contents_of(path);
    assert_int_equal(count_numbers(path, status), count);
    assert_non_null(strstr(said, words));
    *said = 0;
    assert_status(try_open(path, (RmsOpening){ALL_ACCESS, .listener = note_words}), status);
    assert_non_null(strstr(said, words));
    assert_contents(path, buffer_text(&before));
    buffer_free(&before);
}

static inline off_t size_of(const char *path)
{
    struct stat facts;
    assert_int_equal(stat(path, &facts), 0);
    return facts.st_size;
}
