#include "host/sent.h"

#include "host/mail.h"
#include "host/via.h"

enum {
    LONGEST_URI = 512,
    OF_CANCEL = 1 /* in a transaction's number, which is otherwise its branch */
};

static bool is_identity(const char *identity, const char *normal)
{
    char own[LONGEST_URI];
    return identity && mcptt_identity_normalise(identity, own, sizeof own) < sizeof own &&
           strcmp(own, normal) == 0;
}

static slice contact_of(const mcptt_config *config)
{
    return slice_or(slice_of(config->contact), slice_of(config->host));
}

bool is_for_own_role(struct batch *batch, const mcptt_config *config, const mcptt_send *send)
{
    const mcptt_host *host = batch->host;
    if (send->status || caller_does(host, MCPTT_OWN_TRANSACTIONS))
        return !caller_does(host, MCPTT_OWN_TRANSACTIONS) && send->request_id == MAILED_REQUEST;
    const char *next_hop = arena_copy(batch->arena, send->next_hop).data;
    char normal[LONGEST_URI];
    bool participates = !host->role || host->role == MCPTT_ROLE_PARTICIPATING;
    if (!participates || mcptt_identity_normalise(next_hop, normal, sizeof normal) >= sizeof normal)
        return false;
    if (is_identity(config->terminating, normal) || is_identity(config->originating, normal))
        return true;
    if (host->role) /* a controlling function elsewhere may have the same Contact address */
        return false;
    slice address = slice_of(normal);
    slice user = slice_cut(&address, slice_find_char(address, '@') ? '@' : ':');
    slice contact = contact_of(config);
    return is_identity(config->controlling, normal) ||
           is_identity(config->private_controlling, normal) ||
           (slice_same(address, slice_cut(&contact, ';')) &&
            (send->in_dialog || slice_find(user, S(":session-"))));
}

/* RFC 3261 9.1. Returns the INVITE's Via, which may name another node than this; or no text. */
static slice expect_end(struct batch *batch, uint64_t branch)
{
    struct touch *touch =
        batch_read(batch, item_name(batch, ITEM_SENT, branch, NO_TEXT), CHANGES_OFTEN);
    struct transaction invite = transaction_in(touch);
    if (invite.stage == STAGE_RINGING) {
        invite.stage = STAGE_CANCELLED;
        transaction_wait(batch, touch, invite, TRANSACTION_MS);
    }
    slice_line(&invite.wire);
    return arena_copy(batch->arena, slice_skip(slice_line(&invite.wire), S("Via: ").size));
}

void send_request(struct batch *batch, const mcptt_config *config, uint64_t session,
                  const mcptt_send *send)
{
    uint64_t branch = mcptt_host_branch(send);
    slice via = send->cancels ? expect_end(batch, branch) : NO_TEXT;
    if (!via.size)
        via = via_of(batch->arena, contact_of(config), hex_text(batch->arena, branch));
    size_t size = mcptt_send_write(send, via.data, NULL, 0);
    char *wire = arena_take(batch->arena, size);
    mcptt_send_write(send, via.data, wire, size);
    slice method = slice_of(send->method);
    struct transaction request = {
        slice_equal(method, S("INVITE")) ? STAGE_CALLING : STAGE_REPEATING, session, send->id,
        .next_hop = arena_copy(batch->arena, send->next_hop), .wire = {wire, size}};
    if (is_for_own_role(batch, config, send)) {
        mail_post(batch, (struct mail){MCPTT_EVENT_MESSAGE, .text = request.wire});
        request.wire = request.next_hop = NO_TEXT;
    }
    if (slice_equal(method, S("ACK"))) {
        if (request.wire.size)
            transmit(batch, (mcptt_packet){request.wire, request.next_hop.data});
        return;
    }

    struct touch *touch = batch_create(
        batch, item_name(batch, ITEM_SENT, branch | (send->cancels ? OF_CANCEL : 0), NO_TEXT));
    transaction_transmit(batch, touch, &request);
    if (!request.wire.size && request.stage == STAGE_CALLING) { /* it cannot be lost */
        request.stage = STAGE_RINGING;
        transaction_wait(batch, touch, request, RINGING_MS + TRANSACTION_MS);
    } else {
        transaction_repeat(batch, touch, request);
    }
}

