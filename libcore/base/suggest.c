#include "base/suggest.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

enum { LONGEST = 63 };

static size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

static bool same_letter(char a, char b)
{
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* Insertions, deletions, substitutions and swaps of neighbours, ignoring case. */
static size_t edit_distance(const char *a, const char *b)
{
    size_t rows = strnlen(a, LONGEST), columns = strnlen(b, LONGEST);
    unsigned char cost[LONGEST + 1][LONGEST + 1];

    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            size_t best = i + j;

            if (i > 0 && j > 0) {
                best = smaller(cost[i - 1][j], cost[i][j - 1]) + 1;
                best = smaller(best, cost[i - 1][j - 1] + (size_t)!same_letter(a[i - 1], b[j - 1]));
            }
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                best = smaller(best, cost[i - 2][j - 2] + 1U);
            cost[i][j] = (unsigned char)best;
        }
    }
    return cost[rows][columns];
}

static void list_word(struct ns_suggestion *suggestion, const char *valid)
{
    size_t used = strlen(suggestion->offered), room = sizeof suggestion->offered - used;

    if (strlen(valid) + sizeof ", " > room)
        suggestion->overflowed = true;
    if (!suggestion->overflowed)
        snprintf(suggestion->offered + used, room, "%s%s", used ? ", " : "", valid);
}

void ns_suggest(struct ns_suggestion *suggestion, const char *valid)
{
    size_t distance = edit_distance(suggestion->wrong, valid);

    list_word(suggestion, valid);
    if (suggestion->nearest[0] && distance >= suggestion->distance)
        return;
    snprintf(suggestion->nearest, sizeof suggestion->nearest, "%s", valid);
    suggestion->distance = distance;
}

int ns_suggestion_hint(const struct ns_suggestion *suggestion, struct ns_error *err)
{
    if (!suggestion->nearest[0])
        return ns_hint(err, "there is none to choose from");
    if (suggestion->distance <= 1 + strlen(suggestion->wrong) / 4)
        return ns_hint(err, "did you mean '%s'?", suggestion->nearest);
    return ns_hint(err, "the nearest is '%s', among %s%s", suggestion->nearest, suggestion->offered,
                   suggestion->overflowed ? " and more" : "");
}

int ns_word_index(const char *const *words, const char *word)
{
    for (int i = 0; words[i]; i++)
        if (strcmp(words[i], word) == 0)
            return i;
    return -1;
}

int ns_choose(const char *const *words, const char *word, const char *what, struct ns_error *err)
{
    struct ns_suggestion suggestion = {.wrong = word};
    int index = ns_word_index(words, word);

    if (index >= 0)
        return index;
    for (; *words; words++)
        ns_suggest(&suggestion, *words);
    ns_fail(err, "unknown %s '%.80s'", what, word);
    return ns_suggestion_hint(&suggestion, err);
}
