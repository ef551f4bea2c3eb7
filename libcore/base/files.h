/* The files that a program is given, read as one run of lines. */
#ifndef NS_BASE_FILES_H
#define NS_BASE_FILES_H

#include "base/input.h"

/* Set `paths` and `count`, and zero the rest. No paths stand for standard input. */
struct ns_files {
    const char *const *paths;
    size_t count;

    size_t opened;
    struct ns_input in; /* the file of the line last returned */
};

/* Moves on to the next file. Returns 1, 0 if there is none, or -1. */
int ns_files_next(struct ns_files *files, struct ns_error *err);

/* As ns_input_line(), over all the files. Compressed data that is cut short is an error. */
int ns_files_line(struct ns_files *files, struct ns_line *line, struct ns_error *err);

void ns_files_close(struct ns_files *files);

#endif
