/* A MAC in Lua. The module decides when to send; the receiver is the engine's, and passes data up
 * by itself. */
#include "lua/instance.h"
#include "lua/objects.h"
#include "lua/slots.h"
#include "wireless/mac.h"
#include "wireless/receiver.h"

enum { SEND = NS_ROLE_HOOKS, SENT, RECEIVE, CARRIER };

/* The MAC's `packet` is the one that the module has last transmitted, while it still holds it. */
struct lua_mac {
    struct ns_mac mac;
    struct ns_receiver receiver;
    struct ns_timer end_timer;
    struct ns_id_map last_numbers; /* by sender: `number` is that of its last data frame */
    int64_t id, header, held;
    bool busy, sending;
};

struct module_ops {
    struct ns_mac_ops mac;
    struct ns_packet_type own_frames;
};

static void tell(const struct ns_mac *mac, int hook, ns_pusher *push, const void *context)
{
    ns_hook_defer(ns_instance_of(&mac->object), hook, push, context);
}

struct departure {
    struct lua_mac *self;
    struct ns_packet *packet;
};

static void *push_departure(lua_State *lua, const void *context)
{
    const struct departure *departure = context;
    const struct ns_mac *mac = &departure->self->mac;

    departure->self->held++;
    lua_pushlightuserdata(lua, ns_slot_fill(ns_runtime_of(lua), departure->packet, NS_HOLD_DUTY,
                                            ns_instance_of(&mac->object)));
    lua_pushinteger(lua,
                    ns_id_at(mac->object.sim, ns_air_of(mac->radio, departure->packet)->receiver));
    return NULL;
}

static void poll(struct ns_mac *mac)
{
    struct lua_mac *self = (struct lua_mac *)mac;
    struct ns_packet *packet = self->held == 0 ? ns_ifq_take(mac->radio) : NULL;

    if (packet)
        tell(mac, SEND, push_departure, &(struct departure){self, packet});
}

static void *push_flag(lua_State *lua, const void *flag)
{
    lua_pushboolean(lua, *(const bool *)flag);
    return NULL;
}

static void carrier(struct ns_mac *mac, bool is_busy)
{
    NS_ASSIGN((struct lua_mac *)mac, busy, is_busy);
    tell(mac, CARRIER, push_flag, &is_busy);
}

static void report_collision(const struct ns_mac *mac, struct ns_receiver lost)
{
    if (lost.is_readable && ns_mac_is_addressed(mac, lost.held))
        ns_mac_report(mac->radio, NS_DISCARD, lost.held, true, "collision");
}

static bool frame_starts(struct ns_mac *mac, struct ns_frame *frame, double power, bool is_readable)
{
    struct lua_mac *self = (struct lua_mac *)mac;
    double now = frame->sim->now;
    const struct ns_receiver later = {
        frame, power, now + frame->airtime,
        is_readable && !self->sending && ns_mac_understands(mac, frame), false};

    if (!self->receiver.held)
        self->receiver = later;
    else if (ns_receiver_captures(&self->receiver, power, mac->radio->phy.capture_threshold))
        report_collision(mac, later);
    else
        report_collision(mac, ns_receiver_collide(&self->receiver, later, now));
    return true;
}

static bool is_duplicate(struct lua_mac *self, const struct ns_frame *frame)
{
    struct ns_id_entry *last = ns_id_find(&self->last_numbers, frame->sender->index);
    bool is_same = last && last->number == (int32_t)frame->number;

    if (!last)
        last = ns_id_add(&self->last_numbers, frame->sender->index);
    last->number = (int32_t)frame->number;
    return is_same;
}

static void *push_frame(lua_State *lua, const void *context)
{
    const struct ns_receiver *receiver = context;
    const struct ns_frame *frame = receiver->held;
    void *loan = ns_lua_push_copy(lua, frame->packet ? frame->packet : frame->message);

    lua_pushinteger(lua, frame->sender->id);
    lua_pushinteger(lua, ns_id_at(frame->sim, frame->receiver));
    lua_pushnumber(lua, receiver->power);
    return loan;
}

static void take_frame(struct lua_mac *self, struct ns_frame *frame)
{
    struct ns_mac *mac = &self->mac;

    if (frame->packet)
        ns_mac_overhear(mac, frame);
    if (!ns_mac_is_addressed(mac, frame))
        return;
    if (!frame->packet)
        ns_mac_report(mac->radio, NS_DECODE, frame, false, NULL);
    else if (is_duplicate(self, frame))
        ns_mac_refuse(mac, frame, "duplicate");
    else
        ns_mac_pass_up(mac, frame);
}

static void frame_ends(struct ns_mac *mac, struct ns_frame *frame, double power)
{
    struct lua_mac *self = (struct lua_mac *)mac;
    const struct ns_receiver ended = self->receiver;

    (void)power;
    if (ended.held != frame)
        return;
    self->receiver.held = NULL;
    if (ended.is_garbled) {
        report_collision(mac, ended);
    } else if (ended.is_readable && !mac->radio->phy.is_down) {
        tell(mac, RECEIVE, push_frame, &ended);
        take_frame(self, frame);
    }
}

