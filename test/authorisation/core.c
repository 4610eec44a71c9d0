#include "authorisation/core.h"

#define REGISTER_LINES                                                                             \
    "Via: SIP/2.0/UDP 192.0.2.21:5062;branch=z9hG4bK-ue\r\n"                                       \
    "From: <" SHARED ">;tag=ue\r\nTo: <" SHARED ">\r\nCall-ID: ue\r\nCSeq: 1 REGISTER\r\n"

static const char *with_content(const char *head, const char *type, const char *body)
{
    return text("%s%sContent-Length: %zu\r\n\r\n%s", head,
                *body ? text("Content-Type: %s\r\n", type) : "", strlen(body), body);
}

static const char *clients_register(struct third_party fields)
{
    return with_content(
        text("REGISTER sip:ims.example.org SIP/2.0\r\n" REGISTER_LINES "Contact: %s\r\n%s",
             fields.contact, fields.headers ? fields.headers : ""),
        "application/" INFO_PART,
        fields.client
            ? info_document(text("mcptt-access-token=" TOKEN " mcptt-client-id=%s", fields.client))
            : "");
}

const char *third_party_register(struct third_party fields)
{
    unsigned number = next_number();
    const char *head =
        text("REGISTER sip:mcptt.example.org SIP/2.0\r\n"
             "Via: SIP/2.0/UDP scscf1.ims.example.org:6060;branch=z9hG4bK-%u\r\n"
             "From: <" SCSCF ">;tag=core\r\nTo: <" SHARED ">\r\nCall-ID: third-party-%u\r\n"
             "CSeq: 1 REGISTER\r\nContact: <" SCSCF ">%s\r\nExpires: %u\r\n",
             number, number,
             fields.token ? text(";+g.3gpp.registration-token=\"%s\"", fields.token) : "",
             fields.expires_s);
    const char *request = fields.contact ? clients_register(fields) : "";
    if (!fields.associated)
        return with_content(head, "message/sip", request);
    return with_content(head, "multipart/mixed;boundary=core",
                        text("--core\r\nContent-Type: message/sip\r\n\r\n%s\r\n"
                             "--core\r\nContent-Type: message/sip\r\n\r\n"
                             "SIP/2.0 200 OK\r\n" REGISTER_LINES
                             "P-Associated-URI: %s\r\nContent-Length: 0\r\n\r\n\r\n--core--\r\n",
                             request, fields.associated));
}

struct party *behind_core(void)
{
    struct party *pf = participating();
    pf->user.public_id = NULL;
    pf->user.answer_mode = MCPTT_ANSWER_UNKNOWN;
    pf->context.checked_token = TOKEN;
    pf->context.sender = MCPTT_SENDER_SERVER;
    return pf;
}

static void publish(struct party *pf, const char *identification, const char *client)
{
    receive(pf, REQUEST("PUBLISH", ORIGINATING, .from = SHARED, .contact = "",
                        .headers = SETTINGS FOREVER,
                        .info = text("%s mcptt-client-id=%s", identification, client),
                        WITH_SETTINGS("")));
}

void authorise(struct party *pf, const char *client)
{
    publish(pf, "mcptt-access-token=" TOKEN, client);
}

void publish_settings(struct party *pf, const char *client)
{
    publish(pf, "mcptt-request-uri=" ENGINE1, client);
}

const struct held *soonest_timer(const struct party *party)
{
    const struct held *soonest = party->timers;
    for (const struct held *timer = soonest; timer; timer = timer->next)
        if (timer->due_ms < soonest->due_ms)
            soonest = timer;
    return soonest;
}

bool has_key(const struct party *party, const char *key)
{
    for (const struct held *held = party->keys; held; held = held->next)
        if (strcmp(held->name, key) == 0)
            return true;
    return false;
}
