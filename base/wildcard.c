#include "base/wildcard.h"

/* After a mismatch, only the latest * need take one more character. */
bool wildcard_matches(Text pattern, Text text, WildcardElement *stands_for)
{
    size_t at = 0, matched = 0, after_star = 0, star_end = 0;
    while (matched < text.length) {
        if (at < pattern.length && pattern.start[at] == '*') {
            after_star = ++at;
            star_end = matched;
        } else if (at < pattern.length && stands_for(pattern, &at, text.start[matched])) {
            matched++;
        } else if (after_star) {
            at = after_star;
            matched = ++star_end;
        } else {
            return false;
        }
    }
    while (at < pattern.length && pattern.start[at] == '*')
        at++;
    return at == pattern.length;
}
