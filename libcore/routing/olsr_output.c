/* When OLSR sends its messages, and what they list. */
#include "packet/content.h"
#include "routing/olsr.h"

enum { FLOOD_TTL = 255 };

/* Section 3.5 */
static double jitter(const struct ns_olsr *self)
{
    return self->hello_interval / 4 * ns_rng_uniform(&self->routing.object.sim->rng);
}

static struct ns_packet *new_packet(const struct ns_olsr *self)
{
    struct ns_packet *packet =
        ns_air_new(self->routing.radio, &ns_olsr_type, NS_BROADCAST, NS_OLSR_IP_AND_UDP);

    packet->ttl = 1;
    packet->transport = self->header;
    ns_air_of(self->routing.radio, packet)->next_hop = NS_BROADCAST;
    return packet;
}

/* `bytes` has room for the packet's header, and then `length` bytes of messages. */
static void fill(const struct ns_olsr *self, struct ns_packet *packet, uint8_t *bytes,
                 size_t length, uint16_t number)
{
    struct ns_olsr_header *header = ns_packet_header(packet, self->header);

    *header = ns_olsr_encode_header(bytes, length, number);
    ns_message_replace_bytes(packet, bytes, NS_OLSR_PACKET_HEADER + length);
}

void ns_olsr_put_message(const struct ns_olsr *self, struct ns_packet *packet,
                         const struct ns_olsr_message *message)
{
    uint8_t bytes[NS_OLSR_PACKET_HEADER + NS_OLSR_ROOM];

    fill(self, packet, bytes, ns_olsr_encode(message, bytes + NS_OLSR_PACKET_HEADER),
         ns_olsr_number_of(packet));
}

static void hand_down(struct ns_radio *radio, void *packet)
{
    ns_adhoc_hand_down(radio, packet);
}

static void send_output(struct ns_olsr *self)
{
    struct ns_packet *packet = new_packet(self);
    uint8_t bytes[NS_OLSR_PACKET_HEADER + NS_OLSR_ROOM];

    memcpy(bytes + NS_OLSR_PACKET_HEADER, self->output.items, self->output.count);
    fill(self, packet, bytes, self->output.count, self->packet_number++);
    self->output.count = 0;
    ns_timer_cancel(&self->output_timer);
    ns_air_later(self->routing.radio, 0, hand_down, packet);
}

static void on_output_due(struct ns_timer *timer)
{
    send_output(NS_OWNER(timer, struct ns_olsr, output_timer));
}

/* Takes a packet with one message. The node's own goes before those that wait. */
static void add_to_output(struct ns_olsr *self, struct ns_packet *packet, bool is_own)
{
    const struct ns_olsr_reader reader = ns_olsr_reader_of(packet);
    size_t length = (size_t)(reader.end - reader.next);

    if (self->output.count + length > NS_OLSR_ROOM)
        send_output(self);

    uint8_t *output = NS_RESERVE(self->output, self->output.count + length);

    if (is_own)
        memmove(output + length, output, self->output.count);
    memcpy(is_own ? output : output + self->output.count, reader.next, length);
    self->output.count += length;
    ns_air_free(self->routing.radio, packet);
}

/* A message cannot share a packet if a module has given its own something else. */
static bool is_plain(const struct ns_olsr *self, const struct ns_packet *packet)
{
    return packet->content->packet_tags.list.count == 0 &&
           packet->size == packet->payload + NS_OLSR_IP_AND_UDP &&
           packet->src.node == self->routing.radio->address && packet->dst.node == NS_BROADCAST &&
           packet->ttl == 1;
}

/* The timer of the node's own message has had the jitter, so that goes at once. */
static void emit(struct ns_olsr *self, struct ns_packet *packet, bool is_own)
{
    if (!ns_adhoc_passes(&self->routing, NS_ADHOC_EMIT, packet))
        return;
    if (!is_plain(self, packet)) {
        ns_air_later(self->routing.radio, is_own ? 0 : jitter(self), hand_down, packet);
        return;
    }
    add_to_output(self, packet, is_own);
    if (is_own)
        send_output(self);
    else if (!self->output_timer.pending)
        ns_timer_arm(self->routing.object.sim, &self->output_timer, jitter(self));
}

/* It keeps the fields that a module has added. */
void ns_olsr_pass_on(struct ns_olsr *self, const struct ns_olsr_message *message,
                     const struct ns_packet *packet)
{
    struct ns_packet *next = new_packet(self);

    ns_packet_carry(next, ns_content_share(packet->content), packet->size - packet->payload);
    ns_olsr_put_message(self, next, message);
    emit(self, next, false);
}

static struct ns_packet *own_packet(struct ns_olsr *self, struct ns_olsr_message *message)
{
    struct ns_packet *packet = new_packet(self);

    message->origin = self->routing.radio->address;
    message->id = self->message_id++;
    ns_olsr_put_message(self, packet, message);
    return packet;
}

static void send_own(struct ns_olsr *self, struct ns_olsr_message *message)
{
    emit(self, own_packet(self, message), true);
}

