/* The mcptt command: looks at messages, decides on them, and shows whole calls. */
#include "command.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#ifdef WITH_SERVE
#define IF_SERVE(entry) entry
#else
#define IF_SERVE(entry)
#endif

/* Each NAME here is a `const struct subcommand NAME_command` in a file of its own. */
/* clang-format off */
#define SUBCOMMANDS(EACH) \
    EACH(inspect) \
    EACH(check) \
    EACH(decide) \
    EACH(demo) \
    IF_SERVE(EACH(serve)) \
    IF_SERVE(EACH(client)) \
    /* in the order of --help */
/* clang-format on */

#define DECLARE(name) extern const struct subcommand name##_command;
#define LIST(name) &name##_command,
SUBCOMMANDS(DECLARE)
static const struct subcommand *const subcommands[] = {SUBCOMMANDS(LIST)};

static void print_help(FILE *stream)
{
    fputs("Usage: mcptt COMMAND [OPTION...]\n"
          "MCPTT call control (3GPP TS 24.379): a SIP message in, a decision out.\n\n",
          stream);
    for (size_t i = 0; i < COUNT_OF(subcommands); i++)
        fprintf(stream, "  %-9s %s\n", subcommands[i]->name, subcommands[i]->summary);
    fputs("\nmcptt COMMAND --help lists its options, and mcptt --version gives the release.\n"
          "Exit status: 0 for any decision, a rejection too; 1 for unreadable input; 2 for "
          "usage;\n3 if check has a finding.\n",
          stream);
}

static bool is_help(const char *argument)
{
    return strcmp(argument, "--help") == 0 || strcmp(argument, "-h") == 0;
}

static int run_subcommand(const struct subcommand *subcommand, int argc, char **argv)
{
    for (int i = 1; i < argc && strcmp(argv[i], "--") != 0; i++) {
        if (is_help(argv[i])) {
            fputs(subcommand->help, stdout);
            return STATUS_DONE;
        }
    }
    int status = subcommand->run(argc, argv);
    if (status == STATUS_USAGE)
        fprintf(stderr, "Try 'mcptt %s --help'.\n", subcommand->name);
    return status;
}

static int run(int argc, char **argv)
{
    if (argc < 2) {
        print_help(stderr);
        return STATUS_USAGE;
    }
    if (is_help(argv[1]) || strcmp(argv[1], "help") == 0) {
        print_help(stdout);
        return STATUS_DONE;
    }
    if (strcmp(argv[1], "--version") == 0) {
        printf("mcptt %s\n", mcptt_version());
        return STATUS_DONE;
    }
    for (size_t i = 0; i < COUNT_OF(subcommands); i++)
        if (strcmp(argv[1], subcommands[i]->name) == 0)
            return run_subcommand(subcommands[i], argc - 1, argv + 1);
    complain("unknown command \"%s\"", argv[1]);
    fputs("Try 'mcptt --help'.\n", stderr);
    return STATUS_USAGE;
}

/* So that no JSON is ever written with a piece missing. */
static void *allocate_or_exit(size_t size)
{
    void *memory = malloc(size);
    if (!memory) {
        complain("out of memory");
        exit(STATUS_INPUT);
    }
    return memory;
}

int main(int argc, char **argv)
{
    json_set_alloc_funcs(allocate_or_exit, free);
    int status = run(argc, argv);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        complain_of_file("standard output", strerror(errno));
        return STATUS_INPUT;
    }
    return status;
}
