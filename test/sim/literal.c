/* Strips from a message what no row of the literal mode's table requires, and counts it. */
#include "literal.h"
#include "sim.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_ROWS = 16
};

struct stripping {
    struct sim *sim;
    uint64_t facts;
    const struct requirement *rows[MAX_ROWS];
    size_t row_count;
    /* The message that the sender copies from. It is NULL if the sender has held that message back,
     * as it does while a dialog is busy; whatever the sender is to copy then passes. */
    char *source;
};

static bool is_listed(const char *list, const char *word)
{
    size_t length = strlen(word);
    for (const char *at = list; at && (at = strstr(at, word)); at += length)
        if ((at == list || at[-1] == ' ') && (!at[length] || at[length] == ' '))
            return true;
    return false;
}

static bool is_included(const struct stripping *message, const char *word)
{
    for (size_t i = 0; i < message->row_count; i++)
        if (is_listed(message->rows[i]->includes, word))
            return true;
    return false;
}

static bool is_copied(const struct stripping *message, const char *word)
{
    for (size_t i = 0; i < message->row_count; i++)
        if (is_listed(message->rows[i]->copies, word))
            return true;
    return false;
}

static void count(const struct stripping *message, enum stripped_kind kind, const char *name)
{
    struct stripped *counts = message->sim->options.stripped;
    size_t i = 0;
    while (i < counts->name_count && strcmp(counts->names[i].name, name) != 0)
        i++;
    if (i == sizeof counts->names / sizeof *counts->names)
        abort();
    if (i == counts->name_count)
        (void)snprintf(counts->names[counts->name_count++].name, VALUE_SIZE, "%s", name);
    counts->names[i].count++;
    counts->of_kind[kind]++;
}

static void cut(char *from, const char *to)
{
    memmove(from, to, strlen(to) + 1);
}

static bool keeps_element(const struct stripping *message, const char *name, const char *element)
{
    char value[VALUE_SIZE] = "";
    char received[VALUE_SIZE];
    char word[2 * VALUE_SIZE + 4];
    find_element(element, name, value);
    (void)snprintf(word, sizeof word, "<%s>=%s", name, value);
    if (is_included(message, word))
        return true;
    (void)snprintf(word, sizeof word, "<%s>", name);
    if (is_included(message, word))
        return true;
    if (!is_copied(message, word) && !is_copied(message, "mcptt-info"))
        return false;
    if (message->source)
        return find_element(message->source, name, received) && !strcmp(received, value);
    /* A focus that copies a client ID has the caller's. The ID of an invited client is no copy. */
    return !(message->facts & FOCUS) ||
           (is_copied(message, "mcptt-info") && strcmp(name, "mcptt-client-id") != 0);
}

/* Strips the children of the element whose start tag ends before `at`. False if none is left. */
static bool strip_elements(const struct stripping *message, char *at)
{
    bool has_children = false;
    while ((at = must(strchr(at, '<')))[1] != '/') {
        char name[VALUE_SIZE];
        char tag[VALUE_SIZE + 4];
        (void)snprintf(name, sizeof name, "%.*s", (int)strcspn(at + 1, " />"), at + 1);
        char *content = (char *)must(strchr(at, '>')) + 1;
        bool is_empty = content[-2] == '/';
        bool is_extension = !strcmp(name, "anyExt");
        bool is_kept = is_extension ? !is_empty && strip_elements(message, content)
                                    : keeps_element(message, name, at);
        (void)snprintf(tag, sizeof tag, "</%s>", name);
        char *end = is_empty ? content : (char *)must(strstr(content, tag)) + strlen(tag);
        end += strspn(end, "\r\n");
        has_children |= is_kept;
        if (is_kept) {
            at = end;
            continue;
        }
        cut(at, end);
        (void)snprintf(tag, sizeof tag, "<%s>", name);
        if (!is_extension)
            count(message, STRIPPED_ELEMENT, tag);
    }
    return has_children;
}

