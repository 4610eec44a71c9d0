#include "host/agenda.h"

#include "base/allocator.h"

bool agenda_reserve(struct agenda *agenda, const mcptt_allocator *allocator, size_t more)
{
    if (agenda->count + more < agenda->capacity)
        return true;
    size_t capacity = 2 * (agenda->count + more + 1);
    struct appointment *heap = allocate(allocator, capacity * sizeof *heap);
    if (!heap)
        return false;
    if (agenda->count)
        memcpy(heap + 1, agenda->heap + 1, agenda->count * sizeof *heap);
    release(allocator, agenda->heap);
    agenda->heap = heap;
    agenda->capacity = capacity;
    return true;
}

static bool is_sooner(struct appointment a, struct appointment b)
{
    return a.due_ms < b.due_ms || (a.due_ms == b.due_ms && a.order < b.order);
}

static void put_at(struct agenda *agenda, size_t place, struct appointment appointment)
{
    agenda->heap[place] = appointment;
    appointment.item->place = place;
}

/* Moves the gap at `place` up or down to where the appointment belongs. */
static void sift(struct agenda *agenda, size_t place, struct appointment appointment)
{
    const struct appointment *heap = agenda->heap;
    for (; place > 1 && is_sooner(appointment, heap[place / 2]); place /= 2)
        put_at(agenda, place, heap[place / 2]);
    for (size_t child = 2 * place; child <= agenda->count; place = child, child *= 2) {
        child += child < agenda->count && is_sooner(heap[child + 1], heap[child]);
        if (!is_sooner(heap[child], appointment))
            break;
        put_at(agenda, place, heap[child]);
    }
    put_at(agenda, place, appointment);
}

void agenda_set(struct agenda *agenda, struct item *item, uint64_t due_ms)
{
    size_t place = item->place;
    item->due_ms = due_ms;
    if (due_ms) {
        sift(agenda, place ? place : ++agenda->count,
             (struct appointment){due_ms, agenda->made++, item});
    } else if (place) {
        struct appointment last = agenda->heap[agenda->count--];
        if (last.item != item)
            sift(agenda, place, last);
        item->place = 0;
    }
}
