/*
 * igabem: adaptive isogeometric boundary elements for 2D field problems on NURBS curves.
 * Licence: MIT or Apache-2.0. Generated from src/c_api by scripts/regenerate; do not edit.
 *
 * Handles are opaque. Each has a _free function that accepts NULL. A handle keeps alive what it was
 * made from, so handles can be freed in any order. Sketches, problems and options have setters, and
 * what is made from them takes a snapshot. Every other handle is immutable, and may be read from
 * several threads at once.
 *
 * Functions return an igabem_status. On failure output handles are NULL, the inputs are as they were,
 * and igabem_last_error() names the argument, curve or place at fault. A later version may accept
 * what this one refuses.
 *
 * Counts and indices are int64_t, from 0. Choices are int32_t constants. Points are x0 y0 x1 y1 ...
 * Matrices are column-major. Angles are radians. Paths and names are UTF-8.
 *
 * Each pointer is NULL, or valid for the length that goes with it. Inputs are copied. The caller
 * allocates outputs and passes their capacity in items (a point is one); too little is an error.
 * A list of curves is `count, curves`, and `0, NULL` means all.
 *
 * Curves keep the caller's numbers, directions and parameters, however they are chained. A curve that
 * healing drops keeps its number, and conditions on it are ignored. Normals point out of the domain,
 * or to the right of an open curve.
 *
 * Callbacks run on the thread that made the call, in batches, and in that thread's own floating-point
 * state. A nonzero result ends the call. Data callbacks must be pure: any call on something made from
 * the problem may run them, so `user` must live that long. A callback may call the library.
 * It must return: neither longjmp nor a C++ exception may leave it.
 */

#ifndef IGABEM_H
#define IGABEM_H

#include <stdint.h>

#if defined(_WIN32) && defined(IGABEM_DLL) /* optional: it saves a jump in each call into igabem.dll */
#define IGABEM_API __declspec(dllimport)
#else
#define IGABEM_API
#endif

/*
 A long body, which does not stretch along its length.
 */
#define IGABEM_PLANE_STRAIN 0

/*
 A thin plate, whose faces are free.
 */
#define IGABEM_PLANE_STRESS 1

/*
 Healing joined two ends across a gap wider than rounding.
 */
#define IGABEM_REPAIR_JOINED 0

/*
 Healing dropped a curve that repeats an earlier one.
 */
#define IGABEM_REPAIR_DUPLICATE 1

/*
 Healing dropped a curve that has no length.
 */
#define IGABEM_REPAIR_ZERO_LENGTH 2

/*
 Skipped: it is invisible, or its layer is off or frozen.
 */
#define IGABEM_NOTICE_HIDDEN 0

/*
 Skipped: it is in paper space.
 */
#define IGABEM_NOTICE_PAPER_SPACE 1

/*
 Skipped: it is a hatch or another filled shape.
 */
#define IGABEM_NOTICE_FILLED 2

/*
 Skipped: it is a construction line, which has no ends.
 */
#define IGABEM_NOTICE_UNBOUNDED 3

/*
 Skipped: it is the frame of a text.
 */
#define IGABEM_NOTICE_TEXT_FRAME 4

/*
 Skipped: its content is not in the file, or is in a foreign format.
 */
#define IGABEM_NOTICE_EXTERNAL 5

/*
 Skipped: it has too few points for a curve.
 */
#define IGABEM_NOTICE_EMPTY 6

/*
 Read as the centre line of a polyline that has a width.
 */
#define IGABEM_NOTICE_WIDTH 7

/*
 Read without the sign of its radius.
 */
#define IGABEM_NOTICE_NEGATIVE_RADIUS 8

/*
 Computed from fit points or a frame, since the file lacks the curve itself.
 */
#define IGABEM_NOTICE_REBUILT 9

/*
 Closed by the reader: a spline that is flagged as closed, and stored open.
 */
#define IGABEM_NOTICE_CLOSED 10

/*
 Left open: a spline that is flagged as closed, but from whose end another curve goes on.
 */
#define IGABEM_NOTICE_LEFT_OPEN 11

/*
 A text holds a line break, and was passed over up to the next entity.
 */
#define IGABEM_NOTICE_LINE_BREAK 12

/*
 The file has commas in numbers, which were read as decimal points.
 */
#define IGABEM_NOTICE_DECIMAL_COMMA 13

/*
 The file lacks its end mark, so whole sections may be missing.
 */
#define IGABEM_NOTICE_NO_END_MARK 14

/*
 A whole notice, as one line for a person. Its wording may change.
 */
#define IGABEM_TEXT_MESSAGE 0

/*
 The kind of a notice's entities as DXF names it, such as "HATCH". It is empty for a notice about the file.
 */
#define IGABEM_TEXT_ENTITY 1

/*
 The layer of a notice's entities. It is empty for a notice about the file.
 */
#define IGABEM_TEXT_LAYER 2

/*
 Tests the equation with the functions of the space. The default.
 */
#define IGABEM_METHOD_GALERKIN 0

/*
 Tests it at one point for each function. It takes only Dirichlet conditions.
 */
#define IGABEM_METHOD_COLLOCATION 1

/*
 The weighted residual estimator mu. The default.
 */
#define IGABEM_ESTIMATOR_RESIDUAL 0

/*
 Faermann's estimator eta.
 */
#define IGABEM_ESTIMATOR_FAERMANN 1

/*
 Whichever solver is faster at the system's size. The default.
 */
#define IGABEM_SOLVER_AUTO 0

/*
 A Cholesky or LU factorisation.
 */
#define IGABEM_SOLVER_DENSE 1

/*
 GMRES with a hierarchical factorisation, in about linear time.
 */
#define IGABEM_SOLVER_FAST 2

/*
 The domain is what the closed components enclose, by the even-odd rule.
 */
#define IGABEM_INTERIOR 0

/*
 The domain is the rest of the plane, where the solution is bounded.
 */
#define IGABEM_EXTERIOR 1

/*
 An end that meets no curve. If it falls short of one, two regions have become one.
 */
#define IGABEM_FLAW_LOOSE_END 0

/*
 A region whose mean width is below 1e-3 of the drawing's diagonal.
 */
#define IGABEM_FLAW_SLIVER 1

/*
 The face of an open curve that is on its right, seen along its parameter.
 */
#define IGABEM_FACE_RIGHT 0

/*
 The face on its left.
 */
#define IGABEM_FACE_LEFT 1

/*
 B-splines over the curve's own denominator: the basis w_i B_i / W.
 */
#define IGABEM_SPACE_NURBS 0

/*
 Polynomials in the parameter on each element, in Bernstein's basis.
 */
#define IGABEM_SPACE_DISCONTINUOUS 1

/*
 V, which integrates against G = -log|x - y| / (2 pi).
 */
#define IGABEM_OPERATOR_SINGLE_LAYER 0

/*
 K, the principal value of the integral against dG/dn(y). It takes 1 to -1/2 on a smooth closed curve.
 */
#define IGABEM_OPERATOR_DOUBLE_LAYER 1

/*
 W, as <W u, v> = <V u', v'> with derivatives taken element by element. That holds for the combinations of
 functions that are continuous, and vanish at free ends.
 */
#define IGABEM_OPERATOR_HYPERSINGULAR 2

/*
 The identity, whose matrix is the mass matrix.
 */
#define IGABEM_OPERATOR_MASS 3

/*
 Owns the worker threads and the memory limit.
 */
typedef struct igabem_context igabem_context;

/*
 Curves chained into open and closed components, and the regions that they bound.
 */
typedef struct igabem_geometry igabem_geometry;

/*
 An error indicator for each node of a space.
 */
typedef struct igabem_indicators igabem_indicators;

/*
 The parameters of a transmission line, in SI and for one metre. Its matrices have a row for each conductor but the
 reference, so that row 0 is conductor 1.
 */
