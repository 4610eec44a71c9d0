#include "scenarios.h"

#define FIREGROUND ID("fireground")
#define STATION ID("station")
#define MUTUAL_AID ID("mutual-aid")
#define COUNTY ID("county")

#define DO(name) MCPTT_COMMAND_##name
#define DISPATCH_CALLS                                                                             \
    {                                                                                              \
        DISPATCH, DO(CALL), FIREGROUND, "Dispatch calls the fireground group"                      \
    }
#define DISPATCH_HANGS_UP                                                                          \
    {                                                                                              \
        DISPATCH, DO(HANGUP), FIREGROUND, "Dispatch hangs up, which ends the call"                 \
    }

static const struct cue imminent_peril[] = {
    DISPATCH_CALLS,
    {ENGINE1, DO(IMMINENT_PERIL), FIREGROUND, "Engine 1 upgrades the call to imminent peril"},
    {DISPATCH, DO(CANCEL_IMMINENT_PERIL), FIREGROUND, "Dispatch cancels the imminent peril"},
    DISPATCH_HANGS_UP,
    {0},
};

static const struct cue group_call[] = {
    DISPATCH_CALLS,
    {ENGINE2, DO(HANGUP), FIREGROUND, "Engine 2 leaves"},
    {ENGINE2, DO(REJOIN), FIREGROUND, "Engine 2 rejoins, by the call's session identity"},
    DISPATCH_HANGS_UP,
    {0},
};

static const struct cue emergency[] = {
    DISPATCH_CALLS,
    {ENGINE1, DO(EMERGENCY), FIREGROUND, "Engine 1 declares an emergency, with an alert",
     MCPTT_WITH_ALERT},
    {DISPATCH, DO(CANCEL_EMERGENCY), FIREGROUND, "Dispatch cancels the emergency and that alert",
     MCPTT_WITH_ALERT, ID("engine1")},
    DISPATCH_HANGS_UP,
    {0},
};

static const struct cue emergency_time_limit[] = {
    {DISPATCH, DO(EMERGENCY), FIREGROUND, "Dispatch starts an emergency group call"},
    {CONTROLLER, .caption = "Ten minutes on, the emergency has had its time",
     .event = MCPTT_EVENT_TIMER, .label = "TNG2"},
    DISPATCH_HANGS_UP,
    {0},
};

static const struct cue chat[] = {
    {DISPATCH, DO(CALL), STATION, "Dispatch and Engine 1 join the station's chat group"},
    {ENGINE1, DO(CALL), STATION},
    {DISPATCH, DO(EMERGENCY), STATION,
     "Dispatch declares an emergency: Engine 1 is re-invited, and Engine 2 is brought in"},
    {DISPATCH, DO(CANCEL_EMERGENCY), STATION, "Dispatch cancels the emergency"},
    {ENGINE2, DO(HANGUP), STATION, "All leave"},
    {ENGINE1, DO(HANGUP), STATION},
    {DISPATCH, DO(HANGUP), STATION},
    {0},
};

static const struct cue private_call[] = {
    {DISPATCH, DO(CALL), ID("engine1"), "Dispatch calls Engine 1, which answers automatically",
     MCPTT_WITH_AUTO_ANSWER},
    {DISPATCH, DO(EMERGENCY), ID("engine1"), "Dispatch upgrades the call to an emergency"},
    {DISPATCH, DO(CANCEL_EMERGENCY), ID("engine1"), "Dispatch cancels the emergency"},
    {ENGINE1, DO(HANGUP), ID("dispatch"), "Engine 1 hangs up"},
    {0},
};

static const struct cue private_manual[] = {
    {DISPATCH, DO(CALL), ID("ladder1"), "Dispatch calls Ladder 1, where it rings",
     MCPTT_WITH_MANUAL_ANSWER},
    {LADDER1, DO(DECLINE), ID("dispatch"), "Ladder 1 declines"},
    {DISPATCH, DO(CALL), ID("ladder1"), "Dispatch tries again", MCPTT_WITH_MANUAL_ANSWER},
    {LADDER1, DO(ANSWER), ID("dispatch"), "Ladder 1 answers"},
    {DISPATCH, DO(HANGUP), ID("ladder1"), "Dispatch hangs up"},
    {0},
};

