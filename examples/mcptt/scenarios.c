#include "scenarios.h"

#define ID(name) "sip:" name "@mcptt.example.org"
#define FIREGROUND ID("fireground")
#define STATION ID("station")
#define MUTUAL_AID ID("mutual-aid")
#define COUNTY ID("county")

/* clang-format off */
#define QUOTED(name) "\"" ID(name) "\""
#define MAY_CALL "\"prearranged-call\", \"chat-call\", \"private-call\", " \
                 "\"automatic-commencement\", \"manual-commencement\", "
#define MAY_RAISE "\"emergency-call\", \"imminent-peril-call\", \"emergency-alert\""
#define MAY_CANCEL ", \"cancel-emergency\", \"cancel-imminent-peril\", \"cancel-alert\""
#define USER(name, digit, mode, more) \
    "{\"mcptt-id\": " QUOTED(name) ", \"public-id\": \"sip:" name "@ims.example.org\", " \
    "\"client-id\": \"urn:uuid:00000000-0000-4000-8000-00000000000" digit "\", " \
    "\"answer-mode\": \"" mode "\", \"allow\": [" MAY_CALL MAY_RAISE more "]}"
#define GROUP(name, type, members, more) \
    "{\"id\": " QUOTED(name) ", \"type\": \"" type "\", \"members\": [" members "], " \
    "\"affiliated\": [" members "], \"allow\": [" MAY_RAISE ", \"conference-state\"]" more "}"
#define CREWS QUOTED("dispatch") "," QUOTED("engine1") "," QUOTED("engine2")

#define SERVER \
    "{\"server\": {\"host\": \"mcptt.example.org\", \"originating\": " QUOTED("originating") ", " \
    "\"terminating\": " QUOTED("terminating") ", \"controlling\": " QUOTED("controlling") ", " \
    "\"pre-established\": " QUOTED("pre-established") ", \"resource-sharing\": true, " \
    "\"resource-priority\": {\"normal\": \"mcpttp.4\", \"imminent-peril\": \"mcpttp.12\", " \
    "\"emergency\": \"mcpttp.15\"}, \"emergency-time-limit-s\": 600, " \
    "\"media\": {\"address\": \"192.0.2.100\", \"first-port\": 20000}}, "
#define SIGNS_ON(name, more) \
    "{\"mcptt-id\": " QUOTED(name) ", \"access-token\": \"token-of-" name "\", " \
    "\"answer-mode\": \"auto\", \"aliases\": [" QUOTED("commander") "], " \
    "\"allow\": [" MAY_CALL MAY_RAISE ", \"take-over\"" more "]}"

const char *const demo_worlds[] = {
    SERVER
    "\"users\": ["
        USER("dispatch", "1", "auto", MAY_CANCEL) ","
        USER("engine1", "2", "auto", "") ","
        USER("engine2", "3", "auto", "") ","
        USER("ladder1", "4", "manual", "") ","
        USER("radio7", "5", "auto", MAY_CANCEL) "], "
    "\"groups\": ["
        GROUP("fireground", "prearranged", CREWS, ", \"end-with-initiator\": true") ","
        GROUP("station", "chat", CREWS, "") ","
        GROUP("mutual-aid", "prearranged", QUOTED("dispatch") "," QUOTED("radio7"), "") ","
        GROUP("county", "prearranged", QUOTED("ladder1") "," QUOTED("radio7"), "") "]}",
    SERVER
    "\"users\": ["
        SIGNS_ON("dispatch", MAY_CANCEL ", \"change-affiliations\"") ","
        SIGNS_ON("engine1", MAY_CANCEL) ","
        SIGNS_ON("engine2", "") "], "
    "\"groups\": ["
        "{\"id\": " QUOTED("fireground") ", \"type\": \"prearranged\", \"members\": [" CREWS "], "
        "\"allow\": [" MAY_RAISE "], \"end-with-initiator\": true}, "
        "{\"id\": " QUOTED("commander") ", \"functional-alias\": true, \"members\": [" CREWS "], "
        "\"allow\": [\"take-over\"], \"max-participants\": 1}]}"};
/* clang-format on */

#define DEVICE(name, user, home)                                                                   \
    {                                                                                              \
        name, MCPTT_ROLE_CLIENT, ID(user), home, "sip:" name "@ims.example.org"                    \
    }

const struct casting demo_casts[][ACTOR_COUNT] = {
    {
        [DISPATCH] = {"dispatch", MCPTT_ROLE_CLIENT, ID("dispatch"), HEADQUARTERS_SERVER},
        [HEADQUARTERS_SERVER] = {"headquarters", MCPTT_ROLE_PARTICIPATING},
        [CONTROLLER] = {"controller", MCPTT_ROLE_CONTROLLING},
        [STATION_SERVER] = {"station", MCPTT_ROLE_PARTICIPATING},
        [ENGINE1] = {"engine1", MCPTT_ROLE_CLIENT, ID("engine1"), STATION_SERVER},
        [ENGINE2] = {"engine2", MCPTT_ROLE_CLIENT, ID("engine2"), STATION_SERVER},
        [LADDER1] = {"ladder1", MCPTT_ROLE_CLIENT, ID("ladder1"), STATION_SERVER},
        [RADIO7] = {"radio7", MCPTT_ROLE_IWF, ID("radio7")},
        [COUNTY_SERVER] = {"county", MCPTT_ROLE_NON_CONTROLLING},
    },
    {
        [DISPATCH] = DEVICE("dispatch", "dispatch", HEADQUARTERS_SERVER),
        [HEADQUARTERS_SERVER] = {"headquarters", MCPTT_ROLE_PARTICIPATING},
        [CONTROLLER] = {"controller", MCPTT_ROLE_CONTROLLING},
        [STATION_SERVER] = {"station", MCPTT_ROLE_PARTICIPATING},
        [ENGINE1] = DEVICE("engine1", "engine1", STATION_SERVER),
        [ENGINE1_TABLET] = DEVICE("tablet", "engine1", STATION_SERVER),
        [ENGINE2] = DEVICE("engine2", "engine2", STATION_SERVER),
    }};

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

const struct scenario scenarios[] = {
    {"imminent-peril", "A group call, upgraded to imminent peril, cancelled and released",
     imminent_peril},
    {"group-call", "A prearranged group call, which a member leaves and rejoins", group_call},
    {"emergency", "A group call, upgraded to an emergency with an alert", emergency},
    {"emergency-time-limit", "An emergency group call that runs into TNG2", emergency_time_limit},
    {"chat", "A chat group call, upgraded to an emergency", chat},
    {"private", "A private call with automatic commencement, and its emergency", private_call},
    {"private-manual", "A private call with manual commencement", private_manual},
    {"pre-established", "A group call in pre-established sessions", pre_established},
    {"pre-established-priority", "A priority call that replaces a pre-established session",
     pre_established_priority},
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
    {0},
};
