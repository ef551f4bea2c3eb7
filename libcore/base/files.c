#include "base/files.h"

#include "base/source.h"

int ns_files_next(struct ns_files *files, struct ns_error *err)
{
    ns_files_close(files);
    if (files->opened >= (files->count ? files->count : 1))
        return 0;

    const char *path = files->count ? files->paths[files->opened] : "-";

    files->opened++;
    return ns_input_open(&files->in, path, err) < 0 ? -1 : 1;
}

int ns_files_line(struct ns_files *files, struct ns_line *line, struct ns_error *err)
{
    for (;;) {
        int status = files->in.source ? ns_input_line(&files->in, line, err) : 0;

        if (status != 0)
            return status;
        if (files->in.source && ns_source_was_cut(files->in.source)) {
            ns_fail(err, "the compressed data is cut off");
            return ns_locate(err, files->in.where);
        }
        status = ns_files_next(files, err);
        if (status <= 0)
            return status;
    }
}

void ns_files_close(struct ns_files *files)
{
    ns_input_close(&files->in);
}