static const struct cue pre_established[] = {
    {DISPATCH, DO(PRE_ESTABLISH), NULL, "Dispatch and Engine 1 set up pre-established sessions"},
    {ENGINE1, DO(PRE_ESTABLISH)},
    {DISPATCH, DO(CALL), FIREGROUND,
     "Dispatch calls by REFER; Engine 1 needs only an MCPC Connect"},
    DISPATCH_HANGS_UP,
    {DISPATCH, DO(RELEASE_PRE_ESTABLISHED), NULL, "Both release their sessions"},
    {ENGINE1, DO(RELEASE_PRE_ESTABLISHED)},
    {0},
};

static const struct cue pre_established_priority[] = {
    {ENGINE1, DO(PRE_ESTABLISH), NULL, "Engine 1 sets up a pre-established session"},
    {DISPATCH, DO(IMMINENT_PERIL), FIREGROUND,
     "Dispatch starts an imminent peril call: an INVITE with Replaces takes that session over"},
    {DISPATCH, DO(CANCEL_IMMINENT_PERIL), FIREGROUND, "Dispatch cancels the imminent peril"},
    DISPATCH_HANGS_UP,
    {0},
};

static const struct cue pre_established_emergency[] = {
    {ENGINE1, DO(PRE_ESTABLISH), NULL, "Engine 1 sets up a pre-established session"},
    {ENGINE1, DO(MODIFY_PRE_ESTABLISHED), NULL, "Engine 1 offers the idle session its media anew"},
    {ENGINE1, DO(EMERGENCY), FIREGROUND,
     "Engine 1 starts an emergency call by REFER, and a re-INVITE confirms the priority"},
    {DISPATCH, DO(CANCEL_EMERGENCY), FIREGROUND,
     "Dispatch cancels the emergency, and Engine 1 leaves its own state"},
    {ENGINE1, DO(CANCEL_EMERGENCY), FIREGROUND},
    {ENGINE1, DO(HANGUP), FIREGROUND, "Engine 1 hangs up, and releases the session"},
    {ENGINE1, DO(RELEASE_PRE_ESTABLISHED)},
    {0},
};

static const struct cue pre_established_chat[] = {
    {ENGINE1, DO(PRE_ESTABLISH), NULL, "Engine 1 sets up a pre-established session"},
    {DISPATCH, DO(EMERGENCY), STATION,
     "Dispatch declares an emergency in the chat group: a re-INVITE brings Engine 1 in"},
    {DISPATCH, DO(CANCEL_EMERGENCY), STATION, "Dispatch cancels the emergency"},
    {ENGINE2, DO(HANGUP), STATION, "All leave, and Engine 1 still has its session"},
    {ENGINE1, DO(HANGUP), STATION},
    {DISPATCH, DO(HANGUP), STATION},
    {ENGINE1, DO(RELEASE_PRE_ESTABLISHED), NULL, "Engine 1 releases the session"},
    {0},
};

static const struct cue private_emergency[] = {
    {ENGINE1, DO(EMERGENCY), ID("dispatch"),
     "Engine 1 makes an emergency private call to Dispatch"},
    {ENGINE1, DO(HANGUP), ID("dispatch"), "Engine 1 hangs up, and the emergency outlives the call"},
    {DISPATCH, DO(CALL), ID("engine1"), "Dispatch calls back, with the emergency's priority"},
    {DISPATCH, DO(CANCEL_EMERGENCY), ID("engine1"),
     "Dispatch cancels the emergency, and Engine 1 leaves its own state"},
    {ENGINE1, DO(CANCEL_EMERGENCY), ID("dispatch")},
    {DISPATCH, DO(HANGUP), ID("engine1"), "Dispatch hangs up"},
    {0},
};

static const struct cue iwf[] = {
    {RADIO7, DO(CALL), MUTUAL_AID, "Radio 7, on land mobile radio, calls the mutual aid group"},
    {RADIO7, DO(IMMINENT_PERIL), MUTUAL_AID, "The IWF upgrades the call to imminent peril"},
    {RADIO7, DO(EMERGENCY), MUTUAL_AID, "Then to an emergency, which outranks it"},
    {RADIO7, DO(CANCEL_EMERGENCY), MUTUAL_AID, "The IWF cancels the emergency"},
    {RADIO7, DO(HANGUP), MUTUAL_AID, "Radio 7 leaves, which ends the call"},
    {0},
};

