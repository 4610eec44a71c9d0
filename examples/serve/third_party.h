/* The latest third-party REGISTER of each public identity. A client that authorises by PUBLISH has
 * registered before its user was known, so the library gets that REGISTER again with the PUBLISH.
 */
#ifndef SERVE_THIRD_PARTY_H
#define SERVE_THIRD_PARTY_H

#include "host/world.h"

/* An S-CSCF writes its own URI into From. A client's own REGISTER has the same URI as in To. */
bool is_third_party(const mcptt_message *request);

/* `bytes` are those of `request`. */
void third_party_keep(struct map *latest, const struct world *world, const mcptt_message *request,
                      mcptt_text bytes, uint64_t now_ms);
/* For a PUBLISH: the REGISTER of its sender, or NULL. */
const mcptt_message *third_party_for(const struct map *latest, const struct world *world,
                                     const mcptt_message *publish, uint64_t now_ms);
void third_party_clear(struct map *latest);

#endif