typedef struct igabem_line igabem_line;

/*
 A set of nodes of one space.
 */
typedef struct igabem_marking igabem_marking;

/*
 Settings for assembling, solving and adapting. Wherever they are taken, NULL means the defaults.
 */
typedef struct igabem_options igabem_options;

/*
 An equation on a geometry, with its data.
 */
typedef struct igabem_problem igabem_problem;

/*
 Loose curves, in any order and direction. They are numbered as they are added.
 */
typedef struct igabem_sketch igabem_sketch;

/*
 The answer to a problem on one space.
 */
typedef struct igabem_solution igabem_solution;

/*
 A mesh of the curves, and the functions on it in which a flux is sought.
 */
typedef struct igabem_space igabem_space;

/*
 A problem assembled on a space. Whatever shows its matrix or coefficients takes single-layer problems only.
 */
typedef struct igabem_system igabem_system;

/*
 What a call returns: `IGABEM_OK`, or one of the errors.
 */
typedef int32_t igabem_status;

/*
 A batch of boundary points, at which a data callback is asked for its values. Fields may be added at the end.
 */
typedef struct {
  /*
   The number of points.
   */
  int64_t count;
  /*
   Their coordinates: anchor + offset, rounded.
   */
  const double *xy;
  /*
   The unit normals: out of the domain, or to the right of an open curve.
   */
  const double *normal;
  /*
   The nearer end of each point's span.
   */
  const double *anchor;
  /*
   The step from the anchor, which keeps its digits next to a corner.
   */
  const double *offset;
  /*
   The curves' own parameters.
   */
  const double *parameter;
  /*
   The curves' numbers.
   */
  const int64_t *curve;
} igabem_points;

/*
 Writes one value for each point, or for a vector its x and y, and returns 0; any other result ends the call.
 */
typedef int32_t (*igabem_function)(void *user, const igabem_points *at, double *values);

/*
 What a monitor is told. Fields may be added at the end.
 */
typedef struct {
  /*
   The number of the step that has just been estimated, from 0. It is -1 within long work, and then
   only `stage` and `fraction` are set.
   */
  int64_t step;
  /*
   What the library is doing.
   */
  const char *stage;
  /*
   The share of the stage's current pass that is done.
   */
  double fraction;
  /*
   The size of the step's system.
   */
  int64_t unknowns;
  /*
   The number of its elements.
   */
  int64_t elements;
  /*
   The fast solver's iterations, or 0.
   */
  int64_t iterations;
  /*
   The estimate of the error, in the energy norm.
   */
  double estimate;
  /*
   What the tolerance is relative to.
   */
  double size;
  /*
   The solution's energy.
   */
  double energy;
  /*
   The limit of the last three energies by Aitken's method, or the energy if they do not converge.
   */
  double extrapolated_energy;
} igabem_progress;

/*
 Returns 0 to go on; any other result cancels the call.
 */
typedef int32_t (*igabem_monitor)(void *user, const igabem_progress *progress);

/*
 Success.
 */
#define IGABEM_OK 0

/*
 An argument is null, out of range, or does not belong with the others.
 */
#define IGABEM_ERROR_ARGUMENT 1

/*
 The curves do not form a boundary.
 */
#define IGABEM_ERROR_GEOMETRY 2

/*
 The problem is ill-posed: a missing condition, unbalanced flux, capacity 1.
 */
#define IGABEM_ERROR_PROBLEM 3

/*
 A data callback failed, or gave a value that is not finite.
 */
#define IGABEM_ERROR_CALLBACK 4

/*
 The work would pass a limit on size, depth or memory.
 */
#define IGABEM_ERROR_LIMIT 5

/*
 A file cannot be read or written.
 */
#define IGABEM_ERROR_FILE 6

/*
 The monitor asked to stop.
 */
#define IGABEM_ERROR_CANCELLED 7

/*
 The call stopped short of the tolerance.
 */
#define IGABEM_ERROR_TOLERANCE 8

/*
 A fault of the library.
 */
#define IGABEM_ERROR_INTERNAL 9

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/*
 The integral of (k grad u x grad u - (grad u . k grad u) / 2) n just outside some regions, and its moment about the origin.
 That is the electrostatic force on all that is in and on them. With u the magnetic vector potential, the force is its
 negative. The regions may be void, as a conductor is. Either output may be NULL.
 */
IGABEM_API
igabem_status igabem_solution_force(const igabem_solution *solution,
                                    int64_t count,
                                    const int64_t *regions,
                                    double *force,
                                    double *torque);

/*
 The largest |grad u| in some regions, and its place. It is infinite at a singular corner, and 0 where there is no material.
 Either output may be NULL.
 */
IGABEM_API
igabem_status igabem_solution_peak_field(const igabem_solution *solution,
                                         int64_t count,
                                         const int64_t *regions,
                                         double *peak,
                                         double *xy);

/*
 The power of the distance with which u leaves the singular corner of `igabem_solution_peak_field`, or the displacement that of
 `igabem_solution_peak_stress`. It is 0 where the values jump, and 1 if the field grows only as a logarithm or is finite.
 */
IGABEM_API
igabem_status igabem_solution_peak_exponent(const igabem_solution *solution,
                                            int64_t count,
                                            const int64_t *regions,
                                            double *exponent);

/*
 The derivative of the energy as every curve moves with a velocity, which writes x and y for each point in turn. Data move
 with their curves. Where curves that meet have different velocities, their vertex goes where they meet next.
 */
IGABEM_API
igabem_status igabem_solution_energy_derivative(const igabem_solution *solution,
                                                igabem_function velocity,
                                                void *user,
                                                double *derivative);

/*
 The derivative of the energy by x and y of every one of `igabem_geometry_control_points`, curve after curve, and the number
 of those points. `gradient` may be NULL, and `capacity` counts points.

 Ends that are joined must move together, and so must curves that overlap: the sum of their entries is the derivative for
 that. An end that lies on another curve slides along it, and follows it.
 */
IGABEM_API
igabem_status igabem_solution_energy_gradient(const igabem_solution *solution,
                                              int64_t capacity,
                                              double *gradient,
                                              int64_t *points);

/*
 A quadrature rule along some curves, and its number of points. It integrates u or the flux times any smooth function, into
 singular corners too. Each point has its coordinates, normal and share of the length, and the values of
 `igabem_solution_boundary`. Each output may be NULL.
 */
IGABEM_API
igabem_status igabem_solution_boundary_rule(const igabem_solution *solution,
                                            int64_t count,
                                            const int64_t *curves,
                                            int64_t capacity,
                                            double *xy,
                                            double *normal,
                                            double *weight,
                                            double *u,
                                            double *flux,
                                            int64_t *points);

/*
 A curve's control points as it was added, their weights, and their number. Those of a line, an arc or an ellipse are the ones
 that the library made. Each output may be NULL.
 */
IGABEM_API
igabem_status igabem_geometry_control_points(const igabem_geometry *geometry,
                                             int64_t curve,
                                             int64_t capacity,
                                             double *xy,
                                             double *weights,
                                             int64_t *points);

/*
 A curve's degree, its knots and their number, as `igabem_sketch_add_nurbs` takes them. A curve of
 `igabem_sketch_add_periodic` has them as that takes them: one more than its points. Each output may be NULL.
 */
IGABEM_API
igabem_status igabem_geometry_knots(const igabem_geometry *geometry,
                                    int64_t curve,
                                    int32_t *degree,
                                    int64_t capacity,
                                    double *knots,
                                    int64_t *count);

/*
 Makes a context. Zero `threads` means all cores, and a zero limit three quarters of the machine's memory,
 or of what the process's control groups allow. Results have the same bits on any number of threads.
 */
IGABEM_API
igabem_status igabem_context_new(int32_t threads,
                                 int64_t memory_limit_bytes,
                                 igabem_context **out);

/*
 Frees a context. Its threads end when the last handle made from it is freed.
 */
