/* The service configuration of TS 24.484, with its functional aliases. */
#include "document/document.h"

#include <mcptt/protect.h>

static const char *resource_priority(mcptt_document *document, const struct xml_node *network,
                                     const char *name)
{
    const struct xml_node *node = take_child(network, name);
    slice space = xml_text(take_child(node, "resource-priority-namespace"));
    slice level = xml_text(take_child(node, "resource-priority-priority"));
    if (!node) {
        if (network)
            warn_at(document, network, "there is no <%s>", name);
        return NULL;
    }
    if (!slice_is_token(space) || !slice_is_token(level) || slice_find_char(space, '.') ||
        slice_find_char(level, '.'))
        reject_at(document, node, "needs a namespace and a priority, each one word without a dot");
    return join(document->arena, space, S("."), level).data;
}

static void read_alias(mcptt_document *document, const struct xml_node *entry)
{
    const struct xml_node *name = take_child(entry, "functional-alias");
    const struct xml_node *nested = take_child(name, "uri-entry");
    struct listed_group *alias = ARENA_NEW(document->arena, struct listed_group);
    alias->config = (mcptt_group_config){
        .size = sizeof alias->config,
        .id = checked_uri(document, name ? name : entry, xml_text(nested ? nested : name)),
        .allow = boolean_in(document, take_child(entry, "allow-takeover"), false)
                     ? MCPTT_ALLOW_TAKE_OVER
                     : 0,
        .policy = MCPTT_GROUP_FUNCTIONAL_ALIAS,
        .max_participants =
            number_in(document, take_child(entry, "max-simultaneous-activations"), UINT32_MAX),
    };
    EACH_NAMED (user, take_child(entry, "mcptt-user-list"), "entry") {
        mcptt_member *member = ARENA_NEW(document->arena, mcptt_member);
        *member = (mcptt_member){sizeof *member, entry_uri(document, user)};
        if (member->mcptt_id)
            list_add(document->arena, &alias->members, member);
    }
    if (!alias->members.count)
        warn_at(document, entry, "the functional alias is granted to nobody");
    if (alias->config.id)
        list_add(document->arena, &document->groups, alias);
}

/* Each is on unless the document turns it off. */
static void read_protection(mcptt_document *document, const struct xml_node *network)
{
    if (!boolean_in(document,
                    take_path(network, "signalling-protection/confidentiality-protection"), true))
        document->exemptions |= MCPTT_NO_CONFIDENTIALITY;
    if (!boolean_in(document, take_path(network, "signalling-protection/integrity-protection"),
                    true))
        document->exemptions |= MCPTT_NO_INTEGRITY;
    if (!boolean_in(
            document,
            take_path(network, "protection-between-mcptt-servers/allow-signalling-protection"),
            true))
        document->server_exemptions = MCPTT_NO_CONFIDENTIALITY | MCPTT_NO_INTEGRITY;
}

/* TS 24.484 8.4.2.6: the service is on if its element is there, unless that element turns it off.
 */
static void read_adhoc_calls(mcptt_document *document, const struct xml_node *calls)
{
    mcptt_config *config = &document->config;
    if (boolean_in(document, take_child(calls, "allow-adhoc-group-call-support"), calls != NULL))
        config->options |= MCPTT_OPTION_ADHOC_CALLS;
    config->max_adhoc_participants =
        number_in(document, take_child(calls, "max-no-participants"), UINT32_MAX);
    config->adhoc_time_limit_s = seconds_in(document, take_child(calls, "max-duration-of-call"));
}

void read_service_configuration(mcptt_document *document, const struct xml_node *root)
{
    const struct xml_node *parameters = take_child(root, "service-configuration-params");
    const struct xml_node *network = take_path(root, "service-configuration-params/on-network");
    mcptt_config *config = &document->config;
    if (!network && !xml_any_child(parameters, S("common")) &&
        !xml_any_child(parameters, S("off-network"))) /* TS 24.484 8.4.2.6 */
        reject_at(document, root,
                  "must hold <service-configuration-params> with <common>, <on-network> or "
                  "<off-network>");
    if (!network)
        warn_at(document, parameters,
                "there is no <on-network>, so the document gives no priorities and no limits");
    config->emergency_priority =
        resource_priority(document, network, "emergency-resource-priority");
    config->imminent_peril_priority =
        resource_priority(document, network, "imminent-peril-resource-priority");
    config->normal_priority = resource_priority(document, network, "normal-resource-priority");
    config->emergency_time_limit_s =
        seconds_in(document, take_path(network, "emergency-call/group-time-limit"));
    config->max_authorisations = number_in(
        document, take_path(network, "anyExt/max-simultaneous-authorizations"), UINT32_MAX);
    config->private_time_limit_s =
        seconds_in(document, take_path(network, "private-call/max-duration-with-floor-control"));
    uint32_t duplex_limit_s =
        seconds_in(document, take_path(network, "private-call/max-duration-without-floor-control"));
    config->duplex_time_limit_s = duplex_limit_s ? duplex_limit_s : UINT32_MAX;
    read_adhoc_calls(document, take_path(network, "anyExt/adhoc-group-call"));
    read_protection(document, network);
    EACH_NAMED (entry, take_path(network, "anyExt/functional-alias-list"), "functional-alias-entry")
        read_alias(document, entry);
}
