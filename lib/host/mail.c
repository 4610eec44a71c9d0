#include "host/mail.h"

#include "base/pack.h"

void mail_post(struct batch *batch, struct mail mail)
{
    enum {
        UNTIL_OTHERS_DELIVER_MS = 1000,
        PER_MAIL_AHEAD_MS = 2
    };
    char *bytes = arena_take(batch->arena, 5 * PACK_OVERHEAD + mail.text.size);
    char *at = pack_number(pack_number(bytes, mail.type), mail.session);
    at = pack_text(pack_number(pack_number(at, mail.send_id >> 32), (uint32_t)mail.send_id),
                   mail.text);
    struct touch *touch =
        batch_create(batch, item_name(batch, ITEM_MAIL, ++batch->host->last_mail, NO_TEXT));
    size_t ahead = batch->host->mail.end - batch->host->mail.first + batch->mail.count;
    touch_put(touch, slice_between(bytes, at),
              batch->now_ms + UNTIL_OTHERS_DELIVER_MS + PER_MAIL_AHEAD_MS * ahead, 0);
    list_add(batch->arena, &batch->mail, touch);
}

struct mail mail_unpack(slice bytes)
{
    struct unpacker in = unpacker_of(bytes);
    struct mail mail = {(mcptt_event_type)unpack_number(&in)};
    mail.session = unpack_number(&in);
    mail.send_id = unpack_number(&in) << 32;
    mail.send_id |= unpack_number(&in);
    mail.text = unpack_text(&in);
    return mail;
}
