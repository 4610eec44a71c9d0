/* The requests and bodies of signing on. */
#ifndef TEST_PRESENCE_H
#define TEST_PRESENCE_H

#include "support/harness.h"

#define FOREVER "Expires: 4294967295\n"
#define PRESENCE "Event: presence\n" FOREVER
#define HANDSET "urn:uuid:handset"
#define CONSOLE "urn:uuid:console"
#define COMMANDER "sip:commander@mcptt.example.org"

#define PIDF(entity, id, items, after)                                                             \
    "<presence xmlns='urn:ietf:params:xml:ns:pidf' xmlns:g='urn:3gpp:ns:mcpttPresInfo:1.0' "       \
    "xmlns:a='urn:3gpp:ns:mcpttPresInfoFA:1.0' entity='" entity "'><tuple id='" id                 \
    "'><status>" items "</status></tuple>" after "</presence>"
#define GROUP_ITEM(id) "<g:affiliation group='" id "'/>"
#define CLIENT_ITEM(id) "<g:affiliation client='" id "'/>"
#define ALIAS_ITEM(id) "<a:functionalAlias functionalAliasID='" id "'/>"
#define TAKE_OVER "<a:take-over>true</a:take-over>"
#define FILTER(id)                                                                                 \
    "<filter-set xmlns='urn:ietf:params:xml:ns:simple-filter'><filter id='1'><what><include>"      \
    "//pidf:presence/pidf:tuple[@id=\"" id "\"]</include></what></filter></filter-set>"
#define WITH_FILTER(id) .part_type = "application/simple-filter+xml", .part = FILTER(id)
#define ACTIVE_STATE "Event: presence\nSubscription-State: active"
#define pidf_of(message) part(message, "pidf+xml")
#define WITH_PIDF(document) .part_type = "application/pidf+xml", .part = (document)

#endif
