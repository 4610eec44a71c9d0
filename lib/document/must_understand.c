/* TS 24.481 7.2.8: a group document is ignored if it has an element that 7.2.2 does not specify,
 * and that element has the attribute must-understand="true". */
#include "base/words.h"
#include "document/document.h"

static const slice namespaces =
    STATIC_S("urn:oma:xml:poc:list-service urn:ietf:params:xml:ns:resource-lists "
             "urn:ietf:params:xml:ns:common-policy urn:oma:xml:xdm:common-policy "
             "urn:oma:xml:xdm:extensions urn:3gpp:ns:mcpttGroupInfo:1.0");

static const slice names = STATIC_S(
    "group list-service display-name list entry ruleset rule conditions actions identity one "
    "many except is-list-member supported-services service group-media mcptt-speech anyExt "
    "allow-initiate-conference join-handling allow-MCPTT-emergency-alert "
    "allow-MCPTT-emergency-call allow-imminent-peril-call audio-mixing-entity "
    "constituent-MCPTT-group-ID constituent-MCPTT-group-IDs encoding "
    "forbidden-deaffiliation-FAs forbidden-deaffiliation-if-last-FAs "
    "level-within-group-hierarchy level-within-user-hierarchy mandatory-geographic-area "
    "max-number-simultaneous-talkers mcptt-on-network-audio-cut-in multi-talker-allowed "
    "multi-talker-control "
    "on-network-action-upon-expiration-of-timeout-for-acknowledgement-of-required-members "
    "on-network-affiliation-to-group-required on-network-allow-conference-state "
    "on-network-allow-getting-affiliation-list on-network-allow-getting-member-list "
    "on-network-disabled on-network-group-priority on-network-hang-timer "
    "on-network-in-progress-emergency-state-cancellation-timeout "
    "on-network-in-progress-imminent-peril-state-cancellation-timeout on-network-invite-members "
    "on-network-max-participant-count on-network-maximum-duration "
    "on-network-minimum-number-of-affiliated-members on-network-minimum-number-to-start "
    "on-network-recvonly on-network-regrouped on-network-required on-network-temporary "
    "on-network-timeout-for-acknowledgement-of-required-members owner participant-type "
    "permitted-geographic-area preconfigured-group-use-only preferred-voice-encodings "
    "protect-floor-control-signalling protect-media require-multicast-floor-control-signalling "
    "user-priority user-reception-priority");

/* The elements of the other services and of off-network calls are known by how they start. */
static bool is_specified(const struct xml_node *element)
{
    slice name = element->name;
    return (!element->namespace_uri.size || words_have(namespaces, element->namespace_uri)) &&
           (words_have(names, name) || slice_starts(name, S("mcdata-")) ||
            slice_starts(name, S("mcvideo-")) || slice_starts(name, S("off-network-")));
}

void check_must_understand(mcptt_document *document, const struct xml_node *node)
{
    for (uint32_t i = 0; i < node->attribute_count; i++)
        if (slice_equal(node->attributes[i].name, S("must-understand")) &&
            xml_is_true(slice_trim(node->attributes[i].value)) && !is_specified(node))
            reject_at(document, node,
                      "is unknown and marked must-understand, so the document cannot be used");
    EACH_CHILD (child, node)
        check_must_understand(document, child);
}
