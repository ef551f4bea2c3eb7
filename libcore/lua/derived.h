/* An ad hoc module with a `base`: it is that protocol, but for what its hooks do. Unlike those of a
 * module that does all its routing, they run at once, so one that does nothing changes nothing. */
#ifndef NS_LUA_DERIVED_H
#define NS_LUA_DERIVED_H

#include "base/suggest.h"
#include "lua/instance.h"
#include "lua/slots.h"
#include "wireless/adhoc_access.h"

/* Its hooks begin with one for each ns_adhoc_point. */
enum {
    NS_DERIVED_OVERHEAR = NS_ROLE_HOOKS + NS_ADHOC_POINTS,
    NS_DERIVED_PREFER,
    NS_DERIVED_CHOOSE
};

/* A field that the module adds to packets. It is kept in a tag. */
struct ns_own_field {
    const char *name, *tag;
    int32_t bytes; /* on the air; of a list, for each item */
};

/* The module's parent model, which adds a struct ns_derived to the base's. */
struct ns_derivation {
    struct ns_model model;
    const struct ns_adhoc_ops *base;
    struct ns_adhoc_ops ops;
    struct ns_adhoc_hooks hooks;
    size_t offset;
    const struct ns_own_field *fields; /* ends with {0} */
};

struct ns_derived {
    int64_t id;
    struct ns_node *node;
    struct ns_route_rows rows; /* those that Lua is reading */
    struct ns_dispatch *spare_dispatches;
};

static inline const struct ns_derivation *ns_derivation_of(const struct ns_adhoc *routing)
{
    return (const struct ns_derivation *)ns_model_of(&routing->object)->parent;
}

static inline struct ns_derived *ns_derived_of(const struct ns_adhoc *routing)
{
    return (struct ns_derived *)(void *)((char *)routing + ns_derivation_of(routing)->offset);
}

/* The routing whose module holds or views a packet; or NULL, if that has no base. */
static inline struct ns_adhoc *ns_derived_holder(const struct ns_slot *slot)
{
    return slot->holder && slot->holder->module->role == &ns_derived_role
               ? (struct ns_adhoc *)slot->holder->object
               : NULL;
}

/* Lets the base complete a packet for a receiver, if that is one of its messages. */
int ns_derived_complete(struct ns_adhoc *routing, struct ns_packet *packet, int32_t receiver,
                        struct ns_error *err);

/* The node that a packet at a point is for next: its next hop, or this one. */
int32_t ns_derived_receiver(const struct ns_adhoc *routing, const struct ns_packet *packet,
                            enum ns_adhoc_point point);

/* The rest are for functions that Lua has called. */

/* The routing of the first argument. With `what`, that must be allowed in the running hook. */
struct ns_adhoc *ns_derived_self(lua_State *lua, const char *what);

/* The address of the node that an argument stands for; and of another radio on the channel. */
int32_t ns_lua_address(lua_State *lua, int index, const char *what);
struct ns_radio *ns_lua_other_radio(lua_State *lua, int index, const struct ns_adhoc *routing,
                                    const char *what);

/* Pushes the handle of a packet that is now the module's, and has come from no point. */
struct ns_slot *ns_derived_push(lua_State *lua, struct ns_adhoc *routing, struct ns_packet *packet);

/* derived_packets.c: methods of `self`, and packet:copy() and packet:free(). */
int ns_derived_drop(lua_State *lua);
int ns_derived_hold(lua_State *lua);
int ns_derived_release(lua_State *lua);
int ns_derived_forward(lua_State *lua);
int ns_derived_broadcast(lua_State *lua);
int ns_derived_hand(lua_State *lua);
int ns_derived_inject(lua_State *lua);
int ns_derived_packet(lua_State *lua);
int ns_derived_copy(lua_State *lua);
int ns_derived_free(lua_State *lua);

/* derived_fields.c. The first reads the `fields` of the module's table. The next two are for a
 * packet's __index and __newindex, and return false if the name is none of theirs. */
const struct ns_own_field *ns_read_own_fields(lua_State *lua, const struct ns_adhoc_access *access);
bool ns_derived_get(lua_State *lua, const struct ns_slot *slot);
bool ns_derived_set(lua_State *lua, struct ns_slot *slot);
void ns_derived_suggest(const struct ns_adhoc *routing, struct ns_suggestion *suggestion);
int ns_derived_message(lua_State *lua);

/* derived_routes.c: methods of `self`, and the hooks that the base asks. */
int ns_derived_route_to(lua_State *lua);
int ns_derived_routes(lua_State *lua);
int ns_derived_set_route(lua_State *lua);
int ns_derived_remove_route(lua_State *lua);
int ns_derived_lose_neighbour(lua_State *lua);
bool ns_derived_prefer(struct ns_adhoc *routing, const struct ns_route_row *offer,
                       const struct ns_route_row *current, const struct ns_packet *message,
                       bool verdict);
size_t ns_derived_choose(struct ns_adhoc *routing, const struct ns_route_rows *rows,
                         const struct ns_packet *packet);

#endif
