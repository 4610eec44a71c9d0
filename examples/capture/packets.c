/* pcap and pcapng: from the link layer to UDP datagrams and TCP segments. */
#include <arpa/inet.h>
#include <netinet/in.h>
#include <pcap/pcap.h>
#include <string.h>

#include "capture/packets.h"

enum {
    ETHER_IP4 = 0x0800,
    ETHER_IP6 = 0x86dd,
    ETHER_BRIDGED = 0x6558,
    GTP_USER_PORT = 2152,
    VXLAN_PORT = 4789,
    MOST_TUNNELS = 4
};

/* A number in network order. 0 past the end. */
static uint32_t number_at(mcptt_text bytes, size_t at, size_t size)
{
    uint32_t number = 0;
    for (size_t i = 0; at + size <= bytes.size && i < size; i++)
        number = number << 8 | (unsigned char)bytes.data[at + i];
    return number;
}

static bool skip(struct packets *packets, enum skipped kind)
{
    source_skip(packets->source, kind, packets->source->position, 1);
    return false;
}

static struct capture_end end_of(int family, const unsigned char *address, uint32_t port)
{
    char text[INET6_ADDRSTRLEN] = "";
    struct capture_end end;
    inet_ntop(family, address, text, sizeof text);
    snprintf(end.name, sizeof end.name, family == AF_INET ? "%s:%u" : "[%s]:%u", text, port);
    return end;
}

/* These two are true if `datagram` is then a whole packet's payload. */
static bool read_ip4(struct packets *packets, mcptt_text packet, struct datagram *datagram)
{
    size_t header = 4 * (size_t)(number_at(packet, 0, 1) & 15);
    /* A card that segments by itself leaves the length 0. */
    size_t size = number_at(packet, 2, 2) ? number_at(packet, 2, 2) : packet.size;
    if (header < 20 || size < header || size > packet.size)
        return skip(packets, SKIPPED_CUT);
    *datagram = (struct datagram){AF_INET, .protocol = number_at(packet, 9, 1),
                                  .payload = text_tail(text_head(packet, size), header)};
    memcpy(datagram->from, packet.data + 12, 4);
    memcpy(datagram->to, packet.data + 16, 4);
    uint32_t place = number_at(packet, 6, 2);
    struct fragment fragment = {number_at(packet, 4, 2), 8 * (size_t)(place & 0x1fff),
                                !(place & 0x2000)};
    return (!fragment.offset && fragment.is_last) || fragment_take(packets, datagram, fragment);
}

static bool read_ip6(struct packets *packets, mcptt_text packet, struct datagram *datagram)
{
    enum {
        HEADER = 40
    };
    size_t size = HEADER + (size_t)number_at(packet, 4, 2);
    if (size > packet.size)
        return skip(packets, SKIPPED_CUT);
    *datagram = (struct datagram){AF_INET6, .protocol = number_at(packet, 6, 1),
                                  .payload = text_tail(text_head(packet, size), HEADER)};
    memcpy(datagram->from, packet.data + 8, 16);
    memcpy(datagram->to, packet.data + 24, 16);
    for (;;) {
        unsigned kind = datagram->protocol;
        mcptt_text header = datagram->payload;
        if (kind != IPPROTO_HOPOPTS && kind != IPPROTO_ROUTING && kind != IPPROTO_DSTOPTS &&
            kind != IPPROTO_FRAGMENT)
            return true;
        size = kind == IPPROTO_FRAGMENT ? 8 : 8 + 8 * (size_t)number_at(header, 1, 1);
        if (size > header.size)
            return skip(packets, SKIPPED_CUT);
        datagram->protocol = number_at(header, 0, 1);
        datagram->payload = text_tail(header, size);
        uint32_t place = number_at(header, 2, 2);
        struct fragment fragment = {number_at(header, 4, 4), place & ~7U, !(place & 1)};
        if (kind == IPPROTO_FRAGMENT && !fragment_take(packets, datagram, fragment))
            return false;
    }
}

