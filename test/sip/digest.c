/* Digest authentication. */
#include "sip/digest.h"
#include "sip/entrances.h"

static const char *answer(const char *value, const char *user, const char *password,
                          const char *body)
{
    struct arena *arena = new_arena();
    struct challenge challenge = challenge_read(arena, slice_of(value));
    mcptt_credentials credentials = {sizeof credentials, user, slice_of(password)};
    struct digested_request request = {S("GET"), S("/dir/index.html"), slice_of(body),
                                       S("0a4f113b")};
    return challenge.is_answerable
               ? string_of(digest_answer(arena, &challenge, &credentials, &request))
               : NULL;
}

#define EXAMPLE "Digest realm=\"testrealm@host.com\", nonce=\"dcd98b7102dd2f0e8b11d0f600bfb0c093\""

/* The first is the example of RFC 2617 3.5. The others were computed with Python's hashlib. */
TEST(each_kind_of_digest_has_its_known_value)
{
    const char *cases[][2] = {
        {", qop=\"auth,auth-int\"", "6629fae49393a05397450978507c4ef1"},
        {"", "670fd8c2df070c60b045671b8b24ff02"},
        {", qop=\"auth-int\"", "f93d61f87864e6c8c6a46b339ad998de"},
        {", qop=auth, algorithm=MD5-sess", "8e3825c57e897f5a0dec6c2d4e5059d0"},
    };
    for (size_t i = 0; i < LENGTH(cases); i++)
        assert_contains(answer(text(EXAMPLE "%s", cases[i][0]), "Mufasa", "Circle Of Life", "body"),
                        text("response=\"%s\"", cases[i][1]));
}

TEST(the_text_of_a_challenge_stays_text)
{
    const char *value =
        answer("Digest realm=\"a\\\", b=\\\"c\", nonce=x\"y, opaque=\"\\\\\"", "d\"e", "", "");
    assert_contains(value, "username=\"d\\\"e\", realm=\"a\\\", b=\\\"c\", nonce=\"x\\\"y");
}

TEST(another_scheme_algorithm_or_qop_is_not_answered)
{
    const char *others[] = {"Basic realm=\"a\", nonce=\"b\"", EXAMPLE ", algorithm=SHA-256",
                            EXAMPLE ", qop=\"auth-conf\"", "Digest realm=\"a\"", ""};
    for (size_t i = 0; i < LENGTH(others); i++)
        assert_null(answer(others[i], "a", "b", ""));
}
