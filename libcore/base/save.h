/* Replaces a file only by a whole one. */
#ifndef NS_BASE_SAVE_H
#define NS_BASE_SAVE_H

#include "base/output.h"

/* `content` has collected its bytes in memory, and `what` names it in an error. A link stays one,
 * and the file that it leads to is replaced. A device is written to, as is an open file under a
 * name such as /dev/stdout. */
int ns_save(const struct ns_output *content, const char *path, const char *what,
            struct ns_error *err);

/* TMPDIR, or else the system's. */
const char *ns_temporary_folder(void);

#endif
