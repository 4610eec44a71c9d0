/* The ladder as a picture: a card for each caption, with the decisions down its right side. */
#include "network/ladder.h"

#include <string.h>

enum {
    EDGE = 20,
    FIRST_LANE = 92,
    LANE_GAP = 128,
    LANE_BOX = 116,
    MARGIN_GAP = 72,
    MARGIN = 196,
    HEADING = 112,
    CAPTION = 38,
    ROW = 23,
    CARD_END = 8,
    CARD_GAP = 10,
    LEGEND = 34
};

#define INK "#1f2937"
#define MUTED "#64748b"
#define TEAL "#0f766e"

static const char *const priority_colours[] = {"#334155", "#c2610c", "#dc2626"};

static const struct tint {
    const char *ink, *paper;
} verdict_tints[] = {
    [MCPTT_VERDICT_IGNORE] = {"#475569", "#e2e8f0"},
    [MCPTT_VERDICT_FORWARD] = {"#1d4ed8", "#dbeafe"},
    [MCPTT_VERDICT_REJECT] = {"#b91c1c", "#fee2e2"},
    [MCPTT_VERDICT_REPLACE] = {"#a21caf", "#fae8ff"},
    [MCPTT_VERDICT_REINVITE] = {"#6d28d9", "#ede9fe"},
    [MCPTT_VERDICT_ACCEPT] = {"#15803d", "#dcfce7"},
    [MCPTT_VERDICT_ORIGINATE] = {"#334155", "#e2e8f0"},
    [MCPTT_VERDICT_ALERT] = {"#a16207", "#fef9c3"},
};

struct picture {
    const struct ladder *ladder;
    const struct ladder_style *style;
    struct layout layout;
    int margin, width;
    FILE *stream;
};

static int x_of(size_t column)
{
    return FIRST_LANE + LANE_GAP * (int)column;
}

/* At 11 px, and generous, since the reader's font is unknown. */
static int width_of(const char *text)
{
    return (int)strlen(text) * 13 / 2 + 16;
}

static void write_escaped(FILE *stream, const char *text)
{
    for (; *text; text++) {
        if (strchr("<>&", *text))
            fprintf(stream, "&#%d;", *text);
        else
            fputc((unsigned char)*text < ' ' ? '?' : *text, stream);
    }
}

static void draw_text(FILE *stream, int x, int y, const char *kind, const char *colour,
                      const char *text)
{
    fprintf(stream, "<text x=\"%d\" y=\"%d\" class=\"%s\" fill=\"%s\">", x, y, kind, colour);
    write_escaped(stream, text);
    fputs("</text>\n", stream);
}

static void draw_box(FILE *stream, int x, int y, int width, int height, const char *colour)
{
    fprintf(stream, "<rect x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\" rx=\"8\" fill=\"%s\"/>\n",
            x, y, width, height, colour);
}

static void draw_pill(FILE *stream, int middle, int y, int width, struct tint tint,
                      const char *text)
{
    draw_box(stream, middle - width / 2, y - 8, width, 17, tint.paper);
    draw_text(stream, middle, y + 4, "middle", tint.ink, text);
}

static void draw_arrow(FILE *stream, int from, int to, int y, const char *colour,
                       const char *dashes)
{
    int back = from < to ? -8 : 8;
    fprintf(stream,
            "<path d=\"M%d %dH%d\" stroke=\"%s\" stroke-width=\"1.4\" stroke-dasharray=\"%s\"/>"
            "<path d=\"M%d %dl%d -3.5v7z\" fill=\"%s\"/>\n",
            from, y, to + back, colour, dashes, to, y, back, colour);
}

static void draw_rung(const struct picture *picture, const struct rung *rung, int y)
{
    FILE *stream = picture->stream;
    int from = x_of(picture->layout.column[rung->from]);
    int to = x_of(picture->layout.column[rung->to]);
    const char *colour = priority_colours[rung->priority];
    if (from == to) {
        struct tint tint = rung->kind == RUNG_EVENT ? (struct tint){"#ffffff", colour}
                                                    : (struct tint){TEAL, "#ccfbf1"};
        int width = width_of(rung->label);
        int middle = to - width / 2 < EDGE + 12 ? EDGE + 12 + width / 2 : to;
        if (middle + width / 2 > picture->margin - 10)
            middle = picture->margin - 10 - width / 2;
        draw_pill(stream, middle, y - 1, width, tint, rung->label);
    } else {
        const char *dashes = rung->is_response ? "5 3" : "none";
        draw_arrow(stream, from, to, y + 3, colour, rung->kind == RUNG_MCPC ? "1.5 3" : dashes);
        draw_text(stream, from + (from < to ? LANE_GAP : -LANE_GAP) / 2, y - 2,
                  rung->is_response ? "middle" : "middle bold", colour, rung->label);
    }
    if (*rung->note)
        draw_text(stream, picture->margin, y + 4, "clause",
                  *rung->note == '!' ? priority_colours[MCPTT_PRIORITY_EMERGENCY] : MUTED,
                  rung->note);
    if (*rung->clause && rung->verdict < COUNT_OF(verdict_tints)) {
        draw_pill(stream, picture->margin + 34, y, 68, verdict_tints[rung->verdict],
                  mcptt_verdict_name(rung->verdict));
        draw_text(stream, picture->margin + 76, y + 4, "clause", MUTED, rung->clause);
    }
}

/* The rungs from `first` up to the next caption. */
struct card {
    size_t first, end;
    const char *caption;
    int rows, height;
    mcptt_priority priority;
};

