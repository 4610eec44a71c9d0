/* What the subcommands of mcptt share. */
#ifndef COMMAND_H
#define COMMAND_H

#include "capture/capture.h"
#include "host/util.h"

#include <jansson.h>
#include <stdio.h>

enum exit_status {
    STATUS_DONE = 0,
    STATUS_INPUT = 1,
    STATUS_USAGE = 2,
    STATUS_FINDINGS = 3
};

struct subcommand {
    const char *name;
    const char *summary;
    const char *help;                  /* from the usage line on */
    int (*run)(int argc, char **argv); /* argv[0] is the name; gives the exit status */
};

/* --name VALUE if it has `value`, and else --name. A table ends with one that has no name. */
struct flag {
    const char *name;
    const char **value;
    bool *given;
    struct details *details; /* in place of both: it takes the value of its option of that name */
};

/* Reads the flags, and into `operand`, unless that is NULL, at most one other argument. False
 * after a complaint about usage. */
bool flags_read(int argc, char **argv, const struct flag *flags, const char **operand);
/* The same with up to `most` operands. */
bool flags_read_many(int argc, char **argv, const struct flag *flags, const char **operands,
                     size_t most);
/* A flag's decimal value. With no `text`, *number stays. False after a complaint about usage. */
bool flag_number(const char *name, const char *text, uint64_t highest, uint64_t *number);
bool is_number(const char *text);

/* Each writes a line to standard error, and returns false. */
bool complain(const char *format, ...) __attribute__((format(printf, 1, 2)));
bool complain_of_file(const char *path, const char *cause);

/* Others' text for a terminal: controls, and bytes that are not UTF-8, are written as \xNN. */
void print_text(FILE *stream, mcptt_text text);
/* The same, line by line, each after `indent`. */
void print_lines(FILE *stream, const char *indent, mcptt_text text);
/* The size of the UTF-8 character that `text` starts with, or 0. */
size_t utf8_next(mcptt_text text, uint32_t *character);
bool is_harmless(uint32_t character);

/* A JSON string, with U+FFFD for bytes that are not UTF-8; null for no `data`. */
json_t *json_text(mcptt_text text);
json_t *json_c_string(const char *string);
/* Sets `key`; or, for text that is not UTF-8, `key` with "_base64" added. */
void json_set_bytes(json_t *object, const char *key, mcptt_text bytes);
json_t *json_roster_entry(const mcptt_roster_entry *entry);
#define JSON_STYLE (JSON_ENSURE_ASCII | JSON_REAL_PRECISION(9))
void print_json(const json_t *value);
/* Whether a field of an indication is shown to people as JSON. */
bool is_compound(const json_t *value);
/* Adds its fields to `object`. */
void put_indication(json_t *object, const mcptt_indication *indication);
/* A client's groups and aliases. */
json_t *json_affiliations(const mcptt_session *session);

/* By bit of enum mcptt_command_flag. */
enum {
    COMMAND_FLAGS = 17
};
extern const char *const command_flag_names[COMMAND_FLAGS];

/* The JSON key of a count, or NULL past the last. */
const char *count_name(mcptt_count what);
uint32_t machine_state(const mcptt_client_state *held, mcptt_machine machine);

/* The value of --via. False after a complaint about usage. */
bool entrance_read(const char *via, bool *through_osip);
/* NULL after a complaint about the file at `path`. */
mcptt_message *message_read(const char *path, mcptt_text bytes, bool through_osip);

/* Captures, logs and pasted text, whose messages are numbered on from file to file. */
struct message_files {
    bool (*take)(struct message_files *files,
                 const struct captured *message); /* false after a complaint */
    void *user;
    bool is_exact; /* a file is one message, and nothing is repaired */
    const char *path;
    struct capture capture; /* counts the messages, and what was skipped */
    bool has_failed;
    bool may_be_empty; /* a file without a message is only remarked on */
};

/* False after a complaint. */
bool message_files_read(struct message_files *files, const char *path);

/* Which message of a file to read, and how: --message, --exact and --via. */
struct choice {
    const char *number_text, *via;
    bool is_exact, through_osip;
    uint64_t number; /* 0 if none is named */
};

/* Reads the first two fields into the last two. False after a complaint about usage. */
bool choice_read(struct choice *choice);
/* False after a complaint. */
bool choice_was_found(const struct choice *choice, const struct message_files *files);
/* Reads the chosen or only message into *message, which starts as NULL. Gives the exit status. */
int message_load(const char *path, const struct choice *choice, mcptt_message **message);

bool looks_like_xml(mcptt_text bytes);
/* Gives the exit status. */
int inspect_document(const char *path, mcptt_text bytes, bool lenient, bool as_json);

#endif
