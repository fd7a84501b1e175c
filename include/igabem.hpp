// igabem for C++17: handles that free themselves, errors as exceptions, and lambdas as data.
// Licence: MIT or Apache-2.0. igabem.h says what each call means; numbers count from 0, as there.
#ifndef IGABEM_HPP
#define IGABEM_HPP

#include <array>
#include <cstdint>
#include <exception>
#include <functional>
#include <iterator>
#include <memory>
#include <new>
#include <optional>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "igabem.h"

namespace igabem {

using Index = std::int64_t;
using Point = std::array<double, 2>;
using Points = std::vector<Point>;
using Reals = std::vector<double>;
using Indices = std::vector<Index>;
using Progress = igabem_progress;

enum class Side { interior = IGABEM_INTERIOR, exterior = IGABEM_EXTERIOR };
enum class Plane { strain = IGABEM_PLANE_STRAIN, stress = IGABEM_PLANE_STRESS };
enum class Face { right = IGABEM_FACE_RIGHT, left = IGABEM_FACE_LEFT };
enum class SpaceKind { nurbs = IGABEM_SPACE_NURBS, discontinuous = IGABEM_SPACE_DISCONTINUOUS };
enum class Method { galerkin = IGABEM_METHOD_GALERKIN, collocation = IGABEM_METHOD_COLLOCATION };
enum class Estimator { residual = IGABEM_ESTIMATOR_RESIDUAL, faermann = IGABEM_ESTIMATOR_FAERMANN };
enum class Solver { automatic = IGABEM_SOLVER_AUTO, dense = IGABEM_SOLVER_DENSE, fast = IGABEM_SOLVER_FAST };
enum class FlawKind { loose_end = IGABEM_FLAW_LOOSE_END, sliver = IGABEM_FLAW_SLIVER };
enum class RepairKind {
    joined = IGABEM_REPAIR_JOINED,
    duplicate = IGABEM_REPAIR_DUPLICATE,
    zero_length = IGABEM_REPAIR_ZERO_LENGTH
};
enum class NoticeReason {
    hidden = IGABEM_NOTICE_HIDDEN,
    paper_space = IGABEM_NOTICE_PAPER_SPACE,
    filled = IGABEM_NOTICE_FILLED,
    unbounded = IGABEM_NOTICE_UNBOUNDED,
    text_frame = IGABEM_NOTICE_TEXT_FRAME,
    external = IGABEM_NOTICE_EXTERNAL,
    empty = IGABEM_NOTICE_EMPTY,
    width = IGABEM_NOTICE_WIDTH,
    negative_radius = IGABEM_NOTICE_NEGATIVE_RADIUS,
    rebuilt = IGABEM_NOTICE_REBUILT,
    closed = IGABEM_NOTICE_CLOSED,
    left_open = IGABEM_NOTICE_LEFT_OPEN,
    line_break = IGABEM_NOTICE_LINE_BREAK,
    decimal_comma = IGABEM_NOTICE_DECIMAL_COMMA,
    no_end_mark = IGABEM_NOTICE_NO_END_MARK
};
enum class Operator {
    single_layer = IGABEM_OPERATOR_SINGLE_LAYER,
    double_layer = IGABEM_OPERATOR_DOUBLE_LAYER,
    hypersingular = IGABEM_OPERATOR_HYPERSINGULAR,
    mass = IGABEM_OPERATOR_MASS
};

// Results. Fields may be added at their ends.
struct Unit {
    std::int32_t code;
    double metres;
};
struct Notice {
    NoticeReason reason;
    std::string entity, layer;
    Index count;
    std::string message;
};
struct CurveInfo {
    Index component;
    std::array<double, 2> range;
    std::string layer;
};
struct CurvePoints {
    Points xy, normal;
};
struct Nearest {
    Index curve;
    double parameter, distance;
};
struct Component {
    bool closed;
    Index parent, depth;
    Indices curves;
};
struct Region {
    double area;
    Point inner_point;
};
struct Edge {
    std::array<Index, 2> regions; ///< On its left, and on its right.
    Indices curves;
    Points ranges; ///< The parameters of each curve at its start and finish.
};
struct Flaw {
    FlawKind kind;
    Index curve;
    Point xy;
    double width;
};
struct Repair {
    RepairKind kind;
    Index curve, other;
    Point xy;
    double distance;
};
struct Sites {
    Points xy;
    Indices curve;
    Reals parameter;
};
struct Nodes : Sites {
    std::vector<std::int32_t> multiplicity;
};
struct BasisValues {
    Indices functions;
    Reals values;
};
struct BoundaryValues {
    Reals u, flux;
};
struct BoundaryRule {
    Points xy, normal;
    Reals weight, u, flux;
};
struct ControlPoints {
    Points xy;
    Reals weights;
    std::int32_t degree;
    Reals knots;
};
struct Resultant {
    Point force;
    double torque;
};
struct PeakField {
    double field;
    Point xy;
    double exponent;
};
/// xx, yy and xy.
using Stress = std::array<double, 3>;
struct FaceStresses {
    Points displacement;
    std::vector<Stress> stress;
};
struct Reaction {
    Point force;
    double moment;
};
struct PeakStress {
    double stress;
    Point xy;
    double exponent;
};
struct Overlap {
    double depth;
    Point xy;
};
struct History {
    Indices unknowns;
    Reals estimate, energy, extrapolated_energy;
};

/// Column by column.
struct Matrix {
    Index rows, columns;
    Reals entries;
    Matrix(Index m, Index n) : rows(m), columns(n), entries(static_cast<std::size_t>(m * n)) {}
    double operator()(Index i, Index j) const { return entries[static_cast<std::size_t>(j * rows + i)]; }
};

/// A failed call. An exception that a callback throws comes out of the call instead.
struct Error : std::runtime_error {
    igabem_status status;
    explicit Error(igabem_status code) : std::runtime_error(igabem_last_error()), status(code) {}
};

/// A call that stopped short of the tolerance or was cancelled, with the best answer that it had.
template <class Answer> struct Shortfall : Error {
    Answer best;
    Shortfall(igabem_status code, Answer answer) : Error(code), best(std::move(answer)) {}
};

namespace detail {

/// What a callback of this thread's running call threw. It is a bare pointer, since MinGW defines an inline thread-local object's
/// constructor twice, and runs its destructor after its storage has gone.
inline std::exception_ptr *&thrown() noexcept {
    static thread_local std::exception_ptr *own = nullptr;
    return own;
}

inline void check(igabem_status status) {
    if (const std::unique_ptr<std::exception_ptr> own{std::exchange(thrown(), nullptr)}) std::rethrow_exception(*own);
    if (status != IGABEM_OK) throw Error(status);
}

template <class Answer> Answer deliver(igabem_status status, bool has_answer, Answer answer) {
    const bool is_short = status == IGABEM_ERROR_TOLERANCE || status == IGABEM_ERROR_CANCELLED;
    if (is_short && has_answer && !thrown()) throw Shortfall<Answer>(status, std::move(answer));
    check(status);
    return answer;
}

/// No exception may pass through the library, so it waits until the call is back.
template <class Body> std::int32_t guarded(Body body) noexcept {
    try {
        return body();
    } catch (...) {
        delete std::exchange(thrown(), new (std::nothrow) std::exception_ptr(std::current_exception()));
        return 1;
    }
}

/// The one output of a call, which goes after the given arguments.
template <class T, class Call, class... Arguments> T result(Call call, Arguments... arguments) {
    T value{};
    check(call(arguments..., &value));
    return value;
}

template <class T> Index size(const std::vector<T> &items) { return static_cast<Index>(items.size()); }
template <class T> std::vector<T> room(Index count) { return std::vector<T>(static_cast<std::size_t>(count)); }
template <class Enum> std::int32_t code(Enum choice) { return static_cast<std::int32_t>(choice); }
template <class Item, std::size_t N> const double *flat(const std::vector<std::array<Item, N>> &items) {
    return reinterpret_cast<const double *>(items.data());
}
template <std::size_t N> double *flat(std::vector<std::array<double, N>> &items) {
    return reinterpret_cast<double *>(items.data());
}

/// The text that a call gives, whose last three arguments are for it.
template <class Call, class... Arguments> std::string text(Call call, Arguments... arguments) {
    std::string own(static_cast<std::size_t>(result<Index>(call, arguments..., 0, nullptr)), '\0');
    check(call(arguments..., static_cast<Index>(own.size()) + 1, own.data(), nullptr));
    return own;
}

inline std::vector<const char *> c_strings(const std::vector<std::string> &texts) {
    std::vector<const char *> pointers;
    for (const std::string &own : texts) pointers.push_back(own.c_str());
    return pointers;
}

/// The type of a range's items.
template <class Range> using ItemOf = std::decay_t<decltype(*std::begin(std::declval<Range &>()))>;

/// Enables a template for ranges of numbers, which neither truth values nor letters are.
template <class Range, class Item = ItemOf<Range>>
using IfIntegers =
    std::enable_if_t<std::is_integral_v<Item> && !std::is_same_v<Item, bool> && !std::is_same_v<Item, char>, int>;

template <class Range> Indices indices(Range &&range) {
    Indices own;
    for (const auto number : range) own.push_back(static_cast<Index>(number));
    return own;
}

/// An optional array with an entry for each point.
inline const double *per_point(const Reals &values, const Points &points) {
    if (!values.empty() && values.size() != points.size())
        throw std::invalid_argument("igabem: each point needs one weight or bulge");
    return values.empty() ? nullptr : values.data();
}

/// The callbacks that a handle may still run.
using Kept = std::vector<std::shared_ptr<const void>>;

/// Copies share the handle. (OpenCASCADE has a macro named Handle.)
template <class Raw, void (*release)(Raw *)> class Owner {
  public:
    /// Takes ownership of a handle from the C interface.
    explicit Owner(Raw *raw, Kept kept = {}) : kept_(std::move(kept)), raw_(raw, release) {}
    Raw *get() const { return raw_.get(); }
    Kept kept_with(const Kept &more) const {
        Kept all = kept_;
        all.insert(all.end(), more.begin(), more.end());
        return all;
    }
    const Kept &kept() const { return kept_; }

  protected:
    Kept kept_;

  private:
    std::shared_ptr<Raw> raw_;
};

/// What has setters cannot be copied, since the copies would change together.
struct MoveOnly {
    MoveOnly() = default;
    MoveOnly(MoveOnly &&) = default;
    MoveOnly &operator=(MoveOnly &&) = default;
};

} // namespace detail

inline std::string version() { return igabem_version(); }

/// A point of the boundary, as a data function may take it.
struct BoundaryPoint {
    Point xy, normal, anchor, offset;
    double parameter;
    Index curve;
};

namespace detail {
inline BoundaryPoint point(const igabem_points &at, Index i) {
    const auto pair = [i](const double *all) { return Point{all[2 * i], all[2 * i + 1]}; };
    return {pair(at.xy), pair(at.normal), pair(at.anchor), pair(at.offset), at.parameter[i], at.curve[i]};
}

/// The callback for a function of (double x, double y) or of (const BoundaryPoint &) that gives a Point.
template <class F> std::int32_t vectors(void *user, const igabem_points *at, double *values) {
    return guarded([&] {
        for (Index i = 0; i < at->count; i++) {
            F &f = *static_cast<F *>(user);
            Point own;
            if constexpr (std::is_invocable_v<F &, double, double>) own = f(at->xy[2 * i], at->xy[2 * i + 1]);
            else own = f(point(*at, i));
            values[2 * i] = own[0], values[2 * i + 1] = own[1];
        }
        return 0;
    });
}
} // namespace detail

/// A constant, or a function of (double x, double y) or of (const BoundaryPoint &).
class Datum {
  public:
    Datum(double value) : constant(value) {}
    template <class F, std::enable_if_t<std::is_invocable_r_v<double, F &, const BoundaryPoint &>, int> = 0>
    Datum(F f) : function(std::make_shared<Function>(std::move(f))) {}
    template <class F, std::enable_if_t<std::is_invocable_r_v<double, F &, double, double>, int> = 0>
    Datum(F f)
        : Datum([f = std::move(f)](const BoundaryPoint &at) mutable -> double { return f(at.xy[0], at.xy[1]); }) {}

