#include "base/source.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>
#include <zstd.h>

#include "base/memory.h"

enum { PACKED_ROOM = 64 << 10, MAGIC_LENGTH = 4, GZIP_WINDOW = 16 + MAX_WBITS };

struct ns_source {
    int fd;
    bool sniffed;
    bool mid_frame;

    /* Unpacks some of the packed bytes, and adds what they gave to *count. NULL for plain text. */
    int (*unpack)(struct ns_source *source, void *bytes, size_t room, size_t *count,
                  struct ns_error *err);
    z_stream gzip;
    ZSTD_DStream *zstd;
    size_t next, filled;
    unsigned char packed[PACKED_ROOM];
};

struct ns_source *ns_source_open(const char *path, struct ns_error *err)
{
    int fd = strcmp(path, "-") == 0 ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);

    if (fd < 0) {
        ns_fail(err, "cannot open the file: %s", strerror(errno));
        return NULL;
    }

    struct ns_source *source = NS_NEW(struct ns_source);

    source->fd = fd;
    return source;
}

static int read_some(int fd, void *bytes, size_t room, size_t *count, struct ns_error *err)
{
    ssize_t got;

    do
        got = read(fd, bytes, room);
    while (got < 0 && errno == EINTR);
    *count = got < 0 ? 0 : (size_t)got;
    return got < 0 ? ns_fail(err, "cannot read the file: %s", strerror(errno)) : 0;
}

static int unpack_gzip(struct ns_source *source, void *bytes, size_t room, size_t *count,
                       struct ns_error *err)
{
    z_stream *stream = &source->gzip;

    stream->next_in = source->packed + source->next;
    stream->avail_in = (uInt)(source->filled - source->next);
    stream->next_out = (Bytef *)bytes;
    stream->avail_out = (uInt)room;

    int status = inflate(stream, Z_NO_FLUSH);

    source->next = source->filled - stream->avail_in;
    *count = room - stream->avail_out;
    source->mid_frame = status != Z_STREAM_END;
    if (status == Z_STREAM_END)
        status = inflateReset(stream); /* another member may follow */
    if (status != Z_OK && status != Z_BUF_ERROR)
        return ns_fail(err, "the gzip data is damaged: %s",
                       stream->msg ? stream->msg : "no detail");
    return 0;
}

static int unpack_zstd(struct ns_source *source, void *bytes, size_t room, size_t *count,
                       struct ns_error *err)
{
    ZSTD_inBuffer in = {source->packed, source->filled, source->next};
    ZSTD_outBuffer out = {bytes, room, 0};
    size_t status = ZSTD_decompressStream(source->zstd, &out, &in);

    if (ZSTD_isError(status))
        return ns_fail(err, "the zstd data is damaged: %s", ZSTD_getErrorName(status));
    source->next = in.pos;
    *count = out.pos;
    source->mid_frame = status != 0;
    return 0;
}

static bool starts_with(const struct ns_source *source, const char *magic)
{
    return source->filled >= strlen(magic) && memcmp(source->packed, magic, strlen(magic)) == 0;
}

static int sniff(struct ns_source *source, struct ns_error *err)
{
    size_t count = 1;

    source->sniffed = true;
    for (; count > 0 && source->filled < MAGIC_LENGTH; source->filled += count)
        if (read_some(source->fd, source->packed + source->filled, MAGIC_LENGTH - source->filled,
                      &count, err) < 0)
            return -1;
    if (starts_with(source, "\xff\xfe") || starts_with(source, "\xfe\xff")) {
        ns_fail(err, "the text is UTF-16");
        return ns_hint(err, "save it as UTF-8, or convert it with iconv -f UTF-16");
    }
    if (starts_with(source, "\x1f\x8b")) {
        if (inflateInit2(&source->gzip, GZIP_WINDOW) != Z_OK)
            ns_out_of_memory();
        source->unpack = unpack_gzip;
    } else if (starts_with(source, "\x28\xb5\x2f\xfd") || starts_with(source, "\x50\x2a\x4d\x18")) {
        source->zstd = ZSTD_createDStream();
        if (!source->zstd)
            ns_out_of_memory();
        source->unpack = unpack_zstd;
    }
    return 0;
}

static int read_packed(struct ns_source *source, void *bytes, size_t room, size_t *count,
                       struct ns_error *err)
{
    for (*count = 0;;) {
        if ((source->mid_frame || source->next < source->filled) &&
            source->unpack(source, bytes, room, count, err) < 0)
            return -1;
        if (*count > 0)
            return 0;
        if (source->next < source->filled)
            continue;
        source->next = 0;
        if (read_some(source->fd, source->packed, PACKED_ROOM, &source->filled, err) < 0)
            return -1;
        if (source->filled == 0)
            return 0;
    }
}

int ns_source_read(struct ns_source *source, void *bytes, size_t room, size_t *count,
                   struct ns_error *err)
{
    if (!source->sniffed && sniff(source, err) < 0)
        return -1;
    if (source->unpack)
        return read_packed(source, bytes, room, count, err);
    if (source->filled == 0)
        return read_some(source->fd, bytes, room, count, err);
    memcpy(bytes, source->packed, source->filled); /* what sniff() took */
    *count = source->filled;
    source->filled = 0;
    return 0;
}

bool ns_source_was_cut(const struct ns_source *source)
{
    return source->mid_frame;
}

void ns_source_close(struct ns_source *source)
{
    if (!source)
        return;
    if (source->unpack == unpack_gzip)
        inflateEnd(&source->gzip);
    ZSTD_freeDStream(source->zstd);
    if (source->fd != STDIN_FILENO)
        close(source->fd);
    free(source);
}

int ns_read_whole(const char *path, struct ns_output *text, struct ns_error *err)
{
    enum { STEP = 1 << 14 };
    struct ns_source *source = ns_source_open(path, err);
    size_t count = 1;
    int status = source ? 0 : -1;

    for (; status == 0 && count > 0; text->at += status == 0 ? count : 0)
        status = ns_source_read(source, ns_output_room(text, STEP), STEP, &count, err);
    ns_source_close(source);
    return status < 0
               ? ns_locate(err, (struct ns_where){strcmp(path, "-") == 0 ? "<stdin>" : path, 0})
               : 0;
}