IGABEM_API void igabem_context_free(igabem_context *context);

/*
 Linear elasticity in one `IGABEM_PLANE_` model, with every region void so far. Its energy is the integral of stress : strain.

 An edge with no condition is free of traction if it has material on one side, and bonded if on both. There a traction or a
 pressure makes it a crack. As a list of curves, `0, NULL` means the edges with material on one side. As a list of regions it
 means all bounded ones. Where nothing holds a body its loads must balance, and its mean shift and rotation over its edges are
 zero.
 */
IGABEM_API
igabem_status igabem_problem_elasticity(const igabem_geometry *geometry,
                                        int32_t model,
                                        igabem_problem **out);

/*
 Slow viscous flow. It takes the calls of `igabem_problem_elasticity`, with the velocity as the displacement. Where nothing
 fixes the level of the pressure, its mean is zero.
 */
IGABEM_API
igabem_status igabem_problem_stokes(const igabem_geometry *geometry,
                                    igabem_problem **out);

/*
 Fills some regions with an isotropic solid. Poisson's ratio must be above -1, and at most 0.5.
 */
IGABEM_API
igabem_status igabem_problem_set_elastic(igabem_problem *problem,
                                         int64_t count,
                                         const int64_t *regions,
                                         double young,
                                         double poisson);

/*
 Fills some regions with a fluid.
 */
IGABEM_API
igabem_status igabem_problem_set_viscosity(igabem_problem *problem,
                                           int64_t count,
                                           const int64_t *regions,
                                           double viscosity);

/*
 Sets the force on each unit of volume in some bounded regions. It acts only where there is a material.
 */
IGABEM_API
igabem_status igabem_problem_set_body_force(igabem_problem *problem,
                                            int64_t count,
                                            const int64_t *regions,
                                            double fx,
                                            double fy);

/*
 Sets the stress far away. The unbounded region must get a material. The displacement tends to that of this stress, which has
 no rotation and is zero at the origin, plus a constant if anything holds the plane.
 */
IGABEM_API
igabem_status igabem_problem_set_remote_stress(igabem_problem *problem,
                                               double xx,
                                               double yy,
                                               double xy);

/*
 Sets the displacement to the constant plus the function, which may be NULL and writes x and y for each point in turn.
 */
IGABEM_API
igabem_status igabem_problem_set_displacement(igabem_problem *problem,
                                              int64_t count,
                                              const int64_t *curves,
                                              double ux,
                                              double uy,
                                              igabem_function function,
                                              void *user);

/*
 Sets stress . n likewise, where n points out of the material. On a crack it holds on both faces, with n to the right of the
 curve.
 */
IGABEM_API
igabem_status igabem_problem_set_traction(igabem_problem *problem,
                                          int64_t count,
                                          const int64_t *curves,
                                          double tx,
                                          double ty,
                                          igabem_function function,
                                          void *user);

/*
 Sets a pressure to the constant plus the function, which may be NULL and writes one value for each point. It pushes on the
 material, and opens a crack.
 */
IGABEM_API
igabem_status igabem_problem_set_pressure(igabem_problem *problem,
                                          int64_t count,
                                          const int64_t *curves,
                                          double pressure,
                                          igabem_function function,
                                          void *user);

/*
 Lets the material slide along some curves with no friction, and not leave them. It must lie on one side only. A straight one
 is a line of symmetry.
 */
IGABEM_API
igabem_status igabem_problem_set_sliding(igabem_problem *problem,
                                         int64_t count,
                                         const int64_t *curves);

/*
 The displacement at `count` points, and the stress as xx, yy and xy; each may be NULL, and neither may overlap `xy`.

 Both are NaN in a void. A point within rounding of an edge is on it, and gets the mean of the faces that have material. The
 stress is NaN at a tip, and at a corner unless its loads or a line of symmetry settle it.
 */
IGABEM_API
igabem_status igabem_solution_displacement(const igabem_solution *solution,
                                           int64_t count,
                                           const double *xy,
                                           double *u,
                                           double *stress);

/*
 The same on one `IGABEM_FACE_` of a curve, at some parameters.
 */
IGABEM_API
igabem_status igabem_solution_face_displacement(const igabem_solution *solution,
                                                int64_t curve,
                                                int32_t face,
                                                int64_t count,
                                                const double *parameter,
                                                double *u,
                                                double *stress);

/*
 The pressure at `count` points: minus the mean of the stresses xx and yy.
 */
IGABEM_API
igabem_status igabem_solution_pressure(const igabem_solution *solution,
                                       int64_t count,
                                       const double *xy,
                                       double *pressure);

/*
 The integral of stress . n over some curves, with n out of the material, and its moment about the origin. With material on
 both sides it is the sum over the faces. It is not finite if the displacement jumps at an end of the set. Either output may be
 NULL.
 */
IGABEM_API
igabem_status igabem_solution_reaction(const igabem_solution *solution,
                                       int64_t count,
                                       const int64_t *curves,
                                       double *force,
                                       double *moment);

/*
 The largest of von Mises's stress in some regions, and its place. It is infinite at a singular corner, and 0 where there is no
 material. Either output may be NULL.
 */
IGABEM_API
igabem_status igabem_solution_peak_stress(const igabem_solution *solution,
                                          int64_t count,
                                          const int64_t *regions,
                                          double *peak,
                                          double *xy);

/*
 The places of all tips of cracks, and their number. A straight face that runs on into a straight sliding one is half a crack.
 `xy` may be NULL, and `capacity` counts tips.
 */
IGABEM_API
igabem_status igabem_solution_tips(const igabem_solution *solution,
                                   int64_t capacity,
                                   double *xy,
                                   int64_t *count);

/*
 K_I and K_II at the tip that is nearest to a point. K_II has the sign of the shear stress ahead of the tip, with the first axis
 pointing ahead. A tip on an interface between two materials has none.
 */
IGABEM_API
igabem_status igabem_solution_intensity(const igabem_solution *solution,
                                        double x,
                                        double y,
                                        double *k);

/*
 How far the faces of a crack pass through each other at most, and where. It is 0 at the place NaN if none do by more than the
 error. Real faces would touch there, so the solution holds only as one part of a load that opens them. Either output may be
 NULL.
 */
IGABEM_API
igabem_status igabem_solution_overlap(const igabem_solution *solution,
                                      double *depth,
                                      double *xy);

/*
 Heals, chains and checks a sketch. Free ends closer than `gap` are joined, nearest first; 0 takes 1e-5
 of the drawing's diagonal, and a negative gap allows only rounding. Geometries with a NULL context
 share one that has all cores, and whose threads end with the last handle that uses it.
 */
IGABEM_API
igabem_status igabem_geometry_new(const igabem_context *context,
                                  const igabem_sketch *sketch,
                                  double gap,
                                  igabem_geometry **out);

/*
 As `igabem_geometry_new`, but curves may end on each other, touch, overlap and cross. They are cut into edges where they
 meet, or come within the gap of each other, and keep their numbers and parameters. A duplicate is an overlap, and is
 not dropped. Where any curves do meet, the geometry takes no Laplace or single-layer problem.
 */
IGABEM_API
igabem_status igabem_geometry_arrange(const igabem_context *context,
                                      const igabem_sketch *sketch,
                                      double gap,
                                      igabem_geometry **out);

/*
 Frees a geometry.
 */
IGABEM_API void igabem_geometry_free(igabem_geometry *geometry);

/*
 The numbers of curves, dropped ones included, and of closed and open components. Each may be NULL.
 */
IGABEM_API
igabem_status igabem_geometry_counts(const igabem_geometry *geometry,
                                     int64_t *curves,
                                     int64_t *closed,
                                     int64_t *open);

/*
 The length of all curves, the enclosed area by the even-odd rule, and the four bounds x0 y0 x1 y1.
 Each may be NULL.
 */
