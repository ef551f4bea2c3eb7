#include "routing/olsr_packet.h"

#include <math.h>

#include "packet/content.h"
#include "sim/model.h"
#include "wireless/ns2_columns.h"

enum { MESSAGE_HEADER = 16, LINK_HEADER = 4, ADDRESS = 4, STATUSES = NS_OLSR_RELAY + 1 };

/* A neighbour type, times 4, and a link type (section 18). */
static const uint8_t link_codes[STATUSES] = {
    [NS_OLSR_ASYMMETRIC] = 1, [NS_OLSR_LOST] = 3, [NS_OLSR_SYMMETRIC] = 6, [NS_OLSR_RELAY] = 10};

static uint16_t get_16(const uint8_t *at)
{
    return (uint16_t)(at[0] << 8 | at[1]);
}

static int32_t get_address(const uint8_t *at)
{
    return (int32_t)((uint32_t)get_16(at) << 16 | get_16(at + 2));
}

static void put_16(uint8_t *at, size_t number)
{
    at[0] = (uint8_t)(number >> 8);
    at[1] = (uint8_t)number;
}

static void put_address(uint8_t *at, int32_t address)
{
    put_16(at, (uint32_t)address >> 16);
    put_16(at + 2, (uint32_t)address);
}

/* Section 18.3: the byte 16a + b stands for (1 + a/16) 2^b sixteenths of a second. */
static double seconds_of(uint8_t code)
{
    return ((16 + (code >> 4)) << (code & 15)) / 256.0;
}

static uint8_t code_of(double seconds)
{
    double sixteenths = fmin(fmax(seconds, seconds_of(0)), seconds_of(UINT8_MAX)) * 16;
    int b = ilogb(sixteenths), a = (int)ceil(16 * (ldexp(sixteenths, -b) - 1));

    return (uint8_t)(a == 16 ? b + 1 : a << 4 | b);
}

static uint8_t *put_listed(uint8_t *at, const struct ns_olsr_message *message,
                           enum ns_olsr_status status)
{
    for (size_t i = 0; i < message->count; i++)
        if (message->listed[i].status == status) {
            put_address(at, message->listed[i].node);
            at += ADDRESS;
        }
    return at;
}

/* A HELLO has a link message for each status that it lists. */
static uint8_t *put_links(uint8_t *at, const struct ns_olsr_message *hello)
{
    for (enum ns_olsr_status status = 0; status <= NS_OLSR_RELAY; status++) {
        uint8_t *end = put_listed(at + LINK_HEADER, hello, status);

        if (end == at + LINK_HEADER)
            continue;
        at[0] = link_codes[status];
        at[1] = 0;
        put_16(at + 2, (size_t)(end - at));
        at = end;
    }
    return at;
}

size_t ns_olsr_encode(const struct ns_olsr_message *message, uint8_t *bytes)
{
    bool is_hello = message->kind == NS_OLSR_HELLO;
    uint8_t *list = bytes + MESSAGE_HEADER;
    uint8_t *end =
        is_hello ? put_links(list, message) : put_listed(list, message, NS_OLSR_SYMMETRIC);

    bytes[0] = is_hello ? 1 : 2;
    bytes[1] = code_of(message->lifetime);
    put_16(bytes + 2, (size_t)(end - bytes));
    put_address(bytes + 4, message->origin);
    bytes[8] = message->ttl;
    bytes[9] = message->hops;
    put_16(bytes + 10, message->id);
    put_16(bytes + 12, is_hello ? 0 : message->ansn);
    bytes[14] = is_hello ? code_of(message->interval) : 0;
    bytes[15] = is_hello ? message->willingness : 0;
    return (size_t)(end - bytes);
}

struct ns_olsr_header ns_olsr_encode_header(uint8_t *bytes, size_t length, uint16_t number)
{
    put_16(bytes, NS_OLSR_PACKET_HEADER + length);
    put_16(bytes + 2, number);
    return (struct ns_olsr_header){bytes[NS_OLSR_PACKET_HEADER] == 1 ? NS_OLSR_HELLO : NS_OLSR_TC};
}

uint16_t ns_olsr_number_of(const struct ns_packet *packet)
{
    const uint8_t *bytes = ns_olsr_reader_of(packet).at;

    return bytes ? get_16(bytes + 2) : 0;
}

struct ns_olsr_reader ns_olsr_reader_of(const struct ns_packet *packet)
{
    if (!packet->content || packet->content->bytes.front < NS_OLSR_PACKET_HEADER)
        return (struct ns_olsr_reader){0};

    const uint8_t *bytes = ns_buffer_real(&packet->content->bytes);

    return (struct ns_olsr_reader){bytes, bytes + NS_OLSR_PACKET_HEADER,
                                   bytes + packet->content->bytes.front};
}

