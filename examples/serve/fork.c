#include "serve/fork.h"

#include "serve/common/directory.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum stage {
    CALLING,
    CANCEL_DUE, /* as soon as a provisional response allows it */
    PROCEEDING,
    CANCELLED,
    ENDED
};

struct branch {
    enum stage stage;
    char *uri;
    char *cancel; /* the text of its CANCEL, without the Via; NULL unless it is an INVITE's */
};

struct fork {
    char *key;
    char via_branch[BRANCH_SIZE];
    bool is_answered;
    uint32_t best_status;
    mcptt_message *best;
    unsigned count;
    struct branch branches[];
};

static char *key_of(uint64_t session, uint64_t send_id)
{
    return printed("%" PRIx64 " %" PRIx64, session, send_id);
}

static struct fork *fork_of(const struct forks *forks, uint64_t session, uint64_t send_id)
{
    char *key = key_of(session, send_id);
    struct fork *fork = map_get(&forks->by_sender, key);
    free(key);
    return fork;
}

static void fork_free(struct forks *forks, struct fork *fork)
{
    map_remove(&forks->by_sender, fork->key);
    for (unsigned i = 0; i < fork->count; i++) {
        free(fork->branches[i].uri);
        free(fork->branches[i].cancel);
    }
    mcptt_message_free(fork->best);
    free(fork->key);
    free(fork);
}

/* RFC 3261 9.1. */
static char *cancel_of(const mcptt_send *invite)
{
    char *wire = NULL;
    size_t size = 0;
    FILE *stream = need(open_memstream(&wire, &size));
    fprintf(stream, "CANCEL %.*s SIP/2.0\r\n", TEXT_ARGS(invite->request_uri));
    mcptt_header header;
    for (mcptt_text lines = invite->dialog_headers; mcptt_header_next(&lines, &header);)
        if (!text_is(header.name, "CSeq"))
            fprintf(stream, "%.*s: %.*s\r\n", TEXT_ARGS(header.name), TEXT_ARGS(header.value));
    fprintf(stream, "CSeq: %" PRIu32 " CANCEL\r\nContent-Length: 0\r\n\r\n", invite->cseq);
    return need(fclose(stream) ? NULL : wire);
}

static bool send_in_branch(struct forks *forks, const char *via_branch, const mcptt_send *send,
                           struct peer to, struct sender sender, unsigned number)
{
    char *branch = printed("%s.%u", via_branch, number);
    bool is_sent = transactions_request_in(forks->layer, branch, send, to, sender);
    free(branch);
    return is_sent;
}

bool fork_add_branch(struct forks *forks, const mcptt_send *send, struct peer to, uint64_t session,
                     unsigned number)
{
    char via_branch[BRANCH_SIZE];
    host_branch(send, via_branch);
    if (!send_in_branch(forks, via_branch, send, to, (struct sender){session, send->id, number},
                        number))
        return false;
    if (!send->id) /* no session waits for its outcome */
        return true;
    struct fork *fork = fork_of(forks, session, send->id);
    if (!fork) {
        fork = need(calloc(1, sizeof *fork + MOST_CONTACTS * sizeof *fork->branches));
        fork->key = key_of(session, send->id);
        memcpy(fork->via_branch, via_branch, sizeof via_branch);
        map_keep(&forks->by_sender, fork->key, fork);
    }
    while (fork->count < number)
        fork->branches[fork->count++].stage = ENDED;
    fork->branches[number - 1] =
        (struct branch){CALLING, string_of(send->request_uri),
                        strcmp(send->method, "INVITE") == 0 ? cancel_of(send) : NULL};
    return true;
}

static void cancel_branch(struct forks *forks, const struct fork *fork, struct branch *branch)
{
    if (!branch->cancel || branch->stage > PROCEEDING)
        return;
    branch->stage = branch->stage == PROCEEDING ? CANCELLED : CANCEL_DUE;
    if (branch->stage != CANCELLED)
        return;
    mcptt_text wire = text_from(branch->cancel);
    size_t start = strcspn(branch->cancel, "\n") + 1;
    mcptt_send cancel = {.method = "CANCEL",
                         .cancels = 1,
                         .request_uri = text_from(branch->uri),
                         .wire = wire,
                         .start_line = {wire.data, start},
                         .dialog_headers = text_tail(wire, start)};
    send_in_branch(forks, fork->via_branch, &cancel, (struct peer){0}, (struct sender){0},
                   (unsigned)(branch - fork->branches) + 1);
}

static void cancel_branches(struct forks *forks, struct fork *fork)
{
    for (unsigned i = 0; i < fork->count; i++)
        cancel_branch(forks, fork, &fork->branches[i]);
}

bool fork_cancel(struct forks *forks, const mcptt_send *cancel, uint64_t session)
{
    struct fork *fork = fork_of(forks, session, cancel->cancels);
    if (fork)
        cancel_branches(forks, fork);
    return fork != NULL;
}

/* RFC 3261 16.7 step 6: a 6xx, or else the lowest class. */
static void keep_if_best(struct fork *fork, uint32_t status, mcptt_text bytes)
{
    bool is_better = !fork->best_status || status >= 600 || status / 100 < fork->best_status / 100;
    if (!is_better || fork->best_status >= 600)
        return;
    mcptt_message_free(fork->best);
    mcptt_message_from_bytes(bytes.data, bytes.size, NULL, &fork->best, NULL);
    fork->best_status = status;
}

static bool has_open_branch(const struct fork *fork)
{
    for (unsigned i = 0; i < fork->count; i++)
        if (fork->branches[i].stage != ENDED)
            return true;
    return false;
}

struct fork_outcome fork_take(struct forks *forks, struct sender sender, uint32_t status,
                              mcptt_text bytes)
{
    struct fork *fork = sender.branch ? fork_of(forks, sender.session, sender.send_id) : NULL;
    if (!fork)
        return (struct fork_outcome){.is_passed_on = true};
    struct branch *branch = &fork->branches[sender.branch - 1];
    if (status && status < 200) {
        bool is_cancel_due = branch->stage == CANCEL_DUE;
        branch->stage = branch->stage < PROCEEDING ? PROCEEDING : branch->stage;
        if (is_cancel_due)
            cancel_branch(forks, fork, branch);
        return (struct fork_outcome){.is_passed_on = !fork->is_answered};
    }

    if (!status) /* it may have rung for too long */
        cancel_branch(forks, fork, branch);
    branch->stage = ENDED;
    struct fork_outcome outcome = {0};
    if (status / 100 == 2) {
        outcome.is_passed_on = branch->cancel || !fork->is_answered;
        fork->is_answered = true;
    } else if (status) {
        keep_if_best(fork, status, bytes);
    }
    if (fork->is_answered || status >= 600)
        cancel_branches(forks, fork);
    if (has_open_branch(fork))
        return outcome;
    if (!fork->is_answered) {
        outcome = (struct fork_outcome){.is_passed_on = !fork->best, .best = fork->best};
        fork->best = NULL;
    }
    fork_free(forks, fork);
    return outcome;
}

void forks_clear(struct forks *forks)
{
    while (map_size(&forks->by_sender))
        fork_free(forks, map_first(&forks->by_sender));
    map_clear(&forks->by_sender);
}