  private:
    friend class Problem;
    friend class Solution;
    using Function = std::function<double(const BoundaryPoint &)>;
    double constant = 0;
    std::shared_ptr<Function> function;

    igabem_function callback() const { return function ? evaluate : nullptr; }
    Datum as_function() const {
        return function ? *this : Datum([value = constant](double, double) { return value; });
    }
    static std::int32_t evaluate(void *user, const igabem_points *at, double *values) {
        return detail::guarded([&] {
            for (Index i = 0; i < at->count; i++) values[i] = (*static_cast<Function *>(user))(detail::point(*at, i));
            return 0;
        });
    }
};

/// A constant Point, or a function of (double x, double y) or of (const BoundaryPoint &) that gives one.
class VectorDatum {
  public:
    VectorDatum(Point value) : constant(value) {}
    VectorDatum(double x, double y) : constant{x, y} {}
    template <class F, std::enable_if_t<std::is_invocable_r_v<Point, F &, const BoundaryPoint &> || std::is_invocable_r_v<Point, F &, double, double>, int> = 0>
    VectorDatum(F f) : callback(detail::vectors<F>), function(std::make_shared<F>(std::move(f))) {}

  private:
    friend class Problem;
    Point constant{};
    igabem_function callback = nullptr;
    std::shared_ptr<void> function;
};

/// A list of curves: one number, any range of integers, or `all`. An empty list is no curve.
class Curves {
  public:
    struct All {};
    Curves(All) : all_(true) {}
    Curves(Index curve) : list_{curve} {}
    template <class Real, std::enable_if_t<std::is_floating_point_v<Real>, int> = 0> Curves(Real) = delete;
    Curves(std::initializer_list<Index> curves) : list_(curves) {}
    Curves(Indices curves) : list_(std::move(curves)) {}
    template <class Range, detail::IfIntegers<Range> = 0> Curves(Range &&curves) : list_(detail::indices(curves)) {}
    Index count() const { return detail::size(list_); }
    const Index *data() const { return all_ ? nullptr : list_.empty() ? &none_ : list_.data(); }

