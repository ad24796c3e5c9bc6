/* Failures are returned, with a message for the user. The library never prints or exits. */
#ifndef RELAYSIM_ERROR_H
#define RELAYSIM_ERROR_H

#include <relaysim/api.h>

RS_BEGIN_DECLS

typedef enum rs_status {
    RS_OK = 0,
    RS_EINPUT,  /* a script, file or parameter is wrong, or a scheme refuses it */
    RS_ENOMEM,  /* out of memory */
    RS_EIO,     /* writing, or another call to the system, failed */
    RS_EPLUGIN, /* a plugin broke a rule of the interface while running */
} rs_status;

typedef struct rs_error {
    rs_status status;
    char message[1024]; /* "place: cause; what would do", with no final full stop or newline */
} rs_error;

RS_API void rs_error_set(rs_error *err, rs_status status, const char *format, ...) RS_PRINTF(3);

/* Puts "<formatted place>: " before the message. */
RS_API void rs_error_prefix(rs_error *err, const char *format, ...) RS_PRINTF(2);

/* Fills err and yields the status: return RS_FAIL(err, RS_EINPUT, "blocks is %d; ...", n); */
#define RS_FAIL(err, status, ...) (rs_error_set((err), (status), __VA_ARGS__), (rs_status)(status))
#define RS_OUT_OF_MEMORY(err) RS_FAIL((err), RS_ENOMEM, "out of memory")

/* Returns from the calling function if the call fails. */
#define RS_TRY(call)                                                                               \
    do {                                                                                           \
        const rs_status rs_tried_ = (call);                                                        \
        if (rs_tried_ != RS_OK)                                                                    \
            return rs_tried_;                                                                      \
    } while (0)

RS_END_DECLS
#endif
