/* The user profile of TS 24.484. */
#include "document/document.h"

static const struct {
    const char *path;
    enum mcptt_allow bit;
} actions[] = {
    {"allow-private-call", MCPTT_ALLOW_PRIVATE_CALL},
    {"allow-automatic-commencement", MCPTT_ALLOW_AUTOMATIC_COMMENCEMENT},
    {"allow-manual-commencement", MCPTT_ALLOW_MANUAL_COMMENCEMENT},
    {"allow-force-auto-answer", MCPTT_ALLOW_FORCE_AUTO_ANSWER},
    {"allow-failure-restriction", MCPTT_ALLOW_RESTRICT_FAILURE_REASON},
    {"allow-emergency-group-call", MCPTT_ALLOW_EMERGENCY_CALL},
    {"allow-emergency-private-call", MCPTT_ALLOW_PRIVATE_EMERGENCY_CALL},
    {"allow-cancel-group-emergency", MCPTT_ALLOW_CANCEL_EMERGENCY},
    {"allow-cancel-private-emergency-call", MCPTT_ALLOW_CANCEL_PRIVATE_EMERGENCY},
    {"allow-imminent-peril-call", MCPTT_ALLOW_IMMINENT_PERIL_CALL},
    {"allow-cancel-imminent-peril", MCPTT_ALLOW_CANCEL_IMMINENT_PERIL},
    {"allow-activate-emergency-alert", MCPTT_ALLOW_EMERGENCY_ALERT},
    {"allow-cancel-emergency-alert", MCPTT_ALLOW_CANCEL_ALERT},
    {"allow-request-affiliated-groups", MCPTT_ALLOW_READ_AFFILIATIONS},
    {"allow-request-to-affiliate-other-users", MCPTT_ALLOW_CHANGE_AFFILIATIONS},
    {"allow-recommend-to-affiliate-other-users", MCPTT_ALLOW_RECOMMEND_AFFILIATIONS},
    {"anyExt/allow-takeover-functional-alias-other-user", MCPTT_ALLOW_TAKE_OVER},
    {"anyExt/allow-request-first-to-answer-call", MCPTT_ALLOW_FIRST_TO_ANSWER_CALL},
    {"anyExt/allow-adhoc-group-call", MCPTT_ALLOW_ADHOC_CALL},
    {"anyExt/allow-adhoc-group-call-participation", MCPTT_ALLOW_ADHOC_PARTICIPATION},
    {"anyExt/allow-request-remote-initiated-ambient-listening",
     MCPTT_ALLOW_REMOTE_AMBIENT_LISTENING},
    {"anyExt/allow-request-locally-initiated-ambient-listening",
     MCPTT_ALLOW_LOCAL_AMBIENT_LISTENING},
};

static const struct {
    const char *path;
    enum mcptt_may bit;
} further_actions[] = {
    {"anyExt/allow-emergency-adhoc-group-call", MCPTT_MAY_EMERGENCY_ADHOC_CALL},
    {"anyExt/allow-imminent-peril-adhoc-group-call", MCPTT_MAY_IMMINENT_PERIL_ADHOC_CALL},
    {"anyExt/allow-to-modify-adhoc-group-call-participants-info",
     MCPTT_MAY_CHANGE_ADHOC_PARTICIPANTS},
    {"anyExt/allow-request-remote-init-private-call", MCPTT_MAY_REQUEST_PRIVATE_CALL},
    {"anyExt/allow-request-remote-init-group-call", MCPTT_MAY_REQUEST_GROUP_CALL},
    {"anyExt/allow-request-private-call-call-back", MCPTT_MAY_REQUEST_CALL_BACK},
    {"anyExt/allow-cancel-private-call-call-back", MCPTT_MAY_CANCEL_CALL_BACK},
    {"anyExt/allow-location-info-when-talking", MCPTT_MAY_SEND_LOCATION_WHEN_TALKING},
    {"anyExt/allow-query-functional-alias-other-user", MCPTT_MAY_READ_ALIASES},
};

/* NULL if there is no such entry. One that is left out still makes a list, which then allows less.
 */
static const char *const *uris_in(mcptt_document *document, const struct xml_node *parent,
                                  const char *name)
{
    struct list uris = {0};
    if (!take_child(parent, name))
        return NULL;
    EACH_NAMED (entry, parent, name) {
        const char *uri = entry_uri(document, entry);
        if (uri)
            list_add(document->arena, &uris, uri);
    }
    const char **array = arena_zeroed(document->arena, (uris.count + 1) * sizeof *array);
    for (size_t i = 0; i < uris.count; i++)
        array[i] = uris.items[i];
    return array;
}

static void read_actions(mcptt_document *document, const struct xml_node *given)
{
    mcptt_user *user = &document->user;
    for (size_t i = 0; i < COUNT_OF(actions); i++)
        if (boolean_in(document, take_path(given, actions[i].path), false))
            user->allow |= actions[i].bit;
    for (size_t i = 0; i < COUNT_OF(further_actions); i++)
        if (boolean_in(document, take_path(given, further_actions[i].path), false))
            user->may |= further_actions[i].bit;
    if (boolean_in(document, take_child(given, "allow-private-call-to-any-user"), false))
        user->private_callees = NULL;
    if (boolean_in(document, take_path(given, "anyExt/allow-to-receive-private-call-from-any-user"),
                   false))
        user->private_callers = NULL;
    if (!boolean_in(document, take_child(given, "allow-private-call-participation"), true))
        user->flags |= MCPTT_USER_BARRED_FROM_PRIVATE_CALLS;
}

