#include "lexer/records.h"

#include <sys/param.h>

#include "base/bytes.h"
#include "lexer/cursor.h"
#include "vax/counted_records.h"

enum {
    CONTROL_Z = 0x1A,
    LONGEST_FIRST_RECORD = 0x8FF, /* two characters of text make a larger number */
    CARD_SIZE = 80,
    SEQUENCE_COLUMN = 72, /* from here, a card may have its place in the deck */
};

static bool is_padding(char c)
{
    return c == '\0' || c == CONTROL_Z || c == '\r' || c == '\n';
}

Text records_without_padding(Text text)
{
    while (text.length && is_padding(text.start[text.length - 1]))
        text.length--;
    return text;
}

/* The first `control_size` bytes of each record are dropped. */
static bool decode_counted(Text bytes, size_t control_size, Buffer *lines)
{
    size_t end = MIN(records_without_padding(bytes).length + 1, bytes.length);
    lines->length = 0;
    CountedRecord record;
    for (size_t at = 0;
         counted_next_record(bytes, &at, &record) && record.start + COUNTED_COUNT_SIZE <= end;) {
        if (record.data.length < record.count || record.count < control_size)
            return false;
        Text line = text_slice(record.data, control_size, SIZE_MAX);
        if (memchr(line.start, '\0', line.length))
            return false;
        buffer_append_text(lines, records_without_padding(line));
        buffer_append_byte(lines, '\n');
    }
    return true;
}

/* A file is taken for VFC records if its first record starts with a byte that text does not have,
 * as carriage control and a first line number do. */
static bool starts_with_control_field(Text bytes)
{
    return bytes.length >= COUNTED_COUNT_SIZE + COUNTED_CONTROL_SIZE &&
           bytes_load16(bytes.start) >= COUNTED_CONTROL_SIZE &&
           (records_is_binary(bytes.start[2]) || records_is_binary(bytes.start[3]));
}

/* A blank, and then eight columns that end in digits, as in 00000100 or MAIN0010. */
static bool has_sequence_number(const char *card)
{
    Cursor field = {card + SEQUENCE_COLUMN, card + CARD_SIZE};
    cursor_span(&field, CHARACTER_BLANK);
    cursor_span(&field, CHARACTER_SYMBOL);
    return card[SEQUENCE_COLUMN - 1] == ' ' && field.at == field.end &&
           character_is(card[CARD_SIZE - 1], CHARACTER_DIGIT);
}

/* A file is taken for cards if it has no line ends, and either most of its 80-byte pieces end in a
 * blank or all end in a sequence number. */
static bool decode_cards(Text bytes, Buffer *lines)
{
    if (memchr(bytes.start, '\n', MIN(bytes.length, CARD_SIZE)))
        return false;
    Text deck = records_without_padding(bytes);
    if (deck.length % CARD_SIZE || memchr(deck.start, '\n', deck.length) ||
        memchr(deck.start, '\r', deck.length))
        return false;
    size_t count = deck.length / CARD_SIZE, filled = 0, numbered = 0;
    for (const char *card = deck.start; card < deck.start + deck.length; card += CARD_SIZE) {
        filled += card[CARD_SIZE - 1] == ' ';
        numbered += has_sequence_number(card);
    }
    if (count < 2 || (numbered < count && filled <= count / 2))
        return false;

    lines->length = 0;
    for (const char *card = deck.start; card < deck.start + deck.length; card += CARD_SIZE) {
        size_t length = numbered == count ? SEQUENCE_COLUMN : CARD_SIZE;
        while (length && card[length - 1] == ' ')
            length--;
        buffer_append(lines, card, length);
        buffer_append_byte(lines, '\n');
    }
    return true;
}

bool records_decode(Text bytes, Buffer *lines)
{
    if (bytes.length < 2 || bytes_load16(bytes.start) > LONGEST_FIRST_RECORD)
        return decode_cards(bytes, lines);
    return (starts_with_control_field(bytes) &&
            decode_counted(bytes, COUNTED_CONTROL_SIZE, lines)) ||
           decode_counted(bytes, 0, lines);
}
