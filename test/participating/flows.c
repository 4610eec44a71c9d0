#include "participating/flows.h"

#include <ctype.h>
#include <stdio.h>

struct party *participating(void)
{
    return party_new(MCPTT_ROLE_PARTICIPATING, ENGINE1);
}

static const char *invite(const char *uri, struct fields fields)
{
    fields.headers =
        text("%sSupported: timer\n%s", ACCEPT_CONTACT, fields.headers ? fields.headers : "");
    return build_request("INVITE", uri, fields);
}

const char *invite_from_focus(struct fields fields)
{
    fields.from = CONTROLLING;
    fields.contact = fields.contact ? fields.contact : FOCUS;
    fields.sdp = fields.sdp ? fields.sdp : FOCUS_SDP;
    fields.info = fields.info ? fields.info : PRIVATE_CALL;
    return invite(TERMINATING, fields);
}

const char *invite_from_client(const char *uri, struct fields fields)
{
    fields.from = fields.from ? fields.from : ENGINE1_PUBLIC;
    fields.sdp = fields.sdp ? fields.sdp : CLIENT_SDP;
    if (!fields.info && strcmp(uri, PRE_ESTABLISHED) != 0)
        fields.info = CALL_GROUP;
    return invite(uri, fields);
}

const struct sip *pass_on(struct party *pf, const char *request)
{
    receive(pf, request);
    return sent(pf, "INVITE");
}

static const struct sip *acknowledged(struct party *pf, const char *cause)
{
    receive(pf, cause);
    const struct sip *ok = sent(pf, "200");
    receive(pf, ack_of(ok));
    return ok;
}

const struct sip *client_answers(struct party *pf, const struct sip *invite)
{
    return acknowledged(pf, RESPONSE(invite, 200, .sdp = CLIENT_SDP,
                                     .headers = "Session-Expires: 1800;refresher=uas"));
}

const struct sip *focus_answers(struct party *pf, const struct sip *invite)
{
    return acknowledged(pf, RESPONSE(invite, 200, .contact = FOCUS, .sdp = FOCUS_SDP));
}

struct call terminating_call(struct party *pf, const char *info)
{
    const struct sip *to_client = pass_on(pf, FROM_FOCUS(.info = info));
    return (struct call){client_answers(pf, to_client), to_client};
}

struct call originating_call(struct party *pf, const char *info)
{
    const struct sip *to_focus = pass_on(pf, FROM_CLIENT(.info = info));
    return (struct call){to_focus, focus_answers(pf, to_focus)};
}

const struct sip *pre_establish(struct party *pf, struct fields fields)
{
    return acknowledged(pf, invite_from_client(PRE_ESTABLISHED, fields));
}

struct call call_in_pre_established(struct party *pf, const char *info)
{
    const struct sip *session = PRE_ESTABLISH(pf);
    const char *invite = FROM_FOCUS(.info = info);
    if (strstr(info, "session-type=chat"))
        return (struct call){client_answers(pf, pass_on(pf, invite)), session};
    return (struct call){acknowledged(pf, invite), session};
}

const char *escaped(const char *plain)
{
    char *result = zeroed(3 * strlen(plain) + 1);
    for (char *at = result; *plain; plain++)
        at += isalnum(*plain) ? sprintf(at, "%c", *plain) : sprintf(at, "%%%02X", *plain);
    return result;
}

const char *with_body(const char *target, const char *info)
{
    return text("%s?body=%s", target, escaped(info_document(info)));
}

const char *refer_with(const struct sip *session, const char *uri, struct fields fields)
{
    fields.from = fields.from ? fields.from : ENGINE1_PUBLIC;
    fields.headers =
        text("Refer-To: <%s>\nRefer-Sub: false\n%s", uri, fields.headers ? fields.headers : "");
    return build_request("REFER", header_uri(session, "Contact"), fields);
}

const char *refer(const struct sip *session, const char *target, const char *info)
{
    return refer_with(session, with_body(target, info), FIELDS());
}

const char *refer_by_list(const struct sip *session, const char *entries, struct fields fields)
{
    fields.list = entries;
    fields.headers = text("Supported: norefersub\n%s", fields.headers ? fields.headers : "");
    return refer_with(session, "cid:list@example.org", fields);
}

void answer_byes(struct party *pf)
{
    for (const struct sip **message = pf->sends; *message; message++)
        if (strcmp((*message)->name, "BYE") == 0)
            receive(pf, RESPONSE(*message, 200));
}

void hang_up(struct party *pf, const struct sip *dialog)
{
    receive(pf, WITHIN(dialog, "BYE"));
    assert_text(sent(pf, "200")->method, "BYE");
    answer_byes(pf);
}

const char *dialog_of(const struct sip *message)
{
    return text("%s %s", header(message, "Call-ID"), tag(message, message->status ? "To" : "From"));
}
