#include "base/base64.h"

static const char alphabet[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

void ns_base64_encode(const void *bytes, size_t count, struct ns_output *out)
{
    const uint8_t *in = bytes;

    for (size_t i = 0; i < count; i += 3) {
        size_t taken = count - i < 3 ? count - i : 3;
        uint32_t group = 0;
        char text[4] = {'=', '=', '=', '='};

        for (size_t j = 0; j < taken; j++)
            group |= (uint32_t)in[i + j] << (16 - 8 * j);
        for (size_t j = 0; j <= taken; j++)
            text[j] = alphabet[group >> (18 - 6 * j) & 63];
        ns_write(out, text, sizeof text);
    }
}

const char *ns_base64_decode(const char *text, struct ns_output *out)
{
    const char *last = NULL;
    unsigned held = 0, bits = 0;

    for (; *text; text++) {
        const char *digit = strchr(alphabet, *text);

        if (digit) {
            held = held << 6 | (unsigned)(digit - alphabet);
            bits += 6;
            last = text;
        } else if (*text == '=' && bits != 6) {
            bits = 0;
        } else if (!strchr(" \t\r\n", *text)) {
            return text;
        }
        if (bits >= 8)
            ns_write_char(out, (char)(held >> (bits -= 8)));
    }
    return bits == 6 ? last : NULL;
}
