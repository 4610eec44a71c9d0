/* Why a decision went as it did. The codes are public and never change. */
#ifndef MCPTT_DECISION_REASON_H
#define MCPTT_DECISION_REASON_H

#include "base/slice.h"

/* X(name, code, SIP status of a refusal, MCPTT warning number, sentence) */
/* clang-format off */
#define REASONS(X) \
    /* What goes on, or is taken. */ \
    X(STRAY, "stray", 0, 0, "Nothing waits for this event.") \
    X(REPEATED, "retransmission", 0, 0, "This message has been dealt with before.") \
    X(NOTED, "noted", 0, 0, "The event is taken, and nothing more is due.") \
    X(RESUMED, "resumed", 0, 0, "This is what the session had under way.") \
    X(ANSWERED, "answered", 0, 0, "The request is answered here.") \
    X(RELAYED, "relayed", 0, 0, "The message goes on, on the other leg.") \
    X(HELD, "held-for-prack", 0, 0, "The 200 waits for the PRACK of the reliable 18x.") \
    X(RETRIED, "retried", 0, 0, "The request is sent again, in a form that the peer can take.") \
    X(AUTHENTICATED, "challenge-answered", 0, 0, "The request is sent again, with credentials.") \
    X(DEFERRED, "deferred", 0, 0, "The dialog is busy; the request follows when it is free.") \
    X(REFRESHED, "session-refresh", 0, 0, "The session is refreshed.") \
    X(EXPIRED, "expired", 0, 0, "It was not refreshed or answered in time, and is ended.") \
    X(FORK_ENDED, "second-answer", 0, 0, "Another branch has answered first; this one is ended.") \
    X(CANCELLED, "cancelled", 0, 0, "The caller has cancelled the request.") \
    X(RELEASED, "released", 0, 0, "The call is released.") \
    X(ESTABLISHED, "established", 0, 0, "The call is established.") \
    X(FAILED, "request-failed", 0, 0, "The request has failed.") \
    X(AUTOMATIC, "automatic-commencement", 0, 0, "The call is answered automatically.") \
    X(MANUAL, "manual-commencement", 0, 0, "The called user is to answer the call.") \
    X(REPLACES, "replaces-pre-established", 0, 0, "The call needs a dialog of its own, which replaces the pre-established session.") \
    X(PRE_ESTABLISHED, "pre-established", 0, 0, "The pre-established session is set up.") \
    X(PRE_ESTABLISHED_MODIFIED, "pre-established-modified", 0, 0, "The media of an idle pre-established session is offered anew.") \
    X(CALL_STARTED, "call-started", 0, 0, "A call is started.") \
    X(JOINED, "joined", 0, 0, "The user joins the call.") \
    X(LEFT, "left", 0, 0, "The user leaves the call.") \
    X(EMERGENCY, "emergency", 0, 0, "An emergency is declared.") \
    X(EMERGENCY_ENDED, "emergency-cancelled", 0, 0, "The emergency is cancelled.") \
    X(OWN_EMERGENCY_ENDED, "own-emergency-cleared", 0, 0, "The user leaves their own emergency state; the group is not told.") \
    X(IMMINENT_PERIL, "imminent-peril", 0, 0, "An imminent peril is declared.") \
    X(IMMINENT_PERIL_ENDED, "imminent-peril-cancelled", 0, 0, "The imminent peril is cancelled.") \
    X(UNCHANGED, "unchanged", 0, 0, "The group's state stays as it is.") \
    X(CAUGHT_UP, "state-resent", 0, 0, "A member is told the group's latest state.") \
    X(OVERRULED, "status-overruled", 0, 0, "The call's signalling says that the state goes on, so the cancellation waits for the end of the call.") \
    X(CORRECTING, "correcting-priority", 0, 0, "The Resource-Priority is corrected before the call is answered.") \
    X(INFO_SENT, "info-sent", 0, 0, "The INFO that warning 149 announced is sent.") \
    X(LATE_ENTRY, "late-entry", 0, 0, "A member who has just affiliated is invited, or told what is in progress.") \
    X(ALERT, "alert", 0, 0, "An emergency alert is raised.") \
    X(ALERT_ENDED, "alert-cancelled", 0, 0, "The emergency alert is cancelled.") \
    X(SUBSCRIBED, "subscribed", 0, 0, "The subscription to conference events is made or renewed.") \
    X(UNSUBSCRIBED, "unsubscribed", 0, 0, "The subscription to conference events ends.") \
    X(REGISTERED, "registration", 0, 0, "The registration is made, renewed or ended.") \
    X(SIGNED_ON, "signed-on", 0, 0, "The client is authorised for the service.") \
    X(SIGNED_OFF, "signed-off", 0, 0, "The client is logged off.") \
    X(SETTINGS, "settings", 0, 0, "The client's settings are published.") \
    X(NOT_AUTHORISING, "no-authorisation-asked", 0, 0, "The registration has no access token, and authorises nobody.") \
    X(PUBLISHED, "published", 0, 0, "The affiliations or aliases that are wanted are published.") \
    X(AFFILIATIONS, "affiliations", 0, 0, "The status of affiliations or aliases is taken.") \
    X(PARTICIPANTS_CHANGED, "participants-changed", 0, 0, "Users are added to the ad hoc call, or removed from it.") \
    X(USER_REQUEST, "user-request", 0, 0, "One user asks something of another.") \
    X(USER_RESPONSE, "user-response", 0, 0, "A user is told what has become of their request.") \
    X(LOCATION, "location", 0, 0, "A location is configured, requested or reported.") \
    X(REDIRECTED, "alias-resolved", 0, 0, "The call is to go to a user who holds the functional alias.") \
    X(ROSTER, "roster-changed", 0, 0, "The roster has changed.") \
    X(ROSTER_GAP, "roster-gap", 0, 0, "A notification is missing, so the full roster is asked for.") \
    /* Refusals by SIP. */ \
    X(MALFORMED, "malformed", 400, 0, "The request is malformed.") \
    X(TOO_LARGE, "limit-exceeded", 413, 0, "The request is past one of the limits.") \
    X(BAD_METHOD, "method-not-allowed", 405, 0, "This method is not handled here.") \
    X(BAD_BODY, "unsupported-body", 415, 0, "The request has no body of a type that is handled here.") \
    X(BAD_ENTITY_TAG, "unknown-entity-tag", 412, 0, "SIP-If-Match names no publication.") \
    X(NOT_ENDLESS, "expiry-too-brief", 423, 0, "Expires must be 0 or 4294967295.") \
    X(BAD_EXTENSION, "unsupported-extension", 420, 0, "The request requires an extension that is not supported.") \
    X(BAD_PRIORITY, "unknown-resource-priority", 417, 0, "The request requires a Resource-Priority that is not known here.") \
    X(BAD_PACKAGE, "unsupported-info-package", 469, 0, "The INFO is not of the MCPTT package.") \
    X(BAD_EVENT, "unsupported-event", 489, 0, "Only conference events are offered.") \
    X(BAD_ACCEPT, "unacceptable-format", 406, 0, "The subscriber does not accept conference-info.") \
    X(INTERVAL_TOO_SMALL, "session-interval-too-small", 422, 0, "The session interval is below the minimum.") \
    X(NO_DIALOG, "no-such-dialog", 481, 0, "There is no such dialog or transaction.") \
    X(MERGED, "merged-request", 482, 0, "This request has arrived before, by another path.") \
    X(TOO_MANY_HOPS, "too-many-hops", 483, 0, "Max-Forwards is used up.") \
    X(BAD_MEDIA, "media-not-acceptable", 488, 0, "No acceptable speech codec is offered.") \
    X(BAD_ADDRESS_FAMILY, "address-family-not-supported", 488, 0, "The host has no media address of the offer's family.") \
    X(BAD_TRANSPORT, "transport-not-acceptable", 488, 0, "The speech is neither plain RTP, nor SRTP with a=key-mgmt.") \
    X(CODEC_IN_USE, "codec-in-use", 488, 0, "The offer lacks the codec that the other side of the call uses.") \
    X(GLARE, "request-pending", 491, 0, "Another offer is under way in this call.") \
    X(STILL_ANSWERING, "earlier-request-pending", 500, 0, "The sender's earlier offer is not answered yet.") \
    X(OUT_OF_ORDER, "out-of-order", 500, 0, "The CSeq is lower than that of an earlier request.") \
    X(OVERLOADED, "overloaded", 500, 0, "There are not enough resources to take the request.") \
    X(NO_PORTS, "no-media-ports", 500, 0, "The ports lent to the session are all in use (port_count).") \
    X(DIALOG_LIMIT, "dialog-limit", 500, 0, "The session has as many dialogs as it may (max_dialogs).") \
    X(SUBSCRIPTION_LIMIT, "subscription-limit", 500, 0, "The session has as many subscriptions as it may (max_subscriptions).") \
    /* Refusals by MCPTT. */ \
    X(UNKNOWN_SERVICE, "unknown-service", 404, 0, "The Request-URI is no service identity or session of this function.") \
    X(UNTRUSTED_SENDER, "sender-not-trusted", 403, 0, "Only a trusted server may send this request here.") \
    X(UNSUPPORTED_CALL, "unsupported-call-type", 403, 100, "This kind of call or message is not supported.") \
    X(NO_FEATURE_TAGS, "feature-tags-missing", 403, 0, "Accept-Contact lacks an MCPTT feature tag.") \
    X(ENCRYPTED, "encrypted-value", 403, 140, "A value that the decision rests on is encrypted.") \
    X(BAD_SIGNATURE, "integrity-check-failed", 403, 139, "A signature is wrong or missing.") \
    X(UNDECRYPTABLE, "decryption-failed", 403, 140, "Something encrypted cannot be decrypted.") \
    X(NO_FOCUS, "isfocus-missing", 403, 104, "The Contact lacks isfocus, so the request is not from a controlling function.") \
    X(FOCUS_ALREADY, "isfocus-present", 403, 128, "The Contact has isfocus, but this function is the focus.") \
    X(NO_SETTINGS, "no-answer-mode", 480, 146, "The called user has published no answer mode.") \
    X(NO_BINDING, "callee-unknown", 404, 0, "No public identity is bound to the called MCPTT ID.") \
    X(CALLEE_BARRED, "callee-barred", 403, 127, "The user may not be called in private.") \
    X(CALLER_BARRED, "caller-barred", 403, 159, "The user may not be called by this caller.") \
    X(UNKNOWN_USER, "caller-unknown", 404, 141, "The asserted identity is not that of a user served here.") \
    X(UNKNOWN_REFERRER, "referrer-unknown", 403, 141, "The REFER that leaves a call is not from a user who is served here.") \
    X(NO_ASSERTED_IDENTITY, "no-asserted-identity", 404, 141, "The request has no P-Asserted-Identity, and the host has asserted none.") \
    X(NO_OTHER_DEVICE, "no-other-device", 480, 0, "Each of the user's devices has been invited to this call already.") \
    X(BAD_TOKEN, "authorisation-failed", 403, 101, "The host has not accepted the access token.") \
    X(AUTHORISATION_LIMIT, "too-many-authorisations", 486, 164, "The user is signed on at as many clients as they may be.") \
    X(PUBLICATION_LIMIT, "too-many-publications", 403, 0, "The user has as many publications as are kept.") \
    X(NOT_THEIR_OWN, "other-user-not-allowed", 403, 0, "The user may not read or change this of another user.") \
    X(NO_ALIAS, "alias-not-allowed", 403, 0, "The user may not have that functional alias.") \
    X(ALIAS_FULL, "alias-in-use", 403, 0, "The functional alias has as many holders as it may have.") \
    X(CANNOT_AFFILIATE, "affiliation-refused", 403, 0, "There is no such group or alias here, or the user is no member.") \
    X(NO_CONTROLLER, "no-controlling-function", 404, 142, "The controlling function cannot be determined.") \
    X(NO_PRE_ESTABLISHED, "pre-established-not-supported", 403, 100, "Pre-established sessions are not supported.") \
    X(PRE_ESTABLISHED_DENIED, "pre-established-not-allowed", 403, 100, "The asserted identity is not that of a user who may pre-establish a session here.") \
    X(PRE_ESTABLISHED_BUSY, "pre-established-in-use", 486, 0, "The pre-established session carries another call.") \
    X(NO_CALL_IN_SESSION, "pre-established-idle", 403, 0, "The pre-established session carries no call.") \
    X(NO_PREARRANGED, "prearranged-call-not-allowed", 403, 109, "The user may not make prearranged group calls.") \
    X(NO_CHAT, "chat-call-not-allowed", 403, 108, "The user may not make chat group calls.") \
    X(NO_PRIVATE, "private-call-not-allowed", 403, 107, "The user may not make private calls.") \
    X(NO_AUTOMATIC, "automatic-commencement-not-allowed", 403, 125, "The user may not ask for automatic commencement.") \
    X(NO_MANUAL, "manual-commencement-not-allowed", 403, 126, "The user may not ask for manual commencement.") \
    X(NO_FORCING, "forced-answer-not-allowed", 403, 143, "The user may not force an automatic answer.") \
    X(CALLEE_NOT_LISTED, "callee-not-allowed", 403, 144, "The user may not call this user.") \
    X(NO_FIRST_TO_ANSWER, "first-to-answer-not-allowed", 403, 156, "The user may not make first-to-answer calls.") \
    X(NO_CALLEE_LISTED, "no-callee-allowed", 403, 153, "The user may call none of those in the list.") \
    X(NO_AMBIENT, "ambient-listening-not-allowed", 403, 154, "The user may not make this kind of ambient-listening call.") \
    X(NO_ADHOC, "adhoc-call-not-allowed", 403, 185, "The user may not start ad hoc calls.") \
    X(NO_ADHOC_SERVICE, "adhoc-not-supported", 403, 186, "The service has no ad hoc calls.") \
    X(NO_ADHOC_SECURITY, "adhoc-security-not-configured", 403, 100, "The ad hoc call asks for end-to-end security, and no preconfigured group is set.") \
    X(NO_PARTICIPANTS, "adhoc-participants-unknown", 403, 187, "It takes either a list or criteria that somebody meets.") \
    X(NO_ADHOC_PARTICIPATION, "adhoc-participation-not-allowed", 403, 188, "The user may not take part in this ad hoc call.") \
    X(TOO_MANY_PARTICIPANTS, "too-many-adhoc-participants", 403, 189, "The ad hoc call would have more participants than it may.") \
    X(NO_PARTICIPANT_CHANGE, "adhoc-change-not-allowed", 403, 190, "The user may not change the participants of an ad hoc call.") \
    X(NO_CALL_BACK, "call-back-not-allowed", 403, 151, "The user may not ask for a call-back.") \
    X(NO_CALL_BACK_CANCEL, "call-back-cancel-not-allowed", 403, 152, "The user may not cancel a call-back.") \
    X(NO_GROUP_SELECTION, "group-selection-not-allowed", 403, 155, "The user may not change that user's selected group.") \
    X(NO_REMOTE_GROUP_CALL, "remote-group-call-not-allowed", 403, 157, "The user may not ask another to call a group.") \
    X(NO_REMOTE_PRIVATE_CALL, "remote-private-call-not-allowed", 403, 158, "The user may not ask another to make a private call.") \
    X(NO_LOCATION_REQUEST, "location-request-not-allowed", 403, 193, "Asking for another user's location is not built.") \
    X(NO_LOCATION_CONFIG, "location-config-not-allowed", 403, 194, "Configuring another user's location reports is not built.") \
    X(NO_CALLEE, "no-called-party", 403, 145, "The request does not name exactly one called party.") \
    X(GROUP_CALL_LIMIT, "group-call-limit", 486, 103, "The user is in as many group calls as they may.") \
    X(PRIVATE_CALL_LIMIT, "private-call-limit", 486, 124, "The user is in as many private calls as they may.") \
    X(AFFILIATION_LIMIT, "affiliation-limit", 486, 102, "The user is affiliated to as many groups as they may.") \
    X(NO_SUCH_CALL, "no-such-call", 404, 0, "The session identity names no call.") \
    X(NO_CALL_TO_WATCH, "no-call-to-subscribe-to", 404, 137, "The session identity names no group call.") \
    X(NO_GROUP, "group-unknown", 404, 113, "There is no such group.") \
    X(GROUP_DISABLED, "group-disabled", 403, 115, "The group is disabled.") \
    X(PRECONFIGURED_GROUP, "group-preconfigured", 403, 167, "The group only serves as a configuration for others.") \
    X(PRECONFIGURED_ALERT, "alert-on-preconfigured-group", 403, 168, "The group only serves as a configuration for others, and has no alerts.") \
    X(REGROUPED, "group-regrouped", 403, 148, "The group is part of a temporary group.") \
    X(TEMPORARY_GROUP, "temporary-group-not-supported", 403, 100, "Calls to temporary groups are not built.") \
    X(NOT_A_MEMBER, "not-a-member", 403, 116, "The user is not a member of the group.") \
    X(IS_PREARRANGED, "group-is-prearranged", 404, 117, "The group is a prearranged group.") \
    X(IS_CHAT, "group-is-chat", 404, 118, "The group is a chat group.") \
    X(MAY_NOT_INITIATE, "may-not-initiate", 403, 119, "The user may not start this group's call.") \
    X(NOT_AFFILIATED, "not-affiliated", 403, 120, "The user is not affiliated to the group.") \
    X(MAY_NOT_JOIN, "may-not-join", 403, 121, "The user may not join this group's call.") \
    X(CALL_FULL, "participant-limit", 486, 122, "The call has as many participants as it may.") \
    X(MEMBERS_MISSING, "required-members-missing", 480, 112, "Members that the call needs are missing.") \
    X(NOBODY_ANSWERED, "nobody-answered", 480, 0, "No invited member has answered.") \
    X(BAD_INDICATORS, "invalid-indicators", 403, 150, "The indicators in the mcptt-info body contradict each other.") \
    X(GROUNDLESS_PRIORITY, "priority-without-grounds", 403, 0, "The Resource-Priority is higher than the request and the group's state warrant.") \
    X(NO_EMERGENCY, "emergency-not-allowed", 403, 0, "The user may not declare an emergency here.") \
    X(NO_EMERGENCY_END, "emergency-cancel-not-allowed", 403, 0, "The user may not cancel the emergency.") \
    X(EMERGENCY_TALKER, "emergency-user-talking", 403, 0, "Another user who is in an emergency is talking.") \
    X(NO_IMMINENT_PERIL, "imminent-peril-not-allowed", 403, 0, "The user may not declare an imminent peril here.") \
    X(NO_IMMINENT_PERIL_END, "imminent-peril-cancel-not-allowed", 403, 0, "The user may not cancel the imminent peril.") \
    X(NO_ALERT, "alert-not-allowed", 403, 0, "The user may not raise an emergency alert here.") \
    X(NO_ALERT_END, "alert-cancel-not-allowed", 403, 0, "The user may not cancel the emergency alert.") \
    X(NO_CONFERENCE_STATE, "subscription-not-allowed", 403, 138, "The user may not subscribe to this call's conference events.") \
    X(IS_BROADCAST, "broadcast-call", 480, 105, "A broadcast call has no conference events.") \
    X(CLIENT_BUSY, "client-busy", 486, 100, "The client has not enough resources for the call.") \
    X(DECLINED, "declined", 480, 110, "The user has declined the call.") \
    X(MODE_REFUSED, "answer-mode-not-allowed", 403, 0, "The caller requires an answer mode that the client does not allow.") \
    /* Refusals of a user's command. */ \
    X(NOT_SIGNED_ON, "not-signed-on", 0, 0, "The client has not signed on, or not registered.") \
    X(NOT_FOLLOWED, "clients-unknown", 0, 0, "No client of that user is known; follow their affiliations first.") \
    X(NO_CALL, "no-call", 0, 0, "There is no call that the command could apply to.") \
    X(MAY_NOT_RELEASE, "release-not-allowed", 0, 0, "The controlling function has not let this client end the ambient listening.") \
    X(REPORTS_STOPPED, "location-not-wanted", 0, 0, "The participating function has stopped location reports.") \
    X(WHICH_CALL, "target-needed", 0, 0, "There are several calls, so the command needs a target.") \
    X(IN_CALL_ALREADY, "call-exists", 0, 0, "There is a call with this target already.") \
    X(NOTHING_TO_CANCEL, "nothing-to-cancel", 0, 0, "What the command would cancel is not in progress.") \
    X(IN_EMERGENCY, "emergency-in-progress", 0, 0, "An emergency is in progress, and outranks an imminent peril.") \
    X(REQUEST_PENDING, "command-pending", 0, 0, "An earlier request of the user is still under way.")
/* clang-format on */

#define AS_ENUM(name, code, status, warning, sentence) R_##name,
enum reason {
    R_NONE,
    REASONS(AS_ENUM) R_COUNT
};
#undef AS_ENUM

struct reason_text {
    const char *code;
    uint16_t status;
    uint16_t warning;
    const char *sentence;
};

extern const struct reason_text reasons[R_COUNT];

/* The text that follows a warning's number (4.4.2); `reason` completes that of warning 100. */
slice warning_wording(uint32_t number, enum reason reason);

#endif
