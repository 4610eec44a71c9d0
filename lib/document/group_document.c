/* The group document of TS 24.481, with its rules (RFC 4745). */
#include "base/uri.h"
#include "document/document.h"

#define ICSI "urn:urn-7:3gpp-service.ims.icsi.mcptt"
#define CALLING ((uint64_t)(MCPTT_ALLOW_INITIATE | MCPTT_ALLOW_JOIN))

/* Each identity in a rule is compared with each member. */
enum {
    MAX_COMPARISONS = 50000000
};

static const struct {
    const char *name;
    enum mcptt_allow bit;
} actions[] = {
    {"allow-initiate-conference", MCPTT_ALLOW_INITIATE},
    {"join-handling", MCPTT_ALLOW_JOIN},
    {"allow-MCPTT-emergency-call", MCPTT_ALLOW_EMERGENCY_CALL},
    {"allow-imminent-peril-call", MCPTT_ALLOW_IMMINENT_PERIL_CALL},
    {"allow-MCPTT-emergency-alert", MCPTT_ALLOW_EMERGENCY_ALERT},
    {"on-network-allow-conference-state", MCPTT_ALLOW_CONFERENCE_STATE},
};

struct verdicts {
    uint64_t granted;
    uint64_t denied;
};

struct rules {
    mcptt_document *document;
    struct listed_group *group;
    struct verdicts *of_members;
    size_t comparisons;
};

static struct verdicts verdicts_in(mcptt_document *document, const struct xml_node *parent)
{
    struct verdicts verdicts = {0};
    for (size_t i = 0; i < COUNT_OF(actions); i++) {
        const struct xml_node *action = take_child(parent, actions[i].name);
        if (action)
            *(boolean_in(document, action, false) ? &verdicts.granted : &verdicts.denied) |=
                actions[i].bit;
    }
    return verdicts;
}

/* So that comparing needs no memory. */
static void normalise_identities(struct arena *arena, const struct xml_node *parent)
{
    EACH_CHILD (node, parent) {
        for (uint32_t i = 0; i < node->attribute_count; i++)
            if (slice_equal(node->attributes[i].name, S("id")))
                node->attributes[i].value = uri_identity(arena, node->attributes[i].value);
        normalise_identities(arena, node);
    }
}

static void count_comparison(struct rules *rules)
{
    if (++rules->comparisons > MAX_COMPARISONS)
        arena_fail(rules->document->arena, MCPTT_ERROR_LIMIT,
                   "the rules are too many for a group of this size");
}

/* A <one>, <many> or <except>. */
static bool covers(struct rules *rules, const struct xml_node *node, slice user)
{
    slice id = xml_attribute(node, S("id"));
    slice domain = xml_attribute(node, S("domain"));
    count_comparison(rules);
    if (id.size || !node->name.size)
        return slice_equal(id, user);
    bool is_covered =
        domain.size ? slice_same(domain, uri_split(user).host) : slice_equal(node->name, S("many"));
    EACH_CHILD (exception, node)
        is_covered = is_covered && !covers(rules, exception, user);
    return is_covered;
}

static bool holds(struct rules *rules, const struct xml_node *condition, slice user)
{
    count_comparison(rules);
    if (!slice_equal(condition->name, S("identity")))
        return slice_equal(condition->name, S("is-list-member"));
    EACH_CHILD (node, condition) /* an unknown element names nobody (RFC 4745 7.1.1) */
        if (covers(rules, node, user) &&
            (slice_equal(node->name, S("one")) || slice_equal(node->name, S("many"))))
            return true;
    return false;
}

static void apply(struct rules *rules, const struct xml_node *conditions, struct verdicts verdicts)
{
    for (size_t i = 0; i < rules->group->members.count; i++) {
        const mcptt_member *member = rules->group->members.items[i];
        const struct xml_node *condition = conditions ? conditions->children : NULL;
        count_comparison(rules);
        while (condition && holds(rules, condition, slice_of(member->mcptt_id)))
            condition = condition->next;
        if (condition)
            continue;
        rules->of_members[i].granted |= verdicts.granted;
        rules->of_members[i].denied |= verdicts.denied;
    }
}

