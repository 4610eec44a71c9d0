/* Small sets of words, held as one text with a space after each. Letter case does not count. */
#ifndef MCPTT_BASE_WORDS_H
#define MCPTT_BASE_WORDS_H

#include "base/buffer.h"

/* `word` is declared, and takes each in turn. The body may replace the set. */
#define EACH_WORD(word, words)                                                                     \
    for (slice word##_rest = (words), (word) = slice_word(&word##_rest); (word).size;              \
         (word) = slice_word(&word##_rest))

/* The word as the set spells it, or nothing. */
slice words_find(slice words, slice word);
size_t words_count(slice words);
/* Both return whether the set has changed. */
bool words_add(struct arena *arena, slice *words, slice word);
bool words_remove(struct arena *arena, slice *words, slice word);

static inline bool words_have(slice words, slice word)
{
    return words_find(words, word).size > 0;
}

#endif
