/* A cable's capacitance as its core moves off centre, with the positions spread over MPI ranks.
 * Usage: mpirun -n RANKS sweep [THREADS_PER_RANK] */
#include <mpi.h>

#include "try.h"

enum { POSITIONS = 13 };

static double offset(int position) { return 0.05 * position; }

static double capacitance(const igabem_context *context, const igabem_options *options, double core) {
    const int64_t conductor[] = {0, 1};
    igabem_sketch *sketch;
    igabem_geometry *geometry;
    double matrix[4];
    TRY(igabem_sketch_new(&sketch));
    TRY(igabem_sketch_add_arc(sketch, 0, 0, 1, 0, 2 * PI));
    TRY(igabem_sketch_add_arc(sketch, core, 0, 0.3, 0, 2 * PI));
    TRY(igabem_geometry_new(context, sketch, 0, &geometry));
    TRY(igabem_capacitance_matrix(geometry, IGABEM_INTERIOR, 2, conductor, options, 2, matrix));
    igabem_geometry_free(geometry);
    igabem_sketch_free(sketch);
    return matrix[0];
}

int main(int argc, char **argv) {
    int rank, ranks, provided;
    double own[POSITIONS] = {0}, all[POSITIONS];
    igabem_context *context;
    igabem_options *options;

    /* The library has threads, and none of them calls MPI. */
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    /* Without a context of its own, each rank would take all cores. */
    TRY(igabem_context_new(argc > 1 ? atoi(argv[1]) : 1, 0, &context));
    TRY(igabem_options_new(&options));
    TRY(igabem_options_set_tolerance(options, 1e-10));

    for (int position = rank; position < POSITIONS; position += ranks)
        own[position] = capacitance(context, options, offset(position));
    MPI_Reduce(own, all, POSITIONS, MPI_DOUBLE, MPI_SUM, 0, MPI_COMM_WORLD);
    if (rank == 0) {
        puts("offset capacitance");
        for (int position = 0; position < POSITIONS; position++)
            printf("%6.2f %.17g\n", offset(position), all[position]);
    }

    igabem_options_free(options);
    igabem_context_free(context);
    MPI_Finalize();
    return EXIT_SUCCESS;
}
