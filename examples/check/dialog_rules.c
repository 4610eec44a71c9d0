/* Rules on what follows what in a dialog. */
#include <string.h>

#include "check/rules.h"

/* 481 to the others denies a transaction or a subscription. One that crosses a BYE is right. */
bool denies_live_dialog(const struct subject *subject, struct finding *finding)
{
    static const char *const methods[] = {"BYE", "INVITE", "UPDATE", "INFO", "REFER"};
    const struct dialog *dialog = subject->dialog;
    if (!dialog || !dialog->established_by || mcptt_message_status(subject->message) != 481 ||
        dialog->is_ending || (dialog->bye && dialog->bye != subject->key))
        return false;
    for (size_t i = 0; i < COUNT_OF(methods); i++)
        if (!strcmp(mcptt_message_method(subject->message), methods[i]))
            return found(
                finding,
                "%s is answered with 481, though message %zu set the dialog up and nothing "
                "has ended it.",
                methods[i], dialog->established_by);
    return false;
}

static const char *doubt(const struct subject *subject, const struct finding *finding)
{
    if (finding->message == subject->check->capture->count)
        return " The capture ends here, perhaps too soon.";
    return capture_has_gaps(subject->check->capture)
               ? " It may be in what was skipped of the capture."
               : "";
}

bool lacks_ack(const struct subject *subject, struct finding *finding)
{
    const struct acceptance *acceptance = subject->acceptance;
    finding->message = acceptance->number;
    if (!acceptance->number || acceptance->is_acknowledged)
        return false;
    if (acceptance->relay_ack)
        return found(finding,
                     "The ACK in message %zu reaches a proxy, and goes no further; the sender of "
                     "this answer hangs up after 32 s without one.%s",
                     acceptance->relay_ack, doubt(subject, finding));
    return found(finding,
                 "No ACK with its tags and CSeq follows this answer to the INVITE in message %zu; "
                 "its sender hangs up after 32 s without one.%s",
                 acceptance->invite, doubt(subject, finding));
}

bool lacks_info(const struct subject *subject, struct finding *finding)
{
    finding->message = subject->call->promised_info;
    return finding->message &&
           found(finding,
                 "Warning 149 promises an INFO, but none follows, so the client never "
                 "learns what was granted.%s",
                 doubt(subject, finding));
}