static void on_end(struct ns_timer *timer)
{
    struct lua_mac *self = NS_OWNER(timer, struct lua_mac, end_timer);

    NS_ASSIGN(self, sending, false);
    if (self->held == 0 && self->mac.radio->ifq.is_paused)
        ns_phy_set_asleep(self->mac.radio, true, false);
    tell(&self->mac, SENT, NULL, NULL);
}

static struct lua_mac *mac_of(lua_State *lua)
{
    struct lua_mac *self = (struct lua_mac *)ns_lua_self(lua, &ns_mac_role)->object;

    if (!self->mac.radio)
        ns_lua_refuse(lua, "give it to a radio, as its mac", "this MAC serves no radio");
    return self;
}

static struct ns_slot *held_packet(lua_State *lua, const struct lua_mac *self)
{
    return ns_lua_duty(lua, 2, ns_instance_of(&self->mac.object));
}

static struct ns_frame *data_frame(lua_State *lua, struct lua_mac *self)
{
    struct ns_packet *packet = held_packet(lua, self)->packet;

    if (!lua_isnoneornil(lua, 3))
        ns_lua_refuse(lua, "leave the second argument out",
                      "a packet from the queue has its receiver already");
    self->mac.packet = packet;
    self->mac.number = ns_air_of(self->mac.radio, packet)->queue_number;
    return ns_mac_data_frame(&self->mac);
}

static int32_t receiver_at(lua_State *lua, int index)
{
    if (lua_isnoneornil(lua, index) ||
        (lua_type(lua, index) == LUA_TNUMBER && lua_tonumber(lua, index) == NS_BROADCAST))
        return NS_BROADCAST;
    return ((struct ns_node *)ns_lua_object(lua, index, NS_KIND_NODE))->address;
}

static struct ns_frame *own_frame(lua_State *lua, const struct lua_mac *self)
{
    int32_t receiver = receiver_at(lua, 3);
    struct ns_packet *message = ns_lua_take_own(lua, 2);
    struct ns_frame *frame = ns_frame_new(self->mac.radio);

    frame->type = message->type = &((const struct module_ops *)self->mac.ops)->own_frames;
    message->transport = 0;
    frame->message = message;
    frame->receiver = receiver;
    frame->size = message->size + self->mac.framing;
    frame->duration = 0;
    frame->number = 0;
    return frame;
}

/* Even an empty frame has a byte. */
static double airtime_of(const struct ns_mac *mac, int64_t size)
{
    return 8 * fmax((double)(size + mac->framing), 1) / mac->rate;
}

/* self:airtime(packet or size) */
static int tool_airtime(lua_State *lua)
{
    const struct ns_mac *mac = (struct ns_mac *)ns_lua_self(lua, &ns_mac_role)->object;

    lua_pushnumber(lua, airtime_of(mac, lua_islightuserdata(lua, 2)
                                            ? ns_lua_slot(lua, 2)->packet->size
                                            : ns_lua_integer(lua, 2, "a size", 0, INT32_MAX)));
    return 1;
}

/* self:transmit(packet, to) gives the airtime. */
static int tool_transmit(lua_State *lua)
{
    struct lua_mac *self = mac_of(lua);

    ns_lua_need_freedom(lua, "transmit");
    if (self->sending)
        ns_lua_refuse(lua, "look at self.sending, or wait for the hook sent",
                      "the radio is still sending its last frame");

    double airtime = airtime_of(&self->mac, ns_lua_slot(lua, 2)->packet->size);
    struct ns_frame *frame =
        ns_lua_slot(lua, 2)->hold == NS_HOLD_OWN ? own_frame(lua, self) : data_frame(lua, self);

    frame->airtime = airtime;
    ns_phy_set_asleep(self->mac.radio, false, false);
    NS_ASSIGN(self, sending, true);
    self->receiver.is_readable = false;
    ns_timer_arm(frame->sim, &self->end_timer, airtime);
    ns_mac_send(frame);
    lua_pushnumber(lua, airtime);
    return 1;
}

/* With a reason, the packet has not got through. */
static int let_go(lua_State *lua, const char *what, const char *why)
{
    struct lua_mac *self = mac_of(lua);
    struct ns_mac *mac = &self->mac;

    ns_lua_need_freedom(lua, what);

    struct ns_packet *packet = ns_slot_empty(ns_runtime_of(lua), held_packet(lua, self));
    struct ns_packet *last = mac->packet == packet ? NULL : mac->packet;

    mac->packet = packet;
    if (why)
        ns_mac_fail(mac, why);
    else
        ns_mac_succeed(mac);
    mac->packet = last;
    self->held--;
    poll(mac);
    return 0;
}