static void read_rule(mcptt_document *document, const struct xml_node *rule)
{
    const struct xml_node *conditions = take_whole(take_child(rule, "conditions"));
    if (conditions && conditions->children && conditions->children->name.size)
        warn_at(document, conditions,
                "a profile's rule holds for its user, whatever its conditions");
    read_actions(document, take_child(rule, "actions"));
}

static void read_limits(mcptt_document *document, const struct xml_node *root)
{
    mcptt_user *user = &document->user;
    const struct xml_node *n2 = take_path(root, "OnNetwork/MaxAffiliationsN2");
    user->max_affiliations = number_in(document, n2, UINT32_MAX);
    if (n2 && !user->max_affiliations)
        user->flags |= MCPTT_USER_AT_AFFILIATION_LIMIT;
    user->max_group_calls = number_in(
        document, take_path(root, "Common/MCPTT-group-call/MaxSimultaneousCallsN6"), UINT32_MAX);
    user->max_authorisations = number_in(
        document, take_path(root, "OnNetwork/anyExt/user-max-simultaneous-authorizations"),
        UINT32_MAX);
    slice_number(xml_attribute(root, S("user-profile-index")), &user->profile_index);
}

/* The entry for a call for help names either its only target, if its entry-info is `binding`, or
 * the target for a user who has selected none (TS 24.484 8.3.2.7). `otherwise` may be NULL. */
static void read_target(mcptt_document *document, const struct xml_node *entry, slice binding,
                        const char **only, const char **otherwise)
{
    if (!entry)
        return;
    if (slice_equal(xml_attribute(entry, S("entry-info")), binding))
        *only = entry_uri(document, entry);
    else if (otherwise && xml_text(take_child(entry, "uri-entry")).size)
        *otherwise = entry_uri(document, entry);
}

static void read_targets(mcptt_document *document, const struct xml_node *root)
{
    mcptt_user *user = &document->user;
    read_target(document,
                take_path(root, "Common/MCPTT-group-call/EmergencyCall/MCPTTGroupInitiation/entry"),
                S("DedicatedGroup"), &user->emergency_group, &user->default_emergency_group);
    read_target(
        document,
        take_path(root, "Common/MCPTT-group-call/ImminentPerilCall/MCPTTGroupInitiation/entry"),
        S("DedicatedGroup"), &user->imminent_peril_group, &user->default_imminent_peril_group);
    read_target(document, take_path(root, "Common/MCPTT-group-call/EmergencyAlert/entry"),
                S("DedicatedGroup"), &user->alert_group, &user->default_alert_group);
    read_target(document,
                take_path(root, "Common/PrivateCall/EmergencyCall/MCPTTPrivateRecipient/entry"),
                S("UsePreConfigured"), &user->private_emergency_recipient,
                &user->default_private_recipient);
    read_target(document, take_path(root, "OnNetwork/PrivateEmergencyAlert/entry"),
                S("UsePreConfigured"), &user->private_alert_recipient, NULL);
}

static void read_lists(mcptt_document *document, const struct xml_node *root)
{
    mcptt_user *user = &document->user;
    user->private_callees =
        uris_in(document, take_path(root, "Common/PrivateCall/PrivateCallList"), "PrivateCallURI");
    user->private_callers = uris_in(
        document, take_path(root, "OnNetwork/anyExt/IncomingPrivateCallList"), "PrivateCallURI");
    user->implicit_groups =
        uris_in(document, take_path(root, "OnNetwork/ImplicitAffiliations"), "entry");
    user->group_selection_users =
        uris_in(document, take_path(root, "OnNetwork/anyExt/RemoteGroupSelectionURIList"), "entry");
    user->aliases =
        uris_in(document, take_path(root, "OnNetwork/anyExt/FunctionalAliasList"), "entry");
}

void read_user_profile(mcptt_document *document, const struct xml_node *root)
{
    mcptt_user *user = &document->user;
    const struct xml_node *status = take_child(root, "Status");
    const struct xml_node *organization = take_path(root, "Common/MissionCriticalOrganization");
    user->mcptt_id = entry_uri(document, take_path(root, "Common/MCPTTUserID"));
    if (!user->mcptt_id)
        reject_at(document, root, "needs a URI in Common/MCPTTUserID/uri-entry");
    user->flags = MCPTT_USER_SEPARATE_RIGHTS | MCPTT_USER_SEPARATE_ALIAS_RIGHT;
    user->organization = arena_string(document->arena, xml_text(organization));
    read_limits(document, root);
    read_targets(document, root);
    read_lists(document, root);
    EACH_NAMED (ruleset, root, "ruleset")
        EACH_NAMED (rule, ruleset, "rule")
            read_rule(document, rule);
    if (!boolean_in(document, status, true)) {
        warn_at(document, status, "the profile is disabled, and grants nothing");
        user->allow = user->may = 0;
        user->group_selection_users = NULL;
        user->flags |= MCPTT_USER_AT_AFFILIATION_LIMIT | MCPTT_USER_BARRED_FROM_PRIVATE_CALLS;
        return;
    }
    if (!user->allow)
        warn_at(document, root, "the profile grants nothing: no private call, emergency or alert");
    user->allow |= MCPTT_ALLOW_PREARRANGED_CALL | MCPTT_ALLOW_CHAT_CALL; /* no element says so */
}