static void read_rule(struct rules *rules, const struct xml_node *rule)
{
    const struct xml_node *conditions = take_whole(take_child(rule, "conditions"));
    for (const struct xml_node *node = conditions ? conditions->children : NULL; node;
         node = node->next) {
        normalise_identities(rules->document->arena, node);
        if (!slice_equal(node->name, S("identity")) &&
            !slice_equal(node->name, S("is-list-member")))
            warn_at(rules->document, node,
                    "the condition <%.*s> is unknown, so its rule applies to nobody",
                    SHOW(node->name));
    }
    apply(rules, conditions, verdicts_in(rules->document, take_child(rule, "actions")));
}

/* Starting a call needs the service and its speech; joining, only that nothing else is named. */
static uint64_t barred_by_services(mcptt_document *document, const struct xml_node *service_list)
{
    const struct xml_node *services = take_whole(take_child(service_list, "supported-services"));
    uint64_t barred = services ? CALLING : MCPTT_ALLOW_INITIATE;
    EACH_NAMED (service, services, "service") {
        if (!slice_equal(xml_attribute(service, S("enabler")), S(ICSI)))
            continue;
        if (take_path(service, "group-media/mcptt-speech"))
            barred = 0;
        else if (!take_child(service, "group-media"))
            barred &= MCPTT_ALLOW_INITIATE;
    }
    if (document->options & MCPTT_DOCUMENT_LENIENT)
        return 0;
    if (barred)
        warn_at(document, services ? services : service_list,
                "<supported-services> does not name the MCPTT service with its speech");
    return barred;
}

static void read_rights(mcptt_document *document, const struct xml_node *service,
                        struct listed_group *group)
{
    struct rules rules = {
        document, group,
        arena_zeroed(document->arena, (group->members.count + 1) * sizeof(struct verdicts))};
    uint64_t assumed = document->options & MCPTT_DOCUMENT_LENIENT ? CALLING : 0;
    uint64_t barred = barred_by_services(document, service);
    uint64_t of_any = 0;
    uint64_t of_all = UINT64_MAX;
    apply(&rules, NULL, verdicts_in(document, service)); /* some write actions outside any rule */
    EACH_NAMED (ruleset, service, "ruleset")
        EACH_NAMED (rule, ruleset, "rule")
            read_rule(&rules, rule);
    for (size_t i = 0; i < group->members.count; i++) {
        mcptt_member *member = group->members.items[i];
        member->allow =
            (rules.of_members[i].granted | (assumed & ~rules.of_members[i].denied)) & ~barred;
        of_any |= member->allow;
        of_all &= member->allow;
    }
    group->config.allow = of_any & ~CALLING;
    if (of_any & ~of_all & MCPTT_ALLOW_CONFERENCE_STATE)
        group->config.policy |= MCPTT_GROUP_ROSTER_BY_MEMBER;
    if ((of_any & CALLING) != CALLING)
        warn_at(document, service, "the group grants nobody the right to %s a call%s",
                of_any & MCPTT_ALLOW_JOIN       ? "start"
                : of_any & MCPTT_ALLOW_INITIATE ? "join"
                                                : "start or join",
                assumed ? "" : "; reading it leniently would");
}

/* An element of the empty type, which counts by being there. */
static bool is_present(mcptt_document *document, const struct xml_node *parent, const char *name)
{
    const struct xml_node *node = take_child(parent, name);
    if (xml_text(node).size && !xml_is_true(xml_text(node)))
        warn_at(document, node, "<%s> holds by being there, whatever it says", name);
    return node != NULL;
}

static void read_member(mcptt_document *document, const struct xml_node *entry,
                        struct listed_group *group)
{
    const struct xml_node *priority = take_child(entry, "user-priority");
    mcptt_member *member = ARENA_NEW(document->arena, mcptt_member);
    member->size = sizeof *member;
    member->mcptt_id = checked_uri(document, entry, xml_attribute(entry, S("uri")));
    member->flags =
        (is_present(document, entry, "on-network-required") ? MCPTT_MEMBER_REQUIRED : 0U) |
        (is_present(document, entry, "on-network-affiliation-to-group-required")
             ? MCPTT_MEMBER_AFFILIATION_REQUIRED
             : 0U) |
        (is_present(document, entry, "on-network-recvonly") ? MCPTT_MEMBER_RECEIVE_ONLY : 0U);
    member->floor_priority = number_in(document, priority, UINT8_MAX);
    member->floor_priority += !member->floor_priority; /* the lowest, where 0 would be no cap */
    if (member->mcptt_id)
        list_add(document->arena, &group->members, member);
}

