/* Random operations on packets, beside a plain array with an entry for each byte. */
#include "packet/content.h"
#include "packet/packet.h"
#include "unit.h"

enum { PACKETS = 6, LONGEST = 600, TAGS = 3, HEADERS = 40 };

static const char *const tag_names[TAGS] = {"red", "green", "blue"};

static const struct ns_layout layouts[] = {
    {"short", (const struct ns_bit_field[]){{"a", 3}, {"b", 13}, {0}}},
    {"twin", (const struct ns_bit_field[]){{"a", 9}, {"b", 7}, {0}}},
    {"long", (const struct ns_bit_field[]){{"a", 1}, {"b", 64}, {"c", 7}, {0}}},
};

struct plain_byte {
    uint8_t value, tags[TAGS];      /* a tag of 0 is none */
    const struct ns_layout *layout; /* that it is part of */
    size_t place;                   /* in that */
    enum ns_side side;
};

struct plain {
    struct plain_byte bytes[2 * LONGEST + 16];
    size_t length;
    uint8_t tags[TAGS];
};

struct world {
    struct ns_rng rng;
    struct ns_pool pool;
    struct ns_packet *packets[PACKETS];
    struct plain plains[PACKETS];
};

static size_t pick(struct world *world, size_t bound)
{
    return (size_t)below(&world->rng, (int64_t)bound);
}

static void keep(struct plain *plain, size_t from, size_t length)
{
    memmove(plain->bytes, plain->bytes + from, length * sizeof *plain->bytes);
    plain->length = length;
}

static void renew(struct world *world, size_t i)
{
    struct plain *plain = &world->plains[i];
    struct ns_packet *packet = world->packets[i];
    uint8_t bytes[100];
    bool is_real = pick(world, 2);

    *plain = (struct plain){.length = pick(world, sizeof bytes)};
    for (size_t at = 0; at < plain->length; at++)
        plain->bytes[at].value = bytes[at] = is_real ? (uint8_t)pick(world, 256) : 0;
    if (packet)
        ns_packet_free(&world->pool, packet);
    packet = world->packets[i] = ns_packet_new(&world->pool);
    packet->payload = (int32_t)plain->length;
    packet->size = packet->payload + HEADERS;
    if (is_real)
        ns_packet_carry(packet, ns_content_new(bytes, plain->length, world->pool.describes),
                        HEADERS);
}

static void copy(struct world *world, size_t i, size_t other)
{
    struct ns_packet *twin = ns_packet_copy(&world->pool, world->packets[other]);

    assert_int_equal(twin->uid, world->packets[other]->uid);
    ns_packet_free(&world->pool, world->packets[i]);
    world->packets[i] = twin;
    world->plains[i] = world->plains[other];
}

/* Bit by bit, the most significant first. */
static void add(struct world *world, struct ns_content **content, struct plain *plain)
{
    const struct ns_layout *layout = &layouts[pick(world, NS_COUNT_OF(layouts))];
    enum ns_side side = (enum ns_side)pick(world, 2);
    size_t size = ns_layout_size(layout), bit = 0;
    struct plain_byte *first = plain->bytes + (side == NS_HEADER ? 0 : plain->length);
    uint64_t values[3];

    if (side == NS_HEADER)
        memmove(first + size, first, plain->length * sizeof *first);
    plain->length += size;
    for (size_t at = 0; at < size; at++)
        first[at] = (struct plain_byte){.layout = layout, .place = at, .side = side};
    for (size_t field = 0; layout->fields[field].name; field++) {
        values[field] = (uint64_t)ns_rng_integer(&world->rng) * 0x9e3779b97f4a7c15U;
        for (unsigned left = layout->fields[field].bits; left-- > 0; bit++)
            first[bit / 8].value |= (uint8_t)((values[field] >> left & 1) << (7 - bit % 8));
    }
    ns_content_add(content, side, layout, values);
}

