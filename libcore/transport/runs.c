#include "transport/runs.h"

static size_t index_from(const struct ns_runs *runs, int64_t segment)
{
    size_t low = 0, high = runs->list.count;

    while (low < high) {
        size_t middle = (low + high) / 2;

        if (runs->list.items[middle].block.right > segment)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

const struct ns_segment_run *ns_runs_from(const struct ns_runs *runs, int64_t segment)
{
    size_t index = index_from(runs, segment);

    return index < runs->list.count ? &runs->list.items[index] : NULL;
}

const struct ns_segment_run *ns_runs_find(const struct ns_runs *runs, int64_t segment)
{
    const struct ns_segment_run *run = ns_runs_from(runs, segment);

    return run && run->block.left <= segment ? run : NULL;
}

/* Moves the runs from `from` on so that they begin at `to`. */
static void shift(struct ns_runs *runs, size_t from, size_t to)
{
    size_t moved = runs->list.count - from;

    NS_RESERVE(runs->list, to + moved);
    if (moved > 0 && from != to)
        memmove(runs->list.items + to, runs->list.items + from,
                moved * sizeof(struct ns_segment_run));
    runs->list.count = to + moved;
}

const struct ns_segment_run *ns_runs_add(struct ns_runs *runs, struct ns_segment_run run)
{
    size_t first = index_from(runs, run.block.left - 1), end = first;

    for (; end < runs->list.count && runs->list.items[end].block.left <= run.block.right; end++) {
        const struct ns_segment_run *joined = &runs->list.items[end];

        if (joined->block.left < run.block.left)
            run.block.left = joined->block.left;
        if (joined->block.right > run.block.right)
            run.block.right = joined->block.right;
        run.bytes += joined->bytes;
        run.payload += joined->payload;
    }
    shift(runs, end, first + 1);
    runs->list.items[first] = run;
    return &runs->list.items[first];
}

void ns_runs_drop_below(struct ns_runs *runs, int64_t segment)
{
    shift(runs, index_from(runs, segment), 0);
    if (runs->list.count > 0 && runs->list.items[0].block.left < segment)
        runs->list.items[0].block.left = segment;
}
