/* Data files that have been loaded, each with the options that it was loaded with. */
#ifndef RS_TOOLS_SCRIPT_CACHE_H
#define RS_TOOLS_SCRIPT_CACHE_H

#include "tools/script/script.h"

typedef struct data_loader {
    rs_status (*load)(const char *path, const rs_value *options, void **object, rs_error *err);
    void (*release)(void *object);
} data_loader;

typedef struct cached_file {
    const char *key, *path;
    const char *kind; /* the script's function that loaded it */
    bool used;        /* since script_cache_forget_uses */
    const data_loader *loader;
    void *object;
    uint32_t crc32;
    size_t size;
    struct cached_file *next;
} cached_file;

/* Loads the file at `path`, unless `key` has been asked for with this loader before. */
rs_status script_cache_fetch(script_cache *cache, const char *kind, const data_loader *loader,
                             const char *key, const char *path, const rs_value *options,
                             const cached_file **file, rs_error *err);

/* In the order of loading. */
const cached_file *script_cache_files(const script_cache *cache);
void script_cache_forget_uses(script_cache *cache);

#endif
