/* The legacy encodings in which operators save documents. iconv loads its converters from files,
 * which this library must not do, so code_pages.py makes tables during the build. */
#ifndef MCPTT_DOCUMENT_CODE_PAGES_H
#define MCPTT_DOCUMENT_CODE_PAGES_H

#include "base/buffer.h"

enum {
    FIRST_LEAD = 0x81,
    LEAD_COUNT = 0xff - FIRST_LEAD,
    FIRST_TRAIL = 0x40,
    TRAIL_COUNT = 0xff - FIRST_TRAIL
};

/* Unicode code points, with 0 where there is no character. */
struct code_page {
    uint16_t singles[0x80];               /* for the bytes from 0x80 */
    const uint16_t (*pairs)[TRAIL_COUNT]; /* by lead and trail byte; may be NULL */
};

extern const struct code_page windows_1252_page, gbk_page, shift_jis_page;

/* The document in UTF-8 if it declares one of these encodings, and otherwise nothing. Fails with
 * _SYNTAX on bytes that are not in the declared encoding, which is UTF-8 if none is declared. */
slice from_code_page(struct arena *arena, slice bytes);

#endif
