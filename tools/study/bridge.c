/* relaysim-mpi SOCKET...: started by `relaysim run` under mpirun; see cluster.h. At rank 0, the
 * sockets are for the ranks from 1 up; at any other rank, the one socket is for rank 0.
 *
 * An empty message says that the sender's socket has closed. A pair of ranks is finished when each
 * has said so. MPI itself ends the job if one of its calls fails. */
#include <errno.h>
#include <mpi.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#include "core/array.h"
#include "tools/commands.h"
#include "tools/study/connection.h"

enum { MESSAGE_BYTES = 1 << 18 };

/* MPI has no descriptor to wait on, and its own waits spin on a core that a worker needs. */
enum { POLL_MS = 2 };

typedef struct peer {
    int socket, rank;
    bool said_end;
    MPI_Request sending; /* of `bytes` */
    bool is_sending;
    char bytes[MESSAGE_BYTES];
} peer;

typedef struct bridge {
    peer *peers;
    struct pollfd *watched; /* [peer] */
    size_t count, ends_left;
    char inbox[MESSAGE_BYTES];
} bridge;

// NOLINTBEGIN(clang-analyzer-optin.mpi.MPI-Checker): it does not know MPI_Test
/* False if no message has come. */
static bool receive_one(bridge *self)
{
    int arrived, size;
    MPI_Status status;
    MPI_Iprobe(MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, &arrived, &status);
    if (!arrived)
        return false;
    MPI_Recv(self->inbox, MESSAGE_BYTES, MPI_BYTE, status.MPI_SOURCE, 0, MPI_COMM_WORLD, &status);
    MPI_Get_count(&status, MPI_BYTE, &size);
    const peer *from = &self->peers[RS_MAX(status.MPI_SOURCE - 1, 0)];
    if (size > 0) {
        send_all(from->socket, self->inbox, (size_t)size); /* dropped if it has closed */
    } else {
        shutdown(from->socket, SHUT_WR);
        self->ends_left--;
    }
    return true;
}

/* A synchronous send ends only when it has been taken, so a busy writer holds the workers back. */
static void send_some(peer *to)
{
    const ssize_t size = TEMP_FAILURE_RETRY(read(to->socket, to->bytes, MESSAGE_BYTES));
    to->said_end = size <= 0;
    to->is_sending = true;
    MPI_Issend(to->bytes, (int)RS_MAX(size, 0), MPI_BYTE, to->rank, 0, MPI_COMM_WORLD,
               &to->sending);
}

static void finish_sending(bridge *self, peer *to)
{
    int done;
    MPI_Test(&to->sending, &done, MPI_STATUS_IGNORE);
    to->is_sending = !done;
    self->ends_left -= done && to->said_end;
}

static void carry(bridge *self)
{
    bool busy = false;
    for (size_t i = 0; i < self->count && receive_one(self); i++)
        busy = true;
    for (size_t i = 0; i < self->count; i++) {
        peer *one = &self->peers[i];
        if (one->is_sending)
            finish_sending(self, one);
        const int fd = one->is_sending || one->said_end ? -1 : one->socket;
        self->watched[i] = (struct pollfd){.fd = fd, .events = POLLIN};
    }
    poll(self->watched, self->count, busy ? 0 : POLL_MS);
    for (size_t i = 0; i < self->count; i++)
        if (self->watched[i].revents)
            send_some(&self->peers[i]);
}

static int serve(bridge *self, char **sockets)
{
    int rank;
    MPI_Init(NULL, NULL);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    for (size_t i = 0; i < self->count; i++) {
        self->peers[i].socket = (int)strtol(sockets[i], NULL, 10);
        self->peers[i].rank = rank == 0 ? (int)i + 1 : 0;
    }
    self->ends_left = 2 * self->count;
    while (self->ends_left > 0)
        carry(self);
    MPI_Finalize();
    return EXIT_DONE;
}

int main(int argc, char **argv)
{
    if (argc < 2 || argv[1][0] == '-') {
        fputs("relaysim-mpi serves 'mpirun -n K relaysim run ...', and is not run by hand\n",
              stderr);
        return EXIT_BAD_INPUT;
    }
    bridge self = {.count = (size_t)argc - 1};
    self.peers = calloc(self.count, sizeof *self.peers);
    self.watched = calloc(self.count, sizeof *self.watched);
    int status = EXIT_FAILED;
    if (self.peers && self.watched)
        status = serve(&self, argv + 1);
    else
        perror("relaysim-mpi");
    free(self.peers);
    free(self.watched);
    return status;
}
// NOLINTEND(clang-analyzer-optin.mpi.MPI-Checker)
