/* Each even span that divides the file is tried: the share of bytes that equal the byte one span
 * before them is its score. Multiples of the true span score as well as it does, so a span takes
 * the place of a smaller one that divides it only if it is clearly better. */
#include "rmslib/recognise/record_sizes.h"

#include <ctype.h>

#include "base/memory.h"
#include "rmslib/attributes.h"

enum {
    SMALLEST_SPAN = 4,
    MOST_COMPARED = 4096,
    WHOLE = 1000, /* scores are thousandths */
    EVIDENT = 350,
    CLEARLY_BETTER = 50,
    LARGEST_PADDED_SPAN = 1024,
};

typedef struct {
    unsigned span, score;
} Guess;

static int kind_of(char c)
{
    return isdigit((uint8_t)c) ? '0' : isalpha((uint8_t)c) ? 'a' : c == ' ' ? ' ' : '.';
}

static size_t compared_end(Text bytes, size_t span)
{
    return bytes.length < span + MOST_COMPARED ? bytes.length : span + MOST_COMPARED;
}

/* Columns of digits and letters, or runs of one character, may line up although no byte repeats. */
static bool has_same_shapes(Text bytes, size_t span)
{
    const char *at = bytes.start;
    bool kinds_match = true, kinds_vary = false, runs_match = true, has_run = false;
    for (size_t i = span; i < compared_end(bytes, span); i++) {
        bool continues = i % span && at[i] == at[i - 1];
        kinds_match &= kind_of(at[i]) == kind_of(at[i - span]);
        kinds_vary |= kind_of(at[i]) != kind_of(at[0]);
        runs_match &= continues == (i % span && at[i - span] == at[i - span - 1]);
        has_run |= continues;
    }
    return (kinds_match && kinds_vary) || (runs_match && has_run);
}

/* Text with many blanks, as cards have, is alike at every span. Its score is how much more
 * often two bytes are both blank, or both not, in one column than anywhere. A few rows may agree
 * by chance, and so weigh less. */
static unsigned score_of_blanks(Text bytes, size_t span, double blank_share)
{
    size_t pairs = 0, unlike_pairs = 0;
    for (size_t column = 0; column < span; column++) {
        size_t rows = 0, blanks = 0;
        for (size_t i = column; i < bytes.length; i += span, rows++)
            blanks += bytes.start[i] == ' ';
        pairs += rows * (rows - 1) / 2;
        unlike_pairs += blanks * (rows - blanks);
    }
    double unlike = (double)unlike_pairs / (double)pairs / (2 * blank_share * (1 - blank_share));
    double weight = 1 - (double)span / (double)bytes.length;
    return unlike < 1 ? (unsigned)((1 - unlike) * weight * WHOLE) : 0;
}

static unsigned score_of(Text bytes, size_t span)
{
    size_t end = compared_end(bytes, span), same = 0;
    for (size_t i = span; i < end; i++)
        same += bytes.start[i] == bytes.start[i - span];
    Text text = {bytes.start, strnlen(bytes.start, end)};
    size_t blanks = 0;
    for (size_t i = 0; i < text.length; i++)
        blanks += text.start[i] == ' ';
    unsigned score = 3 * blanks > end && blanks < text.length && text.length > span
                         ? score_of_blanks(text, span, (double)blanks / (double)text.length)
                         : (unsigned)(same * WHOLE / (end - span));
    return score < EVIDENT && has_same_shapes(bytes, span) ? EVIDENT : score;
}

/* VMS pads an odd-sized record with a zero. The size is taken as odd if each span's only zero is
 * its last byte. */
static unsigned size_of_span(Text bytes, unsigned span)
{
    for (size_t end = span; end <= compared_end(bytes, span); end += span)
        if (strnlen(bytes.start + end - span, span) != span - 1)
            return span;
    return span - 1;
}

static void consider(Guess *best, size_t most, Guess guess)
{
    for (size_t i = 0; i < most; i++)
        if (best[i].span && guess.span % best[i].span == 0 &&
            guess.score < best[i].score + CLEARLY_BETTER)
            return;
    for (size_t i = 0; i < most && guess.span; i++) {
        if (!best[i].span || guess.score > best[i].score) {
            Guess displaced = best[i];
            best[i] = guess;
            guess = displaced;
        }
    }
}

RecordSizes record_sizes_likely(Text first, uint64_t size)
{
    RecordSizes sizes = {0};
    Guess best[COUNT_OF(sizes.items)] = {0};
    for (unsigned span = SMALLEST_SPAN; 2 * (size_t)span <= first.length; span += 2)
        if (size % span == 0)
            consider(best, COUNT_OF(best), (Guess){span, score_of(first, span)});

    /* A copy of whole blocks may end in zeros that are part of no record. */
    for (unsigned span = SMALLEST_SPAN; size % RMS_BLOCK_SIZE == 0 && span <= LARGEST_PADDED_SPAN &&
                                        2 * (size_t)span <= first.length;
         span += 2) {
        unsigned score = size % span ? score_of(first, span) : 0;
        if (score > best[0].score + CLEARLY_BETTER)
            consider(best, COUNT_OF(best), (Guess){span, score});
    }
    for (size_t i = 0; i < COUNT_OF(best) && best[i].span; i++)
        if (4 * best[i].score >= 3 * best[0].score)
            sizes.items[sizes.count++] = size_of_span(first, best[i].span);
    sizes.is_evident = best[0].score >= EVIDENT;
    return sizes;
}
