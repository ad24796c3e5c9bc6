/* One replication, run inside a program of one's own: create, declare, start, run, destroy.
 * Different simulations may be used on different threads at once, each by one thread at a time.
 * If the program also makes single-precision FFTW plans of its own meanwhile, it must first call
 * fftwf_make_planner_thread_safe. */
#ifndef RELAYSIM_SIMULATION_H
#define RELAYSIM_SIMULATION_H

#include <relaysim/events.h>

RS_BEGIN_DECLS

typedef struct rs_simulation rs_simulation;

RS_API rs_status rs_simulation_create(rs_simulation **simulation, rs_error *err);

/* Takes NULL. A trace whose run did not finish is left with no results in it. */
RS_API void rs_simulation_destroy(rs_simulation *simulation);

/* Before the start. Plugins are looked for here before RELAYSIM_PLUGIN_PATH and the installed ones.
 */
RS_API rs_status rs_simulation_add_plugin_folder(rs_simulation *simulation, const char *folder,
                                                 rs_error *err);

/* Before the start. A declaration of a scenario script, as words without spaces in them:
 *
 *     "node B mobility=constant_velocity mobility.from=3000,0,-30 mobility.velocity=-1,0,0"
 *     "link R2 B delay=1100ms"
 *     "study frames=1000 seed=7 trace=frames"
 *
 * Keys and values are checked at the start. `study` needs frames or a duration. */
RS_API rs_status rs_simulation_declare(rs_simulation *simulation, rs_error *err, const char *format,
                                       ...) RS_PRINTF(3);

/* Checks the declarations, loads the plugins, and creates the trace, which must not exist yet.
 * `trace` may be NULL for none. After a failure, the simulation can only be destroyed. */
RS_API rs_status rs_simulation_start(rs_simulation *simulation, const char *trace, rs_error *err);

/* The simulation's queue, for events of one's own; NULL before the start. */
RS_API rs_events *rs_simulation_events(rs_simulation *simulation);

/* After the start, and in event handlers too: where a node is now, in metres. */
RS_API rs_status rs_simulation_position(rs_simulation *simulation, const char *node,
                                        double position[3], rs_error *err);

/* Once, after the start. Runs to the end and completes the trace. */
RS_API rs_status rs_simulation_run(rs_simulation *simulation, rs_error *err);

/* After the run: the bits that a terminal decided, and how many of them were wrong. */
RS_API rs_status rs_simulation_errors(const rs_simulation *simulation, const char *receiver,
                                      int64_t *bits, int64_t *bit_errors, rs_error *err);

RS_END_DECLS
#endif