  private:
    Indices list_;
    bool all_ = false;
    Index none_ = 0;
};
inline constexpr Curves::All all{};

/// The same for regions, where `all` is all bounded ones.
using Regions = Curves;

struct Context : detail::Owner<igabem_context, igabem_context_free> {
    explicit Context(std::int32_t threads = 0, Index memory_limit_bytes = 0)
        : Owner(detail::result<igabem_context *>(igabem_context_new, threads, memory_limit_bytes)) {}
};

/// Each `add` returns the numbers of the new curves.
struct Sketch : detail::Owner<igabem_sketch, igabem_sketch_free>, detail::MoveOnly {
    Sketch() : Owner(detail::result<igabem_sketch *>(igabem_sketch_new)) {}
    Index curve_count() const { return detail::result<Index>(igabem_sketch_curve_count, get()); }
    Index add_line(Point from, Point to) {
        return added(igabem_sketch_add_line(get(), from[0], from[1], to[0], to[1]));
    }
    Index add_arc(Point centre, double radius, double start, double sweep) {
        return added(igabem_sketch_add_arc(get(), centre[0], centre[1], radius, start, sweep));
    }
    Index add_circle(Point centre, double radius) { return add_arc(centre, radius, 0, 6.283185307179586); }
    Index add_ellipse(Point centre, Point major, double ratio, double start = 0, double sweep = 6.283185307179586) {
        return added(igabem_sketch_add_ellipse(get(), centre[0], centre[1], major[0], major[1], ratio, start, sweep));
    }
    Index add_nurbs(std::int32_t degree, const Points &xy, const Reals &weights, const Reals &knots) {
        return added(igabem_sketch_add_nurbs(get(), degree, detail::size(xy), detail::flat(xy),
                                             detail::per_point(weights, xy), detail::size(knots), knots.data()));
    }
    Index add_periodic(std::int32_t degree, const Points &xy, const Reals &weights, const Reals &knots) {
        return added(igabem_sketch_add_periodic(get(), degree, detail::size(xy), detail::flat(xy),
                                                detail::per_point(weights, xy), detail::size(knots), knots.data()));
    }
    Index add_homogeneous(std::int32_t degree, const std::vector<std::array<double, 3>> &xyw, const Reals &knots) {
        return added(igabem_sketch_add_homogeneous(get(), degree, detail::size(xyw), detail::flat(xyw),
                                                   detail::size(knots), knots.data()));
    }
    Indices add_polyline(const Points &xy, bool closed, const Reals &bulges = {}) {
        const Index first = curve_count();
        return added_since(first, igabem_sketch_add_polyline(get(), detail::size(xy), detail::flat(xy),
                                                             detail::per_point(bulges, xy), closed));
    }
    void set_layer(const std::string &name) { detail::check(igabem_sketch_set_layer(get(), name.c_str())); }
    void set_hatch_curves(bool are_read) { detail::check(igabem_sketch_set_hatch_curves(get(), are_read)); }
    Indices read_dxf(const std::string &path, const std::optional<std::string> &layers = {}) {
        const Index first = curve_count();
        return added_since(first, igabem_sketch_read_dxf(get(), path.c_str(), layers ? layers->c_str() : nullptr));
    }
    /// Each name is one layer's, whatever it holds.
    Indices read_dxf_layers(const std::string &path, const std::vector<std::string> &names) {
        const Index first = curve_count();
        return added_since(first, igabem_sketch_read_dxf_layers(get(), path.c_str(), detail::size(names),
                                                                detail::c_strings(names).data()));
    }
    std::vector<Notice> notices() const {
        std::vector<Notice> made;
        for (Index i = 0; i < detail::result<Index>(igabem_sketch_notice_count, get()); i++) {
            const auto text = [&](std::int32_t part) {
                return detail::text(igabem_sketch_notice_text, get(), i, part);
            };
            std::int32_t reason;
            const Index count = detail::result<Index>(igabem_sketch_notice, get(), i, &reason);
            made.push_back({static_cast<NoticeReason>(reason), text(IGABEM_TEXT_ENTITY), text(IGABEM_TEXT_LAYER), count,
                            text(IGABEM_TEXT_MESSAGE)});
        }
        return made;
    }
    Unit unit() const {
        Unit unit;
        detail::check(igabem_sketch_unit(get(), &unit.code, &unit.metres));
        return unit;
    }
    void write_svg(const std::string &path, double gap = 0) const {
        detail::check(igabem_sketch_write_svg(get(), path.c_str(), gap));
    }

