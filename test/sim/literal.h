/* The literal mode: each message keeps only what the text of TS 24.379 requires of it. */
#ifndef MCPTT_TEST_SIM_LITERAL_H
#define MCPTT_TEST_SIM_LITERAL_H

#include <stddef.h>
#include <stdint.h>

/* The facts that determine which kind of message this is. A response has the facts of its request,
 * except for its sender and receiver. */
#define FACT(number) ((uint64_t)1 << (number))

#define CLIENT FACT(0)       /* from a client, or from the IWF */
#define IWF FACT(1)          /* from the IWF */
#define PF_TO_FOCUS FACT(2)  /* from a participating function to a controlling function */
#define PF_TO_CLIENT FACT(3) /* from a participating function to a client */
#define FOCUS FACT(4)        /* from a controlling function */

#define INVITE FACT(5) /* an initial INVITE */
#define REINVITE FACT(6)
#define REFER FACT(7) /* that starts a call */
#define UPDATE FACT(8)
#define INFO FACT(9)
#define BYE FACT(10)
#define MESSAGE FACT(11)   /* an alert, a cancellation or a notification */
#define RECEIPT FACT(12)   /* a MESSAGE that confirms an alert or a cancellation */
#define SUBSCRIBE FACT(13) /* an initial SUBSCRIBE to the conference event package */
#define NOTIFY FACT(14)    /* of that package */

#define REQUEST FACT(15)
#define PROVISIONAL FACT(16)
#define SUCCESS FACT(17)
#define REDIRECTION FACT(18)
#define FAILURE FACT(19)        /* 4xx, 5xx or 6xx */
#define FORBIDDEN FACT(20)      /* 403 */
#define NOT_AUTHORISED FACT(21) /* 403 without a warning */

#define PREARRANGED FACT(22)
#define CHAT FACT(23)
#define GROUP FACT(24)   /* prearranged or chat */
#define PRIVATE FACT(25) /* private or first-to-answer */

/* The request's indicators: <emergency-ind>, <imminentperil-ind> and <alert-ind>. */
#define EMERGENCY_TRUE FACT(26)
#define EMERGENCY_FALSE FACT(27)
#define PERIL_TRUE FACT(28)
#define PERIL_FALSE FACT(29)
#define ALERT_TRUE FACT(30)
#define ALERT_FALSE FACT(31)

#define HIGH_PRIORITY FACT(32) /* the Resource-Priority of an emergency or imminent peril */
#define WITH_SDP FACT(33)
#define WITH_REPLACES FACT(34)
#define FLOOR_REQUEST FACT(35)
#define MAY_SEND_LOCATION FACT(36) /* the user has <allow-location-info-when-talking> */
#define ON_DEMAND FACT(37)         /* a participating function's INVITE that no REFER has caused */
#define AFTER_INFO FACT(38)        /* sent because an INFO has arrived */
#define RELAYED FACT(39)           /* not caused by an INFO, or by a 2xx from the focus */
#define NO_CALL FACT(40)           /* an INVITE that sets up a pre-established session */

/* Service authorisation (7), affiliation (9) and functional aliases (9A). */
#define REGISTER FACT(54)
#define PUBLISH FACT(55)
#define STATUS_SUBSCRIBE FACT(56)    /* an initial SUBSCRIBE to one of the two packages below */
#define STATUS_NOTIFY FACT(57)       /* of one of them */
#define SETTINGS FACT(58)            /* Event: poc-settings */
#define PRESENCE FACT(59)            /* Event: presence */
#define AFFILIATION_COMMAND FACT(60) /* a MESSAGE in negotiated mode */
#define TO_TERMINATING FACT(61)      /* it is addressed to the terminating participating function */

/* A message of a clause that the table does not cover. It passes unchanged. */
#define NOT_COVERED FACT(63)

/* A row applies to each message that has all of its facts. The lists are separated by spaces. They
 * name headers, mcptt-info elements in angle brackets, and other bodies by the end of their type.
 * "<name>=value" requires the element only with that value. */
struct requirement {
    const char *clause;
    uint64_t facts;
    const char *includes;
    const char *copies; /* only as received; "mcptt-info" stands for all its elements */
};

extern const struct requirement requirements[];
extern const size_t requirement_count;

/* The headers that are stripped unless a row requires them. The others belong to SIP itself. */
extern const char mcptt_headers[];

#endif
