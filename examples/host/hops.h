/* A world's keys, and the hops that they protect. In a build without libmcptt-protect a world can
 * have none. */
#ifndef HOST_HOPS_H
#define HOST_HOPS_H

#include "host/world.h"

#include <mcptt/host.h>

/* NULL in such a build. */
const mcptt_filter *protection_filter(void);
/* It says nothing in such a build. False for lack of memory. */
bool protection_claim(const mcptt_message *message, mcptt_claim *claim, mcptt_error *error);

/* Makes a key of 16 bytes that the world frees. NULL with `error` written. */
const mcptt_key *world_make_key(struct world *world, uint32_t id, const uint8_t *secret,
                                const char *identity, mcptt_error *error);
void world_free_keys(struct world *world);

/* NULL if that hop is plain. */
const mcptt_hop *world_hop(const struct world *world, const mcptt_neighbour *neighbour);

/* The plain form, by any key of the world, of which there must be one; the caller frees it. What is
 * signed at all must be signed in full. NULL with `error` written. */
mcptt_message *world_reveal(const struct world *world, const mcptt_message *message,
                            mcptt_error *error);

#endif