/* self:done(packet) */
static int tool_done(lua_State *lua)
{
    return let_go(lua, "finish with a packet", NULL);
}

/* self:drop(packet, why) */
static int tool_drop(lua_State *lua)
{
    return let_go(lua, "drop a MAC's packet", ns_lua_word(lua, 3, "retry_limit"));
}

/* self:take() gives one more packet and its receiver, or nothing. */
static int tool_take(lua_State *lua)
{
    struct lua_mac *self = mac_of(lua);
    struct ns_radio *radio = self->mac.radio;

    ns_lua_need_freedom(lua, "take a packet");
    if (radio->ifq.is_paused || radio->ifq.length == 0)
        return 0;

    struct ns_packet *packet = ns_ifq_take(radio);

    if (!packet)
        return 0;
    push_departure(lua, &(struct departure){self, packet});
    return 2;
}

/* self:sleep() */
static int tool_sleep(lua_State *lua)
{
    ns_phy_set_asleep(mac_of(lua)->mac.radio, true, false);
    return 0;
}

/* self:wake() */
static int tool_wake(lua_State *lua)
{
    ns_phy_set_asleep(mac_of(lua)->mac.radio, false, false);
    return 0;
}

static struct ns_node *node_of(const struct ns_object *object)
{
    return ((const struct ns_mac *)object)->radio->node;
}

static void on_absorbed(const struct ns_slot *slot)
{
    struct lua_mac *self = (struct lua_mac *)slot->holder->object;

    self->held--;
    if (self->mac.packet == slot->packet)
        self->mac.packet = NULL;
}

static void mac_init(struct ns_object *object)
{
    ns_timer_init(&((struct lua_mac *)object)->end_timer, on_end);
}

static int mac_configure(struct ns_object *object, const struct ns_value *settings,
                         struct ns_error *err)
{
    struct lua_mac *self = (struct lua_mac *)object;

    (void)settings;
    (void)err;
    self->mac.framing = (int32_t)self->header;
    return 0;
}

static int mac_check(struct ns_object *object, struct ns_error *err)
{
    struct lua_mac *self = (struct lua_mac *)object;

    (void)err;
    self->id = self->mac.radio ? self->mac.radio->id : NS_NO_NODE;
    return 0;
}

static void mac_release(struct ns_object *object)
{
    ns_id_map_release(&((struct lua_mac *)object)->last_numbers);
}

static const struct ns_attr mac_attrs[] = {
    {NS_FIELD(struct ns_mac, rate), NS_RATE, "2Mb", "1b", NS_MAX_RATE, "bandwidth_",
     "Rate at which it sends frames"},
    {NS_FIELD(struct lua_mac, header), NS_BYTES, "0", "0", "65535", "header_",
     "Bytes that it adds to each frame"},
    {0},
};

static const struct ns_attr mac_vars[] = {
    {NS_FIELD(struct lua_mac, id), NS_READ_ONLY(NS_PLAIN), NULL, "The id of its node"},
    {NS_FIELD(struct ns_mac, radio), NS_REFERS(NS_KIND_RADIO), NULL, "The radio that it serves"},
    {NS_FIELD(struct lua_mac, busy), NS_READ_ONLY(NS_PLAIN), NULL,
     "Whether the radio senses a frame of another"},
    {NS_FIELD(struct lua_mac, sending), NS_READ_ONLY(NS_PLAIN), NULL,
     "Whether the radio is sending a frame"},
    {0},
};

static const struct ns_model mac_model = {
    .kind = NS_KIND_MAC,
    .name = "mac",
    .parent = &ns_mac_model,
    .size = sizeof(struct lua_mac),
    .attrs = mac_attrs,
    .vars = mac_vars,
    .init = mac_init,
    .configure = mac_configure,
    .check = mac_check,
    .release = mac_release,
};

static void prepare(lua_State *lua, struct ns_module *module)
{
    struct module_ops *ops = ns_arena_alloc(&ns_lua_sim(lua)->arena, 1, sizeof *ops);

    ops->mac = (struct ns_mac_ops){
        .carrier = carrier, .frame_starts = frame_starts, .frame_ends = frame_ends, .poll = poll};
    ops->own_frames.name = module->model.name;
    module->model.ops = ops;
}

const struct ns_role ns_mac_role = {
    .name = "mac",
    .parent = &mac_model,
    .hooks = {"send", "sent", "receive", "carrier"},
    .needs_first_hook = true,
    .tools = (const luaL_Reg[]){{"transmit", tool_transmit},
                                {"done", tool_done},
                                {"drop", tool_drop},
                                {"take", tool_take},
                                {"airtime", tool_airtime},
                                {"packet", ns_lua_new_packet},
                                {"sleep", tool_sleep},
                                {"wake", tool_wake},
                                {0}},
    .prepare = prepare,
    .node_of = node_of,
    .on_absorbed = on_absorbed,
};
