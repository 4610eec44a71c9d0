/* The messages in the files that the command is given. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "command.h"

static bool pass_on(void *user, const struct captured *message)
{
    struct message_files *files = user;
    files->has_failed = !files->take(files, message);
    return !files->has_failed;
}

static void remark(void *user, const char *sentence)
{
    const struct message_files *files = user;
    complain_of_file(files->path, sentence);
}

/* Gives all of the file as one message, as it is. */
static bool read_exactly(struct message_files *files)
{
    mcptt_error error;
    size_t size = 0;
    char *bytes = file_read(files->path, &size, &error);
    if (!bytes)
        return complain_of_file(files->path, error.message);
    bool ok = files->take(
        files, &(struct captured){++files->capture.count, {bytes, size}, .is_whole_file = true});
    free(bytes);
    return ok;
}

bool message_files_read(struct message_files *files, const char *path)
{
    files->path = path;
    if (files->is_exact)
        return read_exactly(files);
    mcptt_error error;
    struct capture *capture = &files->capture;
    size_t count_before = capture->count;
    capture->take = pass_on;
    capture->remark = remark;
    capture->user = files;
    FILE *file = strcmp(path, "-") ? fopen(path, "rb") : fdopen(dup(STDIN_FILENO), "rb");
    if (!file)
        return complain_of_file(path, strerror(errno));
    if (!capture_read(capture, file, &error))
        return complain_of_file(path, error.message);
    bool has_any = capture->count > count_before;
    return !files->has_failed &&
           (has_any || complain_of_file(path, "it holds no SIP message") || files->may_be_empty);
}

bool choice_read(struct choice *choice)
{
    return entrance_read(choice->via, &choice->through_osip) &&
           flag_number("message", choice->number_text, UINT32_MAX, &choice->number) &&
           (!choice->number_text || choice->number || complain("--message counts from 1"));
}

bool choice_was_found(const struct choice *choice, const struct message_files *files)
{
    char cause[96];
    snprintf(cause, sizeof cause, "it has no message %s, but only %zu",
             numeral(choice->number).text, files->capture.count);
    return choice->number <= files->capture.count || complain_of_file(files->path, cause);
}

enum {
    MOST_LISTED = 20,
    LISTED_SIZE = 90
};

struct loading {
    const struct choice *choice;
    char *chosen;
    size_t size;
    char listed[MOST_LISTED][LISTED_SIZE];
};

static bool keep_chosen(struct message_files *files, const struct captured *message)
{
    struct loading *loading = files->user;
    if (message->number <= MOST_LISTED) {
        char *line = loading->listed[message->number - 1];
        int size = message->bytes.size < LISTED_SIZE ? (int)message->bytes.size : LISTED_SIZE;
        snprintf(line, LISTED_SIZE, "%.*s", size, message->bytes.data);
        line[strcspn(line, "\r\n")] = '\0';
    }
    if (message->number != (loading->choice->number ? loading->choice->number : 1))
        return true;
    loading->size = message->bytes.size;
    loading->chosen = malloc(loading->size + 1);
    if (!loading->chosen)
        return complain("out of memory");
    memcpy(loading->chosen, message->bytes.data, loading->size);
    return true;
}

static void ask_which(const struct loading *loading, const struct message_files *files)
{
    char cause[96];
    snprintf(cause, sizeof cause, "it holds %zu messages; say which with --message N",
             files->capture.count);
    complain_of_file(files->path, cause);
    for (size_t i = 0; i < files->capture.count && i < MOST_LISTED; i++) {
        fprintf(stderr, "%4zu  ", i + 1);
        print_text(stderr, text_from(loading->listed[i]));
        fputc('\n', stderr);
    }
    if (files->capture.count > MOST_LISTED)
        fputs("mcptt check shows them all.\n", stderr);
}

int message_load(const char *path, const struct choice *choice, mcptt_message **message)
{
    struct loading loading = {choice};
    struct message_files files = {keep_chosen, &loading, choice->is_exact};
    bool ok = message_files_read(&files, path);
    bool is_absent = ok && !choice_was_found(choice, &files);
    bool is_ambiguous = ok && files.capture.count > 1 && !choice->number;
    if (is_ambiguous)
        ask_which(&loading, &files);
    else if (ok && !is_absent)
        *message =
            message_read(path, (mcptt_text){loading.chosen, loading.size}, choice->through_osip);
    free(loading.chosen);
    return is_absent || is_ambiguous ? STATUS_USAGE : *message ? STATUS_DONE : STATUS_INPUT;
}
