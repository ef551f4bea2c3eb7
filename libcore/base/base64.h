/* Base64 (RFC 4648), which is how real bytes stand in records. */
#ifndef NS_BASE_BASE64_H
#define NS_BASE_BASE64_H

#include "base/output.h"

void ns_base64_encode(const void *bytes, size_t count, struct ns_output *out);

/* Skips white space. Returns NULL, or else the first character that does not belong. */
const char *ns_base64_decode(const char *text, struct ns_output *out);

#endif
