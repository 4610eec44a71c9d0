/* A message's MIME parts, as the filter tells them apart and rewrites them. */
#ifndef MCPTT_PROTECT_PARTS_H
#define MCPTT_PROTECT_PARTS_H

#include "body/xml.h"
#include "protect/filtering.h"

#define SIGNATURES_TYPE "application/vnd.3gpp.mcptt-signed+xml"
#define INFO_TYPE "application/vnd.3gpp.mcptt-info+xml"
#define LIST_TYPE "application/resource-lists+xml"
#define SETTINGS_TYPE "application/poc-settings+xml"
#define FILTER_TYPE "application/simple-filter+xml"
#define MIKEY_TYPE "application/mikey"
#define XMLDSIG "http://www.w3.org/2000/09/xmldsig#"
#define XMLENC "http://www.w3.org/2001/04/xmlenc#"
#define AES_128_GCM "http://www.w3.org/2009/xmlenc11#aes128-gcm"
#define URI_ALGORITHM "128-aes-gcm"
#define URI_DOMAIN "mc1-encryption.3gppnetwork.org"

struct parts {
    mcptt_part *items;
    size_t count;
};

/* Without its parameters. */
slice media_type_of(const mcptt_part *part);
bool part_has_type(const mcptt_part *part, slice type);
/* Whether it is an XML body other than the signatures. Each such body is sent with a signature. */
bool part_is_xml(const mcptt_part *part);
/* Whether 6.6.3.1 lists its type, so that it must arrive with a signature. */
bool part_needs_signature(const mcptt_part *part);
/* Whether it belongs to MCData or MCVideo, which may share a REGISTER (7.1) and have other keys. */
bool part_is_of_other_service(const mcptt_part *part);
/* Without the angle brackets. */
slice content_id_of(const mcptt_part *part);
slice percent_decoded(struct arena *arena, slice text);
/* The value of a header in a URI, still escaped, within `uri`; or nothing. */
slice uri_header(slice uri, slice name);
/* `uri` with another value for a header that it has. */
slice with_uri_header(struct arena *arena, slice uri, slice name, slice value);
/* Whether a Refer-To carries a body in its URI, where nothing protects it. */
bool refers_with_body(struct arena *arena, slice refer_to);

/* Its tree, to change; NULL after a defect. */
struct xml_node *part_parse(struct filtering *filtering, const mcptt_part *part,
                            struct defect *defect);
/* Makes the tree the part's content. */
void part_rewrite(struct arena *arena, mcptt_part *part, const struct xml_node *root);

/* The node after this one in document order, or NULL. */
struct xml_node *node_after(const struct xml_node *node, bool enters_it);
/* The attribute without a prefix, or NULL. */
struct xml_attribute *attribute_named(const struct xml_node *node, slice name);
/* `whole`, with `replacement` for `piece`, which lies within it. */
slice with_replaced(struct arena *arena, slice whole, slice piece, slice replacement);

#endif
