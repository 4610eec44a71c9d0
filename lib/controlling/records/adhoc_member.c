#include "controlling/records/adhoc_member.h"

#define F(member) FIELD_OF(struct adhoc_member, member, 0)
static const struct record_field fields[] = {F(user), F(by_criteria), F(is_removed)};
const struct record_type adhoc_member_type = RECORD_TYPE(KIND_PARTY, struct adhoc_member, fields);

static slice entry_name(struct step *step, slice user)
{
    return join(step->arena, S("member "), user, NO_TEXT);
}

struct adhoc_member *adhoc_member_find(struct step *step, slice user)
{
    return record_find(step->store, &adhoc_member_type, BY_NAME, entry_name(step, user));
}

struct adhoc_member *adhoc_member_entry(struct step *step, slice user)
{
    struct adhoc_member *member = adhoc_member_find(step, user);
    if (!member) {
        member = record_new(step->store, &adhoc_member_type);
        member->user = user;
        record_index(step->store, member, BY_NAME, entry_name(step, user));
    }
    return member;
}

bool is_adhoc_member(struct step *step, slice user)
{
    const struct adhoc_member *member = adhoc_member_find(step, user);
    return member && !member->is_removed;
}