  private:
    Index added(igabem_status status) const { return detail::check(status), curve_count() - 1; }
    Indices added_since(Index first, igabem_status status) const {
        Indices curves = detail::room<Index>(added(status) + 1 - first);
        for (Index &curve : curves) curve = first++;
        return curves;
    }
};

struct Geometry : detail::Owner<igabem_geometry, igabem_geometry_free> {
    explicit Geometry(const Sketch &sketch, double gap = 0)
        : Owner(detail::result<igabem_geometry *>(igabem_geometry_new, nullptr, sketch.get(), gap)) {}
    explicit Geometry(const Sketch &sketch, double gap, const Context &context)
        : Owner(detail::result<igabem_geometry *>(igabem_geometry_new, context.get(), sketch.get(), gap)) {}
    /// For curves that may end on each other, touch, overlap and cross.
    static Geometry arrange(const Sketch &sketch, double gap = 0) { return Geometry(nullptr, sketch, gap); }
    static Geometry arrange(const Sketch &sketch, double gap, const Context &context) {
        return Geometry(context.get(), sketch, gap);
    }
    Index curve_count() const { return counts()[0]; }
    Index closed_count() const { return counts()[1]; }
    Index open_count() const { return counts()[2]; }
    double length() const { return measures()[0]; }
    double area() const { return measures()[1]; }
    std::array<double, 4> bounds() const {
        const auto own = measures();
        return {own[2], own[3], own[4], own[5]};
    }
    Point centroid() const {
        Point xy;
        return detail::check(igabem_geometry_centroid(get(), xy.data())), xy;
    }
    CurveInfo curve(Index number) const {
        CurveInfo info;
        detail::check(igabem_geometry_curve(get(), number, &info.component, info.range.data()));
        info.layer = detail::text(igabem_geometry_curve_layer, get(), number);
        return info;
    }
    CurvePoints evaluate(Index curve, const Reals &parameters) const {
        CurvePoints at{Points(parameters.size()), Points(parameters.size())};
        detail::check(igabem_geometry_evaluate(get(), curve, detail::size(parameters), parameters.data(),
                                               detail::flat(at.xy), detail::flat(at.normal)));
        return at;
    }
    /// A curve as it was added.
    ControlPoints control_points(Index curve) const {
        const Index count = detail::result<Index>(igabem_geometry_control_points, get(), curve, 0, nullptr, nullptr);
        ControlPoints own{detail::room<Point>(count), detail::room<double>(count), 0, {}};
        own.knots =
            detail::room<double>(detail::result<Index>(igabem_geometry_knots, get(), curve, nullptr, 0, nullptr));
        detail::check(
            igabem_geometry_control_points(get(), curve, count, detail::flat(own.xy), own.weights.data(), nullptr));
        detail::check(
            igabem_geometry_knots(get(), curve, &own.degree, detail::size(own.knots), own.knots.data(), nullptr));
        return own;
    }
    Nearest nearest(Point xy) const {
        Nearest found;
        return detail::check(
                   igabem_geometry_nearest(get(), xy[0], xy[1], &found.curve, &found.parameter, &found.distance)),
               found;
    }
    Component component(Index number) const {
        Component own{false, 0, 0, list(igabem_geometry_component_curves, number)};
        std::int32_t closed;
        detail::check(igabem_geometry_component(get(), number, &closed, &own.parent, &own.depth));
        own.closed = closed != 0;
        return own;
    }
    Indices layer_curves(const std::string &layers) const { return list(igabem_geometry_layer_curves, layers.c_str()); }
    /// Each name is one layer's, whatever it holds.
    Indices curves_on_layers(const std::vector<std::string> &names) const {
        return list(igabem_geometry_curves_on_layers, detail::size(names), detail::c_strings(names).data());
    }
    Index region_count() const { return detail::result<Index>(igabem_geometry_region_count, get()); }
    Region region(Index number) const {
        Region own;
        return detail::check(igabem_geometry_region(get(), number, &own.area, own.inner_point.data())), own;
    }
    Index region_at(Point xy) const { return detail::result<Index>(igabem_geometry_region_at, get(), xy[0], xy[1]); }
    Indices regions_within(const Curves &curves) const {
        return list(igabem_geometry_regions_within, curves.count(), curves.data());
    }
    Indices layer_regions(const std::string &layers) const {
        return list(igabem_geometry_layer_regions, layers.c_str());
    }
    Indices regions_on_layers(const std::vector<std::string> &names) const {
        return list(igabem_geometry_regions_on_layers, detail::size(names), detail::c_strings(names).data());
    }
    Index edge_count() const { return detail::result<Index>(igabem_geometry_edge_count, get()); }
    Edge edge(Index number) const {
        const Index count = detail::result<Index>(igabem_geometry_edge, get(), number, nullptr, 0, nullptr, nullptr);
        Edge own{{}, detail::room<Index>(count), detail::room<Point>(count)};
        detail::check(igabem_geometry_edge(get(), number, own.regions.data(), count, own.curves.data(),
                                           detail::flat(own.ranges), nullptr));
        return own;
    }
    std::vector<Flaw> flaws() const {
        const Index count = detail::result<Index>(igabem_geometry_flaws, get(), 0, nullptr, nullptr, nullptr, nullptr);
        auto kind = detail::room<std::int32_t>(count);
        Indices curve(kind.size());
        Points xy(kind.size());
        Reals width(kind.size());
        detail::check(
            igabem_geometry_flaws(get(), count, kind.data(), curve.data(), detail::flat(xy), width.data(), nullptr));
        std::vector<Flaw> made;
        for (std::size_t i = 0; i < kind.size(); i++)
            made.push_back({static_cast<FlawKind>(kind[i]), curve[i], xy[i], width[i]});
        return made;
    }
    std::vector<Repair> repairs() const {
        const Index count = detail::result<Index>(igabem_geometry_repair_count, get());
        auto kind = detail::room<std::int32_t>(count);
        Indices curve(kind.size()), other(kind.size());
        Points xy(kind.size());
        Reals distance(kind.size());
        detail::check(igabem_geometry_repairs(get(), count, kind.data(), curve.data(), other.data(), detail::flat(xy),
                                              distance.data()));
        std::vector<Repair> made;
        for (std::size_t i = 0; i < kind.size(); i++)
            made.push_back({static_cast<RepairKind>(kind[i]), curve[i], other[i], xy[i], distance[i]});
        return made;
    }
    void write_svg(const std::string &path) const { detail::check(igabem_geometry_write_svg(get(), path.c_str())); }

