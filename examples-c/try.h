/* The examples' error handling: say what went wrong, and stop. */
#ifndef TRY_H
#define TRY_H

#include <igabem.h>
#include <stdio.h>
#include <stdlib.h>

#define TRY(call)                                                                                                      \
    do {                                                                                                               \
        if ((call) != IGABEM_OK) {                                                                                     \
            fprintf(stderr, "%s:%d: %s\n", __FILE__, __LINE__, igabem_last_error());                                   \
            exit(EXIT_FAILURE);                                                                                        \
        }                                                                                                              \
    } while (0)

#define PI 3.14159265358979323846

#endif
