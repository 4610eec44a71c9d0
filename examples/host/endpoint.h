/* A numeric address, with or without a port, as the world file lists trusted servers. */
#ifndef HOST_ENDPOINT_H
#define HOST_ENDPOINT_H

#include <stdbool.h>
#include <stdint.h>

struct endpoint {
    int family; /* AF_INET or AF_INET6 */
    unsigned char address[16];
    uint16_t port; /* 0: any */
};

/* From "192.0.2.7", "192.0.2.7:5060", "::1", "[::1]" or "[::1]:5060". */
bool endpoint_read(const char *text, struct endpoint *endpoint);

/* Whether `sender` has the address of `listed`, and its port if it has one. */
bool endpoint_covers(const struct endpoint *listed, const struct endpoint *sender);

#endif
