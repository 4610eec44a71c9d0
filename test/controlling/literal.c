#include "controlling/literal.h"

const char *literal_invite(const char *type, const char *user, struct fields fields)
{
    fields.from = ORIGINATING;
    fields.info = text("session-type=%s mcptt-client-id=" CLIENT_ID " %s", type,
                       fields.info ? fields.info : "");
    return group_request("INVITE", CONTROLLING, user, fields);
}

const char *literal_message(const char *user, const char *values)
{
    return REQUEST(
        "MESSAGE", CONTROLLING, .from = ORIGINATING, .contact = "",
        .info = text("mcptt-request-uri=" FIREGROUND " mcptt-calling-user-id=%s %s", user, values));
}

const struct sip *sent_receipt(const struct party *cf)
{
    return sent_with(cf, "MESSAGE", "-ind-rcvd");
}

struct party *after_unanswered(const char *invite)
{
    struct party *cf = fireground();
    receive(cf, invite);
    for (const struct sip **message = cf->sends; *message; message++)
        receive(cf, RESPONSE(*message, 486));
    deliver_messages(cf);
    return cf;
}
