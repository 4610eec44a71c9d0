#include "host/received.h"

#include "base/pack.h"
#include "host/mail.h"
#include "host/via.h"

/* RFC 3261 17.2.3. Call-ID and CSeq tell apart the requests of a peer whose branches are not
 * unique. */
uint64_t request_id_of(const mcptt_message *request)
{
    slice via = value_in(request, "Via");
    slice branch = mcptt_header_parameter(via, "branch");
    slice cseq = value_in(request, "CSeq");
    slice method = slice_of(mcptt_message_method(request));
    const slice pieces[] = {branch, slice_trim(slice_cut(&via, ';')), value_in(request, "Call-ID"),
                            slice_word(&cseq),
                            slice_equal(method, S("ACK")) ? S("INVITE") : method};
    struct hash_key key = {{0, 0}};
    for (size_t i = 0; i < COUNT_OF(pieces); i++)
        key.half[0] = siphash(key, pieces[i]);
    return (key.half[0] & PACK_MAX_NUMBER) | (MAILED_REQUEST << 1);
}

bool take_request(struct batch *batch, const mcptt_message *request, uint64_t *request_id)
{
    uint64_t id = request_id_of(request);
    struct touch *touch =
        batch_read(batch, item_name(batch, ITEM_RECEIVED, id, NO_TEXT), LIKELY_ABSENT);
    struct transaction known = transaction_in(touch);
    if (strcmp(mcptt_message_method(request), "ACK") == 0) {
        if (known.stage != STAGE_REPEATING)
            return true;
        transaction_linger(batch, touch, (struct transaction){0}, TRANSACTION_MS);
        return false;
    }
    if (known.stage) {
        transaction_transmit(batch, touch, &known);
        return false;
    }
    transaction_linger(batch, touch, known, 2 * TRANSACTION_MS);
    *request_id = id;
    return true;
}

void send_response(struct batch *batch, const mcptt_send *send)
{
    if (send->request_id == MAILED_REQUEST) {
        mail_post(batch, (struct mail){MCPTT_EVENT_MESSAGE, .text = send->wire});
        return;
    }
    transmit(batch, (mcptt_packet){send->wire});
    if (!send->request_id)
        return;
    struct touch *touch =
        batch_touch(batch, item_name(batch, ITEM_RECEIVED, send->request_id, NO_TEXT));
    struct transaction response = {STAGE_REPEATING, .wire = send->repeat ? NO_TEXT : send->wire};
    if (send->status >= 300 && strcmp(send->method, "INVITE") == 0)
        transaction_repeat(batch, touch, response);
    else
        transaction_linger(batch, touch, response,
                           TRANSACTION_MS + (send->status < 200 ? RINGING_MS : 0));
}

/* RFC 3261 8.2.6. */
mcptt_send own_response(struct batch *batch, const mcptt_message *request, uint64_t request_id,
                        uint32_t status, uint32_t retry_after_s)
{
    static const slice echoed[] = {STATIC_S("Via"), STATIC_S("From"), STATIC_S("To"),
                                   STATIC_S("Call-ID"), STATIC_S("CSeq")};
    struct buffer out = buffer_new(batch->arena, 500);
    put(&out, status == 100   ? S("SIP/2.0 100 Trying\r\n")
              : status == 503 ? S("SIP/2.0 503 Service Unavailable\r\n")
                              : S("SIP/2.0 500 Server Internal Error\r\n"));
    for (size_t name = 0; name < COUNT_OF(echoed); name++) {
        const mcptt_header *header;
        for (size_t i = 0; (header = mcptt_message_header_at(request, i)); i++) {
            if (!slice_same(header->name, echoed[name]) || slice_has_control(header->value))
                continue;
            put_between(&out, echoed[name], S(": "), header->value);
            if (status > 100 && slice_equal(echoed[name], S("To")) &&
                !mcptt_header_has_parameter(header->value, "tag"))
                put_between(&out, S(";tag="), hex_text(batch->arena, request_id_of(request)),
                            NO_TEXT);
            put(&out, S("\r\n"));
        }
    }
    if (retry_after_s)
        put_between(&out, S("Retry-After: "), number_text(batch->arena, retry_after_s), S("\r\n"));
    put(&out, S("Content-Length: 0\r\n\r\n"));
    return (mcptt_send){.request_id = request_id,
                        .method = mcptt_message_method(request),
                        .status = status,
                        .wire = buffer_finish(&out)};
}

static slice repeat_name(struct batch *batch, uint64_t session, uint64_t send_id)
{
    return item_name(batch, ITEM_REPEAT, session, hex_text(batch->arena, send_id));
}

void start_repeating(struct batch *batch, uint64_t session, const mcptt_send *send)
{
    bool is_mailed =
        send->request_id == MAILED_REQUEST && !caller_does(batch->host, MCPTT_OWN_TRANSACTIONS);
    transaction_repeat(batch, batch_create(batch, repeat_name(batch, session, send->id)),
                       (struct transaction){send->status < 200 ? STAGE_CALLING : STAGE_REPEATING,
                                            session, send->id, send->request_id,
                                            .wire = is_mailed ? NO_TEXT : send->wire});
}

void stop_repeating(struct batch *batch, uint64_t session, uint64_t send_id)
{
    touch_remove(batch_touch(batch, repeat_name(batch, session, send_id)));
}