IGABEM_API
igabem_status igabem_geometry_measure(const igabem_geometry *geometry,
                                      double *length,
                                      double *area,
                                      double *bounds);

/*
 The centroid of the curves, by length: one point.
 */
IGABEM_API igabem_status igabem_geometry_centroid(const igabem_geometry *geometry, double *xy);

/*
 A curve's component, or -1 if healing dropped it, and the two ends of its parameter range. Each may be NULL.
 */
IGABEM_API
igabem_status igabem_geometry_curve(const igabem_geometry *geometry,
                                    int64_t curve,
                                    int64_t *component,
                                    double *range);

/*
 A curve's layer as terminated UTF-8, which is empty if it has none, and its length in
 bytes without the terminator. Each may be NULL.
 */
IGABEM_API
igabem_status igabem_geometry_curve_layer(const igabem_geometry *geometry,
                                          int64_t curve,
                                          int64_t capacity,
                                          char *name,
                                          int64_t *length);

/*
 The points of a curve at `count` parameters, and its unit normals there: out of the enclosed region, or
 to the right of an open curve. Each output may be NULL.
 */
IGABEM_API
igabem_status igabem_geometry_evaluate(const igabem_geometry *geometry,
                                       int64_t curve,
                                       int64_t count,
                                       const double *parameter,
                                       double *xy,
                                       double *normal);

/*
 The curve nearest to a point, the parameter at which it is nearest, and the distance. Each may be NULL.
 */
IGABEM_API
igabem_status igabem_geometry_nearest(const igabem_geometry *geometry,
                                      double x,
                                      double y,
                                      int64_t *curve,
                                      double *parameter,
                                      double *distance);

/*
 Whether a component is closed, the innermost closed one around it or -1, and how many are around it.
 Components are numbered in the order of their lowest curves. Each output may be NULL.
 */
IGABEM_API
igabem_status igabem_geometry_component(const igabem_geometry *geometry,
                                        int64_t component,
                                        int32_t *closed,
                                        int64_t *parent,
                                        int64_t *depth);

/*
 A component's curves in the order of its chain, and their count. Each may be NULL.
 */
IGABEM_API
igabem_status igabem_geometry_component_curves(const igabem_geometry *geometry,
                                               int64_t component,
                                               int64_t capacity,
                                               int64_t *curves,
                                               int64_t *count);

/*
 The curves on some comma-separated layers, in any letter case, and their count. Each may be NULL. A list
 that is as a whole the name of a curve's layer, such as "0,5mm", means that layer.
 */
IGABEM_API
igabem_status igabem_geometry_layer_curves(const igabem_geometry *geometry,
                                           const char *layers,
                                           int64_t capacity,
                                           int64_t *curves,
                                           int64_t *count);

/*
 As `igabem_geometry_layer_curves`, for an array of names. Each is one layer's, whatever it holds.
 */
IGABEM_API
igabem_status igabem_geometry_curves_on_layers(const igabem_geometry *geometry,
                                               int64_t name_count,
                                               const char *const *names,
                                               int64_t capacity,
                                               int64_t *curves,
                                               int64_t *count);

/*
 The number of changes that healing made.
 */
IGABEM_API igabem_status igabem_geometry_repair_count(const igabem_geometry *geometry, int64_t *count);

/*
 For each change that healing made: its `IGABEM_REPAIR_` kind, the curve that it moved or dropped, the
 curve that this was joined to or repeats, the place, and the gap that was closed. Each may be NULL.
 */
IGABEM_API
igabem_status igabem_geometry_repairs(const igabem_geometry *geometry,
                                      int64_t capacity,
                                      int32_t *kind,
                                      int64_t *curve,
                                      int64_t *other,
                                      double *xy,
                                      double *distance);

/*
 Draws the curves with their directions, layers and free ends, the regions, and as many numbers of both as fit.
 */
IGABEM_API
igabem_status igabem_geometry_write_svg(const igabem_geometry *geometry,
                                        const char *path);

/*
 Estimates a solution's error in the energy norm, with an `IGABEM_ESTIMATOR_`.
 */
IGABEM_API
igabem_status igabem_estimate(const igabem_solution *solution,
                              int32_t estimator,
                              igabem_indicators **out);

/*
 Frees indicators.
 */
IGABEM_API void igabem_indicators_free(igabem_indicators *indicators);

/*
 The estimate: the root of the sum of the indicators' squares.
 */
IGABEM_API igabem_status igabem_indicators_total(const igabem_indicators *indicators, double *total);

/*
 Each node's indicator, not squared.
 */
IGABEM_API
igabem_status igabem_indicators_values(const igabem_indicators *indicators,
                                       int64_t capacity,
                                       double *per_node);

/*
 Marks a smallest set of nodes whose squared indicators sum to at least `theta` times the squared total.
 */
IGABEM_API igabem_status igabem_mark(const igabem_indicators *indicators, double theta, igabem_marking **out);

/*
 The line that has a problem's cross-section. k is the relative permittivity, and nothing is magnetic.

 `conductor` has that of each curve, or -1. Conductor 0 is the reference, and curves with a given potential belong to it.
 `conductivity` has one in S/m for each conductor, and INFINITY is perfect metal. `metres` is the length of the curves' unit.
 Where `igabem_adapt` would return its best, so does this.
 */
IGABEM_API
igabem_status igabem_problem_line(const igabem_problem *problem,
                                  int64_t curve_count,
                                  const int64_t *conductor,
                                  const igabem_options *options,
                                  int64_t conductor_count,
                                  const double *conductivity,
                                  double metres,
                                  igabem_line **out);

/*
 Frees a line.
 */
IGABEM_API void igabem_line_free(igabem_line *line);

/*
 The number of rows of its matrices.
 */
IGABEM_API igabem_status igabem_line_size(const igabem_line *line, int64_t *size);

/*
 R, L, G and C at a frequency in Hz. Each may be NULL, and `capacity` counts the entries of one.

 R is that of the skin effect, and infinite if a lossy conductor has no thickness. L leaves out the inside of the metal.
 */
IGABEM_API
igabem_status igabem_line_matrices(const igabem_line *line,
                                   double frequency,
                                   int64_t capacity,
                                   double *resistance,
                                   double *inductance,
                                   double *conductance,
                                   double *capacitance);

/*
 The modes without losses: the effective permittivity of each, rising; a column of voltages for each, of which the largest
 is 1; and the matrix of characteristic impedances. Each may be NULL, and `capacity` counts the entries of a matrix.
 */
IGABEM_API
igabem_status igabem_line_modes(const igabem_line *line,
                                int64_t capacity,
                                double *permittivities,
                                double *voltages,
                                double *impedances);

/*
 For the conductors of two rows, with all others earthed: the odd, even, differential and common impedance, and the odd and
 even effective permittivity. If the two are not alike, their own terms are averaged. Either output may be NULL.
 */
IGABEM_API
igabem_status igabem_line_pair(const igabem_line *line,
                               int64_t first,
                               int64_t second,
                               double *impedances,
                               double *permittivities);

/*
 Writes the scattering parameters of a length in metres, at some rising frequencies in Hz. The ports are the near ends and then
 the far ones, each with the same `impedance`. The name must end in `.s2p` for one row, `.s4p` for two, and so on.
 */
IGABEM_API
igabem_status igabem_line_write_touchstone(const igabem_line *line,
                                           const char *path,
                                           double length,
                                           int64_t count,
                                           const double *frequencies,
                                           double impedance);

/*
 Marks nodes of the caller's choice, in any order.
 */
IGABEM_API
igabem_status igabem_marking_new(const igabem_space *space,
                                 int64_t count,
                                 const int64_t *nodes,
                                 igabem_marking **out);

/*
 Frees a marking.
 */
IGABEM_API void igabem_marking_free(igabem_marking *marking);

/*
 The marked nodes, rising, and their count. Each may be NULL.
 */
