#include "base/version.h"

int ns_check_format(const struct ns_value *record, struct ns_error *err)
{
    double format = ns_value_number(record, "format", NS_FORMAT);

    if (format <= NS_FORMAT)
        return 0;
    ns_fail(err, "format %.15g is later than format %d, which nspipe %s reads", format, NS_FORMAT,
            NS_VERSION);
    return ns_hint(err, "use a later nspipe");
}