static bool keeps(const struct stripping *message, const char *name)
{
    return is_included(message, name) ||
           (is_copied(message, name) && (!message->source || strstr(message->source, name)));
}

static void strip_uri_bodies(const struct stripping *message, char *text);

/* Strips a body that is no multipart. False if the whole body goes. */
static bool strip_content(const struct stripping *message, const char *type, char *content)
{
    static const char *const others[] = {"location-info",      "resource-lists", "conference-info",
                                         "poc-settings",       "pidf",           "simple-filter",
                                         "affiliation-command"};
    const char *name = "another body";
    if (strstr(type, "application/sdp"))
        return true;
    if (strstr(type, "mcptt-info")) {
        char *parameters = strstr(content, "<mcptt-Params>");
        if (parameters && strip_elements(message, parameters + strlen("<mcptt-Params>")))
            return true;
        name = "mcptt-info";
    }
    for (size_t i = 0; i < sizeof others / sizeof *others; i++)
        name = strstr(type, others[i]) ? others[i] : name;
    if (strcmp(name, "mcptt-info") != 0 && keeps(message, name)) {
        strip_uri_bodies(message, content);
        return true;
    }
    note_stripped_position(message->sim, content);
    count(message, STRIPPED_BODY, name);
    return false;
}

static void find_content_type(const char *headers, char type[static VALUE_SIZE])
{
    const char *header = strstr(headers, "Content-Type: ");
    const char *value = header ? header + strlen("Content-Type: ") : "";
    (void)snprintf(type, VALUE_SIZE, "%.*s", (int)strcspn(value, "\r"), value);
}

/* Returns the number of parts that are left. The body starts with its first delimiter. */
static size_t strip_parts(const struct stripping *message, char *body)
{
    char delimiter[VALUE_SIZE];
    size_t left = 0;
    (void)snprintf(delimiter, sizeof delimiter, "\r\n%.*s", (int)strcspn(body, "\r"), body);
    for (char *part = body, *end; (end = strstr(part, delimiter));) {
        char type[VALUE_SIZE];
        char *start = (char *)must(strstr(part, "\r\n\r\n")) + 4;
        char *content = must(calloc((size_t)(end - start) + 1, 1));
        memcpy(content, start, (size_t)(end - start));
        find_content_type(part, type);
        if (strip_content(message, type, content)) {
            size_t size = strlen(content);
            memcpy(start, content, size); /* NOLINT: it lies within the body */
            cut(start + size, end);
            part = start + size + 2;
            left++;
        } else {
            cut(part, end + 2);
        }
        free(content);
    }
    return left;
}

/* A REFER has the bodies of its call in the "body" header of a URI. */
static void strip_uri_bodies(const struct stripping *message, char *text)
{
    for (char *at = text; message->facts & REFER && (at = strstr(at, "body="));) {
        at += strlen("body=");
        char *end = at + strcspn(at, "&\">");
        char *body = percent_decoded(at, (size_t)(end - at));
        size_t size = strlen(body);
        if (!strncmp(body, "--", 2))
            strip_parts(message, body);
        else if (strstr(body, "<mcpttinfo"))
            strip_content(message, "mcptt-info", body);
        /* What is left is a subsequence of the decoded body, so it needs no more room. */
        for (const char *next = body; strlen(body) < size && *next; next++) {
            char escaped[4] = {*next};
            if (!isalnum((unsigned char)*next) && !strchr("-_.!~*'()", *next))
                (void)snprintf(escaped, sizeof escaped, "%%%02X", (unsigned char)*next);
            for (const char *letter = escaped; *letter; letter++)
                *(char *)must(at < end ? at++ : NULL) = *letter;
        }
        if (strlen(body) < size)
            cut(at, end);
        free(body);
    }
}

