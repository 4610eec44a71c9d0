#include "base/sized.h"

#include "base/error.h"

#include <string.h>

enum {
    IMPLAUSIBLE_SIZE = 4096
};

/* 0 after an error. */
static size_t size_of(const void *theirs, const char *name, mcptt_error *error)
{
    size_t size = 0;
    if (theirs)
        memcpy(&size, theirs, sizeof size);
    if (size > sizeof size && size < IMPLAUSIBLE_SIZE)
        return size;
    if (theirs)
        error_set(error, MCPTT_ERROR_ARGUMENT, "%s.size must be the size of the struct", name);
    else
        error_set(error, MCPTT_ERROR_ARGUMENT, "%s is NULL", name);
    return 0;
}

mcptt_result sized_read(void *ours, size_t our_size, const void *theirs, const char *name,
                        mcptt_error *error)
{
    size_t size = size_of(theirs, name, error);
    if (size < our_size)
        memset(ours, 0, our_size);
    if (!size)
        return MCPTT_ERROR_ARGUMENT;
    memcpy(ours, theirs, size < our_size ? size : our_size);
    for (size_t i = our_size; i < size; i++)
        if (((const char *)theirs)[i])
            return error_set(error, MCPTT_ERROR_ARGUMENT, "%s sets a field of a newer release",
                             name);
    return MCPTT_OK;
}

mcptt_result sized_write(const void *ours, size_t our_size, void *theirs, const char *name,
                         mcptt_error *error)
{
    size_t size = size_of(theirs, name, error);
    if (!size)
        return MCPTT_ERROR_ARGUMENT;
    memset(theirs, 0, size);
    memcpy(theirs, ours, size < our_size ? size : our_size);
    memcpy(theirs, &size, sizeof size);
    return MCPTT_OK;
}
