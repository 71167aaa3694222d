/* A module of a help library is one topic. A line that starts with a digit and a key begins a
 * subtopic of that level, which ends at the next key of its level or a lower one. A line that
 * starts with a slash describes a qualifier, up to the next such line or key. */
#include "runtime/utilities/help_text.h"

#include <ctype.h>

#include "vax/vms_all.h"

enum {
    COLUMN_STEP = 11,
    INDENT_STEP = 2,
    MOST_LINES = 1 << 20, /* of an answer */
};

#define ELLIPSIS TEXT("...")

typedef struct {
    Text text;
    Text key;       /* of a subtopic or a qualifier; otherwise empty */
    unsigned level; /* of a subtopic; otherwise 0 */
} Line;

typedef struct {
    const HelpQuestion *question;
    HelpAnswer *answer;
    HelpPath asked;
    bool shows_subtopics; /* the key ended with an ellipsis */
    ARRAY(Line) lines;    /* of the module in hand; the first is its key */
    HelpPath path;        /* from the module down to the topic in hand */
    bool has_shown;
    HelpAnswer miss; /* what to say if nothing is found */
    size_t miss_depth;
} Search;

bool help_pattern_matches(Text pattern, Text name, bool ignores_case)
{
    size_t next = 0, resume = 0, swallowed = 0; /* the last two are for the latest asterisk */
    for (size_t at = 0; at < name.length || next < pattern.length;) {
        char wanted = next < pattern.length ? pattern.start[next] : 0;
        if (wanted == '*') {
            resume = ++next;
            swallowed = at;
        } else if (next < pattern.length && at < name.length &&
                   (wanted == '%' || wanted == name.start[at] ||
                    (ignores_case && text_upper(wanted) == text_upper(name.start[at])))) {
            next++;
            at++;
        } else if (resume && swallowed < name.length) {
            next = resume;
            at = ++swallowed;
        } else {
            return false;
        }
    }
    return true;
}

void help_split_keys(Text line, HelpPath *path)
{
    while ((line = text_trim(line)).length && path->count < HELP_MOST_KEYS) {
        size_t length = 1;
        while (length < line.length && line.start[length] != '/' &&
               !isspace((uint8_t)line.start[length]))
            length++;
        text_take(&line, length, &path->keys[path->count++]);
    }
}

unsigned help_indent(const HelpLine *line)
{
    if (!line->text.length)
        return 0;
    unsigned level = line->level ? line->level : 1;
    return INDENT_STEP * (line->flags & HLP$M_KEYNAMLIN ? level - 1 : level);
}

void help_answer_free(HelpAnswer *answer)
{
    ARRAY_FREE(&answer->lines);
    arena_free(&answer->arena);
    *answer = (HelpAnswer){0};
}

static bool key_matches(Text key, Text name)
{
    if (memchr(key.start, '*', key.length) || memchr(key.start, '%', key.length))
        return help_pattern_matches(key, name, true);
    return text_starts_with_ignoring_case(name, key);
}

static void say(HelpAnswer *answer, Text text, unsigned flags, size_t level)
{
    if (answer->lines.count < MOST_LINES)
        ARRAY_PUSH(&answer->lines, (HelpLine){arena_copy_text(&answer->arena, text), flags, level});
}

static void say_path(HelpAnswer *answer, const HelpPath *path, unsigned flags)
{
    for (size_t i = 0; i < path->count; i++) {
        say(answer, TEXT(""), flags | HLP$M_KEYNAMLIN, i + 1);
        say(answer, path->keys[i], flags | HLP$M_KEYNAMLIN, i + 1);
    }
}

static void set_listed(HelpAnswer *answer, const HelpPath *path, size_t count)
{
    answer->listed.count = count;
    for (size_t i = 0; i < count; i++)
        answer->listed.keys[i] = arena_copy_text(&answer->arena, path->keys[i]);
}

/* Lists of keys */

typedef struct {
    HelpAnswer *answer;
    unsigned width, flags;
    size_t level;
    Text heading; /* until it has been said */
    Buffer row;
} List;

static void end_row(List *list)
{
    if (list->row.length)
        say(list->answer, buffer_text(&list->row), list->flags, list->level);
    list->row.length = 0;
}

