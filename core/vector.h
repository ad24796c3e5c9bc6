/* The part of <relaysim/vector.h> that plugins do not need. */
#ifndef RS_CORE_VECTOR_H
#define RS_CORE_VECTOR_H

#include <relaysim/error.h>
#include <relaysim/vector.h>

/* Fails if RELAYSIM_VECTOR named no path when the library was loaded. */
rs_status rs_vector_path_check(rs_error *err);

#endif
