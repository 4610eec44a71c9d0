/* The input as a 3GPP document. What is read must be fit for use. */
#include "fuzz.h"

static void check_use(const mcptt_document *document, slice input)
{
    mcptt_config config = {.size = sizeof config, .host = "example.org"};
    mcptt_user user = {.size = sizeof user, .mcptt_id = "sip:a@example.org"};
    mcptt_group_config listed = {.size = sizeof listed};
    mcptt_document_config(document, &config, NULL);
    mcptt_document_user(document, &user, NULL);
    for (size_t i = 0; !mcptt_document_group_at(document, i, &listed, NULL) && listed.id; i++) {
        mcptt_group *group = NULL;
        CLAIM(!mcptt_document_make_group(document, i, NULL, 0, &group, NULL), input);
        mcptt_group_free(group);
    }
    mcptt_context context = {
        .size = sizeof context, .config = &config, .user = &user, .random = {1}};
    mcptt_event event = {.size = sizeof event, .type = MCPTT_EVENT_TIMER};
    mcptt_session *session = NULL;
    mcptt_decision *decision = NULL;
    CLAIM(!mcptt_session_new(MCPTT_ROLE_PARTICIPATING, user.mcptt_id, NULL, &session, NULL) &&
              !mcptt_decide(session, &context, &event, &decision, NULL),
          input);
    mcptt_decision_free(decision);
    mcptt_session_free(session);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    mcptt_document *document = NULL;
    if (!mcptt_document_read(data, size, size % 2 ? MCPTT_DOCUMENT_LENIENT : 0, NULL, &document,
                             NULL))
        check_use(document, (slice){(const char *)data, size});
    mcptt_document_free(document);
    return 0;
}