static void add_to_list(List *list, Text key)
{
    if (list->heading.length) {
        say(list->answer, TEXT(""), list->flags, list->level);
        say(list->answer, list->heading, list->flags, list->level);
        say(list->answer, TEXT(""), list->flags, list->level);
        list->heading = TEXT("");
    }
    size_t column = (list->row.length / COLUMN_STEP + 1) * COLUMN_STEP;
    if (column + key.length + INDENT_STEP * (list->level + 1) > list->width)
        end_row(list);
    if (list->row.length)
        buffer_fill(&list->row, ' ', column - list->row.length);
    buffer_append_text(&list->row, key);
}

static List begin_list(const Search *search, HelpAnswer *answer, unsigned flags, size_t level)
{
    return (List){answer, search->question->width, flags | HLP$M_OTHERINFO, level,
                  search->asked.count ? TEXT("Additional information available:")
                                      : TEXT("Information available:")};
}

/* False if the list was empty. */
static bool end_list(List *list)
{
    end_row(list);
    buffer_free(&list->row);
    if (!list->heading.length)
        say(list->answer, TEXT(""), list->flags, list->level);
    return !list->heading.length;
}

static void list_topics(const Search *search, HelpAnswer *answer, unsigned flags)
{
    List list = begin_list(search, answer, flags, 0);
    ARRAY_FOR_EACH (module, &search->question->library->modules)
        add_to_list(&list, module->name);
    end_list(&list);
}

static const Line *end_of_topic(const Search *search, const Line *topic)
{
    const Line *end = topic + 1;
    while (end < search->lines.items + search->lines.count &&
           (!end->level || end->level > topic->level))
        end++;
    return end;
}

/* The next subtopic of a topic, or the next qualifier in its text or in a subtopic's. */
static const Line *next_entry(const Line *topic, const Line *line, const Line *end)
{
    bool is_deeper = false;
    for (line++; line < end; line++) {
        is_deeper = line->level ? line->level > topic->level + 1 : is_deeper;
        if (line->key.length && !is_deeper)
            break;
    }
    return line;
}

/* The qualifiers in a subtopic's text have rows of their own. Those in the topic's own text are not
 * listed. */
static bool list_subtopics(const Search *search, HelpAnswer *answer, const Line *topic,
                           unsigned flags)
{
    List list = begin_list(search, answer, flags, search->path.count);
    const Line *end = end_of_topic(search, topic);
    bool was_qualifier = false;
    const Line *entry = topic;
    while (entry + 1 < end && !entry[1].level)
        entry++;
    while ((entry = next_entry(topic, entry, end)) < end) {
        if (was_qualifier != !entry->level)
            end_row(&list);
        was_qualifier = !entry->level;
        add_to_list(&list, entry->key);
    }
    return end_list(&list);
}

/* Topics */

/* From `line` to the next subtopic or, after a qualifier, to the next of those too. */
static void say_text(Search *search, const Line *line, const Line *end, bool is_qualifier)
{
    HelpAnswer *answer = search->answer;
    say_path(answer, &search->path, 0);
    say(answer, TEXT(""), 0, search->path.count);
    for (const Line *first = line; line < end && !line->level; line++) {
        if (is_qualifier && line != first && line->key.length)
            break;
        say(answer, line->text, 0, search->path.count);
    }
    say(answer, TEXT(""), 0, search->path.count);
    search->has_shown = true;
}

static void show_topic(Search *search, const Line *topic)
{
    HelpAnswer *answer = search->answer;
    HelpPath *path = &search->path;
    const Line *end = end_of_topic(search, topic);
    say_text(search, topic + 1, end, false);
    if (search->question->adds_all_topics) {
        list_topics(search, answer, 0);
    } else if (!search->shows_subtopics) {
        set_listed(answer, path, path->count - !list_subtopics(search, answer, topic, 0));
    } else if (path->count < HELP_MOST_KEYS) {
        for (const Line *entry = topic; (entry = next_entry(topic, entry, end)) < end;) {
            path->keys[path->count++] = entry->key;
            if (entry->level)
                show_topic(search, entry);
            path->count--;
        }
    }
}

