/* Saved sessions and changes. Two bytes choose a role and a scene; each further four alter those:
 * how, where (two bytes), and with what. So the corpus outlives changes to the records. The
 * checksum is then mended, or no record would be reached. A forged record may hold any text, so
 * what is sent is not checked: only that nothing crashes, hangs or leaks. */
#include "fuzz.h"

#include "base/hash.h"

#include <stdio.h>

enum {
    CHECKSUM_SIZE = 8,
    EDIT_SIZE = 4,
    IDS_TRIED = 8
};

static void alter(struct buffer *file, const uint8_t edit[EDIT_SIZE])
{
    size_t at = (size_t)(edit[1] << 8 | edit[2]) % file->size;
    if (edit[0] == '-' && file->size > 1) {
        memmove(file->data + at, file->data + at + 1, --file->size - at);
        return;
    }
    if (edit[0] == '+') {
        put_char(file, 0);
        memmove(file->data + at + 1, file->data + at, file->size - at - 1);
    }
    file->data[at] = (char)edit[3];
}

static void go_through(mcptt_session *session, mcptt_event event)
{
    mcptt_decision *decision = decide(session, event);
    if (decision)
        CLAIM(!mcptt_session_commit(session, decision, NULL), NO_TEXT);
    mcptt_decision_free(decision);
}

static void use(mcptt_session *session, const struct scene *scene, size_t first)
{
    static const char *const starts[] = {"SIP/2.0 200 OK", "INVITE sip:a@x.org SIP/2.0",
                                         "SIP/2.0 486 Busy"};
    static const char head[] = "\nv:SIP/2.0/UDP x\nf:<sip:b@x>;tag=f\nt:<sip:a@x>;tag=t\ni:c\n"
                               "m:<sip:b@x>\nCSeq:2 INVITE\n\n";
    mcptt_decision *resumed = NULL;
    mcptt_session_resume(session, 0, &resumed, NULL);
    mcptt_decision_free(resumed);

    char text[256];
    mcptt_message *message = NULL;
    int size = snprintf(text, sizeof text, "%s%s", starts[first % COUNT_OF(starts)], head);
    CLAIM(!mcptt_message_from_bytes(text, (size_t)size, NULL, &message, NULL), slice_of(text));
    go_through(session, mcptt_message_status(message)
                            ? (mcptt_event){.message = message, .send_id = scene->invite}
                            : (mcptt_event){.message = message, .leg = scene->leg});
    mcptt_message_free(message);
    go_through(session, (mcptt_event){.type = MCPTT_EVENT_COMMAND,
                                      .command = (mcptt_command)(1 + first % 16)});
    for (uint32_t id = 1; id <= IDS_TRIED; id++)
        go_through(session, (mcptt_event){.type = MCPTT_EVENT_TIMER, .timer_id = id});
    for (uint32_t id = 1; id <= IDS_TRIED; id++)
        go_through(session, (mcptt_event){.type = MCPTT_EVENT_MEDIA_LOST, .leg = id});
}

static slice altered(struct buffer *file, slice input)
{
    file->size -= CHECKSUM_SIZE;
    for (size_t at = 2; at + EDIT_SIZE <= input.size; at += EDIT_SIZE)
        alter(file, (const uint8_t *)input.data + at);
    uint64_t sum = siphash((struct hash_key){{0, 0}}, buffer_text(file));
    for (int i = 0; i < CHECKSUM_SIZE; i++)
        put_char(file, (char)(sum >> (8 * i)));
    return arena_copy(file->arena, buffer_text(file));
}

static void alter_changes(const struct reading *in, slice input, const struct scene *scene,
                          slice saved)
{
    mcptt_decision *decision =
        decide(scene->session, (mcptt_event){.type = MCPTT_EVENT_MEDIA_LOST, .leg = scene->leg});
    size_t size = 0;
    mcptt_session_changes(scene->session, decision, NULL, 0, &size, NULL);
    struct buffer file = buffer_new(in->arena, size);
    mcptt_session_changes(scene->session, decision, file.data, size, &file.size, NULL);
    mcptt_decision_free(decision);
    mcptt_session *copy = NULL;
    if (!size || mcptt_session_load(saved.data, saved.size, NULL, &copy, NULL))
        return;
    slice changes = altered(&file, input);
    if (mcptt_session_apply(copy, changes.data, changes.size, NULL))
        CLAIM(input.size >= 2 + EDIT_SIZE &&
                  mcptt_session_version(copy) == mcptt_session_version(scene->session),
              input);
    use(copy, scene, size);
    mcptt_session_free(copy);
}

static void work(const struct reading *in, slice input)
{
    const uint8_t *bytes = (const uint8_t *)input.data;
    const struct scene *scene =
        input.size < 2 ? NULL : scene_of((mcptt_role)(1 + bytes[0] % MCPTT_ROLE_IWF), bytes[1]);
    if (!scene)
        return;
    struct buffer file = buffer_new(in->arena, mcptt_session_save(scene->session, NULL, 0));
    file.size = mcptt_session_save(scene->session, file.data, file.capacity);
    alter_changes(in, input, scene, buffer_text(&file));
    slice saved = altered(&file, input);
    mcptt_session *session = NULL;
    mcptt_session_load(saved.data, saved.size, NULL, &session, NULL);
    CLAIM(session || input.size >= 2 + EDIT_SIZE, input);
    if (session)
        use(session, scene, bytes[0] / MCPTT_ROLE_IWF);
    mcptt_session_free(session);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    return with_reading(work, data, size);
}