static const struct cue conference[] = {
    DISPATCH_CALLS,
    {DISPATCH, DO(SUBSCRIBE), FIREGROUND, "Dispatch subscribes to the roster"},
    {ENGINE2, DO(HANGUP), FIREGROUND, "Engine 2 leaves"},
    {DISPATCH, DO(UNSUBSCRIBE), FIREGROUND, "Dispatch unsubscribes"},
    DISPATCH_HANGS_UP,
    {0},
};

#define AT_COUNTY(what, words) .event = MCPTT_EVENT_##what, .group = COUNTY, .label = (words)
#define AT_FIREGROUND(what, words)                                                                 \
    .event = MCPTT_EVENT_##what, .group = FIREGROUND, .label = (words), .target = COUNTY

static const struct cue conference_linked[] = {
    DISPATCH_CALLS,
    {COUNTY_SERVER, AT_COUNTY(JOINED, "ladder1 joins"), .user = ID("ladder1"),
     .caption = "The county's group is linked into the call, with Ladder 1"},
    {COUNTY_SERVER, AT_COUNTY(LINKED, "link"), .target = FIREGROUND, .peer = CONTROLLER},
    {CONTROLLER, AT_FIREGROUND(LINKED, "link"), .peer = COUNTY_SERVER},
    {DISPATCH, DO(SUBSCRIBE), FIREGROUND, "Dispatch subscribes, and gets both rosters as one"},
    {COUNTY_SERVER, AT_COUNTY(JOINED, "radio7 joins"), .user = ID("radio7"),
     .caption = "Radio 7 joins at the county"},
    {DISPATCH, DO(UNSUBSCRIBE), FIREGROUND, "Dispatch unsubscribes, so the controller does too"},
    {CONTROLLER, AT_FIREGROUND(UNLINKED, "unlink"), .peer = COUNTY_SERVER,
     .caption = "The county's group leaves the call"},
    {COUNTY_SERVER, AT_COUNTY(UNLINKED, "unlink"), .target = FIREGROUND, .peer = CONTROLLER},
    {COUNTY_SERVER, AT_COUNTY(LEFT, "ladder1 leaves"), .user = ID("ladder1")},
    {COUNTY_SERVER, AT_COUNTY(LEFT, "radio7 leaves"), .user = ID("radio7")},
    DISPATCH_HANGS_UP,
    {0},
};

static const struct cue alert[] = {
    {ENGINE1, DO(ALERT), FIREGROUND, "Engine 1 presses the emergency button, with no call up"},
    {DISPATCH, DO(CANCEL_ALERT), FIREGROUND, "Dispatch cancels the alert for them",
     .user = ID("engine1")},
    {0},
};

static const struct cue emergency_after_call[] = {
    {ENGINE1, DO(EMERGENCY), FIREGROUND, "Engine 1 starts an emergency call, with an alert",
     MCPTT_WITH_ALERT},
    {ENGINE2, DO(HANGUP), FIREGROUND, "All leave, and the emergency outlives the call"},
    {ENGINE1, DO(HANGUP), FIREGROUND},
    {DISPATCH, DO(CANCEL_EMERGENCY), FIREGROUND,
     "Dispatch cancels the emergency and the alert by MESSAGE", MCPTT_WITH_ALERT, ID("engine1")},
    {0},
};

static const struct cue broadcast[] = {
    {DISPATCH, DO(CALL), FIREGROUND, "Dispatch broadcasts to the fireground group",
     MCPTT_WITH_BROADCAST},
    {ENGINE1, DO(SUBSCRIBE), FIREGROUND, "A broadcast has no roster to subscribe to"},
    DISPATCH_HANGS_UP,
    {0},
};

static const struct cue sign_on[] = {
    {DISPATCH, DO(SIGN_ON), NULL, "Dispatch signs on with its access token"},
    {DISPATCH, DO(AFFILIATE), FIREGROUND, "It affiliates to the fireground group"},
    {ENGINE1, DO(SIGN_ON), NULL, "Engine 1 does the same"},
    {ENGINE1, DO(AFFILIATE), FIREGROUND},
    DISPATCH_CALLS,
    DISPATCH_HANGS_UP,
    {ENGINE1, DO(SIGN_OFF), NULL, "Both sign off, which ends their affiliations"},
    {DISPATCH, DO(SIGN_OFF)},
    {0},
};