/* Strips the body in place, and sets its new type: a single part that is left stands alone. */
static void strip_body(const struct stripping *message, char *body, char type[static VALUE_SIZE])
{
    bool is_multipart = !strncmp(type, "multipart/", 10);
    size_t left = is_multipart ? strip_parts(message, body) : strip_content(message, type, body);
    if (!left) {
        *body = *type = 0;
    } else if (is_multipart && left == 1 && !strstr(body, "Content-ID")) {
        find_content_type(body, type);
        cut(body, strstr(body, "\r\n\r\n") + 4);
        char *last_delimiter = body;
        for (char *at = body; (at = strstr(at, "\r\n--")); at++)
            last_delimiter = at;
        *last_delimiter = 0;
    }
}

static bool has_warning_number(const char *line)
{
    const char *text = strchr(line, '"');
    return text && strspn(text + 1, "0123456789") == 3;
}

static void strip_headers(const struct stripping *message, char *headers)
{
    for (char *line = strchr(headers, '\n') + 1; *line;) {
        char name[VALUE_SIZE];
        char *next = (char *)must(strchr(line, '\n')) + 1;
        (void)snprintf(name, sizeof name, "%.*s", (int)strcspn(line, ":"), line);
        bool is_warning = !strcmp(name, "Warning");
        if (!strcmp(name, "Content-Type") || !strcmp(name, "Content-Length")) {
            cut(line, next);
        } else if (is_listed(mcptt_headers, name) &&
                   (!keeps(message, name) || (is_warning && !has_warning_number(line)))) {
            count(message, is_warning ? STRIPPED_WARNING : STRIPPED_HEADER, name);
            cut(line, next);
        } else {
            line = next;
        }
    }
    strip_uri_bodies(message, headers);
}

/* The message that has caused this one, if this one can be its copy. */
static char *source_of(const struct sim *sim, const char *wire)
{
    const char *received = sim->step.received;
    size_t first_word = strcspn(wire, " ") + 1;
    bool is_source =
        received && (!strncmp(received, wire, first_word) ||
                     (!strncmp(wire, "INVITE ", first_word) &&
                      (!strncmp(received, "REFER ", 6) || !strncmp(received, "INFO ", 5))));
    return is_source ? percent_decoded(received, strlen(received)) : NULL;
}

char *strip_message(struct sim *sim, uint64_t facts, char *wire)
{
    struct stripping message = {sim, facts};
    sim->options.stripped->messages++;
    if (facts & NOT_COVERED) {
        sim->options.stripped->not_covered++;
        return wire;
    }
    for (const struct requirement *row = requirements; row < requirements + requirement_count;
         row++)
        if ((facts & row->facts) == row->facts && message.row_count < MAX_ROWS)
            message.rows[message.row_count++] = row;
    message.source = source_of(sim, wire);

    char type[VALUE_SIZE];
    size_t room = strlen(wire) + VALUE_SIZE;
    char *body = (char *)must(strstr(wire, "\r\n\r\n")) + 4;
    body[-2] = 0;
    find_content_type(wire, type);
    if (*body)
        strip_body(&message, body, type);
    strip_headers(&message, wire);

    char *stripped = must(malloc(room));
    (void)snprintf(stripped, room, "%s%s%s%sContent-Length: %zu\r\n\r\n%s", wire,
                   *type ? "Content-Type: " : "", type, *type ? "\r\n" : "", strlen(body), body);
    free(message.source);
    free(wire);
    return stripped;
}

bool print_stripped(const struct stripped *counts)
{
    const size_t *of_kind = counts->of_kind;
    printf("stripped from %zu messages: %zu elements, %zu bodies, %zu headers, %zu warnings; %zu "
           "messages of other clauses passed unchanged\n",
           counts->messages - counts->not_covered, of_kind[STRIPPED_ELEMENT],
           of_kind[STRIPPED_BODY], of_kind[STRIPPED_HEADER], of_kind[STRIPPED_WARNING],
           counts->not_covered);
    for (size_t i = 0; i < counts->name_count; i++)
        printf("%10zu %s\n", counts->names[i].count, counts->names[i].name);
    return counts->name_count > 0;
}
