/* mcptt client: one user's client on the network, driven by lines of standard input. */
#ifndef SERVE_CLIENT_CLIENT_H
#define SERVE_CLIENT_CLIENT_H

#include "mcptt/command.h"
#include "serve/server.h"

#include <event2/buffer.h>

enum stage {
    STARTING,
    REGISTERING,
    SIGNING_ON,
    SERVING,
    SIGNING_OFF,
    UNREGISTERING
};

enum {
    INDICATION_TYPES = 64
};

struct client {
    struct server server; /* first, since its callback gives that */
    bool as_json, verbose, registers;
    bool has_failed;

    enum stage stage;
    struct event *turn; /* looks whether the next thing can be done */
    uint64_t due_ms;    /* until then, at most, the next thing waits for the last */
    struct map awaited; /* the methods of requests whose outcome is not in yet */
    bool is_sleeping, is_leaving;
    mcptt_indication_type wanted;         /* by `wait` */
    unsigned unclaimed[INDICATION_TYPES]; /* shown, and not yet taken by a `wait` */

    struct event *input;
    struct evbuffer *lines;
    bool input_has_ended;
    unsigned line_number;
};

/* progress.c: registering, signing on, the lines in turn, and signing off. */
void client_on_step(struct server *server, const mcptt_output *decided);
void client_on_turn(evutil_socket_t none, short what, void *data);
/* NULL before the first command. */
const mcptt_session *client_session(const struct client *client);
void client_give(struct client *client, mcptt_event event);

/* script.c. False after a complaint. It may change `line`. */
bool client_obey(struct client *client, char *line);

/* shown.c. It takes `object` over. */
void client_show(const struct client *client, json_t *object);
void client_show_step(const struct client *client, const mcptt_decision *decision,
                      const mcptt_event *event);

#endif