static const struct cue two_devices[] = {
    {ENGINE1, DO(SIGN_ON), NULL, "Engine 1 signs on at a handset and at a tablet"},
    {ENGINE1_TABLET, DO(SIGN_ON)},
    {ENGINE1, DO(AFFILIATE), FIREGROUND, "Each affiliates"},
    {ENGINE1_TABLET, DO(AFFILIATE), FIREGROUND},
    {ENGINE1, DO(ALERT), FIREGROUND, "The handset raises an alert, and the tablet shows it"},
    {ENGINE1_TABLET, DO(CANCEL_ALERT), FIREGROUND, "The tablet cancels it, for the handset too"},
    {ENGINE1, DO(SIGN_OFF), NULL, "Both sign off"},
    {ENGINE1_TABLET, DO(SIGN_OFF)},
    {0},
};

static const struct cue remote_affiliation[] = {
    {DISPATCH, DO(SIGN_ON), NULL, "Dispatch and Engine 2 sign on"},
    {ENGINE2, DO(SIGN_ON)},
    {DISPATCH, DO(FOLLOW_AFFILIATIONS), NULL, "Dispatch follows Engine 2's affiliations",
     .user = ID("engine2")},
    {DISPATCH, DO(AFFILIATE), FIREGROUND, "Dispatch affiliates Engine 2", .user = ID("engine2")},
    {DISPATCH, DO(DEAFFILIATE), FIREGROUND, "Dispatch asks Engine 2 to leave, which it does",
     MCPTT_WITH_NEGOTIATION, ID("engine2")},
    {ENGINE2, DO(DEAFFILIATE), FIREGROUND},
    {DISPATCH, DO(SIGN_OFF), NULL, "Both sign off"},
    {ENGINE2, DO(SIGN_OFF)},
    {0},
};

static const struct cue functional_alias[] = {
    {DISPATCH, DO(SIGN_ON), NULL, "All sign on"},
    {ENGINE1, DO(SIGN_ON)},
    {ENGINE2, DO(SIGN_ON)},
    {ENGINE1, DO(ACTIVATE_ALIAS), ID("commander"), "Engine 1 becomes the commander"},
    {ENGINE2, DO(ACTIVATE_ALIAS), ID("commander"), "Engine 2 takes that over",
     MCPTT_WITH_TAKE_OVER},
    {DISPATCH, DO(CALL), ID("commander"), "Dispatch calls the commander, and gets Engine 2",
     MCPTT_WITH_AUTO_ANSWER},
    {DISPATCH, DO(HANGUP), ID("engine2"), "Dispatch hangs up, and all sign off"},
    {DISPATCH, DO(SIGN_OFF)},
    {ENGINE1, DO(SIGN_OFF)},
    {ENGINE2, DO(SIGN_OFF)},
    {0},
};

static const struct cue pre_established_alias[] = {
    {DISPATCH, DO(SIGN_ON), NULL, "Both sign on, and Engine 1 becomes the commander"},
    {ENGINE1, DO(SIGN_ON)},
    {ENGINE1, DO(ACTIVATE_ALIAS), ID("commander")},
    {DISPATCH, DO(PRE_ESTABLISH), NULL, "Dispatch sets up a pre-established session"},
    {DISPATCH, DO(CALL), ID("commander"),
     "Dispatch calls the commander by REFER, and a 300 names Engine 1", MCPTT_WITH_AUTO_ANSWER},
    {DISPATCH, DO(HANGUP), ID("engine1"), "Dispatch hangs up, and both sign off"},
    {DISPATCH, DO(SIGN_OFF)},
    {ENGINE1, DO(SIGN_OFF)},
    {0},
};

#define WITH(...) .details = (&(const mcptt_event){__VA_ARGS__})
#define USERS(...) .targets = ((const char *const[]){__VA_ARGS__, NULL})
#define AT(north, east) .position = (&(const mcptt_position){sizeof(mcptt_position), north, east})

