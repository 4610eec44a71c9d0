#include "controlling/steps/affiliation_notifier.h"

#include "base/words.h"
#include "controlling/records/call.h"
#include "controlling/records/subscription.h"
#include "procedure/subscription.h"

static void put_user(struct step *step, struct buffer *tuples, const struct affiliated_user *entry)
{
    bool is_alias = group_is_alias(step->group);
    put_tuple_start(tuples, entry->user);
    EACH_WORD (client, entry->clients)
        put_pidf_item(tuples, (struct pidf_item){is_alias ? PIDF_ALIASES : PIDF_CLIENTS,
                                                 is_alias ? group_id(step) : client,
                                                 MCPTT_AFFILIATION_ACTIVE});
    if (entry->may_take_over)
        put_pidf_item(tuples, (struct pidf_item){PIDF_ALIASES, group_id(step),
                                                 MCPTT_AFFILIATION_TAKE_OVER_POSSIBLE});
    put_tuple_end(tuples, false);
}

void send_affiliation_notify(struct step *step, struct leg *leg, slice state)
{
    slice user = subscription_on(leg)->peer;
    const struct affiliated_user *own = user.size ? affiliation_find(step, user) : NULL;
    struct buffer tuples = buffer_new(step->arena, 256);
    if (own)
        put_user(step, &tuples, own);
    for (const struct affiliated_user *holder =
             user.size ? NULL : record_first(step->store, &affiliated_user_type);
         holder; holder = record_next(step->store, holder))
        if (holder->clients.size)
            put_user(step, &tuples, holder);
    struct outgoing notify;
    begin_notify(&notify, step, leg, state);
    add_address(&notify.draft, H_P_ASSERTED_IDENTITY, focus_address(step), NO_TEXT);
    add_body(&notify.draft, BODY_PIDF,
             pidf_write(step->arena, group_id(step), group_is_alias(step->group),
                        buffer_text(&tuples), own ? own->p_id : NO_TEXT));
    send_message(&notify);
}

void notify_of_affiliation(struct step *step, const struct affiliated_user *entry)
{
    struct leg *own = record_get(step->store, &presence_leg, entry->subscription);
    if (own)
        send_affiliation_notify(step, own, active_state(step, own));
    if (!group_is_alias(step->group))
        return;
    EACH_RECORD (leg, leg, step->store, &presence_leg)
        if (!subscription_on(leg)->peer.size)
            send_affiliation_notify(step, leg, active_state(step, leg));
}
