/* 10.1.4.3, 10.1.5.3, 11.1.5.3 and 11.1.7.3. */
#include "participating/flows.h"

#define ASK(values)                                                                                \
    REQUEST("MESSAGE", ORIGINATING, .from = ENGINE1_PUBLIC, .headers = ACCEPT_CONTACT,             \
            .list = DISPATCH, .info = (values))

TEST(each_request_needs_its_permission_and_a_result_none)
{
    static const struct {
        const char *stem;
        unsigned warning;
    } services[] = {{"private-call-call-back", 151},
                    {"private-call-call-back-cancel", 152},
                    {"group-selection-change", 155},
                    {"remotely-initiated-group-call", 157},
                    {"remotely-initiated-private-call", 158}};
    for (size_t i = 0; i < LENGTH(services); i++) {
        struct party *pf = participating();
        const char *values = text("mcptt-calling-user-id=" LADDER1 " mcptt-request-uri=" FIREGROUND
                                  " request-type=%s-request",
                                  services[i].stem);
        pf->user.group_selection_users = (const char *const[]){ENGINE2, NULL};
        receive(pf, ASK(values));
        assert_rejected(pf, 403, services[i].warning);
        receive(pf, ASK(text("response-type=%s-response", services[i].stem)));
        assert_sends(pf, "MESSAGE");
        with_further_calls(pf)->user.group_selection_users = (const char *const[]){DISPATCH, NULL};
        receive(pf, ASK(values));
        assert_info(sent(pf, "MESSAGE"), "mcptt-calling-user-id", ENGINE1);
        assert_contains(part(sent(pf, "MESSAGE"), "resource-lists+xml"), DISPATCH);
    }
}

TEST(a_request_reaches_the_client_and_its_response_goes_back)
{
    struct party *pf = participating();
    const char *values = TO_ENGINE1 " request-type=remotely-initiated-private-call-request";
    receive(pf, REQUEST("MESSAGE", TERMINATING, .info = values));
    assert_text(sent(pf, "MESSAGE")->uri, ENGINE1_PUBLIC);
    receive(pf, RESPONSE(sent(pf, "MESSAGE"), 486));
    assert_decision(pf, "forward", "11.1.7.3.2");
    assert_sends(pf, "486");
    pf->user.public_id = NULL;
    receive(pf, REQUEST("MESSAGE", TERMINATING, .info = values));
    assert_rejected(pf, 404, 0);
    assert_nothing_left(pf);
}
