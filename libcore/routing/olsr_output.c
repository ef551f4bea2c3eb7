/* When OLSR sends its messages, and what they list. */
#include "packet/content.h"
#include "routing/olsr.h"

enum { FLOOD_TTL = 255 };

/* Section 3.5 */
static double jitter(const struct ns_olsr *self)
{
    return self->hello_interval / 4 * ns_rng_uniform(&self->routing.object.sim->rng);
}

/* Broadcasts `length` bytes of messages, and then those that wait, for which there must be room. */
static void send_packet(struct ns_olsr *self, enum ns_olsr_kind kind, const uint8_t *first,
                        size_t length)
{
    struct ns_packet *packet = ns_air_new(self->routing.radio, &ns_olsr_type, NS_BROADCAST, 0);
    uint8_t bytes[NS_OLSR_PACKET_HEADER + NS_OLSR_ROOM], *messages = bytes + NS_OLSR_PACKET_HEADER;

    if (length > 0)
        memcpy(messages, first, length);
    if (self->output.count > 0)
        memcpy(messages + length, self->output.items, self->output.count);
    length += self->output.count;
    self->output.count = 0;
    ns_timer_cancel(&self->output_timer);
    ns_olsr_encode_header(bytes, length, self->packet_number++);
    packet->uid = self->routing.object.sim->packets.uids++;
    packet->ttl = 1;
    packet->transport = self->header;
    ns_packet_carry(packet, ns_content_new(bytes, NS_OLSR_PACKET_HEADER + length, false),
                    NS_OLSR_IP_AND_UDP);
    *(struct ns_olsr_header *)ns_packet_header(packet, self->header) =
        (struct ns_olsr_header){(int)kind};
    ns_adhoc_forward(&self->routing, packet, NS_BROADCAST, 0);
}

static void make_room(struct ns_olsr *self, size_t length)
{
    if (self->output.count + length > NS_OLSR_ROOM)
        send_packet(self, NS_OLSR_TC, NULL, 0);
}

static void on_output_due(struct ns_timer *timer)
{
    send_packet(NS_OWNER(timer, struct ns_olsr, output_timer), NS_OLSR_TC, NULL, 0);
}

void ns_olsr_pass_on(struct ns_olsr *self, const struct ns_olsr_message *message)
{
    uint8_t bytes[NS_OLSR_ROOM];
    size_t length = ns_olsr_encode(message, bytes);

    make_room(self, length);
    memcpy(NS_RESERVE(self->output, self->output.count + length) + self->output.count, bytes,
           length);
    self->output.count += length;
    if (!self->output_timer.pending)
        ns_timer_arm(self->routing.object.sim, &self->output_timer, jitter(self));
}

/* Its timer has had the jitter, so it goes at once. */
static void send_own(struct ns_olsr *self, struct ns_olsr_message *message)
{
    uint8_t bytes[NS_OLSR_ROOM];

    message->origin = self->routing.radio->address;
    message->id = self->message_id++;

    size_t length = ns_olsr_encode(message, bytes);

    make_room(self, length);
    send_packet(self, message->kind, bytes, length);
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
    struct ns_olsr_message hello = {.kind = NS_OLSR_HELLO,
                                    .ttl = 1,
                                    .willingness = (uint8_t)self->willingness,
                                    .lifetime = ns_olsr_hold_time(self),
                                    .interval = self->hello_interval};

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
    struct ns_olsr_message tc = {
        .kind = NS_OLSR_TC, .ttl = FLOOD_TTL, .lifetime = 3 * self->tc_interval};

    if (update_advertised(self))
        self->ansn++;
    tc.ansn = self->ansn;
    if (self->advertised.count > 0)
        self->advertised_until = ns_olsr_now(self) + tc.lifetime;
    for (size_t i = 0; i < self->advertised.count; i++)
        list(self, &tc, (struct ns_olsr_listed){self->advertised.items[i], NS_OLSR_SYMMETRIC});
    if (self->advertised_until > ns_olsr_now(self))
        send_own(self, &tc);
    ns_timer_arm(self->routing.object.sim, timer,
                 self->tc_interval - fmin(jitter(self), self->tc_interval / 2));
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