/* The IP packet in a G-PDU (TS 29.281 5.1), or nothing. */
static mcptt_text packet_in_gtp(mcptt_text pdu)
{
    uint32_t flags = number_at(pdu, 0, 1);
    size_t at = flags & 7 ? 12 : 8;
    while (flags & 4 && number_at(pdu, at - 1, 1) && number_at(pdu, at, 1))
        at += 4 * (size_t)number_at(pdu, at, 1);
    return text_tail(pdu, flags >> 4 == 3 && number_at(pdu, 1, 1) == 255 ? at : pdu.size);
}

static void read_udp(struct packets *packets, const struct datagram *datagram)
{
    mcptt_text udp = datagram->payload;
    mcptt_text payload = text_tail(text_head(udp, number_at(udp, 4, 2)), 8);
    struct captured message = {.bytes = text_tail(payload, text_span(payload, "\r\n")),
                               .from =
                                   end_of(datagram->family, datagram->from, number_at(udp, 0, 2)),
                               .to = end_of(datagram->family, datagram->to, number_at(udp, 2, 2)),
                               .position = packets->source->position};
    if (number_at(udp, 4, 2) > udp.size)
        skip(packets, SKIPPED_CUT);
    else if (!starts_with_start_line(message.bytes))
        skip(packets, SKIPPED_OTHER);
    while (number_at(udp, 4, 2) <= udp.size && starts_with_start_line(message.bytes) &&
           !packets->source->is_stopped) {
        mcptt_text rest = deliver_mended(packets->source, message, FROM_PACKET);
        message.bytes = text_tail(rest, text_span(rest, "\r\n"));
        message.framing = FRAMED_BEHIND_ANOTHER;
        bool is_string_end = rest.size == 1 && !rest.data[0]; /* which some stacks send */
        if (text_trim(rest).size && !is_string_end && !starts_with_start_line(message.bytes))
            skip(packets, SKIPPED_CUT);
    }
}

static void read_tcp(struct packets *packets, const struct datagram *datagram)
{
    enum {
        SYN = 2
    };
    mcptt_text tcp = datagram->payload;
    size_t header = 4 * (size_t)(number_at(tcp, 12, 1) >> 4);
    uint32_t flags = number_at(tcp, 13, 1);
    struct segment segment = {end_of(datagram->family, datagram->from, number_at(tcp, 0, 2)),
                              end_of(datagram->family, datagram->to, number_at(tcp, 2, 2)),
                              number_at(tcp, 4, 4), flags & SYN, text_tail(tcp, header)};
    if (header < 20 || header > tcp.size)
        skip(packets, SKIPPED_CUT);
    else
        segment_take(packets, &segment);
}

/* What follows an EtherType and any VLAN tags, if that is IP. */
static mcptt_text packet_after(uint32_t protocol, mcptt_text packet)
{
    while (protocol == 0x8100 || protocol == 0x88a8 || protocol == 0x9100 ||
           protocol == ETHER_BRIDGED) {
        size_t size = protocol == ETHER_BRIDGED ? 14 : 4;
        protocol = number_at(packet, size - 2, 2);
        packet = text_tail(packet, size);
    }
    return text_head(packet, protocol == ETHER_IP4 || protocol == ETHER_IP6 ? packet.size : 0);
}

/* GRE (RFC 2890), VXLAN (RFC 7348), GTP-U, or IP in IP. Nothing if it is none of these. */
static mcptt_text packet_in_tunnel(const struct datagram *datagram)
{
    mcptt_text payload = datagram->payload;
    uint32_t port = datagram->protocol == IPPROTO_UDP ? number_at(payload, 2, 2) : 0;
    uint32_t flags = number_at(payload, 0, 1);
    if (datagram->protocol == IPPROTO_GRE)
        return packet_after(number_at(payload, 2, 2),
                            text_tail(payload, 4 * (size_t)(1 + (flags >> 7) + (flags >> 5 & 1) +
                                                            (flags >> 4 & 1))));
    if (port == VXLAN_PORT)
        return packet_after(ETHER_BRIDGED, text_tail(payload, 16));
    if (port == GTP_USER_PORT)
        return packet_in_gtp(text_tail(payload, 8));
    bool is_ip = datagram->protocol == IPPROTO_IPIP || datagram->protocol == IPPROTO_IPV6;
    return text_head(payload, is_ip ? payload.size : 0);
}

