/* Packet captures and pasted text, and the rules of mcptt check on whatever they give. */
#include "check/check.h"
#include "fuzz.h"

static void take_finding(void *user, const struct finding *finding)
{
    const struct capture *capture = user;
    CLAIM(finding->message >= 1 && finding->message <= capture->count, slice_of(finding->text));
}

static void take_remark(void *user, const char *sentence)
{
    (void)user;
    CLAIM(*sentence, NO_TEXT);
}

static bool take_message(void *user, const struct captured *captured)
{
    mcptt_message *message = NULL;
    mcptt_error error = {0};
    bool is_repeat = false;
    mcptt_message_from_bytes(captured->bytes.data, captured->bytes.size, NULL, &message, &error);
    CLAIM(check_take(user, captured, message, error.message, &is_repeat), captured->bytes);
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct check check = {take_finding};
    struct capture capture = {take_message, take_remark, &check};
    mcptt_error error = {0};
    FILE *file = size ? fmemopen((void *)data, size, "rb") : NULL;
    check.user = &capture;
    check.capture = &capture;
    CLAIM(!file || capture_read(&capture, file, &error) || *error.message, NO_TEXT);
    check_end(&check);
    return 0;
}
