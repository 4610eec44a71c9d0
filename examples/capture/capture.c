/* Tells the kinds of file apart, and hands on what their readers find. */
#include <stdarg.h>
#include <string.h>

#include "capture/parts.h"

static const struct {
    const char *name, *meaning;
} skipped_as[SKIPPED_KINDS] = {
    [SKIPPED_LINES] = {"lines", "lines that are not part of a SIP message"},
    [SKIPPED_TLS] = {"tls", "TLS segments, which cannot be read without their keys"},
    [SKIPPED_ESP] = {"esp", "IPsec (ESP) packets, which cannot be read without their keys"},
    [SKIPPED_SCTP] = {"sctp", "SCTP packets, which are not read"},
    [SKIPPED_CUT] = {"damaged", "packets that are damaged, or were cut short by the capture"},
    [SKIPPED_FRAGMENTS] = {"fragments", "IP packets that lack a fragment"},
    [SKIPPED_STREAM] = {"tcp", "pieces of TCP streams that make no whole message"},
    [SKIPPED_OTHER] = {"other", "packets that are not SIP"},
    [SKIPPED_REST] = {"rest-of-file", ""}, /* it has had its own remark */
};

const char *skipped_name(enum skipped kind)
{
    return skipped_as[kind].name;
}

bool capture_has_gaps(const struct capture *capture)
{
    for (size_t kind = 0; kind < SKIPPED_KINDS; kind++)
        if (capture->skipped[kind] && kind != SKIPPED_LINES && kind != SKIPPED_OTHER)
            return true;
    return false;
}

void source_skip(struct source *source, enum skipped kind, size_t position, size_t count)
{
    if (!source->skipped[kind].count || (count && position < source->skipped[kind].first))
        source->skipped[kind].first = position;
    source->skipped[kind].count += count;
    source->capture->skipped[kind] += count;
}

void source_remark(struct source *source, size_t position, const char *format, ...)
{
    char sentence[256];
    int size =
        snprintf(sentence, sizeof sentence, "message %zu, %s %zu: ", source->capture->count + 1,
                 source->unit, position);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(sentence + size, sizeof sentence - (size_t)size, format, arguments);
    va_end(arguments);
    if (!source->is_stopped)
        source->capture->remark(source->capture->user, sentence);
}

void source_deliver(struct source *source, struct captured *message)
{
    if (source->is_stopped)
        return;
    message->number = ++source->capture->count;
    message->unit = source->unit;
    source->is_stopped = !source->capture->take(source->capture->user, message);
}

static void remark_on_skipped(const struct source *source)
{
    for (size_t kind = 0; kind < SKIPPED_KINDS; kind++) {
        char sentence[256];
        snprintf(sentence, sizeof sentence, "skipped %s: %zu, the first at %s %zu",
                 skipped_as[kind].meaning, source->skipped[kind].count, source->unit,
                 source->skipped[kind].first);
        if (source->skipped[kind].count && kind != SKIPPED_REST)
            source->capture->remark(source->capture->user, sentence);
    }
}

#ifndef WITH_PCAP
bool read_packets(struct source *source, FILE *file, mcptt_error *error)
{
    (void)source;
    fclose(file);
    return host_fail(error, "it is a packet capture, and this mcptt was built without libpcap");
}
#endif

static bool is_packet_capture(mcptt_text first)
{
    static const char *const magic[] = {"\xd4\xc3\xb2\xa1", "\xa1\xb2\xc3\xd4", "\x4d\x3c\xb2\xa1",
                                        "\xa1\xb2\x3c\x4d", "\x0a\x0d\x0d\x0a"};
    for (size_t i = 0; i < COUNT_OF(magic); i++)
        if (text_starts(first, magic[i]))
            return true;
    return false;
}

/* A pipe cannot be rewound. C promises to take back one byte; the C libraries of Linux and the BSDs
 * take more. */
static bool put_back(FILE *file, mcptt_text first)
{
    while (first.size && ungetc((unsigned char)first.data[first.size - 1], file) != EOF)
        first.size--;
    return !first.size;
}

bool capture_read(struct capture *capture, FILE *file, mcptt_error *error)
{
    char magic[4];
    mcptt_text first = {magic, fread(magic, 1, sizeof magic, file)};
    bool is_packets = is_packet_capture(first);
    struct source source = {capture, is_packets ? "frame" : "line"};
    const char *refusal = text_starts(first, "\x1f\x8b") ? "it is compressed: pass it through zcat"
                          : is_packets && !put_back(file, first) ? "it cannot be rewound"
                                                                 : NULL;
    if (refusal) {
        fclose(file);
        return host_fail(error, "%s", refusal);
    }
    bool ok =
        is_packets ? read_packets(&source, file, error) : read_pasted(&source, file, first, error);
    if (source.is_exhausted)
        return host_no_memory(error);
    if (!source.is_stopped)
        remark_on_skipped(&source);
    return ok;
}