IGABEM_API
igabem_status igabem_marking_nodes(const igabem_marking *marking,
                                   int64_t capacity,
                                   int64_t *nodes,
                                   int64_t *count);

/*
 Refines a space, uniformly if `marking` is NULL. An element with both nodes marked is bisected. Any other
 marked node has its multiplicity raised or, if that is full, its elements bisected. Then more elements
 are, until neighbours differ by at most one bisection since the first mesh.
 */
IGABEM_API
igabem_status igabem_refine(const igabem_space *space,
                            const igabem_marking *marking,
                            igabem_space **out);

/*
 The equation -div(k grad u - p) = f, with every region void so far. Its flux is (k grad u - p) . n, and takes the place of
 du/dn in all conditions and answers.

 An edge with no condition is insulated if it has material on one side, and a perfect interface if on both. With a
 condition, the latter is a thin conductor or a crack. As a list of curves, `0, NULL` means the edges with material on
 one side. As a list of regions it means all bounded ones. Where nothing fixes its level, u has mean zero over the outer
 edges or, in an unbounded domain, u - g . x vanishes at infinity.
 */
IGABEM_API
igabem_status igabem_problem_diffusion(const igabem_geometry *geometry,
                                       igabem_problem **out);

/*
 Fills some regions with an isotropic material.
 */
IGABEM_API
igabem_status igabem_problem_set_material(igabem_problem *problem,
                                          int64_t count,
                                          const int64_t *regions,
                                          double k);

/*
 Fills some regions with a material whose k is this positive definite matrix.
 */
IGABEM_API
igabem_status igabem_problem_set_anisotropic(igabem_problem *problem,
                                             int64_t count,
                                             const int64_t *regions,
                                             double kxx,
                                             double kxy,
                                             double kyy);

/*
 Takes the material out of some regions.
 */
IGABEM_API
igabem_status igabem_problem_set_void(igabem_problem *problem,
                                      int64_t count,
                                      const int64_t *regions);

/*
 Sets f in some bounded regions. It acts only where there is a material.
 */
IGABEM_API
igabem_status igabem_problem_set_source(igabem_problem *problem,
                                        int64_t count,
                                        const int64_t *regions,
                                        double f);

/*
 Sets p in some regions. It acts only where there is a material.
 */
IGABEM_API
igabem_status igabem_problem_set_polarisation(igabem_problem *problem,
                                              int64_t count,
                                              const int64_t *regions,
                                              double px,
                                              double py);

/*
 Lets u jump by the resistance times the flux across those edges of some curves that have material on both sides, in
 place of any condition that they had. Here `0, NULL` means all such edges. A resistance of 0 is a perfect interface.
 */
IGABEM_API
igabem_status igabem_problem_set_contact(igabem_problem *problem,
                                         int64_t count,
                                         const int64_t *curves,
                                         double resistance);

/*
 Makes u - g . x bounded far away. The unbounded region must get a material.
 */
IGABEM_API igabem_status igabem_problem_set_applied_field(igabem_problem *problem, double gx, double gy);

/*
 Makes u on the partners `sign` times u on the curves, plus `jump`. The sign is 1 or -1. A shift or a rotation must take
 the one side to the other, edge by edge, and the library finds it. Neither list may be empty.
 */
IGABEM_API
igabem_status igabem_problem_set_periodic(igabem_problem *problem,
                                          int64_t count,
                                          const int64_t *curves,
                                          int64_t partner_count,
                                          const int64_t *partners,
                                          double sign,
                                          double jump);

/*
 Sets tan delta in some regions, for the conductance of `igabem_problem_line`. Nothing else depends on it.
 */
IGABEM_API
igabem_status igabem_problem_set_loss_tangent(igabem_problem *problem,
                                              int64_t count,
                                              const int64_t *regions,
                                              double tangent);

/*
 The energy in some regions. A void has none.
 */
IGABEM_API
igabem_status igabem_solution_region_energy(const igabem_solution *solution,
                                            int64_t count,
                                            const int64_t *regions,
                                            double *energy);

/*
 For a diffusion problem, the integral of u over some bounded regions. A void has none.
 */
IGABEM_API
igabem_status igabem_solution_region_integral(const igabem_solution *solution,
                                              int64_t count,
                                              const int64_t *regions,
                                              double *integral);

/*
 For a diffusion problem, the integral of (k grad u - p) . n over some curves, with n to the right of each. This is the
 flux through an interface, where `igabem_solution_flux` has the sum over both faces, and so zero. Heat crosses to the
 left at this rate. The list must not be empty.
 */
IGABEM_API
igabem_status igabem_solution_flux_across(const igabem_solution *solution,
                                          int64_t count,
                                          const int64_t *curves,
                                          double *total);

/*
 The number of notices about the drawing last read. Each tells of entities of one kind on one layer that
 could be a boundary, and that were skipped or doubted for one reason.
 */
IGABEM_API igabem_status igabem_sketch_notice_count(const igabem_sketch *sketch, int64_t *count);

/*
 A notice's `IGABEM_NOTICE_` reason, and how many entities it tells of. Each may be NULL. Later versions
 may add reasons.
 */
IGABEM_API
igabem_status igabem_sketch_notice(const igabem_sketch *sketch,
                                   int64_t notice,
                                   int32_t *reason,
                                   int64_t *count);

/*
 The `IGABEM_TEXT_` part of a notice as terminated UTF-8, and its length in bytes without the terminator.
 Each may be NULL.
 */
IGABEM_API
igabem_status igabem_sketch_notice_text(const igabem_sketch *sketch,
                                        int64_t notice,
                                        int32_t part,
                                        int64_t capacity,
                                        char *text,
                                        int64_t *length);

/*
 Makes options with the default settings.
 */
IGABEM_API igabem_status igabem_options_new(igabem_options **out);

/*
 Frees options.
 */
IGABEM_API void igabem_options_free(igabem_options *options);

/*
 Chooses an `IGABEM_METHOD_`.
 */
IGABEM_API igabem_status igabem_options_set_method(igabem_options *options, int32_t method);

/*
 Chooses an `IGABEM_ESTIMATOR_` for the loop from a given space.
 */
IGABEM_API igabem_status igabem_options_set_estimator(igabem_options *options, int32_t estimator);

/*
 Chooses an `IGABEM_SOLVER_`.
 */
IGABEM_API igabem_status igabem_options_set_solver(igabem_options *options, int32_t solver);

/*
 Dörfler's share of the squared estimate to mark, in (0, 1]; 0.75 by default.
 */
IGABEM_API igabem_status igabem_options_set_theta(igabem_options *options, double theta);

/*
 The estimate over the solution's size at which `igabem_adapt` stops, and the relative error of the
 one-call answers; 1e-6 by default.
 */
IGABEM_API igabem_status igabem_options_set_tolerance(igabem_options *options, double tolerance);

/*
 The largest system that the adaptive loop solves; five million by default.
 */
IGABEM_API igabem_status igabem_options_set_max_unknowns(igabem_options *options, int64_t max_unknowns);

/*
 The relative accuracy of quadrature, far field and data, from 1e-15 to 1e-6. The fast solver stops at 100
 times this. By default it is 1e-15, or follows the tolerance when the library chooses the space.
 */
IGABEM_API igabem_status igabem_options_set_accuracy(igabem_options *options, double accuracy);

/*
 Sets a monitor, or with NULL removes it. It is told of each adaptive step, and about ten times a second
 within long work. It also runs in `igabem_solve` on a system that was assembled with these options.
 */
IGABEM_API
igabem_status igabem_options_set_monitor(igabem_options *options,
                                         igabem_monitor monitor,
                                         void *user);

/*
 Wants the energy, to the tolerance times itself. Wishes add up. With any, `igabem_adapt` stops as soon as each
 wanted answer is within its bound, and promises nothing of the others. `igabem_solution_wanted_errors` has their errors.
 */
