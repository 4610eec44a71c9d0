/* 6.6.3.3: the body of signatures. */
#ifndef MCPTT_PROTECT_SIGN_H
#define MCPTT_PROTECT_SIGN_H

#include "protect/parts.h"

#define EXCLUSIVE_C14N "http://www.w3.org/2001/10/xml-exc-c14n#"
#define INCLUSIVE_C14N "http://www.w3.org/TR/2001/REC-xml-c14n-20010315"
#define HMAC_SHA_256 "http://www.w3.org/2001/04/xmldsig-more#hmac-sha256"
#define SHA_256 XMLENC "sha256"

/* One for each XML part, of which there is at least one; each has a Content-ID. */
slice signatures_for(struct filtering *filtering, struct parts parts);

#endif