static void take_off(struct world *world, struct ns_content **content, struct plain *plain)
{
    const struct ns_layout *layout = &layouts[pick(world, NS_COUNT_OF(layouts))];
    enum ns_side side = (enum ns_side)pick(world, 2);
    size_t size = ns_layout_size(layout), bit = 0;
    bool is_there = size <= plain->length;
    const struct plain_byte *first =
        plain->bytes + (side == NS_HEADER || !is_there ? 0 : plain->length - size);
    uint64_t values[3];
    struct ns_error err;

    for (size_t at = 0; is_there && world->pool.describes && at < size; at++)
        is_there = first[at].layout == layout && first[at].place == at && first[at].side == side;
    assert_int_equal(ns_content_remove(content, side, layout, values, &err), is_there ? 0 : -1);
    for (size_t field = 0; is_there && layout->fields[field].name; field++) {
        uint64_t expected = 0;

        for (unsigned left = layout->fields[field].bits; left-- > 0; bit++)
            expected = expected << 1 | ((unsigned)first[bit / 8].value >> (7 - bit % 8) & 1);
        assert_int_equal(values[field], expected);
    }
    if (is_there)
        keep(plain, side == NS_HEADER ? size : 0, plain->length - size);
}

static void cut(struct world *world, struct ns_content **content, struct plain *plain)
{
    size_t from = pick(world, 3) ? pick(world, plain->length + 1) : 0;
    size_t length = pick(world, plain->length - from + 1);
    struct ns_content *whole = *content;

    *content = ns_content_fragment(whole, from, length);
    ns_content_release(whole);
    keep(plain, from, length);
}

static void cut_and_mend(struct world *world, struct ns_content **content,
                         const struct plain *plain)
{
    size_t seam = pick(world, plain->length + 1);
    struct ns_content *whole = *content;
    struct ns_content *tail = ns_content_fragment(whole, seam, plain->length - seam);

    *content = ns_content_fragment(whole, 0, seam);
    ns_content_join(content, tail);
    assert_int_equal((*content)->byte_tags.list.count, whole->byte_tags.list.count);
    ns_content_release(tail);
    ns_content_release(whole);
}

static void join(struct world *world, size_t i, size_t other)
{
    struct plain *plain = &world->plains[i], *tail = &world->plains[other];
    struct ns_content *more = *ns_packet_open(&world->pool, world->packets[other]);

    memmove(plain->bytes + plain->length, tail->bytes, tail->length * sizeof *tail->bytes);
    plain->length += tail->length;
    ns_content_join(&world->packets[i]->content, more);
}

static void tag_bytes(struct world *world, struct ns_content **content, struct plain *plain)
{
    size_t tag = pick(world, TAGS);
    uint8_t value = (uint8_t)(1 + pick(world, 2));
    bool clears = pick(world, 5) == 0, is_new = true;

    for (size_t at = 0; at < plain->length; at++)
        is_new &= !plain->bytes[at].tags[tag];
    if (clears)
        ns_content_clear_tags(content, NS_BYTE_TAG);
    else
        assert_int_equal(ns_content_tag(content, NS_BYTE_TAG, tag_names[tag], &value, 1), is_new);
    for (size_t at = 0; at < plain->length; at++) {
        if (clears)
            memset(plain->bytes[at].tags, 0, TAGS);
        else if (is_new)
            plain->bytes[at].tags[tag] = value;
    }
}

static void tag_packet(struct world *world, struct ns_content **content, struct plain *plain)
{
    size_t tag = pick(world, TAGS);
    uint8_t value = (uint8_t)pick(world, 3), old = plain->tags[tag];

    if (value == 0)
        assert_int_equal(ns_content_untag(content, tag_names[tag]), old != 0);
    else
        assert_int_equal(ns_content_tag(content, NS_PACKET_TAG, tag_names[tag], &value, 1), !old);
    plain->tags[tag] = value && old ? old : value;
}

static void change(struct world *world, size_t i)
{
    struct ns_content **content = ns_packet_open(&world->pool, world->packets[i]);
    struct plain *plain = &world->plains[i];
    size_t choice = plain->length > LONGEST ? 0 : pick(world, 10), other = pick(world, PACKETS);

    if (choice == 0)
        cut(world, content, plain);
    else if (choice == 1 && world->plains[other].length <= LONGEST)
        join(world, i, other);
    else if (choice == 2)
        cut_and_mend(world, content, plain);
    else if (choice == 3)
        tag_bytes(world, content, plain);
    else if (choice == 4)
        tag_packet(world, content, plain);
    else if (choice <= 6)
        add(world, content, plain);
    else
        take_off(world, content, plain);
    ns_packet_close(world->packets[i]);
}

