/* The input as each kind of XML body, and as a text within each. */
#include "fuzz.h"

#include "body/conference.h"
#include "body/info.h"
#include "body/resource_lists.h"

/* Those that the writer does not add or drop itself. */
static size_t count_elements(const struct xml_node *node)
{
    static const char *const frames[] = {"mcptt-Params", "anyExt", "mcpttURI", "mcpttString",
                                         "mcpttBoolean"};
    size_t count = node->name.size > 0;
    for (size_t i = 0; i < COUNT_OF(frames); i++)
        count -= xml_is(node, &info_document, slice_of(frames[i]));
    EACH_CHILD (child, node)
        count += count_elements(child);
    return count;
}

static struct info read_back(const struct reading *in, slice text)
{
    struct reading again = second_reading(in);
    struct info info = {0};
    info_read(&again, text, NO_TEXT, &info, &(struct list){0});
    if (again.defect->status)
        disproved(again.defect->error.message, text);
    return info;
}

/* A response is passed on as far as it was readable, so a defect does not excuse the writer. */
static void check_info(const struct reading *in, slice input)
{
    struct info info = {0};
    info_read(in, input, NO_TEXT, &info, &(struct list){0});
    if (!info.root)
        return;
    slice text = info_write(in->arena, &info);
    struct info copy = read_back(in, text);
    CLAIM(count_elements(copy.root) <= count_elements(info.root), text);
    for (int field = 0; field < I_COUNT; field++)
        CLAIM(copy.elements[field].kind == info.elements[field].kind &&
                  slice_equal(copy.elements[field].text, info.elements[field].text),
              text);
}

static void check_as_text(const struct reading *in, slice input)
{
    struct info info = {0};
    info_set(&info, I_ORGANIZATION, join(in->arena, S("x"), input, NO_TEXT));
    slice text = info_write(in->arena, &info);
    CLAIM(count_elements(read_back(in, text).root) == 2, text);

    struct reading again = second_reading(in);
    struct list uris = {0};
    slice rest = input;
    text = resource_lists_write(in->arena, join(in->arena, S("x"), slice_cut(&rest, ' '), NO_TEXT))
               .content;
    resource_lists_read(&again, text, NO_TEXT, &uris);
    CLAIM(!again.defect->status && uris.count == 1, text);

    struct buffer users = buffer_new(in->arena, 0);
    put_conference_user(&users, S("sip:a@x"), input, input);
    text = conference_write(in->arena, input, 1, false, buffer_text(&users));
    const struct conference *conference = conference_read(&again, text, NO_TEXT);
    CLAIM(conference && conference->users.count == 1, text);
}

static void work(const struct reading *in, slice input)
{
    check_info(in, input);
    resource_lists_read(in, input, NO_TEXT, &(struct list){0});
    conference_read(in, input, NO_TEXT);
    check_as_text(in, input);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    return with_reading(work, data, size);
}
