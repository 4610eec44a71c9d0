/* What every part of the API uses: text, errors, memory and identities.
 *
 * Conventions
 * - Arguments come in the order: object, inputs, output, error. `error` may always be NULL.
 *   Other pointers may be NULL only where that is said.
 * - A struct that the caller fills starts with `size`: set it to sizeof the struct and leave
 *   what you do not need zero. Zero is the safe default, and grants no permission.
 * - A struct that the library fills is reached through a pointer and may grow at its end.
 * - Enums may gain values. Pass over an action or indication that you do not know.
 * - No function keeps a pointer to its arguments.
 * - Any number of threads may share an object that they pass as const. */
#ifndef MCPTT_BASE_H
#define MCPTT_BASE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Bytes that need not end in NUL. Absent text has size 0. */
typedef struct mcptt_text {
    const char *data;
    size_t size;
} mcptt_text;

/* Whether a call worked. A SIP refusal is a decision, not an error. */
typedef enum mcptt_result {
    MCPTT_OK = 0,
    MCPTT_ERROR_ARGUMENT = 1, /* the caller passed something wrong */
    MCPTT_ERROR_MEMORY = 2,   /* nothing has changed; the call may be repeated */
    MCPTT_ERROR_SYNTAX = 3,   /* a message is unreadable */
    MCPTT_ERROR_LIMIT = 4,    /* an input is past one of the limits */
    MCPTT_ERROR_STALE = 5,    /* the decision was made from another state of the session */
    MCPTT_ERROR_DAMAGED = 6,  /* saved state is cut short or altered */
    MCPTT_ERROR_VERSION = 7,  /* saved state comes from a newer release */
    MCPTT_ERROR_STORE = 8     /* the store of mcptt/host.h is out of reach */
} mcptt_result;

/* Written only when a call fails. This struct never grows. */
typedef struct mcptt_error {
    mcptt_result code;
    char message[252]; /* a sentence that names the header, part, line or field */
} mcptt_error;

/* The source of an object's memory; NULL in its place means malloc and free. The struct is
 * copied. libxml2 and osip2 keep their own process-wide allocators. */
typedef struct mcptt_allocator {
    size_t size;
    void *(*allocate)(void *user, size_t bytes); /* aligned as malloc does; NULL on failure */
    void (*release)(void *user, void *memory);   /* never called with NULL */
    void *user;
} mcptt_allocator;

typedef enum mcptt_role {
    MCPTT_ROLE_NONE = 0,
    MCPTT_ROLE_PARTICIPATING = 1,
    MCPTT_ROLE_CONTROLLING = 2,
    MCPTT_ROLE_NON_CONTROLLING = 3,
    MCPTT_ROLE_CLIENT = 4,
    MCPTT_ROLE_IWF = 5
} mcptt_role;

/* Where a message comes from, as the host has found out: by its address or connection, by
 * authentication, or from the SIP core. */
typedef enum mcptt_sender {
    /* A request counts as a server's if it is addressed to a controlling function, to the
     * terminating identity or to the called user. The host must keep clients away from those. */
    MCPTT_SENDER_UNKNOWN = 0,
    /* It enters the originating procedures alone, whatever its URI, Contact and body. */
    MCPTT_SENDER_CLIENT = 1,
    /* A trusted MCPTT server, which is believed about who is calling. */
    MCPTT_SENDER_SERVER = 2
} mcptt_sender;

/* The <session-type> of a call. */
typedef enum mcptt_call_type {
    MCPTT_CALL_NONE = 0,
    MCPTT_CALL_PREARRANGED = 1,
    MCPTT_CALL_CHAT = 2,
    MCPTT_CALL_PRIVATE = 3,
    MCPTT_CALL_FIRST_TO_ANSWER = 4,
    MCPTT_CALL_ADHOC = 5,
    MCPTT_CALL_AMBIENT_LISTENING = 6
} mcptt_call_type;

typedef enum mcptt_priority {
    MCPTT_PRIORITY_NORMAL = 0,
    MCPTT_PRIORITY_IMMINENT_PERIL = 1,
    MCPTT_PRIORITY_EMERGENCY = 2
} mcptt_priority;

/* Initialises libxml2. A program with threads calls it once before they start; others need not. */
void mcptt_init(void);

/* The release of the library in use, such as "0.1.0". */
const char *mcptt_version(void);

/* Names in lower case, such as "non-controlling". Like every `*_name` function, these return a
 * static string, or NULL for a value that is not in the enum. */
const char *mcptt_result_name(mcptt_result result);
const char *mcptt_role_name(mcptt_role role);
const char *mcptt_sender_name(mcptt_sender sender);
const char *mcptt_call_type_name(mcptt_call_type type);
const char *mcptt_priority_name(mcptt_priority priority);

/* Writes the form in which the library compares identities: scheme and host in lower case,
 * escapes made uniform, a SIP URI's parameters and headers left out, and a tel URI's visual
 * separators. Index users and groups by it. Works as snprintf does: the result is the length
 * needed, without the NUL, and `buffer` may be NULL if `capacity` is 0. */
size_t mcptt_identity_normalise(const char *uri, char *buffer, size_t capacity);
/* The same for the telephone number in a tel URI, or in a SIP URI with ";user=phone": it is written
 * as a tel URI, and is empty if there is none. Index public identities by this too. */
size_t mcptt_identity_number(const char *uri, char *buffer, size_t capacity);

#ifdef __cplusplus
}
#endif

#endif
