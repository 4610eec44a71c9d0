/* mcptt check: the ladder of a capture, and its faults. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "check/check.h"
#include "check_ladder.h"
#include "command.h"
#include "host/hops.h"

struct checking {
    const char *svg, *call_id;
    bool as_json;
    struct world *world;
    struct message_files files;
    struct check check;
    struct capture_ladder drawing;
    FILE *findings; /* they are printed last, and may be too many to hold */
    size_t message_count, finding_count;
};

static void report(void *user, const struct finding *finding)
{
    struct checking *checking = user;
    FILE *stream = checking->findings;
    capture_ladder_mark(&checking->drawing, finding->message);
    if (checking->as_json) {
        json_t *object =
            json_pack("{sI ss ss so sb}", "message", (json_int_t)finding->message, "clause",
                      finding->clause, "code", finding->code, "text", json_c_string(finding->text),
                      "secondary", finding->is_secondary);
        fputs(checking->finding_count ? ",\n  " : "\n  ", stream);
        json_dumpf(object, stream, JSON_STYLE);
        json_decref(object);
    } else {
        fprintf(stream, "\nMessage %zu: %s (%s%s)\n  ", finding->message, finding->code,
                finding->clause, finding->is_secondary ? ", by a secondary source" : "");
        print_text(stream, text_from(finding->text));
        fputc('\n', stream);
    }
    checking->finding_count++;
}

static bool is_wanted(const struct checking *checking, const mcptt_message *message)
{
    const mcptt_header *id = message ? mcptt_message_header(message, "Call-ID") : NULL;
    return !checking->call_id || (id && text_is(id->value, checking->call_id));
}

static bool take(struct message_files *files, const struct captured *captured)
{
    struct checking *checking = files->user;
    const struct world *world = checking->world;
    mcptt_error error = {0};
    mcptt_message *message = NULL;
    if (mcptt_message_from_bytes(captured->bytes.data, captured->bytes.size, NULL, &message,
                                 &error) == MCPTT_ERROR_MEMORY ||
        (!message && captured->is_whole_file))
        return complain_of_file(files->path, error.message);
    if (!is_wanted(checking, message)) {
        mcptt_message_free(message);
        return true;
    }
    if (message && world && world->any_key.key_count) {
        mcptt_message *received = message;
        message = world_reveal(world, received, &error);
        mcptt_message_free(received);
    }
    checking->message_count++;
    bool is_repeat = false;
    bool ok = capture_ladder_add(&checking->drawing, captured, message);
    ok = check_take(&checking->check, captured, message, error.message, &is_repeat) && ok;
    if (is_repeat)
        capture_ladder_say_repeat(&checking->drawing, captured->number);
    return ok || complain("out of memory");
}

static bool print_findings(FILE *findings)
{
    char block[4096];
    if (fflush(findings) != 0 || ferror(findings) || fseek(findings, 0, SEEK_SET) != 0)
        return complain_of_file("a temporary file", strerror(errno));
    for (size_t size = 0; (size = fread(block, 1, sizeof block, findings));)
        fwrite(block, 1, size, stdout);
    return true;
}

static bool write_svg(const struct checking *checking, const struct ladder_style *style)
{
    FILE *file = fopen(checking->svg, "w");
    if (file)
        ladder_write_svg(&checking->drawing.ladder, style, file);
    return (file && fclose(file) == 0) || complain_of_file(checking->svg, strerror(errno));
}

static void print_skipped(const struct capture *capture)
{
    const char *separator = "";
    fputs("], \"skipped\": {", stdout);
    for (size_t kind = 0; kind < SKIPPED_KINDS; kind++) {
        if (!capture->skipped[kind])
            continue;
        printf("%s\"%s\": %zu", separator, skipped_name(kind), capture->skipped[kind]);
        separator = ", ";
    }
    puts("}}");
}

static bool print_result(const struct checking *checking)
{
    struct ladder_style style = {.all = true,
                                 .has_notes = true,
                                 .has_marks = checking->finding_count != 0,
                                 .colour = isatty(STDOUT_FILENO) && !getenv("NO_COLOR")};
    if (checking->svg && !write_svg(checking, &style))
        return false;
    if (checking->as_json)
        printf("{\"messages\": %zu, \"findings\": [", checking->message_count);
    else
        ladder_write_text(&checking->drawing.ladder, &style, stdout);
    if (!print_findings(checking->findings))
        return false;
    if (checking->as_json)
        print_skipped(&checking->files.capture);
    else
        printf("\n%zu message%s, %zu finding%s\n", checking->message_count,
               checking->message_count == 1 ? "" : "s", checking->finding_count,
               checking->finding_count == 1 ? "" : "s");
    if (checking->drawing.left_out && (checking->svg || !checking->as_json))
        complain("the ladder leaves out %zu messages, which are checked all the same; --call-id "
                 "draws one call",
                 checking->drawing.left_out);
    return true;
}

static int check_files(struct checking *checking, const char *const *paths)
{
    checking->files = (struct message_files){.take = take, .user = checking, .may_be_empty = true};
    checking->check = (struct check){report, checking, &checking->files.capture};
    checking->findings = tmpfile();
    bool ok = checking->findings || complain_of_file("a temporary file", strerror(errno));
    for (; ok && *paths; paths++)
        ok = message_files_read(&checking->files, *paths);
    check_end(&checking->check);
    ok = ok && checking->files.capture.count &&
         (checking->message_count || complain("no message has that Call-ID")) &&
         print_result(checking);
    if (checking->findings)
        fclose(checking->findings);
    ladder_clear(&checking->drawing.ladder);
    return !ok ? STATUS_INPUT : checking->finding_count ? STATUS_FINDINGS : STATUS_DONE;
}

static int check_with(int argc, char **argv, struct checking *checking, const char **paths)
{
    const char *world = NULL;
    const struct flag flags[] = {{"json", NULL, &checking->as_json},
                                 {"svg", &checking->svg},
                                 {"world", &world},
                                 {"call-id", &checking->call_id},
                                 {0}};
    if (!flags_read_many(argc, argv, flags, paths, (size_t)argc) ||
        !(*paths || complain("check needs a FILE")))
        return STATUS_USAGE;
    mcptt_error error;
    if (world && !(checking->world = world_load(world, &error))) {
        complain_of_file(world, error.message);
        return STATUS_INPUT;
    }
    return check_files(checking, paths);
}

static int check(int argc, char **argv)
{
    struct checking checking = {0};
    const char **paths = calloc((size_t)argc, sizeof *paths);
    if (!paths)
        complain("out of memory");
    int status = paths ? check_with(argc, argv, &checking, paths) : STATUS_INPUT;
    world_free(checking.world);
    free(paths);
    return status;
}

const struct subcommand check_command = {
    "check", "draw the calls in a capture or log, and list what is wrong with them",
    "Usage: mcptt check [--json] [--svg FILE] [--world FILE] [--call-id ID] FILE...\n"
    "Draw the SIP messages in packet captures, logs or pasted text, and list each fault with its\n"
    "clause. The files are read as one, in order; - is standard input. Exit status 3 means that\n"
    "there is a finding.\n\n"
    "  --json        write JSON, without the ladder\n"
    "  --svg FILE    also draw the ladder there\n"
    "  --world FILE  verify and decrypt with its keys\n"
    "  --call-id ID  only the messages with that Call-ID\n",
    check};
