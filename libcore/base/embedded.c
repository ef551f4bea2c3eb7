#include "base/embedded.h"

#include <string.h>

const char *ns_embedded_text(const char *path)
{
    const struct ns_embedded *file = ns_embedded_files;

    while (file->path && strcmp(file->path, path) != 0)
        file++;
    return file->text;
}
