/* Finds the valid word that the user most likely meant. */
#ifndef NS_BASE_SUGGEST_H
#define NS_BASE_SUGGEST_H

#include "base/error.h"

/* Start with {.wrong = word}, offer every valid word, and then ask for the hint. */
struct ns_suggestion {
    const char *wrong;
    char nearest[64];
    size_t distance;
    char offered[240]; /* the valid words, as many as fit */
    bool overflowed;
};

void ns_suggest(struct ns_suggestion *suggestion, const char *valid);

/* Hints at the nearest word if one is near, else lists the valid ones. Returns -1. */
int ns_suggestion_hint(const struct ns_suggestion *suggestion, struct ns_error *err);

/* The index of `word` in a NULL-terminated list, or -1. */
int ns_word_index(const char *const *words, const char *word);

/* The same, but a missing word is an error, in which `what` says what was sought. */
int ns_choose(const char *const *words, const char *word, const char *what, struct ns_error *err);

#endif