static struct card card_at(const struct picture *picture, size_t at)
{
    const struct rung *rungs = picture->ladder->rungs;
    struct card card = {.caption = rungs[at].kind == RUNG_CAPTION ? rungs[at].label : NULL};
    card.first = card.end = at + (card.caption != NULL);
    for (; card.end < picture->ladder->rung_count && rungs[card.end].kind != RUNG_CAPTION;
         card.end++) {
        card.rows += rung_is_drawn(&rungs[card.end], picture->style);
        if (rungs[card.end].priority > card.priority)
            card.priority = rungs[card.end].priority;
    }
    card.height = CAPTION + ROW * card.rows + CARD_END;
    return card;
}

static void draw_card(const struct picture *picture, const struct card *card, int top)
{
    static const char *const papers[] = {"#f6f8fb", "#fff8ed", "#fef4f4"};
    FILE *stream = picture->stream;
    draw_box(stream, EDGE, top, picture->width - 2 * EDGE, card->height, papers[card->priority]);
    if (card->caption)
        draw_text(stream, EDGE + 14, top + 22, "caption", INK, card->caption);
    for (size_t column = 0; column < picture->layout.columns; column++)
        fprintf(stream, "<path d=\"M%d %dV%d\" stroke=\"#cbd5e1\" stroke-width=\"2\"/>\n",
                x_of(column), top + CAPTION - 4, top + card->height);
    int y = top + CAPTION + ROW / 2;
    for (size_t i = card->first; i < card->end; i++) {
        if (rung_is_drawn(&picture->ladder->rungs[i], picture->style)) {
            draw_rung(picture, &picture->ladder->rungs[i], y);
            y += ROW;
        }
    }
}

static void draw_heading(const struct picture *picture)
{
    FILE *stream = picture->stream;
    if (picture->style->title)
        draw_text(stream, EDGE + 2, 36, "title", INK, picture->style->title);
    for (size_t column = 0; column < picture->layout.columns; column++) {
        const struct lane *lane = &picture->ladder->lanes[picture->layout.lane[column]];
        bool is_client = strcmp(lane->role, "client") == 0;
        draw_box(stream, x_of(column) - LANE_BOX / 2, 56, LANE_BOX, 46,
                 is_client ? TEAL : "#1e293b");
        draw_text(stream, x_of(column), 76, "middle name", "#ffffff", lane->name);
        draw_text(stream, x_of(column), 92, "middle", "#dbe4ee", lane->role);
    }
    bool has_notes = picture->style->has_notes;
    draw_text(stream, picture->margin, 76, "name", INK,
              has_notes ? "Number and meaning" : "The receiver decides");
    draw_text(stream, picture->margin, 92, "", MUTED,
              picture->style->has_marks ? "! has a finding"
              : has_notes               ? ""
                                        : "verdict, and TS 24.379 clause");
}

static void draw_legend(const struct picture *picture, int y)
{
    FILE *stream = picture->stream;
    int x = EDGE + 2;
    if (!picture->style->has_notes) {
        draw_pill(stream, x + 36, y, 72, (struct tint){"#ffffff", priority_colours[0]}, "command");
        draw_pill(stream, x + 142, y, 120, (struct tint){TEAL, "#ccfbf1"}, "shown to the user");
        x += 220;
    }
    for (unsigned priority = 1; priority < COUNT_OF(priority_colours); priority++) {
        if (!picture->layout.has_priority[priority])
            continue;
        draw_arrow(stream, x, x + 28, y, priority_colours[priority], "none");
        draw_text(stream, x + 34, y + 4, "", priority_colours[priority],
                  mcptt_priority_name(priority));
        x += 136;
    }
    char note[80];
    snprintf(note, sizeof note, "%zu ACKs and routine responses are left out",
             picture->layout.hidden);
    if (picture->layout.hidden)
        draw_text(stream, picture->width - EDGE, y + 4, "end", MUTED, note);
}

void ladder_write_svg(const struct ladder *ladder, const struct ladder_style *style, FILE *stream)
{
    struct picture picture = {ladder, style, ladder_lay_out(ladder, style), .stream = stream};
    picture.margin = x_of(picture.layout.columns > 5 ? picture.layout.columns - 1 : 4) + MARGIN_GAP;
    picture.width = picture.margin + (style->has_notes ? 3 * MARGIN : MARGIN) + EDGE;
    int height = HEADING + LEGEND;
    for (size_t at = 0; at < ladder->rung_count; at = card_at(&picture, at).end)
        height += card_at(&picture, at).height + CARD_GAP;

    fprintf(stream,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" "
            "viewBox=\"0 0 %d %d\" role=\"img\">\n<title>",
            picture.width, height, picture.width, height);
    write_escaped(stream, style->title ? style->title : "");
    fputs("</title>\n<style>\n"
          "text { font: 11px 'Segoe UI', 'Helvetica Neue', Arial, 'DejaVu Sans', sans-serif }\n"
          ".middle { text-anchor: middle } .end { text-anchor: end }\n"
          ".bold, .name, .caption, .title { font-weight: 600 }\n"
          ".name { font-size: 12px } .caption { font-size: 13px } .title { font-size: 17px }\n"
          ".clause { font-size: 10.5px }\n</style>\n",
          stream);
    draw_box(stream, 0, 0, picture.width, height, "#ffffff");
    draw_heading(&picture);
    int top = HEADING;
    for (size_t at = 0; at < ladder->rung_count;) {
        struct card card = card_at(&picture, at);
        draw_card(&picture, &card, top);
        top += card.height + CARD_GAP;
        at = card.end;
    }
    draw_legend(&picture, top + 10);
    fputs("</svg>\n", stream);
}
