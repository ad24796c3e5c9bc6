/* The bridge to schemes in Python. It starts CPython and hands over to the package beside it,
 * which calls the public interface through ctypes. The interpreter lasts as long as the process,
 * since NumPy cannot be loaded twice. */
#include <Python.h>

#include <dlfcn.h>
#include <pthread.h>
#include <signal.h>

#include "phy/network/loader.h"

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>
/* The leak checker cannot follow pointers in CPython's own pools, and imports leak by design. */
#define ALLOCATOR PYMEM_ALLOCATOR_MALLOC
#define IGNORE_LEAKS(ignore) ((ignore) ? __lsan_disable() : __lsan_enable())
#else
#define ALLOCATOR PYMEM_ALLOCATOR_NOT_SET
#define IGNORE_LEAKS(ignore) ((void)0)
#endif

static PyObject *loader; /* `load` of _start.py; NULL if starting failed */
static rs_error failure; /* and then why */

static _Thread_local bool host_forks; /* and not Python, which sees to its own forks */
static _Thread_local PyGILState_STATE lock_of_fork;

static void before_fork(void)
{
    host_forks = !PyGILState_Check();
    if (!host_forks)
        return;
    lock_of_fork = PyGILState_Ensure();
    PyOS_BeforeFork();
}

static void after_fork(void (*tell_python)(void))
{
    if (!host_forks)
        return;
    tell_python();
    PyGILState_Release(lock_of_fork);
}

static void in_parent(void)
{
    after_fork(PyOS_AfterFork_Parent);
}

static void in_child(void)
{
    IGNORE_LEAKS(true);
    after_fork(PyOS_AfterFork_Child);
    IGNORE_LEAKS(false);
}

/* Leaves the host its locale, signals and stdio. */
static PyStatus start_interpreter(void)
{
    PyPreConfig early;
    PyPreConfig_InitPythonConfig(&early);
    early.configure_locale = 0;
    early.utf8_mode = 1;
    early.allocator = ALLOCATOR;
    PyStatus status = Py_PreInitialize(&early);
    if (PyStatus_Exception(status))
        return status;

    PyConfig config;
    PyConfig_InitPythonConfig(&config);
    config.install_signal_handlers = config.configure_c_stdio = config.write_bytecode = 0;
    config.buffered_stdio = 0; /* workers end without flushing */
    /* Or it would take the library of whichever python3 comes first on PATH. */
    status = PyConfig_SetBytesString(&config, &config.program_name, RS_PYTHON);
    if (!PyStatus_Exception(status))
        status = Py_InitializeFromConfig(&config);
    PyConfig_Clear(&config);
    if (!PyStatus_Exception(status)) {
        PyEval_SaveThread(); /* from here on, any thread takes the lock for each call */
        pthread_atfork(before_fork, in_parent, in_child);
    }
    return status;
}

static rs_status describe_exception(rs_error *err)
{
    PyObject *type, *value, *traceback;
    PyErr_Fetch(&type, &value, &traceback);
    PyObject *text = value ? PyObject_Str(value) : NULL;
    const char *reason = text ? PyUnicode_AsUTF8(text) : NULL;
    rs_error_set(err, RS_EINPUT, "%s", reason ? reason : "Python failed and gives no reason");
    Py_DecRef(text);
    Py_DecRef(type);
    Py_DecRef(value);
    Py_DecRef(traceback);
    PyErr_Clear();
    return RS_EINPUT;
}

static void run_start_file(bool embedded)
{
    Dl_info self;
    char path[PATH_MAX];
    dladdr(&failure, &self);
    snprintf(path, sizeof path, "%.*s/relaysim/_start.py",
             (int)(strrchr(self.dli_fname, '/') - self.dli_fname), self.dli_fname);
    FILE *file = fopen(path, "r");
    if (!file) {
        rs_error_set(&failure, RS_EINPUT, "%s: %s", path, strerror(errno));
        return;
    }
    PyObject *names = Py_BuildValue("{sssi}", "__file__", path, "EMBEDDED", embedded);
    PyObject *result = names ? PyRun_File(file, path, Py_file_input, names, names) : NULL;
    fclose(file);
    loader = result ? PyMapping_GetItemString(names, "load") : NULL;
    if (!loader)
        describe_exception(&failure);
    Py_DecRef(result);
    Py_DecRef(names);
}

static void start(void)
{
    const bool embedded = !Py_IsInitialized(); /* else the host is a Python program */
    const PyStatus status = embedded ? start_interpreter() : PyStatus_Ok();
    if (PyStatus_Exception(status)) {
        rs_error_set(&failure, RS_EINPUT, "%s cannot start: %s; is PYTHONHOME wrong?", RS_PYTHON,
                     status.err_msg ? status.err_msg : "it gives no reason");
        return;
    }
    struct sigaction interrupt; /* which Python's module `signal` takes when it is imported */
    sigaction(SIGINT, NULL, &interrupt);
    const PyGILState_STATE lock = PyGILState_Ensure();
    run_start_file(embedded);
    PyGILState_Release(lock);
    sigaction(SIGINT, &interrupt, NULL);
}

static rs_status call_loader(const char *file, const rs_bridged **scheme, rs_error *err)
{
    const PyGILState_STATE lock = PyGILState_Ensure();
    PyObject *address = PyObject_CallFunction(loader, "y", file);
    *scheme = address ? PyLong_AsVoidPtr(address) : NULL;
    const rs_status status = *scheme ? RS_OK : describe_exception(err);
    Py_DecRef(address);
    PyGILState_Release(lock);
    return status;
}

RS_API rs_bridge_load rs_python_load;
rs_status rs_python_load(const char *file, const rs_bridged **scheme, rs_error *err)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    IGNORE_LEAKS(true);
    pthread_once(&once, start);
    const rs_status status =
        loader ? call_loader(file, scheme, err) : RS_FAIL(err, RS_EINPUT, "%s", failure.message);
    IGNORE_LEAKS(false);
    return status;
}

/* For the package: a loop that is too slow in Python. Fills gains[sample][lane]. */
RS_API void rs_python_main_gains(rs_node *node, int from, int to, rs_span span, rs_sample *gains);
void rs_python_main_gains(rs_node *node, int from, int to, rs_span span, rs_sample *gains)
{
    for (int64_t time = span.start; time < span.end; time++, gains += node->lanes)
        rs_known_main_gain(node, from, to, time, gains);
}

/* For the package: NumPy's generators also ask for 32 bits at a time. */
RS_API uint32_t rs_python_stream_word(rs_stream *stream);
uint32_t rs_python_stream_word(rs_stream *stream)
{
    return (uint32_t)rs_stream_bits(stream);
}