static const char *preferred_codecs(mcptt_document *document, const struct xml_node *service)
{
    struct buffer names = buffer_new(document->arena, 64);
    EACH_NAMED (encoding, take_child(service, "preferred-voice-encodings"), "encoding") {
        slice name = slice_trim(xml_attribute(encoding, S("name")));
        if (slice_is_token(name))
            put_between(&names, names.size ? S(",") : NO_TEXT, name, NO_TEXT);
        else
            warn_at(document, encoding, "<encoding> is left out, since its name is not a codec's");
    }
    return arena_string(document->arena, buffer_text(&names));
}

static void read_settings(mcptt_document *document, const struct xml_node *service,
                          mcptt_group_config *config)
{
    const struct xml_node *most = take_child(service, "on-network-max-participant-count");
    const struct xml_node *on_expiry = take_child(
        service,
        "on-network-action-upon-expiration-of-timeout-for-acknowledgement-of-required-members");
    config->type = boolean_in(document, take_child(service, "on-network-invite-members"), false)
                       ? MCPTT_CALL_PREARRANGED
                       : MCPTT_CALL_CHAT;
    config->policy =
        (is_present(document, service, "on-network-disabled") ? MCPTT_GROUP_DISABLED : 0U) |
        (take_whole(take_child(service, "on-network-regrouped")) ? MCPTT_GROUP_REGROUPED : 0U) |
        (boolean_in(document, take_child(service, "preconfigured-group-use-only"), false)
             ? MCPTT_GROUP_PRECONFIGURED_ONLY
             : 0U) |
        (slice_same(xml_text(on_expiry), S("proceed")) ? 0U : MCPTT_GROUP_ABANDON_WITHOUT_REQUIRED);
    config->preferred_codecs = preferred_codecs(document, service);
    config->max_participants =
        number_in(document, most ? most : take_child(service, "max-participant-count"), UINT32_MAX);
    config->min_to_start =
        number_in(document, take_child(service, "on-network-minimum-number-to-start"), UINT32_MAX);
    config->min_affiliated =
        number_in(document, take_child(service, "on-network-minimum-number-of-affiliated-members"),
                  UINT32_MAX);
    config->acknowledge_timeout_s = seconds_in(
        document,
        take_child(service, "on-network-timeout-for-acknowledgement-of-required-members"));
    config->max_duration_s =
        seconds_in(document, take_child(service, "on-network-maximum-duration"));
    if (config->max_duration_s == INT32_MAX) /* which stands for no limit */
        config->max_duration_s = 0;
}

void read_group_document(mcptt_document *document, const struct xml_node *root)
{
    check_must_understand(document, root);
    if (!take_child(root, "list-service"))
        reject_at(document, root, "must hold <list-service>");
    EACH_NAMED (service, root, "list-service") {
        struct listed_group *group = ARENA_NEW(document->arena, struct listed_group);
        group->config.size = sizeof group->config;
        group->config.id = checked_uri(document, service, xml_attribute(service, S("uri")));
        if (!group->config.id)
            reject_at(document, service, "needs the group's ID as its attribute \"uri\"");
        read_settings(document, service, &group->config);
        if (take_whole(take_child(service, "on-network-temporary")))
            warn_at(document, service,
                    "temporary groups are not supported, so its constituent groups are not called");
        EACH_NAMED (list, service, "list") {
            EACH_NAMED (entry, list, "entry")
                read_member(document, entry, group);
            if (take_child(list, "external"))
                warn_at(document, list, "the members of an <external> list are left out");
        }
        read_rights(document, service, group);
        list_add(document->arena, &document->groups, group);
    }
}
