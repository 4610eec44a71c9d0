/* The world file: an example host's configuration, and its directory of users and groups.
 * docs/command.md lists the keys. */
#ifndef HOST_WORLD_H
#define HOST_WORLD_H

#include "host/endpoint.h"
#include "host/util.h"

#include <mcptt/protect.h>
#include <stdio.h>

enum {
    SECRET_SIZE = 16
};

/* A CSK that one device has, where a user's devices have their own. */
struct device_key {
    const char *public_id; /* normalised; NULL for a key of any device */
    mcptt_hop hop;
};

struct world_user {
    mcptt_user user;
    const char *contact;             /* "host[:port][;parameters]" of their device, or NULL */
    const char *id;                  /* the MCPTT ID, normalised */
    const char *username, *password; /* that their device answers a challenge with */
    const char *const *criteria; /* that they meet, for ad hoc calls; ends in NULL. May be NULL */
    mcptt_hop csk;               /* without keys if the hop is plain */
    struct device_key *device_keys; /* beside the keys of `csk` */
    bool is_listed;                 /* under `users`, and not only by a document */
};

struct world_group {
    mcptt_group_config config;
    mcptt_group *group;
    const char *id; /* normalised */

    const mcptt_document *source; /* that defines it, or NULL */
    size_t source_index;
    struct json_t *listing; /* its entry under `groups`, or NULL */
};

struct world_document {
    const char *file;
    mcptt_document *read;
};

struct world {
    mcptt_config config;
    const char *const *peers; /* trusted servers, as "address[:port]"; ends in NULL. May be NULL */
    struct endpoint *peer_addresses; /* the same, read */
    /* The same keys, with the one first that each function sends under. */
    mcptt_hop participating_spk, controlling_spk;
    mcptt_hop any_key; /* all of the world's. It asks for no signature */
    bool overloaded;
    const char *media_address; /* or NULL */
    const char *other_media_address;
    uint16_t first_port, port_count;
    struct world_user *users;
    size_t user_count;
    struct world_group *groups;
    size_t group_count;

    const mcptt_group *
        *groups_elsewhere; /* with a controlling function of their own; ends in NULL */
    struct world_document *documents;
    size_t document_count;

    struct map by_mcptt_id, by_public_id, by_number, by_token, by_username, by_group_id;
    struct json_t *document; /* holds the strings */
    struct block *blocks;    /* all other memory */
};

/* NULL on failure, with an error that names the place but not the file. */
struct world *world_load(const char *path, mcptt_error *error);
/* For hosts that share a store: an implicit affiliation is kept in the group's session, since each
 * has a world of its own. */
struct world *world_load_shared(const char *path, mcptt_error *error);
struct world *world_parse(mcptt_text json, mcptt_error *error);
/* Accepts NULL. */
void world_free(struct world *world);

/* Writes a line for each warning about its documents. */
void world_warn(const struct world *world, FILE *stream);

/* These take any spelling of an identity, or NULL, and give NULL if there is no such thing. */
const struct world_user *world_user(const struct world *world, const char *mcptt_id);
const struct world_user *world_user_at(const struct world *world, const char *public_id);
const struct world_group *world_group(const struct world *world, const char *id);

/* The user with a password whose name in a digest this is, or NULL. */
const struct world_user *world_subscriber(const struct world *world, const char *username);
bool world_has_peer(const struct world *world, const struct endpoint *sender);

#endif
