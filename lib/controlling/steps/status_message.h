/* The status notification by MESSAGE (6.3.3.1.11). */
#ifndef MCPTT_CONTROLLING_STEPS_STATUS_MESSAGE_H
#define MCPTT_CONTROLLING_STEPS_STATUS_MESSAGE_H

#include "agent/outgoing.h"
#include "controlling/records/affiliation.h"
#include "controlling/records/delivery.h"
#include "controlling/steps/notification.h"

/* Sends the MESSAGE to every affiliated member, except the notification's source. */
void notify_members(struct step *step, const struct notification *notification);
/* Sends the MESSAGE to one device, or to each device of a user. */
void notify_user(struct step *step, const struct notification *notification, slice user);

/* A MESSAGE's parts that are the same for every member. */
struct status_message {
    struct outgoing request;
    struct info_template info;
    struct buffer body;
    slice from;
    struct delivery delivery;
    struct status_items settled; /* the undelivered items that this MESSAGE replaces */
};

/* Whether a MESSAGE to all members needs a copy for this device. A member whom the host has marked
 * as affiliated gets one copy without a client ID, which reaches all their devices. If one of those
 * devices is the `source`, the member's other published devices get a copy each instead. */
bool needs_own_message(const struct device_walk *device, slice source);

void prepare_status_message(struct step *step, struct status_message *message,
                            const struct notification *notification);
void send_status_message(struct step *step, struct status_message *message,
                         const struct member *member, slice user);

#endif
