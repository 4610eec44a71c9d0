/* The one header that the library leaves to its host. */
#include "host/host.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void host_branch(const mcptt_send *send, char branch[BRANCH_SIZE])
{
    snprintf(branch, BRANCH_SIZE, "z9hG4bK%016" PRIx64, mcptt_host_branch(send));
}

static void write_via(const mcptt_send *send, const char *contact, char *via, size_t capacity)
{
    char branch[BRANCH_SIZE];
    char transport[8] = "UDP";
    const char *named = strstr(contact, ";transport=");
    if (named)
        sscanf(named, ";transport=%7[A-Za-z]", transport);
    for (char *c = transport; *c; c++)
        *c = (char)toupper((unsigned char)*c);
    host_branch(send, branch);
    snprintf(via, capacity, "SIP/2.0/%s %.*s;branch=%s", transport, (int)strcspn(contact, ";"),
             contact, branch);
}

char *host_write(const mcptt_send *send, const char *contact, size_t *size)
{
    char via[512] = "";
    if (!send->status)
        write_via(send, contact, via, sizeof via);
    *size = mcptt_send_write(send, via, NULL, 0);
    char *wire = malloc(*size + 1);
    if (wire)
        wire[mcptt_send_write(send, via, wire, *size)] = '\0';
    return wire;
}
