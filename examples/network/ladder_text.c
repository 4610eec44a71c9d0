/* The ladder in a terminal: a line a hop, with the receiver's decision in the right margin. */
#include "network/ladder.h"

#include <string.h>

enum {
    FIRST_LANE = 4,
    LANE_GAP = 14,
    MARGIN_GAP = 5,
    WIDEST = FIRST_LANE + LANE_GAP * LADDER_LANES + 128
};

/* Select Graphic Rendition. */
#define PLAIN "0"
#define BOLD "1"
#define FAINT "2"
static const char *const priority_colours[] = {PLAIN, "33", "31"};
static const char *const priority_strokes[] = {"─", "═", "━"};

struct line {
    struct cell {
        char glyph[4];
        const char *colour;
    } cells[WIDEST];
    size_t width;
};

struct page {
    const struct ladder *ladder;
    const struct ladder_style *style;
    struct layout layout;
    size_t margin;
    FILE *stream;
    struct line line;
};

static size_t position_of(size_t column)
{
    return FIRST_LANE + LANE_GAP * column;
}

static void put_glyph(struct line *line, size_t at, const char *glyph, const char *colour)
{
    if (at >= WIDEST)
        return;
    while (line->width <= at)
        line->cells[line->width++] = (struct cell){" ", PLAIN};
    snprintf(line->cells[at].glyph, sizeof line->cells[at].glyph, "%s", glyph);
    line->cells[at].colour = colour;
}

static size_t put_text(struct line *line, size_t at, const char *text, const char *colour)
{
    for (; *text; text++)
        put_glyph(line, at++, (char[]){*text, '\0'}, colour);
    return at;
}

static void put_centred(struct line *line, size_t middle, const char *text, const char *colour)
{
    size_t half = strlen(text) / 2;
    put_text(line, middle > half ? middle - half : 0, text, colour);
}

static void end_line(struct page *page)
{
    struct line *line = &page->line;
    const char *colour = PLAIN;
    while (line->width && *line->cells[line->width - 1].glyph == ' ')
        line->width--;
    for (size_t i = 0; i <= line->width; i++) {
        struct cell cell = i < line->width ? line->cells[i] : (struct cell){"\n", PLAIN};
        if (page->style->colour && strcmp(colour, cell.colour) != 0)
            fprintf(page->stream, "\033[0;%sm", cell.colour);
        colour = cell.colour;
        fputs(cell.glyph, page->stream);
    }
    line->width = 0;
}

static void put_arrow(struct line *line, const struct rung *rung, size_t from, size_t to)
{
    const char *colour = priority_colours[rung->priority];
    const char *stroke = rung->kind == RUNG_MCPC ? "·" : priority_strokes[rung->priority];
    size_t left = from < to ? from : to;
    size_t right = from < to ? to : from;
    for (size_t at = left + 1; at < right; at++)
        put_glyph(line, at, stroke, colour);
    put_glyph(line, from < to ? right - 1 : left + 1, from < to ? ">" : "<", colour);
    char label[sizeof rung->label + 2];
    bool has_room = strlen(rung->label) + 4 <= right - left;
    snprintf(label, sizeof label, has_room ? " %s " : "%s", rung->label);
    size_t size = strlen(label);
    size_t middle = (left + right + (from > to ? 2 - size % 2 : 0)) / 2;
    put_centred(line, middle, label, colour);
}

/* Beside the lane, on the side that keeps it out of the margin. */
static void put_remark(struct page *page, const struct rung *rung, size_t at)
{
    bool is_event = rung->kind == RUNG_EVENT;
    const char *colour = is_event ? BOLD : "36";
    size_t size = strlen(rung->label);
    bool to_the_left = at + 2 + size >= page->margin && at > size + 1;
    size_t start = to_the_left ? at - 1 - size : at + 2;
    for (size_t i = start - 1; i <= start + size; i++)
        put_glyph(&page->line, i, " ", PLAIN);
    put_text(&page->line, start, rung->label, colour);
    put_glyph(&page->line, at, is_event ? "●" : "◇", colour);
}

static void write_rung(struct page *page, const struct rung *rung)
{
    struct line *line = &page->line;
    if (rung->kind == RUNG_CAPTION) {
        end_line(page);
        put_text(line, 0, rung->label, BOLD);
        end_line(page);
        return;
    }
    for (size_t column = 0; column < page->layout.columns; column++)
        put_glyph(line, position_of(column), "│", FAINT);
    size_t to = position_of(page->layout.column[rung->to]);
    if (rung->from == rung->to)
        put_remark(page, rung, to);
    else
        put_arrow(line, rung, position_of(page->layout.column[rung->from]), to);
    put_text(line, page->margin, rung->note, *rung->note == '!' ? "31" : PLAIN);
    if (*rung->clause) {
        put_text(line, page->margin, mcptt_verdict_name(rung->verdict),
                 rung->verdict == MCPTT_VERDICT_REJECT ? "31" : PLAIN);
        put_text(line, page->margin + sizeof "originate", rung->clause, FAINT);
    }
    end_line(page);
}

static void write_heading(struct page *page)
{
    const struct layout *layout = &page->layout;
    if (page->style->title)
        fprintf(page->stream, "%s\n\n", page->style->title);
    for (size_t i = 0; i < layout->columns; i++)
        put_centred(&page->line, position_of(i), page->ladder->lanes[layout->lane[i]].name, BOLD);
    if (!page->style->has_notes)
        put_text(&page->line, page->margin + 3, "the receiver's", FAINT);
    end_line(page);
    for (size_t i = 0; i < layout->columns; i++)
        put_centred(&page->line, position_of(i), page->ladder->lanes[layout->lane[i]].role, FAINT);
    put_text(&page->line, page->margin + 3,
             page->style->has_notes ? "No.  meaning" : "verdict and clause", FAINT);
    end_line(page);
}

static void write_legend(struct page *page)
{
    bool is_needed = !page->style->has_notes || page->style->has_marks;
    for (unsigned priority = 1; priority < COUNT_OF(priority_strokes); priority++)
        is_needed |= page->layout.has_priority[priority];
    if (!is_needed)
        return;
    fputs(page->style->has_marks   ? "\n! has a finding"
          : page->style->has_notes ? "\n"
                                   : "\n● command or event   ◇ shown to the user",
          page->stream);
    for (unsigned priority = 1; priority < COUNT_OF(priority_strokes); priority++)
        if (page->layout.has_priority[priority])
            fprintf(page->stream, "   %s%s %s", priority_strokes[priority],
                    priority_strokes[priority], mcptt_priority_name(priority));
    fputc('\n', page->stream);
}

void ladder_write_text(const struct ladder *ladder, const struct ladder_style *style, FILE *stream)
{
    struct page page = {ladder, style, ladder_lay_out(ladder, style), .stream = stream};
    page.margin = position_of(page.layout.columns ? page.layout.columns - 1 : 0) + MARGIN_GAP;
    write_heading(&page);
    for (size_t i = 0; i < ladder->rung_count; i++)
        if (rung_is_drawn(&ladder->rungs[i], style))
            write_rung(&page, &ladder->rungs[i]);
    write_legend(&page);
}
