/* The identifiers and route of a dialog (RFC 3261 12). */
#ifndef MCPTT_SIP_DIALOG_H
#define MCPTT_SIP_DIALOG_H

#include "sip/view.h"

struct dialog {
    slice call_id;
    slice local_tag;
    slice remote_tag;
    slice local_uri;
    slice remote_uri;
    slice target;
    slice routes; /* the route set, each address followed by LF */
    uint32_t local_cseq;
    uint32_t remote_cseq;
};

/* RFC 3608: the Service-Route of a response to a REGISTER, in the form of a route set. */
slice service_route_of(struct arena *arena, const struct sip_view *response);

/* 12.1.1: the dialog that a request sets up at its receiver. */
struct dialog dialog_from_request(struct arena *arena, const struct sip_view *request,
                                  slice local_tag);

/* 12.1.2: takes the peer's tag, target and route from its response, or from a NOTIFY that has
 * overtaken that response. */
void dialog_learn_peer(struct arena *arena, struct dialog *dialog, const struct sip_view *message);

/* 12.2: takes a new target, if the message gives one. */
void dialog_refresh_target(struct dialog *dialog, const struct sip_view *message);

/* The keys by which a host finds the session of a message. The first is for responses and for
 * requests within a dialog; the second for the request that began one, and for its CANCEL. */
slice dialog_key(struct arena *arena, slice call_id, slice local_tag);
slice caller_key(struct arena *arena, slice call_id, slice remote_tag);

/* The value of a Replaces (RFC 3891) or Target-Dialog (RFC 4538) header for the dialog's peer,
 * and whether one that was received names the dialog. */
slice dialog_replaces(struct arena *arena, const struct dialog *dialog);
bool dialog_is_replaced_by(const struct dialog *dialog, slice replaces);
slice dialog_target_dialog(struct arena *arena, const struct dialog *dialog);
bool dialog_is_targeted_by(const struct dialog *dialog, slice target_dialog);

#endif
