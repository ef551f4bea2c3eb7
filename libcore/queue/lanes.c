#include "queue/lanes.h"

size_t ns_lanes_place(const struct ns_lanes *lanes, int64_t key)
{
    size_t low = 0, high = lanes->all.count;

    while (low < high) {
        size_t middle = (low + high) / 2;

        if (lanes->all.items[middle]->key < key)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

struct ns_lane *ns_lane_for(struct ns_lanes *lanes, int64_t key)
{
    size_t place = ns_lanes_place(lanes, key), later = lanes->all.count - place;

    if (later > 0 && lanes->all.items[place]->key == key)
        return lanes->all.items[place];

    struct ns_lane *lane = NS_NEW(struct ns_lane);

    lane->key = key;
    NS_PUSH(lanes->all, lane);
    memmove(lanes->all.items + place + 1, lanes->all.items + place, later * sizeof lane);
    return lanes->all.items[place] = lane;
}

void ns_rotation_join(struct ns_lanes *lanes, struct ns_lane *lane)
{
    lane->next = NULL;
    *(lanes->front ? &lanes->back->next : &lanes->front) = lane;
    lanes->back = lane;
}

void ns_rotation_leave(struct ns_lanes *lanes, const struct ns_lane *lane)
{
    struct ns_lane *before = NULL, **link = &lanes->front;

    for (; *link != lane; link = &before->next)
        before = *link;
    *link = lane->next;
    if (lanes->back == lane)
        lanes->back = before;
}

static void laned_release(struct ns_object *object)
{
    struct ns_lanes *lanes = &((struct ns_laned_queue *)object)->lanes;

    for (size_t i = 0; i < lanes->all.count; i++)
        free(lanes->all.items[i]);
    free(lanes->all.items);
}

const struct ns_model ns_laned_model = {.parent = &ns_queue_model, .release = laned_release};
