/* The numbers of DEC's debug symbol table (DST), which debug and traceback records build.
 *
 * A DST record is a count byte, a type and the fields. Line records hold commands that step an
 * address and a listing line number together; source records map those numbers to files. */
#pragma once

typedef enum {
    DST_LONGWORD = 8, /* a variable's record has the DSC$K_DTYPE_ of its data */
    DST_LAST_DATA_TYPE = 37,
    DST_SOURCE = 155,
    DST_ENTRY = 181,
    DST_PSECT = 184,
    DST_LINES = 185,
    DST_LABEL_OR_LITERAL = 186,
    DST_LABEL = 187,
    DST_MODULE_BEGIN = 188,
    DST_MODULE_END = 189,
    DST_ROUTINE_BEGIN = 190,
    DST_ROUTINE_END = 191,
} DstType;

/* The byte before a symbol's value. */
enum {
    DST_VALUE_LITERAL = 0,
    DST_VALUE_ADDRESS = 1,
    DST_VALUE_DESCRIPTOR = 250, /* the value is its offset, from the name's count byte */
    DST_ROUTINE_WITHOUT_MASK = 0x80,
};

/* A command of zero or less advances the address by its magnitude and starts the next line. */
typedef enum {
    LINES_ADVANCE_W = 1,
    LINES_SKIP_B = 2,
    LINES_SKIP_W = 3,
    LINES_SET_STEP_B = 4,
    LINES_SET_STEP_W = 5,
    LINES_RESET_STEP = 6,
    LINES_BEGIN_STATEMENTS = 7,
    LINES_END_STATEMENTS = 8,
    LINES_SET_LINE_W = 9,
    LINES_SET_OFFSET_B = 10,
    LINES_SET_OFFSET_W = 11,
    LINES_SET_OFFSET_L = 12,
    LINES_SET_STATEMENT = 13,
    LINES_END_B = 14,
    LINES_END_W = 15,
    LINES_SET_ADDRESS = 16,
    LINES_ADVANCE_L = 17,
    LINES_SKIP_L = 18,
    LINES_SET_LINE_B = 19,
    LINES_SET_LINE_L = 20,
    LINES_END_L = 21,
} LinesCommand;

typedef enum {
    SOURCE_DECLARE_FILE = 1,
    SOURCE_SET_FILE = 2,
    SOURCE_SET_RECORD_L = 3,
    SOURCE_SET_RECORD_W = 4,
    SOURCE_SET_LINE_L = 5,
    SOURCE_SET_LINE_W = 6,
    SOURCE_SKIP_LINES_B = 7,
    SOURCE_MAP_LINES_W = 10,
    SOURCE_MAP_LINES_B = 11,
    SOURCE_COUNT_FORM_FEEDS = 16,
} SourceCommand;

enum {
    /* A declared file's creation date, end of file and record format, before its name. */
    SOURCE_FILE_ATTRIBUTES_SIZE = 15,
};