/* `topic` is NULL for the library as a whole. */
static void note_miss(Search *search, const Line *topic)
{
    HelpAnswer *miss = &search->miss;
    if (miss->lines.count && search->path.count <= search->miss_depth)
        return;
    help_answer_free(miss);
    search->miss_depth = search->path.count;
    say_path(miss, &search->path, HLP$M_NOHLPTXT);
    Buffer sorry = {0};
    buffer_append_text(&sorry, TEXT("Sorry, no documentation on"));
    for (size_t i = 0; i < search->question->path.count; i++) {
        Text key = search->question->path.keys[i];
        buffer_append_byte(&sorry, ' ');
        for (size_t at = 0; at < key.length; at++)
            buffer_append_byte(&sorry, text_upper(key.start[at]));
    }
    say(miss, buffer_text(&sorry), HLP$M_NOHLPTXT, search->path.count);
    say(miss, TEXT(""), HLP$M_NOHLPTXT, search->path.count);
    buffer_free(&sorry);
    if (topic)
        set_listed(miss, &search->path,
                   search->path.count - !list_subtopics(search, miss, topic, HLP$M_NOHLPTXT));
    else
        list_topics(search, miss, HLP$M_NOHLPTXT);
}

static void search_topic(Search *search, const Line *topic, Text name)
{
    HelpPath *path = &search->path;
    path->keys[path->count++] = name;
    if (path->count == search->asked.count) {
        show_topic(search, topic);
        path->count--;
        return;
    }
    Text key = search->asked.keys[path->count];
    const Line *end = end_of_topic(search, topic);
    for (const Line *entry = topic; (entry = next_entry(topic, entry, end)) < end;) {
        if (!key_matches(key, entry->key))
            continue;
        if (entry->level) {
            search_topic(search, entry, entry->key);
        } else if (key.start[0] == '/' && path->count + 1 == search->asked.count) {
            say_text(search, entry, end, true);
            set_listed(search->answer, path, path->count);
        }
    }
    if (!search->has_shown)
        note_miss(search, topic);
    path->count--;
}

static Line classify(Text text)
{
    Line line = {text};
    line.level = library_help_key(text, &line.key);
    if (text.length && text.start[0] == '/') {
        size_t length = 1;
        while (length < text.length && !isspace((uint8_t)text.start[length]))
            length++;
        line.key = text_slice(text, 0, length);
    }
    return line;
}

static void search_module(Search *search, const LibraryModule *module, Text name)
{
    search->lines.count = 0;
    ARRAY_PUSH(&search->lines, (Line){.key = name, .level = 1});
    for (Text records = module->contents; records.length;) {
        Line line = classify(library_take_record(&records));
        if (line.level != 1)
            ARRAY_PUSH(&search->lines, line);
    }
    search->answer->has_topic = true;
    search_topic(search, search->lines.items, name);
}

/* A topic's whole name finds it alone. Anything else finds every topic that it matches. */
static void search_library(Search *search)
{
    const Library *library = search->question->library;
    Text *key = &search->asked.keys[0];
    search->shows_subtopics = search->asked.count == 1 && key->length > ELLIPSIS.length &&
                              text_ends_with_ignoring_case(*key, ELLIPSIS);
    key->length -= search->shows_subtopics ? ELLIPSIS.length : 0;
    const LibraryModule *exact = library_find_module(library, *key);
    if (exact)
        search_module(search, exact,
                      text_copy_upper(*key, arena_allocate(&search->answer->arena, key->length)));
    ARRAY_FOR_EACH (module, &library->modules)
        if (!exact && key_matches(*key, module->name))
            search_module(search, module, module->name);
    if (!search->has_shown)
        note_miss(search, NULL);
}

void help_answer(const HelpQuestion *question, HelpAnswer *answer)
{
    Search search = {question, answer, question->path};
    if (!question->path.count) {
        list_topics(&search, answer, 0);
        return;
    }
    search_library(&search);
    if (!search.has_shown) {
        search.miss.has_topic = answer->has_topic;
        HelpAnswer empty = *answer;
        *answer = search.miss;
        search.miss = empty;
    }
    help_answer_free(&search.miss);
    ARRAY_FREE(&search.lines);
}
