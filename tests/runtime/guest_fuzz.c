/* Runs random calls of routines, and then random code, in a folder that is made for the run.
 *
 * The input is lines, an empty line, and data. A line is a routine's name (any other word picks one
 * by its hash), a blank, and two bytes for each argument: see `argument`. A line that starts with =
 * holds pairs of an offset and a byte for the FAB and the RAB. The data lies at FUZZ_DATA, and runs
 * as code after the last call. */
#include <ftw.h>
#include <sys/resource.h>
#include <unistd.h>

#include "runtime/routines.h"
#include "tests/harness/fuzz.h"
#include "tests/runtime/fuzz_image.h"
#include "vax/vms.h"

enum {
    LONGEST_DATA = 0x4000,
    DESCRIPTORS = 0x8000,
    FAB = 0x9000,
    RAB = FAB + FAB$C_BLN,
    RECORD = 0xA000,
    MOST_LINES = 64,
    MOST_ARGUMENTS = 16,
    LARGEST_FILE = 16 << 20,
};

static Text take_until(Text *text, char end)
{
    const char *found = text->length ? memchr(text->start, end, text->length) : NULL;
    Text taken = text_slice(*text, 0, found ? (size_t)(found - text->start) : text->length);
    *text = text_slice(*text, taken.length + 1, text->length);
    return taken;
}

static const Routine *choose_routine(Text word)
{
    const Routine *named = routine_find(word);
    if (named)
        return named;
    size_t hash = 0;
    for (size_t i = 0; i < word.length; i++)
        hash = (hash * 251 + (uint8_t)word.start[i]) % 4093;
    for (size_t index = 0;; index++) {
        const RoutineFamily *family = routine_family(index);
        if (!family)
            family = routine_family(index = 0);
        if (hash < family->count)
            return &family->routines[hash];
        hash -= family->count;
    }
}

/* The digit 0 is the value 0, so that a case can be typed. */
static uint32_t argument(const FuzzImage *fuzz, uint8_t kind, uint8_t value)
{
    value -= '0';
    switch (kind % 8) {
    case 'n' % 8:
        return value;
    case 'm' % 8:
        return -(uint32_t)value;
    case 'b' % 8:
        return (value & 7u) << (value >> 3);
    case 'p' % 8:
        return FUZZ_DATA + 4 * value;
    case 'l' % 8:
        return bytes_load32(fuzz_at(fuzz, FUZZ_DATA + 4 * value));
    case 's' % 8:
        return DESCRIPTORS + 8 * value;
    case 'q' % 8:
        return value & 1 ? RAB : FAB;
    default:
        return value * 16; /* a channel */
    }
}

/* Descriptor N has N % 16 bytes of the data; those from 128 on are long, dynamic or varying. */
static void make_descriptors(FuzzImage *fuzz)
{
    for (unsigned number = 0; number <= UINT8_MAX; number++) {
        uint8_t *descriptor = fuzz_at(fuzz, DESCRIPTORS + 8 * number);
        bytes_store16(descriptor, number < 128 ? number % 16 : 1u << number % 16);
        descriptor[DSC$B_DTYPE] = number < 192 ? DSC$K_DTYPE_T : number % 32;
        descriptor[DSC$B_CLASS] = number < 160 ? DSC$K_CLASS_S : number % 17;
        bytes_store32(descriptor + DSC$A_POINTER, FUZZ_DATA + number / 16 * 16);
    }
}

static void make_blocks(FuzzImage *fuzz)
{
    uint8_t *fab = fuzz_at(fuzz, FAB), *rab = fuzz_at(fuzz, RAB);
    fab[FAB$B_BID] = FAB$C_BID;
    fab[FAB$B_BLN] = FAB$C_BLN;
    fab[FAB$B_FAC] = FAB$M_GET | FAB$M_PUT | FAB$M_UPD | FAB$M_DEL | FAB$M_TRN | FAB$M_BRO;
    fab[FAB$B_RFM] = FAB$C_VAR;
    fab[FAB$B_FNS] = 8;
    bytes_store32(fab + FAB$L_FNA, FUZZ_DATA);
    rab[RAB$B_BID] = RAB$C_BID;
    rab[RAB$B_BLN] = RAB$C_BLN;
    bytes_store32(rab + RAB$L_FAB, FAB);
    bytes_store32(rab + RAB$L_RBF, FUZZ_DATA);
    bytes_store16(rab + RAB$W_RSZ, 20);
    bytes_store32(rab + RAB$L_UBF, RECORD);
    bytes_store16(rab + RAB$W_USZ, 512);
}

/* Each call is in a procedure of its own, which a condition only makes return. */
static void emit_call(FuzzImage *fuzz, Text line)
{
    const Routine *routine = choose_routine(take_until(&line, ' '));
    size_t count = line.length / 2 < MOST_ARGUMENTS ? line.length / 2 : MOST_ARGUMENTS;
    fuzz_emit(fuzz, TEXT("\xFB\x00\xAF\x03\x31\0\0")); /* CALLS #0, procedure; BRW past it */
    Address procedure = fuzz_here(fuzz);
    fuzz_emit(fuzz, TEXT("\0\0\x9E")); /* MOVAB LIB$SIG_TO_RET, (FP) */
    fuzz_emit_routine(fuzz, "LIB$SIG_TO_RET");
    fuzz_emit(fuzz, TEXT("\x6D"));
    for (size_t i = count; i-- > 0;)
        fuzz_push(fuzz, argument(fuzz, line.start[2 * i], line.start[2 * i + 1]));
    if (routine->linkage == LINKAGE_JSB) {
        fuzz_emit(fuzz, TEXT("\xBA\x3F\x16")); /* POPR #^M<R0,...,R5>; JSB */
        fuzz_emit_routine(fuzz, routine->name);
    } else {
        fuzz_call(fuzz, routine->name, count);
    }
    fuzz_emit(fuzz, TEXT("\x04")); /* RET */
    bytes_store16(fuzz_at(fuzz, procedure - 2), fuzz_here(fuzz) - procedure);
}

static void build(FuzzImage *fuzz, Text input)
{
    Text lines[MOST_LINES];
    size_t count = 0;
    while (count < MOST_LINES && (lines[count] = take_until(&input, '\n')).length)
        count++;
    input = text_slice(input, 0, LONGEST_DATA);
    fuzz_begin(fuzz);
    if (input.length)
        memcpy(fuzz_at(fuzz, FUZZ_DATA), input.start, input.length);
    make_descriptors(fuzz);
    make_blocks(fuzz);
    for (const Text *line = lines; line < lines + count; line++) {
        if (line->start[0] != '=')
            emit_call(fuzz, *line);
        for (size_t i = 1; line->start[0] == '=' && i + 1 < line->length; i += 2)
            *(char *)fuzz_at(fuzz, FAB + (uint8_t)line->start[i]) = line->start[i + 1];
    }
    fuzz_emit(fuzz, TEXT("\x17\x9F")); /* JMP @#FUZZ_DATA */
    buffer_append_number(&fuzz->bytes, FUZZ_DATA, 4);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    remove(path);
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char folder[] = "guest-XXXXXX";
    struct rlimit usual;
    if (!mkdtemp(folder) || chdir(folder) != 0 || getrlimit(RLIMIT_FSIZE, &usual) != 0)
        abort();
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){LARGEST_FILE, usual.rlim_max});
    FuzzImage fuzz;
    build(&fuzz, (Text){(const char *)data, size});
    fuzz_run(&fuzz);
    setrlimit(RLIMIT_FSIZE, &usual);
    if (chdir("..") != 0)
        abort();
    nftw(folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
    return 0;
}
