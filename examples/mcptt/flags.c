/* Command-line arguments. */
#include "command.h"
#include "details.h"

#include <errno.h>
#include <getopt.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_FLAGS = 63,
    OPERAND = 1,     /* as getopt_long() reports one */
    FIRST_FLAG = 256 /* past the short options */
};

const char *const command_flag_names[] = {
    "with-alert",    "broadcast",          "floor-request",   "own-dialog",   "auto-answer",
    "manual-answer", "forced-answer",      "full-duplex",     "require-mode", "negotiate",
    "take-over",     "to-alias",           "local-listening", "for-all",      "no-notice",
    "aliases",       "end-to-end-security"};

static bool take_operand(const char *argument, const char **operands, size_t most)
{
    size_t count = 0;
    while (count < most && operands[count])
        count++;
    if (count == most)
        return complain("unexpected argument \"%s\"", argument);
    operands[count] = argument;
    return true;
}

static bool take_flag(const struct flag *flag)
{
    for (unsigned option = 0; flag->details && option < DETAIL_OPTIONS; option++)
        if (flag->name == detail_names[option])
            return details_take(flag->details, option, optarg);
    if (flag->value && *flag->value)
        return complain("--%s is given twice", flag->name);
    if (flag->value)
        *flag->value = optarg;
    else
        *flag->given = true;
    return true;
}

bool flags_read(int argc, char **argv, const struct flag *flags, const char **operand)
{
    return flags_read_many(argc, argv, flags, operand, operand != NULL);
}

bool flags_read_many(int argc, char **argv, const struct flag *flags, const char **operands,
                     size_t most)
{
    struct option options[MOST_FLAGS + 1] = {{0}};
    for (int i = 0; i < MOST_FLAGS && flags[i].name; i++)
        options[i] = (struct option){
            flags[i].name, flags[i].value || flags[i].details ? required_argument : no_argument,
            NULL, FIRST_FLAG + i};
    for (;;) {
        const char *argument = argv[optind];
        int found = getopt_long(argc, argv, "-:", options, NULL);
        if (found == -1)
            break;
        if (found == ':')
            return complain("%s needs a value", argument);
        if (found == '?')
            return complain("unknown option \"%s\"", argument);
        if (found == OPERAND ? !take_operand(optarg, operands, most)
                             : !take_flag(&flags[found - FIRST_FLAG]))
            return false;
    }
    for (int i = optind; i < argc; i++)
        if (!take_operand(argv[i], operands, most))
            return false;
    return true;
}

bool is_number(const char *text)
{
    return *text && !text[strspn(text, "0123456789")];
}

bool flag_number(const char *name, const char *text, uint64_t highest, uint64_t *number)
{
    if (!text)
        return true;
    errno = 0;
    *number = strtoull(text, NULL, 10);
    return (is_number(text) && !errno && *number <= highest) ||
           complain("--%s takes a whole number from 0 to %" PRIu64 ", not \"%s\"", name, highest,
                    text);
}
