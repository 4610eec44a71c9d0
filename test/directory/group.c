#include "directory/group.h"
#include "base/inside.h"

#define MEMBER(id, ...) (&(mcptt_member){.size = sizeof(mcptt_member), .mcptt_id = id, __VA_ARGS__})
#define AFFILIATED .flags = MCPTT_MEMBER_AFFILIATED

static const mcptt_group_config crew = {sizeof crew, "SIP:crew@H;x", "sip:focus@h",
                                        .type = MCPTT_CALL_CHAT};

static void free_group(void *group)
{
    mcptt_group_free(group);
}

static mcptt_group *new_group(void)
{
    mcptt_group *group = NULL;
    assert_number(mcptt_group_new(&crew, NULL, &group, NULL), MCPTT_OK);
    return until_test_ends(group, free_group);
}

static void set(mcptt_group *group, const mcptt_member *member)
{
    assert_number(mcptt_group_set_member(group, member, NULL), MCPTT_OK);
}

static const char *affiliated(const mcptt_group *group)
{
    const char *users = "";
    for (const struct member *member = group->first_affiliated; member;
         member = member->next_affiliated)
        users = text("%s%c", users, member->id.data[4]);
    assert_number(group->affiliated_count, strlen(users));
    return users;
}

TEST(a_group_keeps_its_own_copy_with_identities_in_normal_form)
{
    mcptt_group *group = new_group();
    char organization[] = "Fire";
    assert_null(group_member(group, S("sip:a@h")));
    set(group, MEMBER("sip:%61@H", .terminating = "sip:pf@h", .organization = organization));
    organization[0] = '!';
    assert_slice(group->id, "sip:crew@h");
    assert_slice(group->controlling, "sip:focus@h");
    assert_slice(group_member(group, S("sip:a@h"))->organization, "Fire");
    assert_slice(group_member(group, S("sip:a@h"))->terminating, "sip:pf@h");
}

TEST(the_affiliated_are_listed_as_they_come_and_go)
{
    mcptt_group *group = new_group();
    for (const char *user = "abcd"; *user; user++)
        set(group, MEMBER(text("sip:%c@h", *user), AFFILIATED));
    mcptt_group_set_affiliated(group, "sip:b@H", false, NULL);
    mcptt_group_set_affiliated(group, "sip:a@h", true, NULL);
    assert_text(affiliated(group), "acd");
    mcptt_group_remove_member(group, "sip:a@h", NULL);
    set(group, MEMBER("sip:d@h", .flags = 0));
    mcptt_group_set_affiliated(group, "sip:b@h", true, NULL);
    assert_text(affiliated(group), "cb");
    assert_number(group->member_count, 3);
}

TEST(members_who_must_be_affiliated_are_counted_while_they_are_not)
{
    mcptt_group *group = new_group();
    set(group, MEMBER("sip:a@h", .flags = MCPTT_MEMBER_AFFILIATION_REQUIRED));
    set(group, MEMBER("sip:b@h", .flags = MCPTT_MEMBER_AFFILIATION_REQUIRED));
    assert_number(group->missing_count, 2);
    mcptt_group_set_affiliated(group, "sip:a@h", true, NULL);
    mcptt_group_remove_member(group, "sip:b@h", NULL);
    assert_number(group->missing_count, 0);
}

TEST(listed_clients_alone_are_affiliated)
{
    static const char *const clients[] = {"urn:uuid:a", "urn:uuid:b", NULL};
    mcptt_group *group = new_group();
    set(group, MEMBER("sip:a@h", .client_ids = clients, AFFILIATED));
    const struct member *member = group_member(group, S("sip:a@h"));
    assert_true(client_is_affiliated(member, S("urn:uuid:B")));
    assert_true(member_is_affiliated(member));
    assert_false(client_is_affiliated(member, S("urn:uuid:c")));
}

TEST(every_member_of_a_large_group_is_found)
{
    mcptt_group *group = new_group();
    for (uint64_t i = 0; i < 2000; i++)
        set(group, MEMBER(text("sip:%d@h", (int)i), .allow = i));
    for (int i = 0; i < 2000; i += 2)
        mcptt_group_remove_member(group, text("sip:%d@h", i), NULL);
    for (int i = 0; i < 2000; i++) {
        const struct member *member = group_member(group, slice_of(text("sip:%d@h", i)));
        assert_number(member ? member->allow : 0, i % 2 ? i : 0);
    }
}

static const char *refusal_of(mcptt_group *group, const mcptt_member *member)
{
    mcptt_error error;
    assert_number(mcptt_group_set_member(group, member, &error), MCPTT_ERROR_ARGUMENT);
    return text("%s", error.message);
}

TEST(a_wrong_member_is_refused_by_field)
{
    mcptt_group *group = new_group();
    mcptt_error error;
    assert_contains(refusal_of(group, MEMBER(NULL, AFFILIATED)), "member.mcptt_id");
    assert_contains(refusal_of(group, MEMBER(text("sip:%s@H", repeated("x", 1018)), AFFILIATED)),
                    "over 1023 bytes");
    assert_contains(refusal_of(group, MEMBER("sip:a@h", .terminating = "sip:a@h\r\nX: 1")),
                    "member.terminating");
    assert_contains(refusal_of(group, MEMBER("sip:a@h", .floor_priority = 256)), "floor_priority");
    assert_contains(refusal_of(NULL, MEMBER("sip:a@h", AFFILIATED)), "group is NULL");
    assert_true(mcptt_group_remove_member(group, NULL, NULL));
    assert_true(mcptt_group_set_affiliated(group, "sip:a@h", true, &error));
    assert_text(error.message, "\"sip:a@h\" is not a member of the group");
}

TEST(a_group_needs_an_id_and_a_type)
{
    mcptt_group *group = NULL;
    mcptt_error error;
    mcptt_group_config config = {sizeof config, "crew"};
    assert_true(mcptt_group_new(&config, NULL, &group, &error));
    assert_contains(error.message, "the group's id");
    config.id = crew.id;
    assert_true(mcptt_group_new(&config, NULL, &group, &error));
    assert_contains(error.message, "prearranged or chat");
    assert_true(mcptt_group_new(&crew, NULL, NULL, NULL));
    mcptt_group_free(group);
}

TEST(a_change_without_memory_leaves_the_group_as_it_was)
{
    struct budget *budget = budget_of(0);
    mcptt_group *group = NULL;
    assert_number(mcptt_group_new(&crew, &budget->allocator, &group, NULL), MCPTT_ERROR_MEMORY);
    budget->left = 1;
    mcptt_group_new(&crew, &budget->allocator, &group, NULL);
    assert_number(mcptt_group_set_member(group, MEMBER("sip:a@h", AFFILIATED), NULL),
                  MCPTT_ERROR_MEMORY);
    budget->left = 2;
    set(group, MEMBER("sip:a@h", AFFILIATED));
    assert_number(mcptt_group_set_member(group, MEMBER("sip:a@h", .flags = 0), NULL),
                  MCPTT_ERROR_MEMORY);
    assert_text(affiliated(group), "a");
    mcptt_group_free(group);
    assert_number(budget->held, 0);
}
