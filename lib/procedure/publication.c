#include "procedure/publication.h"

#include "base/uri.h"
#include "base/words.h"
#include "decision/timer.h"
#include "procedure/subscription.h"

enum reason check_endless(const struct step *step)
{
    uint32_t expires_s = header_number(step->sip, H_EXPIRES, 1);
    return !expires_s || expires_s == ENDLESS ? R_NONE : R_NOT_ENDLESS;
}

enum reason malformed(struct step *step, const char *sentence)
{
    defect_note(&step->found_defect, 400, "%s", sentence);
    return R_MALFORMED;
}

enum reason check_entity_tag(const struct step *step, slice etag)
{
    slice named = header_value(step->sip, H_SIP_IF_MATCH);
    return !named.size || slice_equal(named, etag) ? R_NONE : R_BAD_ENTITY_TAG;
}

slice begin_published(struct outgoing *ok, struct step *step, uint32_t expires_s)
{
    slice etag = new_identifier(step, NO_TEXT, 1);
    begin_reply(ok, step, 200);
    add_number(&ok->draft, H_EXPIRES, expires_s);
    add_header(&ok->draft, H_SIP_ETAG, etag);
    return etag;
}

void begin_publish(struct outgoing *out, struct step *step, struct leg *leg,
                   enum event_package package, uint32_t expires_s, slice etag)
{
    begin_request(out, step, leg, M_PUBLISH);
    add_event(out, package);
    add_number(&out->draft, H_EXPIRES, expires_s);
    add_header(&out->draft, H_SIP_IF_MATCH, etag);
}

slice entity_tag_of(const struct sip_view *response)
{
    slice etag = header_value(response, H_SIP_ETAG);
    return slice_is_token(etag) ? etag : NO_TEXT;
}

void plan_republication(struct step *step, uint32_t *slot, const void *owner, uint32_t granted_s)
{
    uint64_t due_ms = seconds(granted_s) / 2;
    if (granted_s && granted_s != ENDLESS && (!*slot || due_ms < timer_left_ms(step, *slot)))
        timer_start(step, slot, TIMER_PUBLICATION, owner, due_ms);
}

bool is_passing_failure(const struct sip_view *response)
{
    uint32_t status = response->status;
    return status == 408 || status == 480 || (status / 100 == 5 && status != 501);
}

bool is_item_of_user(struct step *step, const struct pidf_tuple *tuple,
                     const struct pidf_item *item, slice user)
{
    const struct pidf *pidf = step->message->pidf;
    if (!pidf->of_aliases || !uri_same_identity(step->arena, tuple->id, pidf->entity))
        return uri_same_identity(step->arena, tuple->id, user);
    return !item || !uri_split(item->user).is_sip ||
           uri_same_identity(step->arena, item->user, user);
}

/* 9.2.2.2.6 step 10 and 9A.2.2.2.6 step 10. By note 3 of the latter, "status" marks a take-over. */
slice owner_update_write(struct step *step, const struct owner_update *update)
{
    struct buffer tuple = buffer_new(step->arena, 256);
    struct pidf_item alias = {PIDF_ALIASES, update->target,
                              update->take_over ? MCPTT_AFFILIATION_TAKE_OVER_POSSIBLE
                                                : MCPTT_AFFILIATION_NONE,
                              step->user_id};
    put_tuple_start(&tuple, step->user_id);
    EACH_WORD (client, update->clients)
        put_pidf_item(&tuple, update->is_alias ? alias : (struct pidf_item){PIDF_CLIENTS, client});
    put_tuple_end(&tuple, update->take_over && update->clients.size);
    return pidf_write(step->arena, update->target, update->is_alias, buffer_text(&tuple),
                      update->p_id);
}
