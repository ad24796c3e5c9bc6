/* Messages between the supervisor and a worker, over a stream socket. */
#ifndef RS_TOOLS_STUDY_CONNECTION_H
#define RS_TOOLS_STUDY_CONNECTION_H

#include <relaysim/error.h>

typedef enum message_kind {
    MESSAGE_JOB,  /* to the worker: a job */
    MESSAGE_ROWS, /* from it: a chunk of the oldest job that it has */
    MESSAGE_END,  /* from it: that job's outcome */
} message_kind;

/* One replication to run. */
typedef struct job {
    size_t point; /* an index of the study's points */
    int64_t replication, frame_limit;
    uint64_t fingerprint; /* of the point, for a worker on another machine to compare */
} job;

typedef struct outcome {
    double cpu_s;
    rs_error error; /* its status is RS_OK if the job ran to its end */
} outcome;

typedef struct message {
    message_kind kind;
    const void *bytes; /* not aligned; valid until the connection reads again */
    size_t size;
} message;

typedef struct byte_queue {
    unsigned char *bytes;
    size_t start, end, capacity;
} byte_queue;

/* Starts as {.fd = ...}. */
typedef struct connection {
    int fd;
    byte_queue in, out;
} connection;

/* These block, and are false if the other end has gone or memory is out. Small chunks of rows
 * wait for the message after them, so that a short job wakes the supervisor once. */
bool connection_send(connection *self, message_kind kind, const void *bytes, size_t size);
bool connection_read(connection *self);

/* Takes a message from what has been read, if a whole one is there. */
bool connection_next(connection *self, message *next);

void connection_close(connection *self);

/* Writes everything to a socket, without SIGPIPE. */
bool send_all(int fd, const void *bytes, size_t size);

#endif
