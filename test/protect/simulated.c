/* Every message of the simulator's stories goes through the filter and back. */
#include "hops.h"
#include "sim.h"

static const mcptt_hop *hop;
static size_t protected_count;

static void assert_hidden(const mcptt_message *on_the_wire)
{
    const mcptt_part *part = NULL;
    for (size_t i = 0; (part = mcptt_message_part_at(on_the_wire, i)); i++) {
        const char *content = text("%.*s", (int)part->content.size, part->content.data);
        if (*content != '<')
            continue;
        assert_lacks(content, "example.org");
        assert_lacks(content, "urn:uuid");
    }
}

static void there_and_back(const mcptt_send *send)
{
    if (!send->body.size || memmem(send->headers.data, send->headers.size, "&body=", 6))
        return;
    const char *wire = wire_of(protected_send(hop, send, 1)->send);
    const mcptt_message *plain = unprotected(hop, wire);
    assert_hidden(message_of(wire));
    assert_null(mcptt_message_defect(plain));
    assert_text(readings_of(plain), readings_of(message_of(wire_of(send))));
    protected_count++;
}

TEST(all_that_the_roles_send_is_hidden_and_comes_back_the_same)
{
    static struct sim sim;
    hop = VECTOR_HOP(0);
    for (uint64_t seed = 1; seed <= 12; seed++) {
        sim_open(&sim,
                 (struct sim_options){seed, .signs_on = seed % 4 == 0, .on_send = there_and_back});
        assert_true(sim_run(&sim));
        sim_close(&sim);
    }
    assert_true(protected_count > 1000);
}
