#include "controlling/steps/affiliation_notifier.h"

#include "base/words.h"
#include "controlling/records/call.h"
#include "controlling/records/subscription.h"
#include "procedure/subscription.h"

/* 9.2.2.3.5 step 3 and 9A.2.2.3.5 step 3. */
static void put_user(struct step *step, struct buffer *tuple, slice user,
                     const struct affiliated_user *entry)
{
    struct pidf_item alias = {PIDF_ALIASES, group_id(step), MCPTT_AFFILIATION_ACTIVE, user};
    put_tuple_start(tuple, user);
    EACH_WORD (client, entry ? entry->clients : NO_TEXT)
        put_pidf_item(tuple, group_is_alias(step->group)
                                 ? alias
                                 : (struct pidf_item){PIDF_CLIENTS, client, alias.status});
    alias.status = MCPTT_AFFILIATION_TAKE_OVER_POSSIBLE;
    if (entry && entry->may_take_over)
        put_pidf_item(tuple, alias);
    put_tuple_end(tuple, false);
}

/* 9A.2.2.3.8 step 3. */
static void put_holders(struct step *step, struct buffer *tuple)
{
    put_tuple_start(tuple, group_id(step));
    EACH_RECORD (affiliated_user, holder, step->store, &affiliated_user_type)
        if (holder->clients.size && member_of(step, holder->user))
            put_pidf_item(tuple, (struct pidf_item){PIDF_ALIASES, group_id(step),
                                                    MCPTT_AFFILIATION_ACTIVE, holder->user});
    put_tuple_end(tuple, false);
}

void send_affiliation_notify(struct step *step, struct leg *leg, slice state)
{
    slice user = subscription_on(leg)->peer;
    const struct affiliated_user *own = user.size ? affiliation_find(step, user) : NULL;
    struct buffer tuples = buffer_new(step->arena, 256);
    if (user.size)
        put_user(step, &tuples, user, own);
    else
        put_holders(step, &tuples);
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
