/* The input as each body of signing on, and as a text within each. */
#include "fuzz.h"

#include "body/affiliation_command.h"
#include "body/pidf.h"
#include "body/poc_settings.h"

static void check_pidf(const struct reading *in, slice input)
{
    const struct pidf *pidf = pidf_read(in, input, NO_TEXT);
    const struct pidf_tuple *tuple = pidf ? list_at(&pidf->tuples, 0) : NULL;
    const struct pidf_item *item = tuple ? list_at(&tuple->items, 0) : NULL;
    if (!item)
        return;
    struct buffer tuples = buffer_new(in->arena, 0);
    put_tuple_start(&tuples, tuple->id);
    put_pidf_item(&tuples, *item);
    put_tuple_end(&tuples, false);
    slice text = pidf_write(in->arena, pidf->entity, item->kind == PIDF_ALIASES,
                            buffer_text(&tuples), pidf->p_id);
    struct reading again = second_reading(in);
    const struct pidf *copy = pidf_read(&again, text, NO_TEXT);
    CLAIM(copy && copy->tuples.count == 1, text);
    const struct pidf_item *same =
        list_at(&((const struct pidf_tuple *)copy->tuples.items[0])->items, 0);
    CLAIM(same && same->kind == item->kind && slice_equal(same->value, item->value), text);
}

static void check_as_text(const struct reading *in, slice input)
{
    struct reading again = second_reading(in);
    struct buffer entities = buffer_new(in->arena, 0);
    struct list clients = {0};
    put_client_settings(&entities, (struct client_settings){input, MCPTT_ANSWER_AUTO});
    slice text = poc_settings_write(in->arena, buffer_text(&entities));
    poc_settings_read(&again, text, NO_TEXT, &clients);
    CLAIM(!again.defect->status && clients.count == 1, text);
    text = filter_write(in->arena, input, false);
    bool is_mended = slice_find(text, S("\xef\xbf\xbd")); /* it was not UTF-8 */
    CLAIM(is_mended || !is_client_id(input) ||
              slice_equal(filter_read(&again, text, NO_TEXT), input),
          text);
}

static void work(const struct reading *in, slice input)
{
    check_pidf(in, input);
    filter_read(in, input, NO_TEXT);
    poc_settings_read(in, input, NO_TEXT, &(struct list){0});
    affiliation_command_read(in, input, NO_TEXT);
    check_as_text(in, input);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    return with_reading(work, data, size);
}