  private:
    Geometry(const igabem_context *context, const Sketch &sketch, double gap)
        : Owner(detail::result<igabem_geometry *>(igabem_geometry_arrange, context, sketch.get(), gap)) {}
    std::array<Index, 3> counts() const {
        std::array<Index, 3> own;
        return detail::check(igabem_geometry_counts(get(), &own[0], &own[1], &own[2])), own;
    }
    std::array<double, 6> measures() const {
        std::array<double, 6> own;
        return detail::check(igabem_geometry_measure(get(), &own[0], &own[1], &own[2])), own;
    }
    template <class Call, class... Key> Indices list(Call call, Key... key) const {
        Indices curves = detail::room<Index>(detail::result<Index>(call, get(), key..., 0, nullptr));
        return detail::check(call(get(), key..., detail::size(curves), curves.data(), nullptr)), curves;
    }
};

struct Marking;

struct Space : detail::Owner<igabem_space, igabem_space_free> {
    using Owner::Owner;
    explicit Space(const Geometry &geometry, SpaceKind kind = SpaceKind::nurbs, std::int32_t degree = -1)
        : Owner(detail::result<igabem_space *>(igabem_space_new, geometry.get(), detail::code(kind), degree)) {}
    Index dimension() const { return counts()[0]; }
    Index node_count() const { return counts()[1]; }
    Index element_count() const { return counts()[2]; }
    std::int32_t degree(Index curve) const { return detail::result<std::int32_t>(igabem_space_degree, get(), curve); }
    Nodes nodes() const {
        Nodes own{sites(node_count()), detail::room<std::int32_t>(node_count())};
        detail::check(igabem_space_nodes(get(), node_count(), detail::flat(own.xy), own.curve.data(),
                                         own.parameter.data(), own.multiplicity.data()));
        return own;
    }
    Sites collocation_points() const {
        Sites own = sites(dimension());
        detail::check(igabem_space_collocation_points(get(), dimension(), detail::flat(own.xy), own.curve.data(),
                                                      own.parameter.data()));
        return own;
    }
    BasisValues basis(Index curve, double parameter) const {
        const Index count = degree(curve) + 1;
        BasisValues own{detail::room<Index>(count), detail::room<double>(count)};
        return detail::check(
                   igabem_space_basis(get(), curve, parameter, count, own.functions.data(), own.values.data())),
               own;
    }
    Matrix matrix(Operator kind) const { return matrix(kind, *this); }
    Matrix matrix(Operator kind, const Space &trial) const {
        Matrix a(dimension(), trial.dimension());
        return detail::check(igabem_space_matrix(get(), detail::code(kind), trial.get(), detail::size(a.entries),
                                                 a.entries.data(), a.rows)),
               a;
    }
    Space refine() const { return Space(detail::result<igabem_space *>(igabem_refine, get(), nullptr)); }
    Space refine(const Marking &marking) const;

  private:
    static Sites sites(Index count) {
        return {detail::room<Point>(count), detail::room<Index>(count), detail::room<double>(count)};
    }
    std::array<Index, 3> counts() const {
        std::array<Index, 3> own;
        return detail::check(igabem_space_counts(get(), &own[0], &own[1], &own[2])), own;
    }
};

struct Marking : detail::Owner<igabem_marking, igabem_marking_free> {
    using Owner::Owner;
    Marking(const Space &space, const Indices &nodes)
        : Owner(detail::result<igabem_marking *>(igabem_marking_new, space.get(), detail::size(nodes), nodes.data())) {}
    template <class Range, detail::IfIntegers<Range> = 0>
    Marking(const Space &space, const Range &nodes) : Marking(space, detail::indices(nodes)) {}
    Indices nodes() const {
        Indices own = detail::room<Index>(detail::result<Index>(igabem_marking_nodes, get(), 0, nullptr));
        return detail::check(igabem_marking_nodes(get(), detail::size(own), own.data(), nullptr)), own;
    }
};

inline Space Space::refine(const Marking &marking) const {
    return Space(detail::result<igabem_space *>(igabem_refine, get(), marking.get()));
}

} // namespace igabem

#include "igabem_solve.hpp"

#endif