static void compare(const struct ns_packet *packet, const struct plain *plain)
{
    const struct ns_content *content = packet->content;
    uint8_t bytes[NS_COUNT_OF(plain->bytes)] = {0}, tags[NS_COUNT_OF(bytes)][TAGS] = {0};

    assert_int_equal(packet->size, plain->length + HEADERS);
    if (content)
        ns_buffer_read(&content->bytes, 0, plain->length, bytes);
    for (size_t tag = 0; content && tag < TAGS; tag++) {
        uint8_t value = 0;

        ns_content_find_tag(content, NS_PACKET_TAG, tag_names[tag], &value, 1);
        assert_int_equal(value, plain->tags[tag]);
        for (size_t i = 0; i < content->byte_tags.list.count; i++) {
            const struct ns_byte_span *span = &content->byte_tags.list.items[i];

            assert_in_range(span->to, span->from + 1, plain->length);
            for (int64_t at = span->from; span->name == tag_names[tag] && at < span->to; at++)
                tags[at][tag] = *ns_buffer_real(&span->value);
        }
    }
    for (size_t at = 0; at < plain->length; at++)
        if (bytes[at] != plain->bytes[at].value ||
            memcmp(tags[at], plain->bytes[at].tags, TAGS) != 0)
            fail_msg("byte %zu of %zu differs", at, plain->length);
}

/* The last packets are left for the pool to free, so a sanitizer sees whether it does. */
static void packets_behave_as_arrays_of_bytes(void **state)
{
    struct world *world = NS_NEW(struct world);

    (void)state;
    for (int64_t seed = 1; seed <= 8; seed++) {
        *world = (struct world){.rng = seeded(seed)};
        ns_pool_init(&world->pool);
        world->pool.describes = seed % 2;
        for (size_t i = 0; i < PACKETS; i++)
            renew(world, i);
        for (int step = 0; step < 5000; step++) {
            size_t i = pick(world, PACKETS), choice = pick(world, 20);

            if (choice == 0)
                renew(world, i);
            else if (choice <= 3)
                copy(world, i, pick(world, PACKETS));
            else
                change(world, i);
            for (i = 0; i < PACKETS; i++)
                compare(world->packets[i], &world->plains[i]);
        }
        assert_int_equal(world->pool.in_use, PACKETS);
        ns_pool_release(&world->pool);
    }
    free(world);
}

static void zeros_take_no_memory_and_a_copy_shares_its_bytes(void **state)
{
    struct ns_content *content = ns_content_new(NULL, (size_t)1 << 40, false);

    (void)state;
    ns_content_add(&content, NS_HEADER, &layouts[0], (uint64_t[]){1, 2});
    ns_content_add(&content, NS_TRAILER, &layouts[0], (uint64_t[]){3, 4});

    struct ns_content *head = ns_content_fragment(content, 0, 1000000);
    struct ns_content *tail = ns_content_fragment(content, 1000000, ((size_t)1 << 40) - 999996);

    assert_ptr_equal(head->bytes.store, content->bytes.store);
    ns_content_join(&head, tail);
    assert_int_equal(head->bytes.zeros, (size_t)1 << 40);
    assert_int_equal(head->bytes.front + head->bytes.back, 4);
    ns_content_release(content);
    ns_content_release(head);
    ns_content_release(tail);
}

static void a_described_packet_prints_itself_and_names_a_wrong_header(void **state)
{
    struct ns_content *content = ns_content_new("hello", 5, true);
    struct ns_output text = {0};
    struct ns_error err;
    uint64_t values[2];

    (void)state;
    ns_content_tag(&content, NS_BYTE_TAG, "flow", "", 0);
    ns_content_tag(&content, NS_PACKET_TAG, "class", "", 0);
    ns_content_add(&content, NS_HEADER, &layouts[0], (uint64_t[]){5, 300});
    ns_content_add(&content, NS_TRAILER, &layouts[1], (uint64_t[]){1, 2});
    assert_memory_equal(ns_buffer_real(&content->bytes), "\xa1\x2chello\x00\x82", 9);
    ns_content_print(content, &text);
    assert_string_equal(ns_output_text(&text),
                        "short (a=5 b=300) payload (5) twin (a=1 b=2) [flow 2-6] [class]");
    assert_int_equal(ns_content_remove(&content, NS_HEADER, &layouts[1], values, &err), -1);
    assert_string_equal(err.cause, "the packet begins with the header short, not the header twin");
    ns_output_release(&text);
    ns_content_release(content);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(packets_behave_as_arrays_of_bytes),
        cmocka_unit_test(zeros_take_no_memory_and_a_copy_shares_its_bytes),
        cmocka_unit_test(a_described_packet_prints_itself_and_names_a_wrong_header),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
