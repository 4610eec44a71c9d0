/* What directory.c gives to host.c. */
#ifndef HOST_DIRECTORY_H
#define HOST_DIRECTORY_H

#include "host/host.h"

mcptt_directory world_directory(struct host *host);

#endif
