/* Allocation that never returns NULL, and growable arrays. */
#ifndef NS_BASE_MEMORY_H
#define NS_BASE_MEMORY_H

#include <stddef.h>
#include <stdlib.h>

/* Called when memory runs out. The library's own definition aborts; a program replaces it by
 * defining a function of this name. */
_Noreturn void ns_out_of_memory(void);

/* Both return zeroed memory, to be released with free(). */
void *ns_alloc(size_t count, size_t size);

enum { NS_HUGE_PAGE = 2 << 20, NS_WORTH_A_HUGE_PAGE = 256 << 10 };

/* Not zeroed. Much memory comes in huge pages, which spare the look-up of addresses. */
void *ns_alloc_pages(size_t size);

void *ns_resize(void *memory, size_t count, size_t size);

/* Returns `items` with room for at least `needed` of them. */
void *ns_reserve(void *items, size_t *capacity, size_t needed, size_t size);

#define NS_CACHE_LINE 64
#define NS_NEW(type) ((type *)ns_alloc(1, sizeof(type)))
#define NS_COUNT_OF(array) (sizeof(array) / sizeof *(array))

/* The struct that has `*pointer` as its `member`. */
#define NS_OWNER(pointer, type, member) ((type *)(void *)((char *)(pointer)-offsetof(type, member)))

/* An array that is empty when zeroed, and released with free(array.items). */
#define NS_ARRAY(type)          \
    struct {                    \
        type *items;            \
        size_t count, capacity; \
    }

#define NS_RESERVE(array, needed) \
    ((array).items = ns_reserve((array).items, &(array).capacity, needed, sizeof *(array).items))

#define NS_PUSH(array, ...) \
    (NS_RESERVE(array, (array).count + 1), (array).items[(array).count++] = (__VA_ARGS__))

#endif
