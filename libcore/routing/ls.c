#include "routing/ls.h"

static void on_timer(struct ns_timer *timer)
{
    struct ns_ls_speaker *self = NS_OWNER(timer, struct ns_ls_speaker, speaker.timer);
    struct ns_sim *sim = self->speaker.agent.object.sim;

    ns_ls_advertise(self);
    ns_speaker_wait(&self->speaker,
                    self->ls->interval * (0.5 + ns_rng_coarse_uniform(&sim->routing_rng)));
}

static void ls_links_changed(struct ns_router *router, struct ns_node *const *nodes, size_t count)
{
    const struct ns_speakers *speakers = (struct ns_speakers *)router;

    for (size_t i = 0; i < count; i++)
        ns_ls_links_changed((struct ns_ls_speaker *)speakers->at[nodes[i]->id]);
}

static void speaker_release(struct ns_object *object)
{
    struct ns_ls_speaker *self = (struct ns_ls_speaker *)object;

    for (size_t i = 0; self->pending && i < self->speaker.neighbour_count; i++)
        free(self->pending[i].advertisements.items);
    free(self->asked.items);
}

static const struct ns_model speaker_model = {
    .kind = NS_KIND_AGENT,
    .name = "ls",
    .parent = &ns_agent_model,
    .size = sizeof(struct ns_ls_speaker),
    .ops = &(const struct ns_agent_ops){.type = &ns_ls_type, .receive = ns_ls_receive},
    .release = speaker_release,
};

static void start_speaker(struct ns_ls *ls, struct ns_ls_speaker *self, struct ns_arena *arena)
{
    self->ls = ls;
    self->database = ns_arena_alloc(arena, ls->speakers.node_count, sizeof *self->database);
    self->pending = ns_arena_alloc(arena, self->speaker.neighbour_count, sizeof *self->pending);
    for (uint16_t i = 0; i < self->speaker.neighbour_count; i++)
        ns_ls_init_pending(self, i);
    ns_ls_read_links(self);
    ns_ls_outdate(self);
}

static void ls_start(struct ns_object *object)
{
    struct ns_ls *ls = (struct ns_ls *)object;
    struct ns_sim *sim = object->sim;

    ls->header = ns_pool_add_header(&sim->packets, &ns_ls_type, sizeof(struct ns_ls_message));
    ls->distances = ns_arena_alloc(&sim->arena, ns_node_count(sim), sizeof *ls->distances);
    NS_PUSH(ls->ring, (struct ns_ls_ack_slot){0});
    if (!ns_speakers_start(&ls->speakers, &speaker_model, on_timer))
        return;
    for (size_t id = 0; id < ls->speakers.node_count; id++)
        start_speaker(ls, (struct ns_ls_speaker *)ls->speakers.at[id], &sim->arena);
}

static int ls_check(struct ns_object *object, struct ns_error *err)
{
    for (size_t id = 0; id < ns_node_count(object->sim); id++) {
        const struct ns_node *node = ns_node_at(object->sim, id);

        for (size_t i = 0; i < node->links.count; i++)
            if (ns_ls_check_cost(node->links.items[i], err) < 0)
                return -1;
    }
    return 0;
}

static void ls_release(struct ns_object *object)
{
    struct ns_ls *ls = (struct ns_ls *)object;

    free(ls->ring.items);
    free(ls->held.items);
    free(ls->frontier.items);
}

static const struct ns_attr ls_attrs[] = {
    {NS_FIELD(struct ns_ls, interval), NS_SECONDS, "1800s", "1us", NS_MAX_TIME, "advertInterval",
     "Mean time between a node's periodic advertisements of its links"},
    {0},
};

const struct ns_model ns_ls_model = {
    .kind = NS_KIND_ROUTING,
    .name = "ls",
    .ns2 = "Agent/rtProto/LS",
    .doc =
        "Link state: each node floods the list of its links, and computes its own shortest paths",
    .parent = &ns_speakers_model,
    .size = sizeof(struct ns_ls),
    .attrs = ls_attrs,
    .ops = &(const struct ns_router_ops){ns_ls_resolve, ns_static_find_dead_end, ls_links_changed,
                                         ns_speakers_measure},
    .check = ls_check,
    .start = ls_start,
    .release = ls_release,
};
