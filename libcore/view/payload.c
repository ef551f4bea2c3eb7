#include "view/payload.h"

#include <zlib.h>

#include "base/json.h"

/* The page reads each as words of 32 bits. Numbers that grow slowly shrink best as differences. */
static const struct column {
    const char *name, *type;
    size_t offset, words;
    bool is_delta;
} columns[] = {
#define COLUMN(field, type, words, is_delta)                                 \
    {                                                                        \
#field, type, offsetof(struct ns_view_event, field), words, is_delta \
    }
    COLUMN(t, "f64", 2, true),     COLUMN(uid, "f64", 2, true),    COLUMN(value, "f64", 2, true),
    COLUMN(kind, "i32", 1, false), COLUMN(at, "i32", 1, false),    COLUMN(to, "i32", 1, false),
    COLUMN(size, "i32", 1, false), COLUMN(qlen, "i32", 1, false),  COLUMN(tx, "f32", 1, false),
    COLUMN(ends, "i32", 1, false), COLUMN(words, "i32", 1, false), COLUMN(place, "i32", 1, false),
#undef COLUMN
};

struct packer {
    z_stream zlib;
    struct ns_output *out;
};

static void squeeze(struct packer *packer, const void *bytes, size_t count, int flush)
{
    enum { CHUNK = 1 << 16 };

    packer->zlib.next_in = (Bytef *)bytes;
    packer->zlib.avail_in = (uInt)count;
    do {
        packer->zlib.next_out = (Bytef *)ns_output_room(packer->out, CHUNK);
        packer->zlib.avail_out = CHUNK;
        deflate(&packer->zlib, flush);
        packer->out->at = (char *)packer->zlib.next_out;
    } while (packer->zlib.avail_out == 0);
}

/* All the lowest bytes come first, and so on: like bytes then stand together. A byte before each
 * such plane is 0 if the plane is all zeros, and left out. */
static void squeeze_words(struct packer *packer, const uint32_t *words, size_t count)
{
    uint8_t *plane = ns_alloc(count + 1, 1);
    uint32_t used = 0;

    for (size_t i = 0; i < count; i++)
        used |= words[i];
    for (unsigned shift = 0; shift < 32; shift += 8) {
        plane[0] = (uint8_t)(used >> shift);
        for (size_t i = 0; plane[0] && i < count; i++)
            plane[i + 1] = (uint8_t)(words[i] >> shift);
        squeeze(packer, plane, plane[0] ? count + 1 : 1, Z_NO_FLUSH);
    }
    free(plane);
}

static void squeeze_column(struct packer *packer, const struct ns_view_events *events,
                           const struct column *column)
{
    uint32_t *words = ns_alloc(events->list.count, sizeof *words);

    for (size_t part = 0; part < column->words; part++) {
        uint32_t word, before = 0;

        for (size_t i = 0; i < events->list.count; i++) {
            memcpy(&word,
                   (const char *)&events->list.items[i] + column->offset + part * sizeof word,
                   sizeof word);
            words[i] = word - before;
            before = column->is_delta ? word : 0;
        }
        squeeze_words(packer, words, events->list.count);
    }
    free(words);
}

/* Lists each different stream once, and returns the number of each event's. */
static uint32_t *number_streams(const struct ns_view_events *events, struct ns_output *json)
{
    uint32_t *numbers = ns_alloc(events->list.count, sizeof *numbers);
    struct ns_map known = {0};

    ns_write_text(json, ",\"streams\":[");
    for (size_t i = 0; i < events->list.count; i++) {
        const struct ns_view_stream *stream = &events->list.items[i].stream;
        uint32_t *number = ns_map_find(&known, stream, sizeof *stream);

        if (!number) {
            number = ns_map_add(&known, stream, sizeof *stream, sizeof *number);
            *number = (uint32_t)known.values.count - 1;
            ns_write_format(json, "%s[%d,%d,%d,%d,%d,%d,%d]", *number > 0 ? "," : "", stream->flow,
                            stream->src, stream->sport, stream->dst, stream->dport, stream->type,
                            stream->message);
        }
        numbers[i] = *number;
    }
    ns_write_char(json, ']');
    ns_map_release(&known);
    return numbers;
}

static void describe_columns(size_t count, struct ns_output *json)
{
    ns_write_format(json, ",\"count\":%zu,\"columns\":[", count);
    for (const struct column *column = columns; column < columns + NS_COUNT_OF(columns); column++) {
        ns_json_write(json, NS_TABLE_OF(NS_TEXT_AT("name", column->name),
                                        NS_TEXT_AT("type", column->type),
                                        NS_BOOL_AT("isDelta", column->is_delta)));
        ns_write_char(json, ',');
    }
    ns_write_text(json, "{\"name\":\"stream\",\"type\":\"i32\",\"isDelta\":false}]}");
}

void ns_view_pack(struct ns_output *json, const struct ns_view_events *events,
                  struct ns_output *packed)
{
    enum { LEVEL = 4 };
    struct packer packer = {.out = packed};
    uint32_t *streams = number_streams(events, json);

    describe_columns(events->list.count, json);
    if (deflateInit(&packer.zlib, LEVEL) != Z_OK)
        ns_out_of_memory();

    uint32_t length = (uint32_t)ns_output_length(json);

    squeeze(&packer, &length, sizeof length, Z_NO_FLUSH);
    squeeze(&packer, json->start, length, Z_NO_FLUSH);
    for (size_t i = 0; i < NS_COUNT_OF(columns); i++)
        squeeze_column(&packer, events, &columns[i]);
    squeeze_words(&packer, streams, events->list.count);
    squeeze(&packer, NULL, 0, Z_FINISH);
    deflateEnd(&packer.zlib);
    free(streams);
}
