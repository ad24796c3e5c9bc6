#include "tools/script/cache.h"

#include <stdlib.h>
#include <string.h>

#include "core/trace/catalogue.h"

struct script_cache {
    rs_arena arena;
    cached_file *files;
};

script_cache *script_cache_create(void)
{
    return calloc(1, sizeof(script_cache));
}

void script_cache_destroy(script_cache *cache)
{
    if (!cache)
        return;
    for (const cached_file *file = cache->files; file; file = file->next)
        file->loader->release(file->object);
    rs_arena_free(&cache->arena);
    free(cache);
}

rs_status script_cache_fetch(script_cache *cache, const char *kind, const data_loader *loader,
                             const char *key, const char *path, const rs_value *options,
                             const cached_file **file, rs_error *err)
{
    cached_file **link = &cache->files;
    for (; *link; link = &(*link)->next)
        if ((*link)->loader == loader && strcmp((*link)->key, key) == 0) {
            (*link)->used = true;
            *file = *link;
            return RS_OK;
        }
    cached_file *added = RS_NEW(&cache->arena, cached_file, 1);
    const char *own_key = rs_arena_text(&cache->arena, key);
    const char *own_path = rs_arena_text(&cache->arena, path);
    if (!added || !own_key || !own_path)
        return RS_OUT_OF_MEMORY(err);
    *added = (cached_file){
        .key = own_key, .path = own_path, .kind = kind, .used = true, .loader = loader};
    RS_TRY(loader->load(path, options, &added->object, err));
    rs_file_entry measured = {.path = path};
    if (rs_file_entry_measure(&measured, err) != RS_OK) {
        loader->release(added->object);
        return err->status;
    }
    added->crc32 = measured.crc32;
    added->size = measured.size;
    *file = *link = added;
    return RS_OK;
}

const cached_file *script_cache_files(const script_cache *cache)
{
    return cache->files;
}

void script_cache_forget_uses(script_cache *cache)
{
    for (cached_file *file = cache->files; file; file = file->next)
        file->used = false;
}