static const struct cue first_to_answer[] = {
    {DISPATCH, DO(EMERGENCY), NULL, "Dispatch calls three crews in an emergency, and all ring",
     WITH(.call_type = MCPTT_CALL_FIRST_TO_ANSWER,
          USERS(ID("engine1"), ID("engine2"), ID("ladder1")))},
    {ENGINE1, DO(DECLINE), NULL, "Engine 1 declines"},
    {ENGINE2, DO(ANSWER), NULL, "Engine 2 answers, and Ladder 1 stops ringing"},
    {DISPATCH, DO(CANCEL_EMERGENCY), ID("engine2"), "Dispatch cancels the emergency, and hangs up"},
    {DISPATCH, DO(HANGUP), ID("engine2")},
    {0},
};

static const struct cue pre_established_first_to_answer[] = {
    {DISPATCH, DO(PRE_ESTABLISH), NULL, "Dispatch sets up a pre-established session"},
    {DISPATCH, DO(CALL), NULL, "Dispatch calls two crews by REFER, and both ring",
     WITH(.call_type = MCPTT_CALL_FIRST_TO_ANSWER, USERS(ID("engine1"), ID("engine2")))},
    {ENGINE2, DO(ANSWER), NULL, "Engine 2 answers, and Engine 1 stops ringing"},
    {DISPATCH, DO(HANGUP), NULL, "Dispatch hangs up, and releases the session"},
    {DISPATCH, DO(RELEASE_PRE_ESTABLISHED)},
    {0},
};

static const struct cue adhoc[] = {
    {DISPATCH, DO(CALL), NULL, "Dispatch calls whoever is on scene",
     WITH(.call_type = MCPTT_CALL_ADHOC, .criteria = "on-scene")},
    {DISPATCH, DO(ADD_PARTICIPANTS), ID("ladder1"), "Dispatch adds Ladder 1"},
    {LADDER1, DO(ANSWER)},
    {DISPATCH, DO(REMOVE_PARTICIPANTS), ID("engine2"), "Dispatch removes Engine 2"},
    {ENGINE1, DO(EMERGENCY), NULL, "Engine 1 declares an emergency"},
    {DISPATCH, DO(CANCEL_EMERGENCY), NULL,
     "Dispatch cancels it, and Engine 1 leaves its own state"},
    {ENGINE1, DO(CANCEL_EMERGENCY)},
    {DISPATCH, DO(HANGUP), NULL, "Dispatch ends the call for all", MCPTT_WITH_RELEASE_FOR_ALL},
    {0},
};

static const struct cue ambient_listening[] = {
    {DISPATCH, DO(CALL), ID("ladder1"), "Dispatch listens to Ladder 1, which shows nothing",
     WITH(.call_type = MCPTT_CALL_AMBIENT_LISTENING)},
    {LADDER1, DO(CALL), ID("engine1"), "Ladder 1 makes a call, which ends the listening"},
    {LADDER1, DO(HANGUP), ID("engine1"), "Ladder 1 hangs up"},
    {0},
};

static const struct cue remote_requests[] = {
    {DISPATCH, DO(CHANGE_SELECTED_GROUP), FIREGROUND,
     "Dispatch selects the fireground group for Engine 1", .user = ID("engine1")},
    {DISPATCH, DO(REQUEST_GROUP_CALL), FIREGROUND, "Dispatch has Engine 1 call that group",
     .user = ID("engine1")},
    {ENGINE1, DO(HANGUP), FIREGROUND, "Engine 1 hangs up"},
    {DISPATCH, DO(REQUEST_PRIVATE_CALL), ID("engine2"), "Dispatch has Engine 1 call Engine 2",
     .user = ID("engine1")},
    {ENGINE2, DO(HANGUP), ID("engine1"), "Engine 2 hangs up"},
    {0},
};

static const struct cue call_back[] = {
    {ENGINE1, DO(REQUEST_CALL_BACK), ID("ladder1"),
     "Engine 1 asks Ladder 1 to call back, and takes that back"},
    {ENGINE1, DO(CANCEL_CALL_BACK), ID("ladder1")},
    {LADDER1, DO(REQUEST_CALL_BACK), ID("dispatch"), "Ladder 1 urgently asks Dispatch to call back",
     WITH(.urgency = MCPTT_URGENCY_HIGH, .time = "2026-01-31T09:30:00")},
    {DISPATCH, DO(CALL), ID("ladder1"), "Dispatch does"},
    {LADDER1, DO(ANSWER)},
    {DISPATCH, DO(HANGUP), ID("ladder1"), "Dispatch hangs up"},
    {0},
};

