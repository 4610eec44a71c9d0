#include "serve/common/launch.h"

#include "mcptt/command.h"

#include <signal.h>
#include <string.h>

bool read_local(const char *text, struct peer *local)
{
    if (strchr(text, ';') || !peer_read(text_from(text), local))
        return complain("--listen takes a numeric address and port, such as 127.0.0.1:5060 or "
                        "[::1]:5060, not \"%s\"",
                        text);
    return !peer_is_wildcard(local) ||
           complain("--listen needs one address, not \"%s\": it goes into Via and Contact", text);
}

int launch(int argc, char **argv, bool (*run)(struct world *world, const struct peer *local))
{
    const char *path = NULL;
    const char *listen = NULL;
    const struct flag flags[] = {{"world", &path}, {"listen", &listen}, {0}};
    struct peer local;
    if (!flags_read(argc, argv, flags, NULL) || !(path || complain("--world is required")) ||
        !read_local(listen ? listen : "127.0.0.1:5060", &local))
        return STATUS_USAGE;
    mcptt_error error;
    struct world *world = world_load(path, &error);
    if (!world) {
        complain_of_file(path, error.message);
        return STATUS_INPUT;
    }
    world_warn(world, stderr);
    signal(SIGPIPE, SIG_IGN);
    bool ran = run(world, &local);
    world_free(world);
    return ran ? STATUS_DONE : STATUS_INPUT;
}
