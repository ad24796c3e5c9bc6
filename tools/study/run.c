/* relaysim run */
#include <math.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <sys/resource.h>
#include <unistd.h>

#include "tools/commands.h"
#include "tools/study/child.h"
#include "tools/study/cluster.h"
#include "tools/study/enrol.h"
#include "tools/study/rank.h"
#include "tools/study/results.h"
#include "tools/study/supervisor.h"

static size_t usable_cores(void)
{
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) == 0 ? (size_t)CPU_COUNT(&cores)
                                                           : (size_t)sysconf(_SC_NPROCESSORS_ONLN);
}

static void prepare_process(void)
{
    signal(SIGXFSZ, SIG_IGN); /* a limit on file size is then an error, as a full disk is */
    signal(SIGCHLD, SIG_DFL); /* if it came ignored, a crash would leave no status */
    struct rlimit files;      /* each worker takes a few */
    if (getrlimit(RLIMIT_NOFILE, &files) == 0)
        setrlimit(RLIMIT_NOFILE, &(struct rlimit){files.rlim_max, files.rlim_max});
}

static rs_status run_study(study *work, const cluster *ranks, int argc, char **argv, study_end *end,
                           rs_error *err)
{
    const run_options *options = work->options;
    const worker_set workers = {
        .local = !isnan(options->workers) ? (size_t)options->workers
                 : ranks->size > 1        ? 1
                                          : usable_cores(),
        .remote = ranks->socket_count,
        .remote_sockets = ranks->sockets,
    };
    if (workers.local + workers.remote == 0)
        return RS_FAIL(err, RS_EINPUT, "-j 0 leaves no worker; it is for rank 0 under mpirun");
    RS_TRY(study_prepare(work, err));
    RS_TRY(inputs_protect(&work->inputs, options->trace, err));

    rs_store *store;
    RS_TRY(rs_store_open(options->trace, options->mode, &store, err));
    rs_status status = enrol_study(work, store, argc, argv, err);
    if (status == RS_OK) {
        status = supervise(work, store, &workers, end, err);
        if (status != RS_OK)
            rs_error_set(err, RS_EIO, "%s; --resume goes on from what the trace holds",
                         err->message);
    }
    return rs_store_close(store, status, err);
}

static int lead(study *work, const cluster *ranks, int argc, char **argv)
{
    rs_error err;
    study_end end = {0};
    if (run_study(work, ranks, argc, argv, &end, &err) != RS_OK ||
        print_results(work->options->trace, &err) != RS_OK)
        return report_error(&err);
    fflush(stdout);
    if (end.failed_points > 0)
        fprintf(stderr, "relaysim: %zu of %zu points failed, and so have no estimate\n",
                end.failed_points, work->point_count);
    if (end.interrupted)
        fputs("relaysim: interrupted; the same command with --resume goes on\n", stderr);
    return end.interrupted ? EXIT_INTERRUPTED : end.failed_points ? EXIT_FAILED : EXIT_DONE;
}

static int follow(study *work, cluster *ranks)
{
    rs_error err;
    ignore_stop_signals(); /* once any rank has ended, mpirun gives rank 0 no time to stop */
    const rs_status status = rank_serve(work, ranks->rank, ranks->sockets[0], &err);
    ranks->sockets[0] = -1;
    return status == RS_OK ? EXIT_DONE : report_error(&err);
}

static int take_part(cluster *ranks, int argc, char **argv)
{
    rs_error err;
    run_options options;
    study work = {.options = &options, .keeps_faults = true};
    int status = EXIT_DONE;
    if (run_options_read(argc, argv, &options, &err) != RS_OK)
        status = ranks->rank == 0 ? report_error(&err) : EXIT_DONE;
    else if (!options.helped)
        status = ranks->rank == 0 ? lead(&work, ranks, argc, argv) : follow(&work, ranks);
    study_free(&work);
    sweep_free(&options.grid);
    return status;
}

int command_run(int argc, char **argv)
{
    rs_error err;
    cluster ranks;
    prepare_process();
    const int status =
        cluster_join(&ranks, &err) == RS_OK ? take_part(&ranks, argc, argv) : report_error(&err);
    cluster_leave(&ranks);
    return status;
}
