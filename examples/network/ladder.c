#include "network/ladder.h"

#include <stdlib.h>
#include <string.h>

static void make_plain(char *text)
{
    for (; *text; text++)
        if (*text < ' ' || *text > '~')
            *text = '?';
}

bool ladder_add_lane(struct ladder *ladder, const char *name, const char *role)
{
    if (ladder->lane_count == LADDER_LANES)
        return false;
    struct lane *lane = &ladder->lanes[ladder->lane_count++];
    snprintf(lane->name, sizeof lane->name, "%s", name);
    snprintf(lane->role, sizeof lane->role, "%s", role);
    make_plain(lane->name);
    make_plain(lane->role);
    return true;
}

bool ladder_add(struct ladder *ladder, const struct rung *rung)
{
    if (ladder->rung_count == ladder->rung_capacity) {
        size_t capacity = 2 * ladder->rung_capacity + 64;
        struct rung *larger = realloc(ladder->rungs, capacity * sizeof *larger);
        if (!larger)
            return false;
        ladder->rungs = larger;
        ladder->rung_capacity = capacity;
    }
    char *wire = NULL;
    if (rung->wire.size) {
        wire = malloc(rung->wire.size);
        if (!wire)
            return false;
        memcpy(wire, rung->wire.data, rung->wire.size);
    }
    struct rung *added = &ladder->rungs[ladder->rung_count++];
    *added = *rung;
    added->wire.data = wire;
    make_plain(added->label);
    make_plain(added->clause);
    make_plain(added->note);
    return true;
}

bool ladder_add_caption(struct ladder *ladder, const char *caption)
{
    struct rung rung = {.kind = RUNG_CAPTION};
    snprintf(rung.label, sizeof rung.label, "%s", caption);
    return ladder_add(ladder, &rung);
}

void ladder_clear(struct ladder *ladder)
{
    for (size_t i = 0; i < ladder->rung_count; i++)
        free((void *)ladder->rungs[i].wire.data);
    free(ladder->rungs);
    memset(ladder, 0, sizeof *ladder);
}

bool rung_is_drawn(const struct rung *rung, const struct ladder_style *style)
{
    return style->all || !rung->minor;
}

struct layout ladder_lay_out(const struct ladder *ladder, const struct ladder_style *style)
{
    struct layout layout = {0};
    bool used[LADDER_LANES] = {0};
    for (size_t i = 0; i < ladder->rung_count; i++) {
        const struct rung *rung = &ladder->rungs[i];
        if (!rung_is_drawn(rung, style))
            layout.hidden += rung->kind == RUNG_MESSAGE;
        else if (rung->kind != RUNG_CAPTION)
            used[rung->from] = used[rung->to] = layout.has_priority[rung->priority] = true;
    }
    for (size_t lane = 0; lane < ladder->lane_count; lane++) {
        layout.column[lane] = layout.columns;
        if (used[lane])
            layout.lane[layout.columns++] = lane;
    }
    return layout;
}