/* Leaves the list empty. */
static void begin(const struct ns_olsr *self, enum ns_olsr_kind kind,
                  struct ns_olsr_message *message)
{
    message->kind = kind;
    message->ttl = kind == NS_OLSR_HELLO ? 1 : FLOOD_TTL;
    message->hops = 0;
    message->lifetime = kind == NS_OLSR_HELLO ? ns_olsr_hold_time(self) : 3 * self->tc_interval;
    message->interval = self->hello_interval;
    message->willingness = (uint8_t)self->willingness;
    message->ansn = self->ansn;
    message->count = 0;
}

/* A list that is too long for a packet goes in several messages. */
static void list(struct ns_olsr *self, struct ns_olsr_message *message,
                 struct ns_olsr_listed listed)
{
    if (message->count == NS_OLSR_MOST_LISTED) {
        send_own(self, message);
        message->count = 0;
    }
    message->listed[message->count++] = listed;
}

/* Section 6.2 */
enum ns_olsr_status ns_olsr_status_of(const struct ns_olsr_link *link, double now)
{
    if (ns_olsr_is_symmetric(link, now))
        return link->is_relay ? NS_OLSR_RELAY : NS_OLSR_SYMMETRIC;
    return link->heard_until > now && link->lost_until <= now ? NS_OLSR_ASYMMETRIC : NS_OLSR_LOST;
}

static void remove_expired_links(struct ns_olsr *self)
{
    size_t kept = 0;

    for (size_t i = 0; i < self->links.count; i++) {
        struct ns_olsr_link *link = self->links.items[i];

        link->is_listed = link->until > ns_olsr_now(self);
        if (link->is_listed)
            self->links.items[kept++] = link;
    }
    self->links.count = kept;
}

static void on_hello_due(struct ns_timer *timer)
{
    struct ns_olsr *self = NS_OWNER(timer, struct ns_olsr, hello_timer);
    struct ns_olsr_message hello;

    begin(self, NS_OLSR_HELLO, &hello);
    remove_expired_links(self);
    ns_olsr_choose_relays(self);
    for (size_t i = 0; i < self->links.count; i++) {
        const struct ns_olsr_link *link = self->links.items[i];

        list(self, &hello,
             (struct ns_olsr_listed){link->node->address,
                                     ns_olsr_status_of(link, ns_olsr_now(self))});
    }
    send_own(self, &hello);
    ns_timer_arm(self->routing.object.sim, timer, self->hello_interval - jitter(self));
}

/* Takes the selectors as the set to advertise. Returns whether that is a change. */
static bool update_advertised(struct ns_olsr *self)
{
    int32_t *advertised = NS_RESERVE(self->advertised, self->links.count);
    size_t before = self->advertised.count, count = 0;
    bool has_changed = false;

    for (size_t i = 0; i < self->links.count; i++) {
        const struct ns_olsr_link *link = self->links.items[i];

        if (!ns_olsr_is_selector(link, ns_olsr_now(self)))
            continue;
        has_changed |= count >= before || advertised[count] != link->node->address;
        advertised[count++] = link->node->address;
    }
    self->advertised.count = count;
    return has_changed || count != before;
}

/* Section 9.3: a node with no selectors sends empty TCs while its earlier ones are valid. */
static void on_tc_due(struct ns_timer *timer)
{
    struct ns_olsr *self = NS_OWNER(timer, struct ns_olsr, tc_timer);
    struct ns_olsr_message tc;

    if (update_advertised(self))
        self->ansn++;
    begin(self, NS_OLSR_TC, &tc);
    if (self->advertised.count > 0)
        self->advertised_until = ns_olsr_now(self) + tc.lifetime;
    for (size_t i = 0; i < self->advertised.count; i++)
        list(self, &tc, (struct ns_olsr_listed){self->advertised.items[i], NS_OLSR_SYMMETRIC});
    if (self->advertised_until > ns_olsr_now(self))
        send_own(self, &tc);
    ns_timer_arm(self->routing.object.sim, timer,
                 self->tc_interval - fmin(jitter(self), self->tc_interval / 2));
}

struct ns_packet *ns_olsr_forge(struct ns_adhoc *routing, int kind)
{
    struct ns_olsr *self = (struct ns_olsr *)routing;
    struct ns_olsr_message message;
    double now = ns_olsr_now(self);

    begin(self, (enum ns_olsr_kind)kind, &message);
    ns_olsr_choose_relays(self);
    for (size_t i = 0; i < self->links.count && message.count < NS_OLSR_MOST_LISTED; i++) {
        const struct ns_olsr_link *link = self->links.items[i];

        if (kind == NS_OLSR_HELLO ? link->until > now : ns_olsr_is_selector(link, now))
            message.listed[message.count++] = (struct ns_olsr_listed){
                link->node->address,
                kind == NS_OLSR_HELLO ? ns_olsr_status_of(link, now) : NS_OLSR_SYMMETRIC};
    }
    return own_packet(self, &message);
}

void ns_olsr_start(struct ns_adhoc *routing)
{
    struct ns_olsr *self = (struct ns_olsr *)routing;

    ns_timer_init(&self->hello_timer, on_hello_due);
    ns_timer_init(&self->tc_timer, on_tc_due);
    ns_timer_init(&self->output_timer, on_output_due);
    ns_timer_arm(routing->object.sim, &self->hello_timer, jitter(self));
    ns_timer_arm(routing->object.sim, &self->tc_timer, jitter(self));
}
