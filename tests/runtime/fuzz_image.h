/* Builds and runs the small images of the run-time system's fuzz targets. */
#pragma once

#include "runtime/runtime.h"

/* One writable segment: the data, and then the code. */
enum {
    FUZZ_DATA = IMAGE_START,
    FUZZ_CODE = 0x10000,
    FUZZ_MOST_INSTRUCTIONS = 20000,
    FUZZ_MOST_CALLS = 300,
};

typedef struct {
    Image image;
    Buffer bytes;
} FuzzImage;

static inline Address fuzz_here(const FuzzImage *fuzz)
{
    return FUZZ_DATA + fuzz->bytes.length;
}

static inline void *fuzz_at(const FuzzImage *fuzz, Address address)
{
    return fuzz->bytes.data + (address - FUZZ_DATA);
}

static inline void fuzz_emit(FuzzImage *fuzz, Text code)
{
    buffer_append_text(&fuzz->bytes, code);
}

static inline void fuzz_begin(FuzzImage *fuzz)
{
    *fuzz = (FuzzImage){.image.transfer = FUZZ_CODE};
    buffer_fill(&fuzz->bytes, 0, FUZZ_CODE - FUZZ_DATA);
    fuzz_emit(fuzz, TEXT("\0\0")); /* the entry mask */
}

static inline void fuzz_push(FuzzImage *fuzz, uint32_t value)
{
    fuzz_emit(fuzz, TEXT("\xDD\x8F")); /* PUSHL #value */
    buffer_append_number(&fuzz->bytes, value, 4);
}

/* The operand @#routine. */
static inline void fuzz_emit_routine(FuzzImage *fuzz, const char *name)
{
    fuzz_emit(fuzz, TEXT("\x9F"));
    ARRAY_PUSH(&fuzz->image.patches, (ImagePatch){fuzz_here(fuzz), fuzz->image.imports.count});
    ARRAY_PUSH(&fuzz->image.imports, (ImageImport){text_of(name)});
    buffer_append_number(&fuzz->bytes, 0, 4);
}

static inline void fuzz_call(FuzzImage *fuzz, const char *name, uint8_t count)
{
    fuzz_emit(fuzz, TEXT("\xFB")); /* CALLS #count */
    buffer_append_byte(&fuzz->bytes, count);
    fuzz_emit_routine(fuzz, name);
}

static inline void fuzz_stop_waiting(void *calls, Runtime *runtime)
{
    (void)calls;
    runtime_finish(runtime, 1);
}

static inline void fuzz_count_call(void *calls, const Call *call)
{
    if (++*(unsigned *)calls > FUZZ_MOST_CALLS)
        runtime_finish(call->runtime, 1);
}

/* Ends the program at its first wait, and frees the image. */
static inline Outcome fuzz_run(FuzzImage *fuzz)
{
    ARRAY_PUSH(&fuzz->image.segments,
               (ImageSegment){FUZZ_DATA, fuzz->bytes.length, buffer_text(&fuzz->bytes), true});
    unsigned calls = 0;
    Observer observer = {&calls, .before_call = fuzz_count_call, .before_wait = fuzz_stop_waiting};
    RuntimeOptions options = {names_new(NULL), TEXT("some words"),
                              .most_instructions = FUZZ_MOST_INSTRUCTIONS, .observer = &observer};
    Outcome outcome = runtime_run(&fuzz->image, &options);
    names_free(options.names);
    image_free(&fuzz->image);
    buffer_free(&fuzz->bytes);
    return outcome;
}
