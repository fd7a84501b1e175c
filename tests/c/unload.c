/* A host that loads and unloads the library, whose path is the argument, again and again. */
#define _GNU_SOURCE
#include "check.h"
#include "thread_count.h"

#ifdef _WIN32
#define dlopen(path, flags) LoadLibraryA(path)
#define dlsym GetProcAddress
#define dlclose FreeLibrary
#else
#include <dlfcn.h>
#endif
#ifdef __GLIBC__
#include <malloc.h>
#define BYTES_IN_USE mallinfo2().uordblks
#else
#define BYTES_IN_USE 1
#endif

static void *library;

/* The address of a function, in the one type that may be cast to any other. */
static void (*find(const char *name))(void) {
    return (void (*)(void))(uintptr_t)dlsym(library, name);
}

#define CALL(name) ((__typeof__(&name))find(#name))

int main(int argc, char **argv) {
    size_t settled = 0;
    for (int round = 0; argc == 2 && round < 40; round++) {
        library = dlopen(argv[1], RTLD_NOW);
        /* The system's loader or an emulator may have threads of its own. */
        const int others = thread_count();
        igabem_context *context;
        igabem_sketch *sketch;
        igabem_geometry *geometry;
        double capacity = 0;
        CALL(igabem_context_new)(3, 0, &context);
        CALL(igabem_sketch_new)(&sketch);
        CALL(igabem_sketch_add_line)(sketch, 0, 0, 3, 0);
        CALL(igabem_geometry_new)(context, sketch, 0, &geometry);
        CALL(igabem_logarithmic_capacity)(geometry, NULL, &capacity);
        NEAR(capacity, 0.75, 1e-6);
        NEAR(thread_count(), others + 2, 0);
        CALL(igabem_sketch_free)(sketch);
        CALL(igabem_context_free)(context);

        /* As a finalizer might, free the last handle after the library is closed, while its workers still run. */
        void (*release)(igabem_geometry *) = CALL(igabem_geometry_free);
        dlclose(library);
        release(geometry);
        CHECK(thread_count_settling_at(others) <= others, "more than %d threads are left", others);
        if (round == 9) settled = BYTES_IN_USE;
    }
    CHECK(settled && BYTES_IN_USE < settled + 500000, "%.0f bytes grew to %.0f", (double)settled, (double)BYTES_IN_USE);
    return failures != 0;
}
