/* A session description: read, relayed, and answered. */
#include "fuzz.h"

#include "body/negotiate.h"

static size_t count_attributes(slice text)
{
    size_t count = 0;
    while (text.size)
        count += slice_starts(slice_trim(slice_line(&text)), S("a="));
    return count;
}

static const struct sdp *written(const struct reading *in, struct sdp_plan plan)
{
    plan.previous = sdp_recall(in->arena, NO_TEXT);
    slice text = sdp_write(in->arena, &plan);
    check_sdp(text);
    /* An answer may add the rtpmap of a static payload, ptime and maxptime, and nothing else. */
    CLAIM(count_attributes(text) <= count_attributes(plan.layout->text) + (plan.is_answer ? 3 : 0),
          text);
    plan.previous = sdp_recall(in->arena, text);
    plan.may_keep_version = true;
    CLAIM(plan.previous->streams.count == plan.layout->streams.count, text);
    CLAIM(slice_equal(sdp_write(in->arena, &plan), text), text);
    return plan.previous;
}

static void work(const struct reading *in, slice input)
{
    const struct sdp *offer = sdp_read(in, input);
    CLAIM(!offer == (in->defect->status != 0), input);
    if (!offer)
        return;
    const struct sdp *relayed = written(in, (struct sdp_plan){offer, offer});
    CLAIM(!relayed->speech == !offer->speech && !relayed->floor == !offer->floor, relayed->text);

    struct codec codec;
    if (!sdp_choose_codec(offer, S("AMR-WB/16000/1,PCMU"), &codec))
        return;
    const struct sdp *answer =
        sdp_answer_with(in->arena, offer, codec, floor_options_of(offer->floor));
    answer = written(
        in, (struct sdp_plan){answer, offer, NULL, true, .address = S("::1"), .first_port = 20000});
    CLAIM(sdp_same_media(offer, answer), answer->text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    return with_reading(work, data, size);
}
