#include "lua/slots.h"

#include "packet/content.h"

_Static_assert(sizeof(void *) == sizeof(uint64_t), "a handle holds two 32-bit numbers");

enum { BARE_WEIGHT = 256 };

static size_t weight_of_spans(const struct ns_spans *spans)
{
    size_t weight = spans->list.capacity * sizeof *spans->list.items;

    for (size_t i = 0; i < spans->list.count; i++)
        weight += ns_buffer_length(&spans->list.items[i].value);
    return weight;
}

static uint32_t weight_of(const struct ns_content *content)
{
    if (!content)
        return BARE_WEIGHT;

    size_t weight = 2 * (size_t)BARE_WEIGHT + content->bytes.front + content->bytes.back +
                    weight_of_spans(&content->byte_tags) + weight_of_spans(&content->packet_tags) +
                    weight_of_spans(&content->layouts);

    return weight < UINT32_MAX ? (uint32_t)weight : UINT32_MAX;
}

void ns_slot_update_memory(struct ns_runtime *runtime, struct ns_slot *slot)
{
    uint32_t weight = weight_of(slot->packet->content);

    ns_charge_memory(runtime, (int64_t)weight - slot->weight);
    slot->weight = weight;
}

void *ns_slot_fill(struct ns_runtime *runtime, struct ns_packet *packet, enum ns_hold hold,
                   struct ns_instance *holder)
{
    if (NS_RARELY(runtime->spare_slots == 0)) {
        NS_PUSH(runtime->slots, (struct ns_slot){.use = 1});
        runtime->spare_slots = (uint32_t)runtime->slots.count;
    }

    uint32_t index = runtime->spare_slots - 1;
    struct ns_slot *slot = &runtime->slots.items[index];
    uint64_t number = (uint64_t)slot->use << 32 | index;
    void *handle;

    runtime->spare_slots = slot->next_spare;
    *slot = (struct ns_slot){packet, holder, .use = slot->use, .hold = hold};
    ns_slot_update_memory(runtime, slot);
    memcpy(&handle, &number, sizeof handle);
    return handle;
}

struct ns_slot *ns_slot_find(const struct ns_runtime *runtime, const void *handle)
{
    uint64_t number = (uintptr_t)handle;
    struct ns_slot *slot =
        (uint32_t)number < runtime->slots.count ? &runtime->slots.items[(uint32_t)number] : NULL;

    return slot && slot->use == number >> 32 && slot->packet ? slot : NULL;
}

struct ns_packet *ns_slot_empty(struct ns_runtime *runtime, struct ns_slot *slot)
{
    struct ns_packet *packet = slot->packet;

    runtime->memory -= slot->weight;
    slot->packet = NULL;
    if (++slot->use != UINT32_MAX) { /* else it is worn out: its numbers would repeat */
        slot->next_spare = runtime->spare_slots;
        runtime->spare_slots = (uint32_t)(slot - runtime->slots.items) + 1;
    }
    return packet;
}

struct ns_packet *ns_slot_take_held(struct ns_runtime *runtime, const struct ns_instance *holder,
                                    size_t *place)
{
    for (; *place < runtime->slots.count; ++*place)
        if (runtime->slots.items[*place].packet && runtime->slots.items[*place].holder == holder)
            return ns_slot_empty(runtime, &runtime->slots.items[*place]);
    return NULL;
}

void ns_slot_free_own(struct ns_runtime *runtime, const void *handle)
{
    struct ns_slot *slot = ns_slot_find(runtime, handle);

    if (slot)
        ns_packet_free(&runtime->object.sim->packets, ns_slot_empty(runtime, slot));
}

struct ns_slot *ns_lua_slot(lua_State *lua, int index)
{
    if (!lua_islightuserdata(lua, index))
        ns_lua_refuse(lua, "call a packet's methods with a colon, and check the arguments",
                      "a packet is wanted, not %s", luaL_typename(lua, index));

    struct ns_slot *slot = ns_slot_find(ns_runtime_of(lua), lua_touserdata(lua, index));

    if (!slot)
        ns_lua_refuse(
            lua,
            "to keep one, call self:hold(packet) if the module has that, or keep packet:copy()",
            "the packet is gone: it has been passed on, dropped or freed, or was only lent");
    return slot;
}

struct ns_slot *ns_lua_duty(lua_State *lua, int index, const struct ns_instance *holder)
{
    struct ns_slot *slot = ns_lua_slot(lua, index);

    if (slot->holder != holder || slot->hold < NS_HOLD_DUTY)
        ns_lua_refuse(lua, "use the packet itself, not a copy; packet:free() ends a copy",
                      "this module was not given that packet to pass on");
    return slot;
}

struct ns_packet *ns_lua_take_own(lua_State *lua, int index)
{
    struct ns_slot *slot = ns_lua_slot(lua, index);

    if (slot->hold != NS_HOLD_OWN)
        ns_lua_refuse(lua, "pass it on, or use self:drop(packet); or work on packet:copy()",
                      "the packet belongs to a flow, which must learn what became of it");
    return ns_slot_empty(ns_runtime_of(lua), slot);
}

/* A fragment's content is not its payload, so its copy has zeros. */
void *ns_lua_push_copy(lua_State *lua, const struct ns_packet *packet)
{
    struct ns_packet *copy = ns_packet_copy(&ns_lua_sim(lua)->packets, packet);
    void *handle;

    if (packet->flags & NS_FRAGMENT) {
        ns_content_release(copy->content);
        copy->content = NULL;
        copy->transport = 0;
    }
    copy->copy_state = NS_ONLY_COPY;
    copy->flags &= (uint16_t)~NS_FRAGMENT;
    copy->totals = NULL;
    handle = ns_slot_fill(ns_runtime_of(lua), copy, NS_HOLD_OWN, NULL);
    lua_pushlightuserdata(lua, handle);
    return handle;
}

void *ns_lua_lend(lua_State *lua, const void *packet)
{
    return ns_lua_push_copy(lua, packet);
}

void ns_adopt_draft(struct ns_pool *pool, struct ns_packet *packet, struct ns_packet *draft)
{
    packet->seq = draft->seq >= 0 ? draft->seq : packet->seq;
    packet->size = draft->size;
    packet->payload = draft->payload;
    packet->flags = draft->flags & NS_ECN_CAPABLE;
    packet->content = ns_content_share(draft->content);
    ns_packet_free(pool, draft);
}

const struct ns_packet_type ns_lua_routing_type = {.name = "routing", .is_routing = true};
