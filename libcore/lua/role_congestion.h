/* What the two kinds of base of a congestion module share. */
#ifndef NS_LUA_ROLE_CONGESTION_H
#define NS_LUA_ROLE_CONGESTION_H

#include "lua/instance.h"
#include "transport/tcp.h"

/* Those from NS_CONGESTION_ACK on need a base on the RACK sender. */
enum {
    NS_CONGESTION_GROW = NS_ROLE_HOOKS,
    NS_CONGESTION_CUT,
    NS_CONGESTION_ACK,
    NS_CONGESTION_START,
    NS_CONGESTION_RECOVERED,
    NS_CONGESTION_UNDO,
    NS_CONGESTION_RESUME,
    NS_CONGESTION_HOOKS_END
};

#define NS_CONGESTION_HOOK_NAMES "grow", "cut", "ack", "start", "recovered", "undo", "resume"

/* Each calls that hook, which the sender's module must have. */
void ns_congestion_grow(struct ns_tcp *tcp, int64_t segments, double rtt);
void ns_congestion_cut(struct ns_tcp *tcp);

/* role_congestion_rack.c: gives a module its parent and its ops, for a base on the RACK sender. */
void ns_congestion_prepare_rack(lua_State *lua, struct ns_module *module,
                                const struct ns_model *base);

#endif
