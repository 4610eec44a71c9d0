#include "protect/sensitive.h"

/* Names are matched in any namespace, so that a peer's spelling leaks nothing. */
struct secret {
    slice element;
    enum secrecy secrecy;
    slice attribute;
};

static const struct secret in_info[] = {
    {STATIC_S("mcptt-access-token"), SECRET_CONTENT},
    {STATIC_S("mcptt-request-uri"), SECRET_CONTENT},
    {STATIC_S("mcptt-calling-user-id"), SECRET_CONTENT},
    {STATIC_S("mcptt-called-party-id"), SECRET_CONTENT},
    {STATIC_S("mcptt-calling-group-id"), SECRET_CONTENT},
    {STATIC_S("emergency-ind"), SECRET_CONTENT},
    {STATIC_S("adhoc-emergency-ind"), SECRET_UNMARKED_CONTENT}, /* from a later release */
    {STATIC_S("alert-ind"), SECRET_CONTENT},
    {STATIC_S("imminentperil-ind"), SECRET_CONTENT},
    {STATIC_S("associated-group-id"), SECRET_CONTENT},
    {STATIC_S("originated-by"), SECRET_CONTENT},
    {STATIC_S("mcptt-client-id"), SECRET_CONTENT},
    {STATIC_S("alert-ind-rcvd"), SECRET_CONTENT},
    {STATIC_S("emergency-ind-rcvd"), SECRET_CONTENT},
    {STATIC_S("functional-alias-URI"), SECRET_CONTENT},
    {STATIC_S("called-functional-alias-URI"), SECRET_CONTENT},
    {STATIC_S("location-of-functional-alias-URI"), SECRET_CONTENT},
    {STATIC_S("non-acknowledged-user"), SECRET_CONTENT},
    {STATIC_S("multiple-devices-ind"), SECRET_CONTENT},
    {STATIC_S("partner-mcptt-id"), SECRET_CONTENT},
    {STATIC_S("primary-mcptt-id"), SECRET_CONTENT},
    {{0}},
};

static const struct secret in_location[] = {
    {STATIC_S("CurrentServingEcgi"), SECRET_CONTENT},
    {STATIC_S("NeighbouringEcgi"), SECRET_CONTENT},
    {STATIC_S("CurrentServingNcgi"), SECRET_CONTENT},
    {STATIC_S("NeighbouringNcgi"), SECRET_CONTENT},
    {STATIC_S("MbmsSaId"), SECRET_CONTENT},
    {STATIC_S("MbsfnArea"), SECRET_CONTENT},
    {STATIC_S("longitude"), SECRET_CONTENT},
    {STATIC_S("latitude"), SECRET_CONTENT},
    {STATIC_S("altitude"), SECRET_CONTENT},
    {STATIC_S("horizontalaccuracy"), SECRET_CONTENT},
    {STATIC_S("verticalaccuracy"), SECRET_CONTENT},
    {STATIC_S("speed"), SECRET_CONTENT},
    {STATIC_S("heading"), SECRET_CONTENT},
    {STATIC_S("FunctionalAlias"), SECRET_UNMARKED_CONTENT},
    {{0}},
};

static const struct secret in_resource_lists[] = {
    {STATIC_S("entry"), .attribute = STATIC_S("uri")},
    {{0}},
};

static const struct secret in_pidf[] = {
    {STATIC_S("presence"), .attribute = STATIC_S("entity")},
    {STATIC_S("tuple"), .attribute = STATIC_S("id")},
    {STATIC_S("affiliation"), .attribute = STATIC_S("group")},
    {STATIC_S("affiliation"), .attribute = STATIC_S("client")},
    {STATIC_S("functionalAlias"), .attribute = STATIC_S("functionalAliasID")},
    {STATIC_S("functionalAlias"), .attribute = STATIC_S("user")},
    {STATIC_S("location-info"), SECRET_UNMARKED_CONTENT}, /* RFC 4119 */
    {{0}},
};

static const struct secret in_conference[] = {
    {STATIC_S("conference-info"), .attribute = STATIC_S("entity")},
    {STATIC_S("user"), .attribute = STATIC_S("entity")},
    {STATIC_S("endpoint"), .attribute = STATIC_S("entity")},
    {{0}},
};

static const struct secret in_settings[] = {
    {STATIC_S("entity"), .attribute = STATIC_S("id")},
    {{0}},
};

static const struct secret in_filter[] = {
    {STATIC_S("include"), SECRET_UNMARKED_CONTENT},
    {{0}},
};

static const struct secret in_command[] = {
    {STATIC_S("group"), SECRET_UNMARKED_CONTENT},
    {{0}},
};

const struct secret *secrets_of(const mcptt_part *part)
{
    static const struct {
        slice type;
        const struct secret *rules;
    } bodies[] = {
        {STATIC_S(INFO_TYPE), in_info},
        {STATIC_S("application/vnd.3gpp.mcptt-location-info+xml"), in_location},
        {STATIC_S(LIST_TYPE), in_resource_lists},
        {STATIC_S("application/pidf+xml"), in_pidf},
        {STATIC_S("application/conference-info+xml"), in_conference},
        {STATIC_S(SETTINGS_TYPE), in_settings},
        {STATIC_S(FILTER_TYPE), in_filter},
        {STATIC_S("application/vnd.3gpp.mcptt-affiliation-command+xml"), in_command},
    };
    slice type = media_type_of(part);
    for (size_t i = 0; i < COUNT_OF(bodies); i++)
        if (slice_same(type, bodies[i].type))
            return bodies[i].rules;
    return NULL;
}

/* The filter cannot know what an extension holds, or whether it came encrypted. */
static bool is_extension(const struct secret *rules, const struct xml_node *element)
{
    const struct xml_node *root = element;
    while (root->parent)
        root = root->parent;
    return (rules == in_info || rules == in_location) && element->namespace_uri.size &&
           !slice_equal(element->namespace_uri, root->namespace_uri);
}

enum secrecy secrecy_of_element(const struct secret *rules, const struct xml_node *element)
{
    if (!element->children)
        return NOT_SECRET;
    for (const struct secret *rule = rules; rule->element.size; rule++)
        if (rule->secrecy && slice_same(element->name, rule->element))
            return rule->secrecy;
    /* The schemas give a `type` to all that may be encrypted. What came encrypted over a hop
     * without a key is hidden from the next one's filter. */
    if (slice_equal(xml_attribute(element, S("type")), S("Normal")) ||
        xml_any_child(element, S("mcpttURI")) || xml_any_child(element, S("EncryptedData")))
        return SECRET_CONTENT;
    return (rules == in_location || slice_starts(xml_text(element), S("sip:"))) &&
                   is_extension(rules, element)
               ? SECRET_UNMARKED_CONTENT
               : NOT_SECRET;
}

bool is_secret_attribute(const struct secret *rules, const struct xml_node *element,
                         const struct xml_attribute *attribute)
{
    for (const struct secret *rule = rules; rule->element.size; rule++)
        if (slice_equal(attribute->name, rule->attribute) &&
            slice_equal(element->name, rule->element))
            return attribute->value.size > 0;
    return slice_starts(attribute->value, S("sip:")) &&
           !slice_equal(attribute->prefix, S("xmlns")) && is_extension(rules, element);
}
