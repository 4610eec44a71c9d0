/* Records of an earlier format, as this release holds them. */
#ifndef MCPTT_SESSION_MIGRATION_H
#define MCPTT_SESSION_MIGRATION_H

#include "session/session.h"

/* As node_new(), for a record that was saved in that version of the format. */
struct node *load_node(mcptt_session *session, uint64_t version, enum record_kind kind, uint32_t id,
                       slice bytes);

#endif
