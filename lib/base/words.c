#include "base/words.h"

slice words_find(slice words, slice word)
{
    EACH_WORD (each, words)
        if (slice_same(each, word))
            return each;
    return NO_TEXT;
}

size_t words_count(slice words)
{
    size_t count = 0;
    EACH_WORD (each, words)
        count++;
    return count;
}

bool words_add(struct arena *arena, slice *words, slice word)
{
    if (!word.size || words_have(*words, word))
        return false;
    *words = join(arena, *words, word, S(" "));
    return true;
}

bool words_remove(struct arena *arena, slice *words, slice word)
{
    slice found = words_find(*words, word);
    if (found.size)
        *words =
            join(arena, slice_between(words->data, found.data),
                 slice_skip(*words, (size_t)(found.data - words->data) + found.size + 1), NO_TEXT);
    return found.size > 0;
}
