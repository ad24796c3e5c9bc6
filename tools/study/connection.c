#include "tools/study/connection.h"

#include <assert.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "core/array.h"

enum { READ_BYTES = 1 << 18, HELD_BYTES = 1 << 16 };

typedef struct header {
    uint32_t kind, size;
} header;

bool send_all(int fd, const void *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        const ssize_t sent = send(fd, (const char *)bytes + done, size - done, MSG_NOSIGNAL);
        if (sent < 0 && errno != EINTR)
            return false;
        done += (size_t)RS_MAX(sent, 0);
    }
    return true;
}

bool connection_send(connection *self, message_kind kind, const void *bytes, size_t size)
{
    assert(size <= UINT32_MAX);
    byte_queue *out = &self->out;
    const header head = {kind, (uint32_t)size};
    if (!RS_RESERVE(out->bytes, out->capacity, out->end + sizeof head + size))
        return false;
    memcpy(mempcpy(out->bytes + out->end, &head, sizeof head), bytes, size);
    out->end += sizeof head + size;
    if (kind == MESSAGE_ROWS && out->end < HELD_BYTES)
        return true;
    const bool sent = send_all(self->fd, out->bytes, out->end);
    out->end = 0;
    return sent;
}

bool connection_read(connection *self)
{
    byte_queue *in = &self->in;
    if (!RS_RESERVE(in->bytes, in->capacity, in->end - in->start + READ_BYTES))
        return false;
    if (in->start > 0)
        memmove(in->bytes, in->bytes + in->start, in->end - in->start);
    in->end -= in->start;
    in->start = 0;
    const ssize_t count = TEMP_FAILURE_RETRY(read(self->fd, in->bytes + in->end, READ_BYTES));
    in->end += (size_t)RS_MAX(count, 0);
    return count > 0;
}

bool connection_next(connection *self, message *next)
{
    byte_queue *in = &self->in;
    header head;
    if (in->end - in->start < sizeof head)
        return false;
    memcpy(&head, in->bytes + in->start, sizeof head);
    if (in->end - in->start - sizeof head < head.size)
        return false;
    *next = (message){head.kind, in->bytes + in->start + sizeof head, head.size};
    in->start += sizeof head + head.size;
    return true;
}

void connection_close(connection *self)
{
    if (self->fd >= 0)
        close(self->fd);
    free(self->in.bytes);
    free(self->out.bytes);
    *self = (connection){.fd = -1};
}