/* The packet within a tunnel, or nothing. */
static mcptt_text read_ip(struct packets *packets, mcptt_text packet)
{
    struct datagram datagram = {0};
    uint32_t version = number_at(packet, 0, 1) >> 4;
    bool is_whole = version == 4   ? read_ip4(packets, packet, &datagram)
                    : version == 6 ? read_ip6(packets, packet, &datagram)
                                   : skip(packets, SKIPPED_OTHER);
    if (!is_whole)
        return (mcptt_text){0};
    mcptt_text tunnelled = packet_in_tunnel(&datagram);
    if (tunnelled.size)
        return tunnelled;
    if (datagram.protocol == IPPROTO_UDP)
        read_udp(packets, &datagram);
    else if (datagram.protocol == IPPROTO_TCP)
        read_tcp(packets, &datagram);
    else
        skip(packets, datagram.protocol == IPPROTO_ESP    ? SKIPPED_ESP
                      : datagram.protocol == IPPROTO_SCTP ? SKIPPED_SCTP
                                                          : SKIPPED_OTHER);
    return (mcptt_text){0};
}

static const struct link {
    int type;
    size_t size;
    int protocol_at; /* of an EtherType; -1 if the link has none */
} links[] = {
    {DLT_EN10MB, 14, 12}, {DLT_LINUX_SLL, 16, 14}, {DLT_LINUX_SLL2, 20, 0}, {DLT_NULL, 4, -1},
    {DLT_LOOP, 4, -1},    {DLT_RAW, 0, -1},        {DLT_IPV4, 0, -1},       {DLT_IPV6, 0, -1},
};

static void read_frame(struct packets *packets, const struct link *link, mcptt_text frame)
{
    uint32_t protocol =
        link->protocol_at < 0 ? ETHER_IP4 : number_at(frame, (size_t)link->protocol_at, 2);
    mcptt_text packet = packet_after(protocol, text_tail(frame, link->size));
    bool is_ip = packet.size != 0;
    for (int depth = 0; packet.size && depth <= MOST_TUNNELS; depth++)
        packet = read_ip(packets, packet);
    if (!is_ip || packet.size)
        skip(packets, SKIPPED_OTHER);
}

static void read_frames(struct source *source, pcap_t *pcap, const struct link *link)
{
    struct packets packets = {source};
    struct pcap_pkthdr *header = NULL;
    const unsigned char *data = NULL;
    int result = 1;
    while (!source->is_stopped && (result = pcap_next_ex(pcap, &header, &data)) == 1) {
        source->position++;
        source->seconds = (uint64_t)header->ts.tv_sec;
        read_frame(&packets, link, (mcptt_text){(const char *)data, header->caplen});
    }
    streams_end(&packets);
    fragments_end(&packets);
    if (result != PCAP_ERROR)
        return;
    source_skip(source, SKIPPED_REST, source->position + 1, 1);
    source_remark(source, source->position + 1, "the rest of the file is not read: %s",
                  pcap_geterr(pcap));
}

bool read_packets(struct source *source, FILE *file, mcptt_error *error)
{
    char complaint[PCAP_ERRBUF_SIZE] = "";
    pcap_t *pcap = pcap_fopen_offline(file, complaint);
    if (!pcap) {
        fclose(file);
        return host_fail(error, "%s", complaint);
    }
    int type = pcap_datalink(pcap);
    size_t link = 0;
    while (link < COUNT_OF(links) && links[link].type != type)
        link++;
    if (link < COUNT_OF(links))
        read_frames(source, pcap, &links[link]);
    pcap_close(pcap);
    return link < COUNT_OF(links) || host_fail(error, "its link type, %s, is not read",
                                               pcap_datalink_val_to_description_or_dlt(type));
}
