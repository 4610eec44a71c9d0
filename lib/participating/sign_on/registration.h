/* How bindings follow the SIP registrations of their UEs (7.1, 7.3.2; TS 24.229 5.7.1.1). */
#ifndef MCPTT_PARTICIPATING_SIGN_ON_REGISTRATION_H
#define MCPTT_PARTICIPATING_SIGN_ON_REGISTRATION_H

#include "participating/records/binding.h"

/* What the step's request shows of the UE that has sent it. */
struct ue sending_ue(struct step *step);

/* A REGISTER has authorised the binding. */
void bind_to_registration(struct step *step, struct binding *binding,
                          const struct register_facts *request);
/* The step's PUBLISH has authorised the binding. This finds the registration of its sender. */
void bind_to_senders_registration(struct step *step, struct binding *binding);

/* A REGISTER that authorises nobody renews or ends the bindings of its UE. */
void follow_registration(struct step *step, const struct register_facts *request);
/* A REGISTER that has failed to authorise still renews the registration of an identity that the
 * user has, since the S-CSCF has accepted it. */
void renew_registration(struct step *step, const struct register_facts *request);
/* 7.1: whether a UE that was registered for MCPTT registers without its feature tags. */
bool drops_feature_tags(struct step *step, const struct register_facts *request);

#endif