/* A module may have changed a copy's bytes, so no size is trusted. */
bool ns_olsr_read(struct ns_olsr_reader *reader, struct ns_olsr_message *message)
{
    const uint8_t *at = reader->next;

    if (!at || reader->end - at < MESSAGE_HEADER || get_16(at + 2) < MESSAGE_HEADER ||
        get_16(at + 2) > reader->end - at)
        return false;
    reader->at = at;
    reader->next = at + get_16(at + 2);
    message->kind = at[0] == 1 ? NS_OLSR_HELLO : NS_OLSR_TC;
    message->lifetime = seconds_of(at[1]);
    message->origin = get_address(at + 4);
    message->ttl = at[8];
    message->hops = at[9];
    message->id = get_16(at + 10);
    message->ansn = get_16(at + 12);
    message->interval = seconds_of(at[14]);
    message->willingness = at[15];
    message->count = 0;
    return true;
}

static void get_listed(const uint8_t *at, const uint8_t *end, enum ns_olsr_status status,
                       struct ns_olsr_message *message)
{
    for (; end - at >= ADDRESS && message->count < NS_OLSR_MOST_LISTED; at += ADDRESS)
        message->listed[message->count++] = (struct ns_olsr_listed){get_address(at), status};
}

void ns_olsr_read_list(const struct ns_olsr_reader *reader, struct ns_olsr_message *message)
{
    const uint8_t *at = reader->at + MESSAGE_HEADER, *end = reader->next;

    message->count = 0;
    if (message->kind == NS_OLSR_TC) {
        get_listed(at, end, NS_OLSR_SYMMETRIC, message);
        return;
    }
    for (; end - at >= LINK_HEADER && get_16(at + 2) >= LINK_HEADER && get_16(at + 2) <= end - at;
         at += get_16(at + 2))
        for (enum ns_olsr_status status = 0; status <= NS_OLSR_RELAY; status++)
            if (at[0] == link_codes[status])
                get_listed(at + LINK_HEADER, at + get_16(at + 2), status, message);
}

struct fields {
    int message; /* where the header has it too */
    int64_t messages, origin, id, hops, listed;
    double lifetime;
};

static const void *unpack(const struct ns_packet *packet, struct ns_arena *arena)
{
    struct fields *fields = ns_arena_alloc(arena, 1, sizeof *fields);
    struct ns_olsr_reader reader = ns_olsr_reader_of(packet);
    struct ns_olsr_message message;

    if (!ns_olsr_read(&reader, &message))
        return fields;
    ns_olsr_read_list(&reader, &message);
    *fields = (struct fields){
        (int)message.kind, 1, message.origin, message.id, message.hops, (int64_t)message.count,
        message.lifetime};
    while (ns_olsr_read(&reader, &message))
        fields->messages++;
    return fields;
}

#define FIELD(name) NS_FIELD(struct fields, name)

static const char *const kinds[] = {"hello", "tc", NULL};

static const struct ns_attr field_rows[] = {
    {FIELD(message), NS_CHOICE(kinds, NULL), NULL, "The kind of the packet's first OLSR message"},
    {FIELD(messages), NS_READ_ONLY(NS_PLAIN), NULL,
     "Number of messages in the packet; all after the first are TCs that its sender passes on"},
    {FIELD(origin), NS_READ_ONLY(NS_PLAIN), NULL,
     "Address of the node that made the first message"},
    {FIELD(id), NS_READ_ONLY(NS_PLAIN), NULL,
     "Number of the first message among those of its origin"},
    {FIELD(hops), NS_READ_ONLY(NS_PLAIN), NULL, "How often the first message has been passed on"},
    {FIELD(listed), NS_READ_ONLY(NS_PLAIN), NULL,
     "Number of neighbours that the first message lists"},
    {FIELD(lifetime), NS_READ_ONLY(NS_SECONDS), NULL,
     "How long what the first message says stays valid"},
    {0},
};

static void put_message(struct ns_ns2_columns *line, const struct ns_olsr_message *message)
{
    if (message->kind == NS_OLSR_HELLO)
        ns_column_text(line, "[HELLO", "[-Pt HELLO");
    else
        ns_column_text(line, "[TC", "[-Pt TC");
    ns_column_int(line, " ", " -Po ", message->origin);
    ns_column_int(line, " ", " -Ph ", message->hops);
    ns_column_int(line, " ", " -Pms ", message->id);
    ns_column_text(line, "]", "] ");
}

static char *put_ns2(char *at, const struct ns_packet *packet, bool is_new)
{
    enum { MOST_SHOWN = 8 }; /* that a line has room for */
    struct ns_ns2_columns line = ns_columns_at(at, is_new);
    struct ns_olsr_reader reader = ns_olsr_reader_of(packet), counter = reader;
    struct ns_olsr_message message;
    int64_t count = 0;

    while (ns_olsr_read(&counter, &message))
        count++;
    ns_column_int(&line, "[", "-P olsr -Pn ", count);
    ns_column_int(&line, " ", " -Ps ", ns_olsr_number_of(packet));
    ns_column_text(&line, " ", " ");
    for (int shown = 0; shown < MOST_SHOWN && ns_olsr_read(&reader, &message); shown++)
        put_message(&line, &message);
    ns_column_text(&line, "]", "");
    return line.at;
}

const struct ns_packet_type ns_olsr_type = {
    .name = "OLSR", .is_routing = true, .fields = field_rows, .put_ns2 = put_ns2, .unpack = unpack};
