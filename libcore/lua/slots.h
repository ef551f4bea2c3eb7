/* Lua knows a packet by a handle: a light userdata with the number of a slot and of its use. So
 * lending a packet allocates nothing, and a handle that has outlived its packet is found out. */
#ifndef NS_LUA_SLOTS_H
#define NS_LUA_SLOTS_H

#include "lua/runtime.h"

enum ns_hold {
    NS_HOLD_OWN,  /* Lua's own, which no flow counts: it can be changed, sent and freed */
    NS_HOLD_VIEW, /* only to look at */
    NS_HOLD_DUTY, /* on its way: its holder must pass it on or drop it */
    NS_HOLD_AIR,  /* the same at a radio, where it may be changed and copied too */
    NS_HOLD_HOOK, /* the same at a node hook, where it may be changed and redirected */
    NS_HOLD_BASE, /* the same in an ad hoc module with a base; see derived.h */
};

struct ns_base_passage {
    uint8_t point;   /* the ns_adhoc_point from which it is to go on, or NS_ADHOC_POINTS */
    bool is_passing; /* it goes on when the running hook returns */
    bool is_changed;
};

struct ns_slot {
    struct ns_packet *packet; /* NULL if the slot is spare */
    struct ns_instance *holder;
    struct ns_held_packet *at_hook; /* with NS_HOLD_HOOK: from where it is to go on */
    struct ns_base_passage in_base; /* with NS_HOLD_BASE */
    uint32_t use, weight;
    uint32_t next_spare;
    enum ns_hold hold;
};

static inline bool ns_is_data(const struct ns_packet *packet)
{
    return packet->totals && !packet->type->is_routing;
}

/* Returns the handle. Raises no error. */
void *ns_slot_fill(struct ns_runtime *runtime, struct ns_packet *packet, enum ns_hold hold,
                   struct ns_instance *holder);

/* Returns NULL if the handle is stale. A slot lasts until the next is filled. */
struct ns_slot *ns_slot_find(const struct ns_runtime *runtime, const void *handle);

/* Makes the handle stale, and returns the packet, which is then the caller's. */
struct ns_packet *ns_slot_empty(struct ns_runtime *runtime, struct ns_slot *slot);

/* Takes the next packet that a module holds, from *place on; or returns NULL. */
struct ns_packet *ns_slot_take_held(struct ns_runtime *runtime, const struct ns_instance *holder,
                                    size_t *place);

/* Frees a packet of Lua's own, unless the handle is NULL or stale. */
void ns_slot_free_own(struct ns_runtime *runtime, const void *handle);

/* Must follow a change to the packet's content. */
void ns_slot_update_memory(struct ns_runtime *runtime, struct ns_slot *slot);

/* The rest are for functions that Lua has called. */

/* The slot of an argument; and the same, if that holder has a duty to the packet. */
struct ns_slot *ns_lua_slot(lua_State *lua, int index);
struct ns_slot *ns_lua_duty(lua_State *lua, int index, const struct ns_instance *holder);

/* Takes the packet of an argument, which must be Lua's own. */
struct ns_packet *ns_lua_take_own(lua_State *lua, int index);

/* Pushes a copy that is Lua's own, and returns its handle. */
void *ns_lua_push_copy(lua_State *lua, const struct ns_packet *packet);

/* The same as an ns_pusher. */
void *ns_lua_lend(lua_State *lua, const void *packet);

/* Gives a new packet what Lua has put in a draft, and frees the draft. */
void ns_adopt_draft(struct ns_pool *pool, struct ns_packet *packet, struct ns_packet *draft);

/* Of the packets of routing modules. */
extern const struct ns_packet_type ns_lua_routing_type;

/* packets.c: gives handles their fields and methods. */
void ns_open_packets(lua_State *lua);

/* Whether every packet has a field or a method of this name. */
bool ns_lua_packet_has(const char *name);

/* packet(_, size or bytes) gives a new one. */
int ns_lua_new_packet(lua_State *lua);

/* aggregation.c: packet:absorb(other, bytes) */
int ns_lua_absorb(lua_State *lua);

/* contents.c: the methods for bytes, headers and tags. */
extern const luaL_Reg ns_content_methods[];

enum { NS_LARGEST_LUA_PACKET = 16 << 20 };

/* A new reference to the content that an argument stands for: a text, or so many zeros. */
struct ns_content *ns_lua_content(lua_State *lua, int index);

/* An ns_pusher of a message's size, and of its bytes unless `content` is NULL. */
struct ns_message {
    int64_t size;
    const struct ns_content *content;
};

void *ns_lua_push_message(lua_State *lua, const void *message);

#endif
