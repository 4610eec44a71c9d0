/* The header fields that name the MCPTT service (RFC 3841, RFC 6050). */
#ifndef MCPTT_PROCEDURE_SERVICE_H
#define MCPTT_PROCEDURE_SERVICE_H

#include "agent/outgoing.h"

#define ACCEPT_CONTACT_LINES                                                                       \
    "Accept-Contact: *" MCPTT_TAG ";require;explicit\r\nAccept-Contact: *" MCPTT_ICSI_TAG          \
    ";require;explicit\r\n"

#define ASSERTED_SERVICE_LINE "P-Asserted-Service: " MCPTT_ICSI "\r\n"

#endif
