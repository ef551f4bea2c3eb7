/* Text files that the build puts inside the programs, so that they work wherever they are. */
#ifndef NS_BASE_EMBEDDED_H
#define NS_BASE_EMBEDDED_H

struct ns_embedded {
    const char *path; /* from the root of the source tree */
    const char *text;
};

/* Ends with {0}. */
extern const struct ns_embedded ns_embedded_files[];

/* Returns NULL if there is no such file. */
const char *ns_embedded_text(const char *path);

#endif
