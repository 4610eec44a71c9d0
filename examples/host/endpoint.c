#include "host/endpoint.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool read_port(const char *text, uint16_t *port)
{
    if (!*text)
        return true;
    size_t digits = strspn(text + 1, "0123456789");
    unsigned long number = strtoul(text + 1, NULL, 10);
    *port = (uint16_t)number;
    return *text == ':' && !text[1 + digits] && number && number <= UINT16_MAX;
}

bool endpoint_read(const char *text, struct endpoint *endpoint)
{
    *endpoint = (struct endpoint){.family = AF_INET6};
    if (inet_pton(AF_INET6, text, endpoint->address) == 1)
        return true;
    bool bracketed = *text == '[';
    size_t size = strcspn(text + bracketed, bracketed ? "]" : ":");
    const char *end = text + bracketed + size;
    char address[INET6_ADDRSTRLEN];
    if (size >= sizeof address || (bracketed && !*end))
        return false;
    snprintf(address, sizeof address, "%.*s", (int)size, text + bracketed);
    *endpoint = (struct endpoint){.family = bracketed ? AF_INET6 : AF_INET};
    return inet_pton(endpoint->family, address, endpoint->address) == 1 &&
           read_port(end + bracketed, &endpoint->port);
}

bool endpoint_covers(const struct endpoint *listed, const struct endpoint *sender)
{
    return listed->family == sender->family && (!listed->port || listed->port == sender->port) &&
           memcmp(listed->address, sender->address, sizeof listed->address) == 0;
}
