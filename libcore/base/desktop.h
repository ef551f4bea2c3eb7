/* Shows a file to the user, on the desktop. */
#ifndef NS_BASE_DESKTOP_H
#define NS_BASE_DESKTOP_H

#include "base/error.h"

bool ns_has_display(void);

/* Starts `program` on the file, or xdg-open if that is NULL or empty, and does not wait for it. */
int ns_open_on_desktop(const char *path, const char *program, struct ns_error *err);

#endif
