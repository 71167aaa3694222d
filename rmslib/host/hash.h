/* A 64-bit hash. Side files store its results, so it must never change. */
#pragma once

#include "base/bytes.h"
#include "base/text.h"

static inline uint64_t hash_mix(uint64_t hash, uint64_t word)
{
    hash = (hash ^ word) * UINT64_C(0x9E3779B97F4A7C15);
    hash = (hash ^ hash >> 32) * UINT64_C(0xD6E8FEB86659FD93);
    return hash ^ hash >> 32;
}

static inline uint64_t hash_bytes(uint64_t seed, Text bytes)
{
    uint64_t hash = hash_mix(hash_mix(seed, 1), bytes.length), rest = 0;
    size_t at = 0;
    for (; at + 8 <= bytes.length; at += 8)
        hash = hash_mix(hash, bytes_load64(bytes.start + at));
    for (; at < bytes.length; at++)
        rest = rest << 8 | (uint8_t)bytes.start[at];
    return hash_mix(hash, rest);
}
