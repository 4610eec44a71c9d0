/* What an IMS core and the clients behind it send to the participating function of ENGINE1. */
#ifndef TEST_AUTHORISATION_CORE_H
#define TEST_AUTHORISATION_CORE_H

#include "participating/flows.h"
#include "support/presence.h"

#define TOKEN "secret-token"
#define SCSCF "sip:scscf1.ims.example.org:6060"
#define ENTRY_POINT "sip:icscf.ims.example.org"
#define SHARED "sip:crew@ims.example.org"
#define NUMBER "tel:+12025550123"
#define HANDSET_CONTACT "<sip:ue@192.0.2.21:5062>"
#define CONSOLE_CONTACT "<sip:ue@192.0.2.22:5062>"

#define SETTINGS "Event: poc-settings\n"
#define WITH_SETTINGS(more)                                                                        \
    .part_type = "application/poc-settings+xml",                                                   \
    .part = "<poc-settings xmlns='urn:oma:params:xml:ns:poc:poc-settings'><entity id='1'>"         \
            "<am-settings><answer-mode>automatic</answer-mode></am-settings>" more                 \
            "</entity></poc-settings>"

/* A third-party REGISTER for SHARED. */
struct third_party {
    unsigned expires_s;
    const char *contact;    /* of the client's REGISTER; without it, the request has no body */
    const char *headers;    /* further lines of the client's REGISTER, each with CRLF */
    const char *client;     /* the client ID, which goes with TOKEN */
    const char *token;      /* the registration token */
    const char *associated; /* P-Associated-URI of the registrar's 200 */
};

#define THIRD_PARTY(...) third_party_register((struct third_party){__VA_ARGS__})
const char *third_party_register(struct third_party fields);

/* Its user has no binding, and every message comes from the core. */
struct party *behind_core(void);
/* PUBLISH requests from SHARED, with a token and without one. */
void authorise(struct party *pf, const char *client);
void publish_settings(struct party *pf, const char *client);

const struct held *soonest_timer(const struct party *party);
bool has_key(const struct party *party, const char *key);

#endif