/* RFC 3261 17.1.1.3: all of it but the To, which is the response's. */
static slice start_of_ack(struct arena *arena, slice invite)
{
    static const slice copied[] = {STATIC_S("Via"),          STATIC_S("Route"),
                                   STATIC_S("Max-Forwards"), STATIC_S("From"),
                                   STATIC_S("Call-ID"),      STATIC_S("Resource-Priority")};
    if (!invite.size)
        return NO_TEXT;
    struct buffer ack = buffer_new(arena, 400);
    put_between(&ack, S("ACK"), slice_skip(slice_line(&invite), S("INVITE").size), S("\r\n"));
    for (slice line = slice_line(&invite); line.size; line = slice_line(&invite)) {
        slice value = line;
        slice name = slice_cut(&value, ':');
        for (size_t i = 0; i < COUNT_OF(copied); i++)
            if (slice_equal(name, copied[i]))
                put_between(&ack, NO_TEXT, line, S("\r\n"));
        if (slice_equal(name, S("CSeq")))
            put_between(&ack, S("CSeq: "), slice_word(&value), S(" ACK\r\n"));
    }
    return buffer_finish(&ack);
}

static bool is_in_dialog(slice request)
{
    for (slice line = slice_line(&request); line.size; line = slice_line(&request))
        if (slice_equal(slice_cut(&line, ':'), S("To")))
            return mcptt_header_has_parameter(slice_trim(line), "tag");
    return false;
}

static void take_invite_response(struct batch *batch, struct touch *touch,
                                 struct transaction invite, const mcptt_message *response)
{
    uint32_t status = mcptt_message_status(response);
    bool is_first = invite.stage == STAGE_CALLING;
    /* A proxy's 100 does not say that anybody is being asked, and while a re-INVITE is open its
     * dialog can take no other. */
    bool may_ring = status > 100 || !is_in_dialog(invite.wire);
    if (is_first) {
        invite.stage = STAGE_RINGING;
        invite.wire = start_of_ack(batch->arena, invite.wire);
    }
    if (status < 200) {
        if (invite.stage == STAGE_RINGING && (is_first || status > 100)) /* RFC 3261 16.7 */
            transaction_wait(batch, touch, invite, may_ring ? RINGING_MS : TRANSACTION_MS);
        return;
    }
    slice to = value_in(response, "To");
    if (status < 300 || !invite.wire.size || slice_has_control(to)) {
        touch_remove(touch);
        return;
    }
    invite.stage = STAGE_LINGERING;
    invite.wire = join(batch->arena, join(batch->arena, invite.wire, S("To: "), to),
                       S("\r\nContent-Length: 0\r\n\r\n"), NO_TEXT);
    transaction_transmit(batch, touch, &invite);
    transaction_linger(batch, touch, invite, TRANSACTION_MS);
}

static slice name_of_transaction(struct batch *batch, const mcptt_message *response)
{
    slice branch = slice_skip(mcptt_header_parameter(value_in(response, "Via"), "branch"),
                              S(BRANCH_COOKIE).size);
    bool is_to_cancel = strcmp(mcptt_message_method(response), "CANCEL") == 0;
    return item_name(batch, ITEM_SENT, take_hex(&branch) | (is_to_cancel ? OF_CANCEL : 0), NO_TEXT);
}

void take_mailed_response(struct batch *batch, const mcptt_message *response)
{
    if (mcptt_message_status(response) >= 200)
        touch_remove(batch_touch(batch, name_of_transaction(batch, response)));
}

enum response_news take_response(struct batch *batch, const mcptt_message *response,
                                 struct transaction *ended)
{
    slice method = slice_of(mcptt_message_method(response));
    uint32_t status = mcptt_message_status(response);
    bool is_to_invite = slice_equal(method, S("INVITE"));
    bool accepts = is_to_invite && status >= 200 && status < 300;
    if (status < 200 && !is_to_invite)
        return RESPONSE_ABSORBED;
    struct touch *touch = batch_read(batch, name_of_transaction(batch, response), CHANGES_OFTEN);
    struct transaction request = transaction_in(touch);
    if (request.stage == STAGE_LINGERING && status >= 300)
        transaction_transmit(batch, touch, &request);
    if (request.stage == STAGE_LINGERING && !accepts)
        return RESPONSE_ABSORBED;
    if (request.stage == STAGE_NONE || request.stage == STAGE_LINGERING ||
        is_to_invite == (request.stage == STAGE_REPEATING))
        return accepts ? RESPONSE_FOR_SESSION : RESPONSE_UNMATCHED;
    if (status >= 200)
        *ended = request;
    if (is_to_invite)
        take_invite_response(batch, touch, request, response);
    else
        touch_remove(touch);
    return request.send_id || is_to_invite ? RESPONSE_FOR_SESSION : RESPONSE_ABSORBED;
}
