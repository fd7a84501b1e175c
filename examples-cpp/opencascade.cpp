// Takes the wires of a planar OpenCASCADE face, and solves on its exact curves. With u = x on the boundary the
// energy is the area, which OpenCASCADE also knows.
#include <BRepAdaptor_Curve.hxx>
#include <BRepAdaptor_Surface.hxx>
#include <BRepBuilderAPI_MakeEdge.hxx>
#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepBuilderAPI_MakePolygon.hxx>
#include <BRepBuilderAPI_MakeWire.hxx>
#include <BRepFilletAPI_MakeFillet2d.hxx>
#include <BRepGProp.hxx>
#include <ElSLib.hxx>
#include <GProp_GProps.hxx>
#include <GeomConvert.hxx>
#include <Geom_BSplineCurve.hxx>
#include <Geom_TrimmedCurve.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <gp_Circ.hxx>
#include <gp_Pln.hxx>

#include <igabem.hpp>
#include <iomanip>
#include <iostream>

// Adds one edge, in the coordinates of the face's plane. The direction and the order of edges do not matter.
static void add_edge(igabem::Sketch &sketch, const TopoDS_Edge &edge, const gp_Pln &plane) {
    const BRepAdaptor_Curve placed(edge);
    const double first = placed.FirstParameter(), last = placed.LastParameter();
    const Handle(Geom_Curve) curve = placed.Curve().Curve();
    Handle(Geom_BSplineCurve) spline = Handle(Geom_BSplineCurve)::DownCast(curve);
    const bool periodic = spline && spline->IsPeriodic() && last - first >= spline->Period();
    if (!periodic) spline = GeomConvert::CurveToBSplineCurve(new Geom_TrimmedCurve(curve, first, last));
    if (!periodic && spline->IsPeriodic()) spline->SetNotPeriodic();

    igabem::Points poles(spline->NbPoles());
    igabem::Reals weights, knots;
    for (int i = 1; i <= spline->NbPoles(); i++) {
        ElSLib::Parameters(plane, spline->Pole(i).Transformed(placed.Trsf()), poles[i - 1][0], poles[i - 1][1]);
        weights.push_back(spline->Weight(i));
    }
    for (int i = 1; i <= spline->NbKnots(); i++)
        knots.insert(knots.end(), periodic && i == spline->NbKnots() ? 1 : spline->Multiplicity(i), spline->Knot(i));
    if (periodic) sketch.add_periodic(spline->Degree(), poles, weights, knots);
    else sketch.add_nurbs(spline->Degree(), poles, weights, knots);
}

// A plate with one filleted corner, a round hole, and a hole that is a rational periodic spline.
static TopoDS_Face make_plate() {
    const TopoDS_Face box =
        BRepBuilderAPI_MakeFace(BRepBuilderAPI_MakePolygon({0, 0, 0}, {8, 0, 0}, {8, 4, 0}, {0, 4, 0}, true).Wire());
    BRepFilletAPI_MakeFillet2d fillet(box);
    fillet.AddFillet(TopoDS::Vertex(TopExp_Explorer(box, TopAbs_VERTEX).Current()), 1);

    const gp_Pnt corners[] = {{4, 1, 0}, {6, 0.5, 0}, {7.5, 2, 0}, {6, 3.5, 0}, {5.5, 2, 0}, {4, 3, 0}};
    const double weights[] = {1, 2, 1, 0.7, 1.5, 1}, knots[] = {0, 1, 2.5, 3, 4, 6};
    const int multiplicities[] = {1, 1, 2, 1, 1, 1};
    const Handle(Geom_Curve) spline = new Geom_BSplineCurve(
        TColgp_Array1OfPnt(corners[0], 1, 6), TColStd_Array1OfReal(weights[0], 1, 6),
        TColStd_Array1OfReal(knots[0], 1, 6), TColStd_Array1OfInteger(multiplicities[0], 1, 6), 3, true);

    BRepBuilderAPI_MakeFace plate(TopoDS::Face(fillet.Shape()));
    for (const TopoDS_Edge &hole : {BRepBuilderAPI_MakeEdge(gp_Circ(gp_Ax2({2, 2, 0}, gp::DZ()), 0.8)).Edge(),
                                    BRepBuilderAPI_MakeEdge(spline).Edge()})
        plate.Add(TopoDS::Wire(BRepBuilderAPI_MakeWire(hole).Wire().Reversed()));
    return plate;
}

int main() {
    const TopoDS_Face face = make_plate();
    igabem::Sketch sketch;
    for (TopExp_Explorer edges(face, TopAbs_EDGE); edges.More(); edges.Next())
        add_edge(sketch, TopoDS::Edge(edges.Current()), BRepAdaptor_Surface(face).Plane());

    auto problem = igabem::Problem::laplace(igabem::Geometry(sketch));
    problem.set_dirichlet(igabem::all, [](double x, double) { return x; });
    const double energy = igabem::adapt(problem).energy();

    GProp_GProps properties;
    BRepGProp::SurfaceProperties(face, properties, 1e-13);
    std::cout << std::setprecision(13) << "energy " << energy << ", OpenCASCADE's area " << properties.Mass() << '\n';
    return std::abs(energy / properties.Mass() - 1) < 1e-10 ? EXIT_SUCCESS : EXIT_FAILURE;
}
