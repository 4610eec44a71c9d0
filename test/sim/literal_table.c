/* What TS 24.379 V18.5.0 requires of each kind of message. The rows come from the clauses that
 * generate the messages, and not from what this library sends or needs.
 *
 * A message keeps what the rows that apply to it name, and always its SDP. With no such row it
 * keeps nothing else. Whatever a clause only allows ("may") is stripped. A Warning is kept only if
 * it has a number of 4.4.2. */
#include "literal.h"

const char mcptt_headers[] =
    "Accept-Contact Reject-Contact P-Preferred-Service P-Asserted-Service P-Preferred-Identity "
    "P-Asserted-Identity Referred-By Resource-Priority Resource-Share Answer-Mode "
    "Priv-Answer-Mode P-Answer-State Recv-Info Warning";

#define INDICATORS "<emergency-ind> <alert-ind> <imminentperil-ind> "
#define CALLER_OPTIONS "<functional-alias-URI> <user-requested-priority> "

/* clang-format off */
const struct requirement requirements[] = {
    /* The client. */
    {"8.2.1, 10.1.1.2.1.1, 10.1.2.2.1.1, 11.1.1.2.1.1", CLIENT | REQUEST | INVITE,
     "Accept-Contact P-Preferred-Service"},
    {"10.1.1.2.1.1 steps 1, 2, 14; 10.1.2.2.1.1 steps 1, 2, 13", CLIENT | REQUEST | INVITE | GROUP,
     "<session-type> <mcptt-request-uri> <mcptt-client-id> " INDICATORS CALLER_OPTIONS},
    {"10.1.1.2.1.1 steps 3, 14g", CLIENT | REQUEST | INVITE | PREARRANGED,
     "<broadcast-ind>=true <remotely-initiated-call-request-ind>"},
    {"11.1.1.2.1.1 steps 3, 9, 10, 14, 14B, 15", CLIENT | REQUEST | INVITE | PRIVATE,
     "Answer-Mode Priv-Answer-Mode resource-lists <session-type> <emergency-ind> <alert-ind> "
     "<call-to-functional-alias-ind>=true <called-functional-alias-URI> "
     "<forwarding-sequence-number> <remotely-initiated-call-request-ind> " CALLER_OPTIONS},
    {"6.2.8.1.2, 6.2.8.1.12, 6.2.8.3.3", CLIENT | REQUEST | INVITE | HIGH_PRIORITY,
     "Resource-Priority"},

    {"10.1.2.2.2.1, 10.1.1.2.2.1", CLIENT | REQUEST | REFER | GROUP,
     "P-Preferred-Service resource-lists <session-type> <mcptt-client-id> " INDICATORS
     CALLER_OPTIONS},
    {"6.2.8.2", CLIENT | REQUEST | REFER | PREARRANGED, "<broadcast-ind>=true"},
    {"11.1.1.2.2.1", CLIENT | REQUEST | REFER | PRIVATE,
     "P-Preferred-Service resource-lists <session-type> <emergency-ind> <alert-ind> "
     "<call-to-functional-alias-ind>=true <called-functional-alias-URI> "
     "<forwarding-sequence-number> " CALLER_OPTIONS},
    {"6.2.8.1.2, 6.2.8.1.12, 6.2.8.3.3", CLIENT | REQUEST | REFER | HIGH_PRIORITY,
     "Resource-Priority"},

    {"6.2.8.1.1, 6.2.8.3.2", CLIENT | REQUEST | REINVITE | EMERGENCY_TRUE,
     "Resource-Priority <emergency-ind> <alert-ind>"},
    {"6.2.8.1.3, 6.2.8.1.14, 6.2.8.3.6, 6.2.8.3.8", CLIENT | REQUEST | REINVITE | EMERGENCY_FALSE,
     "Resource-Priority <emergency-ind> <alert-ind>=false <originated-by>"},
    {"10.1.1.2.1.4 step 4", CLIENT | REQUEST | REINVITE | EMERGENCY_FALSE | PREARRANGED,
     "<session-type> <mcptt-request-uri>"},
    {"6.2.8.1.9", CLIENT | REQUEST | REINVITE | PERIL_TRUE,
     "Resource-Priority <imminentperil-ind>"},
    {"10.1.1.2.1.5, 10.1.2.2.1.5", CLIENT | REQUEST | REINVITE | PERIL_FALSE,
     "Resource-Priority <imminentperil-ind> <session-type> <mcptt-request-uri>"},

    {"12.1.1.1, 12.1.1.2, 12.1.1.5", CLIENT | REQUEST | MESSAGE,
     "Accept-Contact P-Preferred-Service <mcptt-request-uri> <alert-ind> <emergency-ind>=false"},
    {"12.1.1.1 step 4", CLIENT | REQUEST | MESSAGE | ALERT_TRUE,
     "<mcptt-client-id> " CALLER_OPTIONS},
    {"12.1.1.2 step 4", CLIENT | REQUEST | MESSAGE | ALERT_FALSE,
     "<mcptt-client-id> <functional-alias-URI> <originated-by>"},

    {"6.2.9.1", CLIENT | REQUEST | ALERT_TRUE, "location-info"},
    {"10.1.1.2.1.1 step 16a, and the same step of the other requests",
     CLIENT | REQUEST | FLOOR_REQUEST | MAY_SEND_LOCATION, "location-info"},
    {"10.1.3.2", CLIENT | REQUEST | SUBSCRIBE,
     "Accept-Contact P-Preferred-Service <mcptt-request-uri>"},
    {"6.2.3.2; step 2 of the terminating procedures", CLIENT | FAILURE | INVITE, "Warning"},
    {"10.1.1.2.2.2, 11.1.1.2.2.2", CLIENT | FAILURE | REINVITE, "Warning"},

    /* The IWF is a client and its participating function in one, so it adds what that would. */
    {"6.3.2.1.3, 6.3.2.1.9, 12.1.2.1", IWF | REQUEST,
     "P-Asserted-Identity P-Asserted-Service <mcptt-calling-user-id>"},
    {"6.3.2.2.5.2", IWF | INVITE, "P-Asserted-Identity P-Answer-State"},

    /* The participating function, towards the controlling function. */
    {"6.3.2.1.3, 6.3.2.1.4", PF_TO_FOCUS | REQUEST | INVITE,
     "P-Asserted-Identity P-Asserted-Service <mcptt-calling-user-id>",
     "Accept-Contact Reject-Contact Resource-Priority mcptt-info"},
    {"10.1.1.3.1.2 step 17, 10.1.2.3.2.1", PF_TO_FOCUS | REQUEST | INVITE | GROUP,
     "<mcptt-request-uri>"},
    {"10.1.1.3.1.1 step 7, 10.1.2.3.1.1 step 6", PF_TO_FOCUS | REQUEST | INVITE | GROUP | ON_DEMAND,
     "", "location-info"},
    {"6.3.2.1.3 step 9, 6.3.2.1.4 step 14, 11.1.1.3.1.1 step 21",
     PF_TO_FOCUS | REQUEST | INVITE | MAY_SEND_LOCATION, "location-info"},
    {"11.1.1.3.1.1 steps 15, 18; 11.1.1.3.1.2 steps 16, 18",
     PF_TO_FOCUS | REQUEST | INVITE | PRIVATE, "resource-lists", "Answer-Mode Priv-Answer-Mode"},
    {"6.3.2.1.9, 10.1.1.3.1.3, 10.1.2.3.1.2, 11.1.1.3.1.3", PF_TO_FOCUS | REQUEST | REINVITE,
     "<mcptt-calling-user-id>", "Resource-Priority mcptt-info location-info resource-lists"},
    {"6.3.2.1.6, 6.3.2.1.7", PF_TO_FOCUS | REQUEST | BYE, "P-Asserted-Identity", "mcptt-info"},
    /* 12.1.2.1 leaves out Accept-Contact, without which 12.1.3.1 step 2 refuses every alert. */
    {"12.1.2.1", PF_TO_FOCUS | REQUEST | MESSAGE, "P-Asserted-Identity <mcptt-calling-user-id>",
     "Accept-Contact mcptt-info location-info"},
    {"10.1.3.3, 10.1.3.4.1", PF_TO_FOCUS | REQUEST | SUBSCRIBE,
     "P-Asserted-Service <mcptt-calling-user-id>", "Accept-Contact mcptt-info"},

    {"6.3.2.2.4.1, 6.3.2.2.5.2, 6.3.2.2.6.2", PF_TO_FOCUS | PROVISIONAL | INVITE,
     "P-Asserted-Identity P-Answer-State", "mcptt-info"},
    {"6.3.2.2.4.2, 6.3.2.2.5.2, 6.3.2.2.5.3", PF_TO_FOCUS | SUCCESS | INVITE,
     "P-Asserted-Identity P-Answer-State", "mcptt-info"},
    {"6.3.2.2.4.2", PF_TO_FOCUS | SUCCESS | REINVITE, "", "mcptt-info"},
    {"11.1.1.3.3", PF_TO_FOCUS | SUCCESS | REINVITE | PRIVATE, "P-Asserted-Identity"},
    {"10.1.1.3.2, 10.1.2.3.1.3, 11.1.1.3.2", PF_TO_FOCUS | FAILURE, "Warning", "mcptt-info"},

    /* The participating function, towards the client. */
    {"6.3.2.2.3, 6.3.2.2.9", PF_TO_CLIENT | REQUEST | INVITE, "P-Asserted-Identity",
     "Accept-Contact Reject-Contact Resource-Priority mcptt-info location-info resource-lists"},
    {"6.3.2.2.5.2 steps 7, 8; 6.3.2.2.6.2 steps 4 to 6",
     PF_TO_CLIENT | REQUEST | INVITE | PREARRANGED, "Answer-Mode", "Priv-Answer-Mode"},
    {"6.3.2.2.5.2 steps 7, 8; 6.3.2.2.6.2 steps 4 to 6", PF_TO_CLIENT | REQUEST | INVITE | PRIVATE,
     "Answer-Mode", "Priv-Answer-Mode"},
    {"6.3.2.2.5.3 step 1, 6.3.2.2.6.3 step 1", PF_TO_CLIENT | REQUEST | INVITE | WITH_REPLACES,
     "Resource-Share"},
    {"6.3.2.2.10, 6.3.2.2.6.3, 10.1.2.3.2.2", PF_TO_CLIENT | REQUEST | REINVITE | RELAYED, "",
     "Accept-Contact Reject-Contact Resource-Priority mcptt-info location-info resource-lists"},
    {"6.3.2.1.8.5, 6.3.2.1.8.6", PF_TO_CLIENT | REQUEST | REINVITE | HIGH_PRIORITY,
     "Resource-Priority"},
    {"6.3.2.1.8.5 step 4", PF_TO_CLIENT | REQUEST | REINVITE | AFTER_INFO | GROUP, "", INDICATORS},
    {"6.3.2.1.8.6 step 4", PF_TO_CLIENT | REQUEST | REINVITE | AFTER_INFO | PRIVATE, "",
     "<alert-ind>"},
    /* No step relays these two, but the focus sends them "towards the client". */
    {"6.3.3.1.8", PF_TO_CLIENT | REQUEST | UPDATE | WITH_SDP, "", "Resource-Priority"},
    {"6.3.3.1.18", PF_TO_CLIENT | REQUEST | INFO, "", "mcptt-info"},
    {"6.3.2.2.8.1", PF_TO_CLIENT | REQUEST | BYE, "P-Asserted-Identity", "mcptt-info"},
    {"6.3.2.2.11", PF_TO_CLIENT | REQUEST | MESSAGE, "P-Asserted-Identity",
     "Accept-Contact Reject-Contact mcptt-info location-info resource-lists"},
    {"12.1.2.3", PF_TO_CLIENT | REQUEST | RECEIPT, "P-Asserted-Identity",
     "Accept-Contact Reject-Contact mcptt-info"},
    {"10.1.3.3", PF_TO_CLIENT | REQUEST | NOTIFY, "",
     "P-Asserted-Identity P-Preferred-Service mcptt-info conference-info"},

    {"6.3.2.1.5.1, 11.1.1.3.1.1", PF_TO_CLIENT | PROVISIONAL | INVITE, "P-Asserted-Identity",
     "Warning mcptt-info"},
    {"6.3.2.1.5.2, 10.1.1.3.1.1, 10.1.2.3.1.1, 11.1.1.3.1.1", PF_TO_CLIENT | SUCCESS | INVITE,
     "P-Asserted-Identity", "Warning mcptt-info"},
    {"10.1.1.3.1.1, 200 step 6A", PF_TO_CLIENT | SUCCESS | INVITE | PREARRANGED, "",
     "P-Answer-State"},
    {"11.1.1.3.1.1, 200 step 5A", PF_TO_CLIENT | SUCCESS | INVITE | PRIVATE, "", "P-Answer-State"},
    {"8.2.2 step 9", PF_TO_CLIENT | SUCCESS | INVITE | NO_CALL, "Resource-Share"},
    {"10.1.1.3.1.3, 10.1.2.3.1.2, 11.1.1.3.1.3", PF_TO_CLIENT | SUCCESS | REINVITE,
     "P-Asserted-Identity", "Warning mcptt-info"},
    {"12.1.2.1", PF_TO_CLIENT | SUCCESS | MESSAGE, "P-Asserted-Identity"},
    {"11.1.1.3.1.1, 11.1.1.3.1.2", PF_TO_CLIENT | REDIRECTION, "", "mcptt-info"},
    /* The refusal of an initial group call or of a MESSAGE reaches the client without its body. */
    {"the originating procedures", PF_TO_CLIENT | FAILURE, "Warning"},
    {"10.1.1.3.1.3, 10.1.2.3.1.2", PF_TO_CLIENT | FORBIDDEN | REINVITE, "", "mcptt-info"},
    {"11.1.1.3.1.1, 11.1.1.3.1.2, 11.1.1.3.1.3", PF_TO_CLIENT | FAILURE | PRIVATE, "",
     "mcptt-info"},

    /* The controlling function. */
    {"6.3.3.1.2, 6.3.3.1.7, 10.1.1.4.1.1, 11.1.1.4.1", FOCUS | REQUEST | INVITE,
     "Accept-Contact P-Asserted-Service P-Asserted-Identity <mcptt-request-uri> "
     "<mcptt-calling-user-id>", "Answer-Mode Priv-Answer-Mode mcptt-info"},
    {"6.3.3.1.7 steps 6a, 7a; 10.1.1.4.1.1 steps 6a, 7a; 11.1.1.4.1 step 7",
     FOCUS | REQUEST | INVITE | HIGH_PRIORITY, "Resource-Priority"},
    {"6.3.3.1.7, 10.1.1.4.1.1", FOCUS | REQUEST | INVITE | GROUP,
     "<mcptt-calling-group-id> " INDICATORS},
    /* A late invitation too is a copy of the INVITE that started the call. */
    {"10.1.1.4.6, 6.3.3.1.2 step 11", FOCUS | REQUEST | INVITE | PREARRANGED,
     "<session-type> <broadcast-ind>=true"},
    {"11.1.1.4.1 steps 2, 3; 11.1.1.4.2 step 12c", FOCUS | REQUEST | INVITE | PRIVATE,
     "Priv-Answer-Mode <emergency-ind>=true <alert-ind> <called-functional-alias-URI>"},

    {"6.3.3.1.6 step 3", FOCUS | REQUEST | REINVITE | GROUP | EMERGENCY_TRUE,
     "Resource-Priority <mcptt-calling-user-id> <emergency-ind> <alert-ind> "
     "<imminentperil-ind>=false"},
    {"6.3.3.1.6 step 4, 6.3.3.1.10", FOCUS | REQUEST | REINVITE | GROUP | EMERGENCY_FALSE,
     "Resource-Priority <mcptt-calling-user-id> <emergency-ind> <alert-ind>=false <originated-by>"},
    {"6.3.3.1.15 step 4", FOCUS | REQUEST | REINVITE | GROUP | PERIL_TRUE,
     "Resource-Priority <mcptt-calling-user-id> <imminentperil-ind>"},
    {"6.3.3.1.15 step 5", FOCUS | REQUEST | REINVITE | GROUP | PERIL_FALSE,
     "Resource-Priority <mcptt-calling-user-id> <imminentperil-ind> <emergency-ind>=false"},
    {"11.1.1.4.5", FOCUS | REQUEST | REINVITE | PRIVATE | EMERGENCY_TRUE,
     "Resource-Priority <emergency-ind> <alert-ind>", "mcptt-info"},
    {"11.1.1.4.6", FOCUS | REQUEST | REINVITE | PRIVATE | EMERGENCY_FALSE,
     "Resource-Priority <emergency-ind> <alert-ind>", "mcptt-info"},
    {"6.3.3.1.8", FOCUS | REQUEST | UPDATE | WITH_SDP, "Resource-Priority"},
    {"6.3.3.1.18", FOCUS | REQUEST | INFO,
     "<emergency-ind>=true <alert-ind> <imminentperil-ind>=false"},
    {"6.3.3.2.4 step 4a, 11.1.1.4.2", FOCUS | REQUEST | BYE | PRIVATE, "<release-reason>",
     "mcptt-info"},

    /* No clause names the user in a notification of an imminent peril, of an emergency in a chat
     * group, or of TNG2's expiry. */
    {"6.3.3.1.11 and the clauses that use it", FOCUS | REQUEST | MESSAGE,
     "Accept-Contact P-Asserted-Identity P-Asserted-Service <mcptt-request-uri> "
     "<mcptt-calling-group-id> " INDICATORS},
    {"10.1.1.4.7 steps 6c, 6d", FOCUS | REQUEST | MESSAGE | PREARRANGED | EMERGENCY_TRUE,
     "<mcptt-calling-user-id>"},
    {"12.1.3.1 step 4b", FOCUS | REQUEST | MESSAGE | ALERT_TRUE, "<mcptt-calling-user-id>"},
    {"12.1.3.2 steps 2c, 2d", FOCUS | REQUEST | MESSAGE | ALERT_FALSE,
     "<mcptt-calling-user-id> <originated-by>"},
    {"12.1.3.3 step 2d", FOCUS | REQUEST | MESSAGE | EMERGENCY_FALSE, "",
     "<mcptt-calling-user-id>"},
    {"6.3.3.1.12", FOCUS | REQUEST | ALERT_TRUE, "<mc-org> location-info"},
    {"6.3.3.1.20, 12.1.3.1 to 12.1.3.3", FOCUS | REQUEST | RECEIPT,
     "Accept-Contact P-Asserted-Identity <mcptt-request-uri> <alert-ind> <alert-ind-rcvd> "
     "<emergency-ind> <emergency-ind-rcvd>", "<mcptt-client-id>"},
    {"6.3.3.4", FOCUS | REQUEST | NOTIFY,
     "P-Asserted-Identity P-Preferred-Service <mcptt-calling-group-id> <mcptt-request-uri> "
     "conference-info"},

    {"6.3.3.2.3.1", FOCUS | PROVISIONAL | INVITE, "P-Asserted-Identity"},
    {"6.3.3.2.3.2, 10.1.1.4.2, 10.1.2.4.1.1, 11.1.1.4.2", FOCUS | SUCCESS | INVITE,
     "P-Asserted-Identity P-Answer-State Warning"},
    {"11.1.1.4.2", FOCUS | SUCCESS | INVITE | PRIVATE, "<mcptt-called-party-id>"},
    {"10.1.1.4.7, 10.1.2.4.1.2, 11.1.1.4.3, 11.1.1.4.4", FOCUS | SUCCESS | REINVITE, "Warning"},
    {"11.1.1.4.2 step 8a", FOCUS | REDIRECTION, "<mcptt-request-uri>"},
    {"the terminating procedures", FOCUS | FAILURE, "Warning"},
    {"6.3.3.1.14", FOCUS | NOT_AUTHORISED | EMERGENCY_TRUE,
     "<emergency-ind>=false <alert-ind>=false"},
    {"10.1.1.4.2 step 11, 10.1.1.4.7 step 4", FOCUS | NOT_AUTHORISED | PERIL_TRUE,
     "<imminentperil-ind>=false"},
    {"10.1.1.4.8 step 2, 10.1.2.4.1.3 step 3", FOCUS | NOT_AUTHORISED | PERIL_FALSE,
     "<imminentperil-ind>=false"},
    {"10.1.1.4.7 step 7, 10.1.2.4.1.2 step 5, 11.1.1.4.4 step 3, 12.1.3.3 step 1a",
     FOCUS | NOT_AUTHORISED | EMERGENCY_FALSE, "<emergency-ind>=true <alert-ind>=true"},
    {"12.1.3.1 step 4a", FOCUS | NOT_AUTHORISED | MESSAGE | ALERT_TRUE, "<alert-ind>=false"},
    {"12.1.3.2 step 1a", FOCUS | NOT_AUTHORISED | MESSAGE | ALERT_FALSE, "<alert-ind>=true"},

    /* Service authorisation and settings. */
    {"7.2.1", CLIENT | REQUEST | REGISTER, "<mcptt-access-token> <mcptt-client-id>"},
    {"7.2.1A, 7.2.2, 7.2.3, 7.3.1", CLIENT | REQUEST | PUBLISH | SETTINGS,
     "Accept-Contact P-Preferred-Service <mcptt-access-token> <mcptt-request-uri> "
     "<mcptt-client-id> poc-settings"},
    {"7.3.2 step 6", SUCCESS | REGISTER, "<multiple-devices-ind>=true"},
    {"7.3.3 step 9a", SUCCESS | PUBLISH | SETTINGS, "<multiple-devices-ind>=true"},
    {"7.3.6.2", REQUEST | STATUS_NOTIFY | SETTINGS, "poc-settings"},

    /* Affiliation and functional aliases. A SUBSCRIBE within a dialog needs no body. */
    {"9.2.1.2, 9A.2.1.2", CLIENT | REQUEST | PUBLISH | PRESENCE,
     "P-Preferred-Service <mcptt-request-uri> pidf"},
    {"7.2.4, 9.2.1.3, 9A.2.1.3", CLIENT | REQUEST | STATUS_SUBSCRIBE,
     "P-Preferred-Service <mcptt-request-uri> <request-type> simple-filter"},
    {"9.2.1.4", CLIENT | REQUEST | AFFILIATION_COMMAND,
     "P-Preferred-Service <mcptt-request-uri> affiliation-command"},
    {"9.2.2.2.6, 9.2.2.2.9, 9A.2.2.2.6", PF_TO_FOCUS | REQUEST | PUBLISH,
     "P-Asserted-Identity P-Asserted-Service <mcptt-request-uri> <mcptt-calling-user-id> pidf"},
    {"9.2.2.2.7, 9.2.2.2.10, 9A.2.2.2.7, 9A.2.2.2.9", PF_TO_FOCUS | REQUEST | STATUS_SUBSCRIBE,
     "P-Asserted-Service <mcptt-request-uri> <mcptt-calling-user-id> simple-filter"},
    {"9.2.2.2.10 steps 3b, 3d; 9A.2.2.2.9 steps 3b, 3d",
     PF_TO_FOCUS | REQUEST | STATUS_SUBSCRIBE | TO_TERMINATING, "P-Asserted-Identity",
     "<request-type>"},
    /* No clause sends this MESSAGE on. It has what 9.2.2.2.8 expects, and the identity that
     * TS 24.229 5.7.3 requires of any request from a server. */
    {"9.2.2.2.8", PF_TO_FOCUS | REQUEST | AFFILIATION_COMMAND,
     "P-Asserted-Identity P-Asserted-Service <mcptt-request-uri> <mcptt-calling-user-id> "
     "affiliation-command"},
    {"9.2.2.2.8 steps 4, 5", PF_TO_CLIENT | REQUEST | AFFILIATION_COMMAND, "Accept-Contact",
     "P-Asserted-Identity P-Asserted-Service mcptt-info affiliation-command"},
    {"9.2.2.2.5, 9.2.2.3.5, 9A.2.2.2.5, 9A.2.2.3.5", REQUEST | STATUS_NOTIFY | PRESENCE, "pidf"},
};
/* clang-format on */

const size_t requirement_count = sizeof requirements / sizeof *requirements;
