/* The people and places of the tests. */
#ifndef TEST_WORLD_H
#define TEST_WORLD_H

#define ORIGINATING "sip:originating@mcptt.example.org"
#define TERMINATING "sip:terminating@mcptt.example.org"
#define PRE_ESTABLISHED "sip:pre-established@mcptt.example.org"
#define CONTROLLING "sip:controlling@mcptt.example.org"

#define DISPATCH "sip:dispatch@mcptt.example.org"
#define ENGINE1 "sip:engine1@mcptt.example.org"
#define ENGINE2 "sip:engine2@mcptt.example.org"
#define LADDER1 "sip:ladder1@mcptt.example.org"
#define DISPATCH_PUBLIC "sip:dispatch@ims.example.org"
#define ENGINE1_PUBLIC "sip:engine1@ims.example.org"
#define FIREGROUND "sip:fireground@mcptt.example.org"
#define STATION "sip:station@mcptt.example.org"
#define CLIENT_ID "urn:uuid:00000000-0000-4000-8000-000000000001"

/* The permissions for calls without a group document, and for requests by MESSAGE. */
#define FURTHER_CALLS                                                                              \
    (2 * (uint64_t)MCPTT_ALLOW_LOCAL_AMBIENT_LISTENING - MCPTT_ALLOW_FIRST_TO_ANSWER_CALL)
#define FURTHER_RIGHTS (2 * (uint64_t)MCPTT_MAY_CANCEL_CALL_BACK - 1)

#define NORMAL_PRIORITY "mcpttp.4"
#define PERIL_PRIORITY "mcpttp.12"
#define EMERGENCY_PRIORITY "mcpttp.15"

/* Where a party's media is, and where that of its peers is. */
#define OWN_ADDRESS "192.0.2.1"
#define PEER_ADDRESS "192.0.2.9"
#define FIRST_PORT 20000

#define ICSI "urn:urn-7:3gpp-service.ims.icsi.mcptt"
#define ICSI_TAG "+g.3gpp.icsi-ref=\"urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt\""
#define FEATURE_TAGS ";+g.3gpp.mcptt;" ICSI_TAG
#define ACCEPT_CONTACT                                                                             \
    "Accept-Contact: *;+g.3gpp.mcptt;require;explicit\n"                                           \
    "Accept-Contact: *;" ICSI_TAG ";require;explicit\n"

/* Contact values. */
#define PEER_URI "sip:peer@peer.example.org"
#define PEER "<" PEER_URI ">" FEATURE_TAGS
#define FOCUS_URI "sip:session-7@focus.example.org"
#define FOCUS "<" FOCUS_URI ">" FEATURE_TAGS ";isfocus"

#endif
