/* What a third-party REGISTER says (7.3.2; TS 24.229 5.4.1.7). A host that is the registrar itself
 * may pass the client's own REGISTER instead. */
#ifndef MCPTT_MESSAGE_REGISTRATION_H
#define MCPTT_MESSAGE_REGISTRATION_H

#include "message/message.h"

/* What tells a UE from the others at its public identity. Each may be unknown. */
struct ue {
    slice contact;
    slice instance; /* +sip.instance */
    slice token;    /* +g.3gpp.registration-token */
};

enum ue_match {
    UE_UNKNOWN,
    UE_SAME,
    UE_OTHER
};

enum ue_match ue_compare(const struct ue *one, const struct ue *other);
/* Takes over what `news` knows. */
void ue_update(struct ue *ue, const struct ue *news);

struct register_facts {
    slice public_id;
    slice identities;      /* as words: `public_id`, and the associated identities */
    bool lists_identities; /* the registrar's P-Associated-URI came with the request */
    slice scscf;
    struct ue ue;
    uint32_t expires_s;
    bool lacks_mcptt;      /* the UE has registered, but without the MCPTT feature tags */
    bool shares_resources; /* the client's REGISTER has "Resource-Share: supported" */
    bool names_all;        /* its Contact is "*" */
};

struct register_facts register_facts_of(struct arena *arena, const mcptt_message *request);

bool identities_have(struct arena *arena, slice identities, slice identity);

#endif
