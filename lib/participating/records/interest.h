/* The former names of what records/affiliation.h declares. */
#include "participating/records/affiliation.h"
#define interest affiliation
#define interest_type affiliation_type
#define interest_find find_affiliation
#define on_interest_due on_owner_publication_due
