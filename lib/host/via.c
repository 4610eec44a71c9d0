#include "host/via.h"

#include "base/hash.h"

slice value_in(const mcptt_message *message, const char *name)
{
    const mcptt_header *header = mcptt_message_header(message, name);
    return header ? header->value : NO_TEXT;
}

/* Takes what stands before the first `separator` outside quotes off `rest`. */
static slice cut_unquoted(slice *rest, char separator)
{
    size_t size = 0;
    for (bool is_quoted = false; size < rest->size && (is_quoted || rest->data[size] != separator);
         size++) {
        is_quoted ^= rest->data[size] == '"';
        size += is_quoted && rest->data[size] == '\\' && size + 1 < rest->size;
    }
    slice head = {rest->data, size};
    *rest = slice_skip(*rest, size + 1);
    return head;
}

/* Within the message, and maybe folded. */
static slice top_via(slice message)
{
    slice rest = slice_trim(message);
    slice_line(&rest);
    for (slice line = slice_line(&rest); line.size; line = slice_line(&rest)) {
        slice name = is_space(line.data[0]) ? NO_TEXT : slice_trim(slice_cut(&line, ':'));
        if (!slice_same(name, S("Via")) && !slice_same(name, S("v")))
            continue;
        while (rest.size && (rest.data[0] == ' ' || rest.data[0] == '\t')) {
            slice more = slice_line(&rest);
            line = slice_between(line.data, more.data + more.size);
        }
        return slice_trim(cut_unquoted(&line, ','));
    }
    return NO_TEXT;
}

struct address {
    slice host; /* without brackets */
    slice port;
};

static struct address address_in(slice text)
{
    bool is_bracketed = slice_starts(text, S("["));
    slice host = slice_trim(slice_skip(slice_cut(&text, is_bracketed ? ']' : ':'), is_bracketed));
    if (is_bracketed)
        slice_cut(&text, ':');
    return (struct address){host, slice_trim(text)};
}

bool is_source(slice text)
{
    struct address address = address_in(text);
    slice allowed = slice_starts(text, S("[")) ? S("0123456789abcdefABCDEF:.") : S("0123456789.");
    uint32_t port = 0;
    for (size_t i = 0; i < address.host.size; i++)
        if (!slice_find_char(allowed, address.host.data[i]))
            return false;
    return address.host.size && is_all(text, C_URI) && slice_number(address.port, &port) && port &&
           port <= UINT16_MAX;
}

struct via {
    slice head; /* all but the parameters */
    slice transport;
    struct address sent_by;
    slice parameters;
};

static struct via via_split(slice value)
{
    struct via via = {slice_trim(cut_unquoted(&value, ';'))};
    slice rest = via.head;
    slice_cut(&rest, '/');
    slice_cut(&rest, '/');
    via.transport = slice_word(&rest);
    via.sent_by = address_in(rest);
    via.parameters = value;
    return via;
}

slice via_note_source(struct arena *arena, slice bytes, slice source)
{
    slice value =
        source.size && !slice_starts(slice_trim(bytes), S("SIP/")) ? top_via(bytes) : NO_TEXT;
    struct via via = via_split(value);
    struct address from = address_in(source);
    bool wants_port = mcptt_header_has_parameter(value, "rport");
    if (!value.size || (slice_equal(via.sent_by.host, from.host) && !wants_port &&
                        !mcptt_header_has_parameter(value, "received")))
        return bytes;
    struct buffer out = buffer_new(arena, bytes.size + source.size + 32);
    put(&out, slice_between(bytes.data, via.head.data + via.head.size));
    while (via.parameters.size) {
        slice parameter = cut_unquoted(&via.parameters, ';');
        slice rest = parameter;
        slice name = slice_trim(slice_cut(&rest, '='));
        if (!slice_same(name, S("received")) && !slice_same(name, S("rport")))
            put_between(&out, S(";"), parameter, NO_TEXT);
    }
    put_between(&out, S(";received="), from.host, NO_TEXT);
    if (wants_port && from.port.size)
        put_between(&out, S(";rport="), from.port, NO_TEXT);
    put(&out, slice_between(value.data + value.size, bytes.data + bytes.size));
    return buffer_finish(&out);
}

static void put_in_case(struct buffer *out, slice text, bool is_upper)
{
    for (size_t i = 0; i < text.size; i++) {
        char letter = to_lower(text.data[i]);
        put_char(out, (char)(is_upper && is_letter(letter) ? letter - 'a' + 'A' : letter));
    }
}

slice via_way_back(struct arena *arena, slice response)
{
    slice value = top_via(response);
    struct via via = via_split(value);
    slice host = slice_or(mcptt_header_parameter(value, "received"), via.sent_by.host);
    slice port = slice_or(mcptt_header_parameter(value, "rport"), via.sent_by.port);
    bool needs_brackets = slice_find_char(host, ':') && !slice_starts(host, S("["));
    struct buffer out = buffer_new(arena, 80);
    put_between(&out, needs_brackets ? S("sip:[") : S("sip:"), host,
                needs_brackets ? S("]:") : S(":"));
    put(&out, slice_or(port, slice_same(via.transport, S("TLS")) ? S("5061") : S("5060")));
    if (!slice_same(via.transport, S("UDP"))) {
        put(&out, S(";transport="));
        put_in_case(&out, via.transport, false);
    }
    return buffer_finish(&out);
}

slice via_of(struct arena *arena, slice contact, slice branch)
{
    struct buffer out = buffer_new(arena, contact.size + 64);
    slice node = mcptt_header_parameter(contact, "node");
    put(&out, S("SIP/2.0/"));
    put_in_case(&out, slice_or(mcptt_header_parameter(contact, "transport"), S("udp")), true);
    put_between(&out, S(" "), slice_cut(&contact, ';'), S(";branch=" BRANCH_COOKIE));
    put_between(&out, branch, node.size ? S(";node=") : NO_TEXT, node);
    return buffer_finish(&out);
}

uint64_t mcptt_host_branch(const mcptt_send *send)
{
    struct hash_key key = {{send->cseq, slice_equal(slice_of(send->method), S("ACK"))}};
    mcptt_header header;
    for (slice lines = send->dialog_headers; mcptt_header_next(&lines, &header);)
        if (slice_equal(header.name, S("Call-ID")) || slice_equal(header.name, S("From")) ||
            slice_equal(header.name, S("To"))) /* To: for forks */
            key.half[1] = siphash(key, header.value);
    return key.half[1] & ~UINT64_C(1);
}
