/* Virtual time and the queue of events. */
#ifndef RELAYSIM_EVENTS_H
#define RELAYSIM_EVENTS_H

#include <relaysim/error.h>

RS_BEGIN_DECLS

/* Picoseconds since the replication began. */
typedef int64_t rs_time;
#define RS_SECOND INT64_C(1000000000000)
#define RS_TIME_MAX (RS_SECOND * 86400 * 106)

/* Events at one time run in this order, and within a priority in the order of scheduling. */
typedef enum rs_priority {
    RS_PRIORITY_WINDOW,    /* a listening window closes */
    RS_PRIORITY_FRAME_END, /* a frame is over */
    RS_PRIORITY_NORMAL,    /* packets, timers and a program's own events */
    RS_PRIORITY_FRAME_START,
} rs_priority;

typedef struct rs_events rs_events;
typedef uint64_t rs_event_id; /* 0 is no event */
typedef void (*rs_event_handler)(void *context);

RS_API rs_time rs_events_now(const rs_events *events);

/* Calls handler(context) at time `at`. A time in the past or beyond RS_TIME_MAX, or a lack of
 * memory, ends the run with that error and returns 0, so a handler need not check. */
RS_API rs_event_id rs_events_schedule(rs_events *events, rs_time at, rs_priority priority,
                                      rs_event_handler handler, void *context);

/* False if the event has already run or been cancelled. */
RS_API bool rs_events_cancel(rs_events *events, rs_event_id id);

RS_END_DECLS
#endif