IGABEM_API
igabem_status igabem_options_want_energy(igabem_options *options);

/*
 Wants the total flux through some curves, or a solid's reaction there, to the tolerance times the solution's size.
 */
IGABEM_API
igabem_status igabem_options_want_flux(igabem_options *options,
                                       int64_t count,
                                       const int64_t *curves);

/*
 Wants the potential or the displacement at each of `count` points, to the tolerance times the solution's size.
 */
IGABEM_API
igabem_status igabem_options_want_potential(igabem_options *options,
                                            int64_t count,
                                            const double *xy);

/*
 Takes back all wishes, so that the tolerance bounds every answer again.
 */
IGABEM_API igabem_status igabem_options_clear_wanted(igabem_options *options);

/*
 The integral equation V phi = f + (K + sigma) g, with the kernel -log|x - y| / (2 pi). One of `f` and `g`
 may be NULL, and a `g` needs closed curves. Solving it fails where the logarithmic capacity is 1.
 */
IGABEM_API
igabem_status igabem_problem_single_layer(const igabem_geometry *geometry,
                                          igabem_function f,
                                          void *f_user,
                                          igabem_function g,
                                          void *g_user,
                                          igabem_problem **out);

/*
 Laplace's equation on one side of the curves. Every curve then needs a condition, and a later one
 overrides an earlier one on its curves. Where all are Neumann's, u has mean zero over the closed
 boundary or, in an unbounded domain, vanishes at infinity.
 */
IGABEM_API
igabem_status igabem_problem_laplace(const igabem_geometry *geometry,
                                     int32_t side,
                                     igabem_problem **out);

/*
 Frees a problem.
 */
IGABEM_API void igabem_problem_free(igabem_problem *problem);

/*
 Sets u to `constant` plus the function, which may be NULL. An open curve becomes a thin conductor.
 */
IGABEM_API
igabem_status igabem_problem_set_dirichlet(igabem_problem *problem,
                                           int64_t count,
                                           const int64_t *curves,
                                           double constant,
                                           igabem_function function,
                                           void *user);

/*
 Sets du/dn to `constant` plus the function, which may be NULL. An open curve becomes a crack, with that
 derivative along its one normal on both faces.
 */
IGABEM_API
igabem_status igabem_problem_set_neumann(igabem_problem *problem,
                                         int64_t count,
                                         const int64_t *curves,
                                         double constant,
                                         igabem_function function,
                                         void *user);

/*
 Sets du/dn + alpha u to `constant` plus the function, which may be NULL. It needs alpha >= 0. On an open
 curve it holds on both faces, each with the normal out of the domain, and the function is asked for both; but with
 alpha = 0 it is the Neumann condition.
 */
IGABEM_API
igabem_status igabem_problem_set_robin(igabem_problem *problem,
                                       int64_t count,
                                       const int64_t *curves,
                                       double alpha,
                                       double constant,
                                       igabem_function function,
                                       void *user);

/*
 Makes the curves one conductor, with an unknown constant potential and this total flux.
 */
IGABEM_API
igabem_status igabem_problem_set_floating(igabem_problem *problem,
                                          int64_t count,
                                          const int64_t *curves,
                                          double flux);

/*
 The number of regions: the connected parts of the plane without the curves.

 Region 0 is the unbounded one. The others are in the order of the first edge of their outer boundary, with the one on
 its left before the one on its right.
 */
IGABEM_API
igabem_status igabem_geometry_region_count(const igabem_geometry *geometry,
                                           int64_t *count);

/*
 A region's area, which is infinite for region 0, and a point well inside it. Each may be NULL.
 */
IGABEM_API
igabem_status igabem_geometry_region(const igabem_geometry *geometry,
                                     int64_t region,
                                     double *area,
                                     double *inner_point);

/*
 The region that holds a point. On an edge it is one of the two beside it.
 */
IGABEM_API
igabem_status igabem_geometry_region_at(const igabem_geometry *geometry,
                                        double x,
                                        double y,
                                        int64_t *region);

/*
 The regions that some curves enclose by the even-odd rule, and their count. Each may be NULL.
 */
IGABEM_API
igabem_status igabem_geometry_regions_within(const igabem_geometry *geometry,
                                             int64_t count,
                                             const int64_t *curves,
                                             int64_t capacity,
                                             int64_t *regions,
                                             int64_t *found);

/*
 The regions that a layer's hatches cover or, if it has none, that any closed loop of its curves encloses; and their count.
 Each may be NULL. The layers are listed as for `igabem_geometry_layer_curves`.
 */
IGABEM_API
igabem_status igabem_geometry_layer_regions(const igabem_geometry *geometry,
                                            const char *layers,
                                            int64_t capacity,
                                            int64_t *regions,
                                            int64_t *found);

/*
 As `igabem_geometry_layer_regions`, for an array of names. Each is one layer's, whatever it holds.
 */
IGABEM_API
igabem_status igabem_geometry_regions_on_layers(const igabem_geometry *geometry,
                                                int64_t name_count,
                                                const char *const *names,
                                                int64_t capacity,
                                                int64_t *regions,
                                                int64_t *found);

/*
 The places where the drawing may not be what was meant, from the narrowest of each kind on, and their count. For each: its
 `IGABEM_FLAW_` kind, a curve there, the place, and the width of the sliver or of the gap to the next curve. Each may be NULL,
 and later versions may add kinds.
 */
IGABEM_API
igabem_status igabem_geometry_flaws(const igabem_geometry *geometry,
                                    int64_t capacity,
                                    int32_t *kind,
                                    int64_t *curve,
                                    double *xy,
                                    double *width,
                                    int64_t *found);

/*
 The number of edges: the stretches of curve between the places where others meet them. They are in the order of their
 first curves, and along those by rising parameter.
 */
IGABEM_API
igabem_status igabem_geometry_edge_count(const igabem_geometry *geometry,
                                         int64_t *count);

/*
 The two regions on an edge's left and right; the curves along it, by rising number, with two parameters for each at the
 edge's start and finish; and their count. Each may be NULL. The edge runs the way of its first curve.
 */
IGABEM_API
igabem_status igabem_geometry_edge(const igabem_geometry *geometry,
                                   int64_t edge,
                                   int64_t *regions,
                                   int64_t capacity,
                                   int64_t *curves,
                                   double *ranges,
                                   int64_t *found);

/*
 Makes an empty sketch.
 */
IGABEM_API igabem_status igabem_sketch_new(igabem_sketch **out);

/*
 Frees a sketch.
 */
IGABEM_API void igabem_sketch_free(igabem_sketch *sketch);

/*
 Adds a NURBS curve of degree 1 to 32. NULL `weights` are all 1. There are `point_count + degree + 1`
 knots, clamped or not, or two fewer without the outer ones, as in openNURBS. An unclamped curve whose
 last points and knot intervals repeat its first is periodic.
 */
IGABEM_API
igabem_status igabem_sketch_add_nurbs(igabem_sketch *sketch,
                                      int32_t degree,
                                      int64_t point_count,
                                      const double *xy,
                                      const double *weights,
                                      int64_t knot_count,
                                      const double *knots);

/*
 As `igabem_sketch_add_nurbs`, from homogeneous points: wx, wy and w for each.
 */
IGABEM_API
igabem_status igabem_sketch_add_homogeneous(igabem_sketch *sketch,
                                            int32_t degree,
                                            int64_t point_count,
                                            const double *xyw,
                                            int64_t knot_count,
                                            const double *knots);

/*
 Adds a periodic curve whose points are not repeated, as OpenCASCADE holds one. The `point_count + 1`
 knots are one period, each as often as its multiplicity, and then the seam once more. Point 0 is the
 first that acts on the first span.
 */