static const mcptt_location_config every_100_metres = {
    sizeof every_100_metres, MCPTT_REPORT_COORDINATES, .min_interval_s = 10,
    .triggers = (const mcptt_trigger *const[]){&(const mcptt_trigger){
        sizeof(mcptt_trigger), "moved", "TravelledDistance", "100"}},
    .trigger_count = 1};

static const struct cue location[] = {
    {STATION_SERVER, DO(CONFIGURE_LOCATION), NULL,
     "The station asks Engine 1 for a report every 100 metres",
     WITH(.location_config = &every_100_metres), .group = ID("engine1")},
    {ENGINE1, DO(REPORT_LOCATION), NULL,
     "Engine 1 has moved, and reports when ten seconds have passed",
     WITH(AT(48.85837, 2.29448), .trigger_ids = ((const char *const[]){"moved", NULL}))},
    {ENGINE1, .event = MCPTT_EVENT_TIMER, .label = "location"},
    {STATION_SERVER, DO(REQUEST_LOCATION), NULL, "The station asks where it is now",
     .group = ID("engine1")},
    {ENGINE1, DO(REPORT_LOCATION), WITH(AT(48.86, 2.3))},
    {ENGINE1, DO(ALERT), FIREGROUND, "Engine 1 raises an alert with its position",
     WITH(AT(48.86, 2.3))},
    {DISPATCH, DO(CANCEL_ALERT), FIREGROUND, "Dispatch cancels it", .user = ID("engine1")},
    {0},
};

const struct scenario scenarios[] = {
    {"imminent-peril", "A group call, upgraded to imminent peril, cancelled and released",
     imminent_peril},
    {"group-call", "A prearranged group call, which a member leaves and rejoins", group_call},
    {"emergency", "A group call, upgraded to an emergency with an alert", emergency},
    {"emergency-time-limit", "An emergency group call that runs into TNG2", emergency_time_limit},
    {"chat", "A chat group call, upgraded to an emergency", chat},
    {"private", "A private call with automatic commencement, and its emergency", private_call},
    {"private-manual", "A private call with manual commencement", private_manual},
    {"private-emergency", "A private emergency that outlives its call, and the call back",
     private_emergency},
    {"pre-established", "A group call in pre-established sessions", pre_established},
    {"pre-established-priority", "A priority call that replaces a pre-established session",
     pre_established_priority},
    {"pre-established-emergency", "An emergency call by REFER", pre_established_emergency},
    {"pre-established-chat", "A chat group's emergency reaches a pre-established session",
     pre_established_chat},
    {"pre-established-first-to-answer", "A first-to-answer call by REFER",
     pre_established_first_to_answer},
    {"pre-established-alias", "A call to a functional alias by REFER", pre_established_alias, true},
    {"iwf", "An interworking function upgrades a call and cancels the emergency", iwf},
    {"conference", "Conference events: who is in the call", conference},
    {"conference-linked", "Conference events across a non-controlling function", conference_linked},
    {"alert", "An emergency alert, which another user cancels", alert},
    {"emergency-after-call", "An emergency that is cancelled with no call up",
     emergency_after_call},
    {"broadcast", "A broadcast group call", broadcast},
    {"sign-on", "Two clients sign on, affiliate, call and sign off", sign_on, true},
    {"two-devices", "An alert of a user with two devices", two_devices, true},
    {"remote-affiliation", "A dispatcher changes another user's affiliation", remote_affiliation,
     true},
    {"functional-alias", "A functional alias is taken over, and called", functional_alias, true},
    {"first-to-answer", "A first-to-answer emergency call", first_to_answer},
    {"adhoc", "An ad hoc group call by criteria, whose participants change", adhoc},
    {"ambient-listening", "Ambient listening, which another call ends", ambient_listening},
    {"remote-requests", "A dispatcher selects another user's group, and has them call",
     remote_requests},
    {"call-back", "Requests for a call-back", call_back},
    {"location", "Location reports, and an alert with a position", location},
    {0},
};
