/* Quantities and numbers. */
#include "fuzz.h"

#include <assert.h>

#include "base/digits.h"
#include "base/units.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = strndup((const char *)data, size), shown[NS_NUMBER_ROOM];
    double number, again;
    enum ns_unit guessed = ns_guess_quantity(text, &number);
    const char *end = ns_scan_real(text, &again);

    /* strtod() alone reads hexadecimal numbers. */
    assert(!end || strpbrk(text, "xX") || again == strtod(text, NULL));
    assert(guessed == NS_PLAIN || ns_parse_quantity(text, guessed, &again));
    for (enum ns_unit unit = NS_PLAIN; unit <= NS_ANY_UNIT; unit++) {
        if (ns_parse_quantity(text, unit, &number)) {
            assert(isfinite(number));
            assert(ns_parse_quantity(ns_real_text(number, shown), unit, &again) && again == number);
        }
    }
    free(text);
    return 0;
}