IGABEM_API
igabem_status igabem_sketch_add_periodic(igabem_sketch *sketch,
                                         int32_t degree,
                                         int64_t point_count,
                                         const double *xy,
                                         const double *weights,
                                         int64_t knot_count,
                                         const double *knots);

/*
 Adds a line, over the parameters [0, 1].
 */
IGABEM_API
igabem_status igabem_sketch_add_line(igabem_sketch *sketch,
                                     double x0,
                                     double y0,
                                     double x1,
                                     double y1);

/*
 Adds a circular arc over [0, 1]: the fewest equal rational quadratic spans of at most a quarter turn,
 with double knots and end weights 1. A negative sweep is clockwise.
 */
IGABEM_API
igabem_status igabem_sketch_add_arc(igabem_sketch *sketch,
                                    double cx,
                                    double cy,
                                    double radius,
                                    double start,
                                    double sweep);

/*
 Adds the elliptic arc centre + major cos a + minor sin a, for a from `start` through `sweep`. The minor
 half-axis is the major one turned left and scaled by `ratio`.
 */
IGABEM_API
igabem_status igabem_sketch_add_ellipse(igabem_sketch *sketch,
                                        double cx,
                                        double cy,
                                        double major_x,
                                        double major_y,
                                        double ratio,
                                        double start,
                                        double sweep);

/*
 Adds one curve for each side of a polyline, with a side back to the start if `closed` is not zero.
 `bulges` is NULL, or has for each point the tangent of a quarter of the next side's turn to the left.
 */
IGABEM_API
igabem_status igabem_sketch_add_polyline(igabem_sketch *sketch,
                                         int64_t point_count,
                                         const double *xy,
                                         const double *bulges,
                                         int32_t closed);

/*
 Puts the curves that are added from now on onto a layer, or with an empty name onto none. Those of a drawing keep theirs.
 */
IGABEM_API
igabem_status igabem_sketch_set_layer(igabem_sketch *sketch,
                                      const char *name);

/*
 Unless `are_read` is zero, drawings that are read from now on also give the boundaries of their hatches as curves, numbered
 after their other curves. By default hatches only tell `igabem_geometry_layer_regions` what they cover.
 */
IGABEM_API
igabem_status igabem_sketch_set_hatch_curves(igabem_sketch *sketch,
                                             int32_t are_read);

/*
 Adds the visible curves of a DXF drawing's model space: one for each curve entity or polyline side, in
 file order, with blocks expanded in place. `layers` is comma-separated, in any letter case; NULL is all.
 A list that is as a whole the name of a layer with visible curves, such as "0,5mm", means that layer.
 `igabem_sketch_notice` then tells what was skipped or doubted.
 */
IGABEM_API igabem_status igabem_sketch_read_dxf(igabem_sketch *sketch, const char *path, const char *layers);

/*
 As `igabem_sketch_read_dxf`, for an array of names. Each is one layer's, whatever it holds.
 */
IGABEM_API
igabem_status igabem_sketch_read_dxf_layers(igabem_sketch *sketch,
                                            const char *path,
                                            int64_t name_count,
                                            const char *const *names);

/*
 The number of curves so far, which is also the number that the next one gets.
 */
IGABEM_API igabem_status igabem_sketch_curve_count(const igabem_sketch *sketch, int64_t *count);

/*
 The unit of the drawing last read: DXF's `$INSUNITS` code, and its length in metres. Both are 0 if it
 has none, and either may be NULL. Coordinates are never converted.
 */
IGABEM_API igabem_status igabem_sketch_unit(const igabem_sketch *sketch, int32_t *code, double *metres);

/*
 As `igabem_geometry_write_svg`, after healing with this `gap`. It also marks and lists the faults for which
 `igabem_geometry_new` would refuse the sketch.
 */
IGABEM_API igabem_status igabem_sketch_write_svg(const igabem_sketch *sketch, const char *path, double gap);

/*
 Frees a solution.
 */
IGABEM_API void igabem_solution_free(igabem_solution *solution);

/*
 A new handle to the solution's space.
 */
IGABEM_API igabem_status igabem_solution_space(const igabem_solution *solution, igabem_space **out);

/*
 The size of the system, the fast solver's iterations or 0, and the number of steps in the history, which
 is 0 unless `igabem_adapt` made the solution. Each may be NULL.
 */
IGABEM_API
igabem_status igabem_solution_counts(const igabem_solution *solution,
                                     int64_t *unknowns,
                                     int64_t *iterations,
                                     int64_t *steps);

/*
 The estimate of the error in the energy norm, and the size that tolerances are relative to: those that
 `igabem_adapt` stopped on, or else by the weighted residual. Each may be NULL.
 */
IGABEM_API
igabem_status igabem_solution_estimate(const igabem_solution *solution,
                                       double *estimate,
                                       double *size);

/*
 For each step of the adaptive loop, up to this solution's: the unknowns, the estimate, the energy, and the
 energy extrapolated by Aitken's method from the last three. Each may be NULL.
 */
IGABEM_API
igabem_status igabem_solution_history(const igabem_solution *solution,
                                      int64_t capacity,
                                      int64_t *unknowns,
                                      double *estimate,
                                      double *energy,
                                      double *extrapolated_energy);

/*
 The estimated absolute error of each answer that the options wanted, in the order of the wishes. A potential has one
 for each point. With `errors` NULL it only counts them. `count` may be NULL.
 */
IGABEM_API
igabem_status igabem_solution_wanted_errors(const igabem_solution *solution,
                                            int64_t capacity,
                                            double *errors,
                                            int64_t *count);

/*
 The coefficients of a single-layer problem's solution, in the order of the nodes.
 */
IGABEM_API
igabem_status igabem_solution_coefficients(const igabem_solution *solution,
                                           int64_t capacity,
                                           double *x);

/*
 <V phi, phi> for a single-layer problem. For Laplace's equation, the integral of |grad u|^2, which is
 infinite if the boundary values jump. For diffusion, that of grad u . k grad u, infinite in an applied field too.
 For elasticity and Stokes flow, that of stress : strain, infinite under a remote stress too.
 */
IGABEM_API
igabem_status igabem_solution_energy(const igabem_solution *solution,
                                     double *energy);

/*
 The error of the flux in the energy norm of V, for a single-layer problem or a Laplace problem with only Dirichlet
 conditions. Where the capacity is 1 or more, the kernel is log(2 diameter / |x - y|) / (2 pi). The callback is asked very
 close to corners and tips, so a singular one should use the offsets.
 */
IGABEM_API
igabem_status igabem_solution_energy_error(const igabem_solution *solution,
                                           igabem_function exact_flux,
                                           void *user,
                                           double *error);

/*
 The integral of du/dn over some curves; over both faces of an open one. It is infinite if the boundary
 values jump at the edge of the set, and NaN if they jump there in both directions.
 */
IGABEM_API
igabem_status igabem_solution_flux(const igabem_solution *solution,
                                   int64_t count,
                                   const int64_t *curves,
                                   double *total);

/*
 u and du/dn on a curve at `count` parameters. On an open curve, u is the mean of the faces and the flux
 their sum. Each output may be NULL.
 */
IGABEM_API
igabem_status igabem_solution_boundary(const igabem_solution *solution,
                                       int64_t curve,
                                       int64_t count,
                                       const double *parameter,
                                       double *u,
                                       double *flux);

/*
 The same on one `IGABEM_FACE_` of an open curve or, in a diffusion problem, of any curve. The flux is out of the
 domain. A face in a void gives NaN.
 */
IGABEM_API
igabem_status igabem_solution_face(const igabem_solution *solution,
                                   int64_t curve,
                                   int32_t face,
                                   int64_t count,
                                   const double *parameter,
                                   double *u,
                                   double *flux);

/*
 The potential at `count` points, and its gradient; each may be NULL, and neither may overlap `xy`.

 That of a Laplace problem is NaN outside its domain. That of a single-layer problem is the single layer of
 phi minus the double layer of g. A point within rounding of the boundary is on it, and gets the limit from
 inside. An infinite coordinate asks for u at infinity. The gradient at a corner or tip is NaN.
 */
