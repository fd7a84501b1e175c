/* A host that loads and unloads the library, whose path is the argument, again and again. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <malloc.h>

#include "check.h"
#include "thread_count.h"

/* Calls a function of the loaded library. */
#define CALL(name) (__extension__(__typeof__(&name)) dlsym(library, #name))

int main(int argc, char **argv) {
    size_t settled = 0;
    for (int round = 0; argc == 2 && round < 40; round++) {
        void *library = dlopen(argv[1], RTLD_NOW);
        igabem_context *context;
        igabem_sketch *sketch;
        igabem_geometry *geometry;
        double capacity = 0;
        CALL(igabem_context_new)(3, 0, &context);
        CALL(igabem_sketch_new)(&sketch);
        /* In so many pieces that there is work to share. */
        for (int i = 0; i < 300; i++) CALL(igabem_sketch_add_line)(sketch, i / 100.0, 0, (i + 1) / 100.0, 0);
        CALL(igabem_geometry_new)(context, sketch, 0, &geometry);
        CALL(igabem_logarithmic_capacity)(geometry, NULL, &capacity);
        NEAR(capacity, 0.75, 1e-6);
        NEAR(thread_count(), 3, 0);
        CALL(igabem_sketch_free)(sketch);
        CALL(igabem_context_free)(context);

        /* As a finalizer might, free the last handle after the library is closed, while its workers still run. */
        void (*release)(igabem_geometry *) = CALL(igabem_geometry_free);
        dlclose(library);
        release(geometry);
        NEAR(thread_count_settling_at(1), 1, 0);
        if (round == 9) settled = mallinfo2().uordblks;
    }
    CHECK(settled && mallinfo2().uordblks < settled + 500000, "%zu bytes grew to %zu", settled, mallinfo2().uordblks);
    return failures != 0;
}
