/* The worlds of the demo, and who plays in them. */
#include "host/world.h"
#include "scenarios.h"

/* clang-format off */
#define QUOTED(name) "\"" ID(name) "\""
#define MAY_CALL "\"prearranged-call\", \"chat-call\", \"private-call\", " \
                 "\"automatic-commencement\", \"manual-commencement\", "
#define MAY_RAISE "\"emergency-call\", \"imminent-peril-call\", \"emergency-alert\""
#define MAY_CANCEL ", \"cancel-emergency\", \"cancel-imminent-peril\", \"cancel-alert\""
#define MAY_DO_MORE ", \"first-to-answer-call\", \"adhoc-call\", \"adhoc-participation\", " \
    "\"emergency-adhoc-call\", \"change-adhoc-participants\", \"remote-ambient-listening\", " \
    "\"request-private-call\", \"request-group-call\", \"request-call-back\", \"cancel-call-back\""
#define USER(name, digit, mode, more, keys) \
    "{\"mcptt-id\": " QUOTED(name) ", \"public-id\": \"sip:" name "@ims.example.org\", " \
    "\"client-id\": \"urn:uuid:00000000-0000-4000-8000-00000000000" digit "\", " \
    "\"answer-mode\": \"" mode "\", \"allow\": [" MAY_CALL MAY_RAISE MAY_DO_MORE more "]" keys "}"
#define ON_SCENE ", \"criteria\": [\"on-scene\"]"
#define GROUP(name, type, members, more) \
    "{\"id\": " QUOTED(name) ", \"type\": \"" type "\", \"members\": [" members "], " \
    "\"affiliated\": [" members "], \"allow\": [" MAY_RAISE ", \"conference-state\"]" more "}"
#define CREWS QUOTED("dispatch") "," QUOTED("engine1") "," QUOTED("engine2")

#define SERVER \
    "{\"server\": {\"host\": \"mcptt.example.org\", \"originating\": " QUOTED("originating") ", " \
    "\"terminating\": " QUOTED("terminating") ", \"controlling\": " QUOTED("controlling") ", " \
    "\"pre-established\": " QUOTED("pre-established") ", \"resource-sharing\": true, " \
    "\"resource-priority\": {\"normal\": \"mcpttp.4\", \"imminent-peril\": \"mcpttp.12\", " \
    "\"emergency\": \"mcpttp.15\"}, \"emergency-time-limit-s\": 600, \"adhoc\": true, " \
    "\"media\": {\"address\": \"192.0.2.100\", \"first-port\": 20000}}, "
#define SIGNS_ON(name, more) \
    "{\"mcptt-id\": " QUOTED(name) ", \"access-token\": \"token-of-" name "\", " \
    "\"answer-mode\": \"auto\", \"aliases\": [" QUOTED("commander") "], " \
    "\"allow\": [" MAY_CALL MAY_RAISE ", \"take-over\"" more "]}"

/* Each in two pieces, since a compiler need not take a longer string. */
static const char *const worlds[][2] = {
    {"\"users\": ["
        USER("dispatch", "1", "auto", MAY_CANCEL, ", \"group-selection-users\": [" CREWS "]") ","
        USER("engine1", "2", "auto", "", ON_SCENE) ","
        USER("engine2", "3", "auto", "", ON_SCENE) ","
        USER("ladder1", "4", "manual", "", "") ","
        USER("radio7", "5", "auto", MAY_CANCEL, "") "], ",
    "\"groups\": ["
        GROUP("fireground", "prearranged", CREWS, ", \"end-with-initiator\": true") ","
        GROUP("station", "chat", CREWS, "") ","
        GROUP("mutual-aid", "prearranged", QUOTED("dispatch") "," QUOTED("radio7"), "") ","
        GROUP("county", "prearranged", QUOTED("ladder1") "," QUOTED("radio7"), "") "]}"},
    {"\"users\": ["
        SIGNS_ON("dispatch", MAY_CANCEL ", \"change-affiliations\"") ","
        SIGNS_ON("engine1", MAY_CANCEL) ","
        SIGNS_ON("engine2", "") "], ",
    "\"groups\": ["
        "{\"id\": " QUOTED("fireground") ", \"type\": \"prearranged\", \"members\": [" CREWS "], "
        "\"allow\": [" MAY_RAISE "], \"end-with-initiator\": true}, "
        "{\"id\": " QUOTED("commander") ", \"functional-alias\": true, \"members\": [" CREWS "], "
        "\"allow\": [\"take-over\"], \"max-participants\": 1}]}"}};
/* clang-format on */

struct world *demo_world(bool signs_on, mcptt_error *error)
{
    char json[8192];
    snprintf(json, sizeof json, "%s%s%s", SERVER, worlds[signs_on][0], worlds[signs_on][1]);
    return world_parse(text_from(json), error);
}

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