IGABEM_API
igabem_status igabem_solution_potential(const igabem_solution *solution,
                                        int64_t count,
                                        const double *xy,
                                        double *u,
                                        double *gradient);

/*
 Draws the potential with its equipotential lines, the nodes with their multiplicities and, after
 `igabem_adapt`, the convergence history.
 */
IGABEM_API igabem_status igabem_solution_write_svg(const igabem_solution *solution, const char *path);

/*
 Writes a `.vtu` file for ParaView: the field on triangles, about `resolution` of them across, and the
 boundary on short lines. The resolution is at most 4000, and 0 takes 200.

 Points have `u`, `gradient` and, on the boundary, `flux`. Cells have `curve`, `layer` and `region`, which are -1
 where there is none, and for diffusion `k` as xx, xy and yy. In the field data, `layer NAME` is the number of the layer
 with that name, and `layers` has the UTF-8 bytes of all names in order, each followed by a zero.

 For elasticity, points have `displacement`, `stress` as a full tensor, `von_mises` and `pressure`, and cells have `young` and
 `poisson`. A flow has `velocity`, `stress`, `speed` and `pressure`, and `viscosity`.
 */
IGABEM_API
igabem_status igabem_solution_write_vtk(const igabem_solution *solution,
                                        const char *path,
                                        int32_t resolution);

/*
 Makes the space on the curves' own knots, bisected until no element is longer than a quarter of a closed
 component. The degree is 0 to 16, and keeps the continuity at the knots where it can; -1 takes each
 curve's own, up to 16.
 */
IGABEM_API
igabem_status igabem_space_new(const igabem_geometry *geometry,
                               int32_t kind,
                               int32_t degree,
                               igabem_space **out);

/*
 Frees a space.
 */
IGABEM_API void igabem_space_free(igabem_space *space);

/*
 The numbers of basis functions, nodes and elements. Each may be NULL.
 */
IGABEM_API
igabem_status igabem_space_counts(const igabem_space *space,
                                  int64_t *dimension,
                                  int64_t *nodes,
                                  int64_t *elements);

/*
 The degree on a curve.
 */
IGABEM_API igabem_status igabem_space_degree(const igabem_space *space, int64_t curve, int32_t *degree);

/*
 The nodes, curve by curve and by rising parameter. A joint or seam appears once, under its
 lowest-numbered curve. Each output may be NULL.
 */
IGABEM_API
igabem_status igabem_space_nodes(const igabem_space *space,
                                 int64_t capacity,
                                 double *xy,
                                 int64_t *curve,
                                 double *parameter,
                                 int32_t *multiplicity);

/*
 The collocation point of each basis function, whose parameter is the mean of the function's knots. Each
 output may be NULL.
 */
IGABEM_API
igabem_status igabem_space_collocation_points(const igabem_space *space,
                                              int64_t capacity,
                                              double *xy,
                                              int64_t *curve,
                                              double *parameter);

/*
 The degree + 1 basis functions that live at a curve's parameter, and their values there. At a node they
 are those of the element after it. Each output may be NULL.
 */
IGABEM_API
igabem_status igabem_space_basis(const igabem_space *space,
                                 int64_t curve,
                                 double parameter,
                                 int64_t capacity,
                                 int64_t *functions,
                                 double *values);

/*
 Writes the Galerkin matrix <A b_j, b_i> of an `IGABEM_OPERATOR_`, with its columns `leading_dimension` apart.
 The rows are the functions of `space`, and the columns those of `trial`. That is NULL for the same space, or
 for K and the mass matrix any space with the same elements. `capacity` counts doubles.
 */
IGABEM_API
igabem_status igabem_space_matrix(const igabem_space *space,
                                  int32_t kind,
                                  const igabem_space *trial,
                                  int64_t capacity,
                                  double *a,
                                  int64_t leading_dimension);

/*
 The message of this thread's last failing call, in UTF-8. It lasts until the thread's next one.
 */
IGABEM_API const char *igabem_last_error(void);

/*
 The library's version, as "major.minor.patch".
 */
IGABEM_API const char *igabem_version(void);

/*
 Assembles a problem on a space of the same geometry.
 */
IGABEM_API
igabem_status igabem_assemble(const igabem_problem *problem,
                              const igabem_space *space,
                              const igabem_options *options,
                              igabem_system **out);

/*
 Frees a system.
 */
IGABEM_API void igabem_system_free(igabem_system *system);

/*
 Solves a system. If the fast solver does not converge, that is `IGABEM_ERROR_TOLERANCE`, with no solution.
 */
IGABEM_API igabem_status igabem_solve(const igabem_system *system, igabem_solution **out);

/*
 The number of unknowns.
 */
IGABEM_API igabem_status igabem_system_size(const igabem_system *system, int64_t *n);

/*
 Writes the n by n matrix, with its columns `leading_dimension` apart. `capacity` counts doubles.
 */
IGABEM_API
igabem_status igabem_system_matrix(const igabem_system *system,
                                   int64_t capacity,
                                   double *a,
                                   int64_t leading_dimension);

/*
 The right-hand side.
 */
IGABEM_API igabem_status igabem_system_rhs(const igabem_system *system, int64_t capacity, double *b);

/*
 y = A x, in linear time.
 */
IGABEM_API
igabem_status igabem_system_apply(const igabem_system *system,
                                  int64_t n,
                                  const double *x,
                                  double *y);

/*
 Makes a solution from coefficients that the caller has solved for.
 */
IGABEM_API
igabem_status igabem_solution_from_coefficients(const igabem_system *system,
                                                int64_t n,
                                                const double *x,
                                                igabem_solution **out);

/*
 Solves, estimates and refines until the estimate is at most the tolerance times the solution's size.

 From a given space this is the paper's algorithm. With a NULL space the library chooses the degree, the
 first mesh and the path, to arrive soonest. Two failures still return the best solution so far, if there is
 one: `IGABEM_ERROR_TOLERANCE` and `IGABEM_ERROR_CANCELLED`.
 */
IGABEM_API
igabem_status igabem_adapt(const igabem_problem *problem,
                           const igabem_space *space,
                           const igabem_options *options,
                           igabem_solution **out);

/*
 The logarithmic capacity of all the curves together, to the relative tolerance. Where `igabem_adapt` would
 return its best, so does this; on any other failure the capacity is NaN.
 */
IGABEM_API
igabem_status igabem_logarithmic_capacity(const igabem_geometry *geometry,
                                          const igabem_options *options,
                                          double *capacity);

/*
 The capacitance matrix for permittivity 1, in Maxwell's convention: entry (i, j) is the charge on conductor
 i when conductor j is at 1 and the others at 0.

 `conductor` has for each curve its conductor from 0, or -1 if it is insulated. The error of entry (i, j) is
 at most the tolerance times sqrt(C_ii C_jj). Conductors that touch have infinite entries. Where
 `igabem_adapt` would return its best, so does this; where it has none, the entries are NaN.
 */
IGABEM_API
igabem_status igabem_capacitance_matrix(const igabem_geometry *geometry,
                                        int32_t side,
                                        int64_t curve_count,
                                        const int64_t *conductor,
                                        const igabem_options *options,
                                        int64_t conductor_count,
                                        double *matrix);

/*
 As `igabem_capacitance_matrix`, with the problem's materials. Curves marked -1 keep their kind of condition, with zero
 data, and there are no sources. Where conductors overlap, the one with the higher number has the edge.
 */
IGABEM_API
igabem_status igabem_problem_capacitance_matrix(const igabem_problem *problem,
                                                int64_t curve_count,
                                                const int64_t *conductor,
                                                const igabem_options *options,
                                                int64_t conductor_count,
                                                double *matrix);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* IGABEM_H */
