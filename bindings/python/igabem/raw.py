# Generated from igabem.h by scripts/regenerate; do not edit.
"""The C interface as it is."""

from ctypes import POINTER, Structure, c_char_p, c_double, c_int32, c_int64, c_void_p

from ._library import Array, Exclusive, Shared, Text, declare

IGABEM_PLANE_STRAIN = 0
IGABEM_PLANE_STRESS = 1
IGABEM_REPAIR_JOINED = 0
IGABEM_REPAIR_DUPLICATE = 1
IGABEM_REPAIR_ZERO_LENGTH = 2
IGABEM_NOTICE_HIDDEN = 0
IGABEM_NOTICE_PAPER_SPACE = 1
IGABEM_NOTICE_FILLED = 2
IGABEM_NOTICE_UNBOUNDED = 3
IGABEM_NOTICE_TEXT_FRAME = 4
IGABEM_NOTICE_EXTERNAL = 5
IGABEM_NOTICE_EMPTY = 6
IGABEM_NOTICE_WIDTH = 7
IGABEM_NOTICE_NEGATIVE_RADIUS = 8
IGABEM_NOTICE_REBUILT = 9
IGABEM_NOTICE_CLOSED = 10
IGABEM_NOTICE_LEFT_OPEN = 11
IGABEM_NOTICE_LINE_BREAK = 12
IGABEM_NOTICE_DECIMAL_COMMA = 13
IGABEM_NOTICE_NO_END_MARK = 14
IGABEM_TEXT_MESSAGE = 0
IGABEM_TEXT_ENTITY = 1
IGABEM_TEXT_LAYER = 2
IGABEM_METHOD_GALERKIN = 0
IGABEM_METHOD_COLLOCATION = 1
IGABEM_ESTIMATOR_RESIDUAL = 0
IGABEM_ESTIMATOR_FAERMANN = 1
IGABEM_SOLVER_AUTO = 0
IGABEM_SOLVER_DENSE = 1
IGABEM_SOLVER_FAST = 2
IGABEM_INTERIOR = 0
IGABEM_EXTERIOR = 1
IGABEM_FLAW_LOOSE_END = 0
IGABEM_FLAW_SLIVER = 1
IGABEM_FACE_RIGHT = 0
IGABEM_FACE_LEFT = 1
IGABEM_SPACE_NURBS = 0
IGABEM_SPACE_DISCONTINUOUS = 1
IGABEM_OPERATOR_SINGLE_LAYER = 0
IGABEM_OPERATOR_DOUBLE_LAYER = 1
IGABEM_OPERATOR_HYPERSINGULAR = 2
IGABEM_OPERATOR_MASS = 3
IGABEM_OK = 0
IGABEM_ERROR_ARGUMENT = 1
IGABEM_ERROR_GEOMETRY = 2
IGABEM_ERROR_PROBLEM = 3
IGABEM_ERROR_CALLBACK = 4
IGABEM_ERROR_LIMIT = 5
IGABEM_ERROR_FILE = 6
IGABEM_ERROR_CANCELLED = 7
IGABEM_ERROR_TOLERANCE = 8
IGABEM_ERROR_INTERNAL = 9


class igabem_points(Structure):
    _fields_ = [
        ("count", c_int64),
        ("xy", POINTER(c_double)),
        ("normal", POINTER(c_double)),
        ("anchor", POINTER(c_double)),
        ("offset", POINTER(c_double)),
        ("parameter", POINTER(c_double)),
        ("curve", POINTER(c_int64)),
    ]


class igabem_progress(Structure):
    _fields_ = [
        ("step", c_int64),
        ("stage", c_char_p),
        ("fraction", c_double),
        ("unknowns", c_int64),
        ("elements", c_int64),
        ("iterations", c_int64),
        ("estimate", c_double),
        ("size", c_double),
        ("energy", c_double),
        ("extrapolated_energy", c_double),
    ]


igabem_solution_force = declare(
    "igabem_solution_force",
    c_int32,
    solution=Shared("igabem_solution"),
    count=c_int64,
    regions=Array(c_int64),
    force=Array(c_double),
    torque=Array(c_double),
)
igabem_solution_peak_field = declare(
    "igabem_solution_peak_field",
    c_int32,
    solution=Shared("igabem_solution"),
    count=c_int64,
    regions=Array(c_int64),
    peak=Array(c_double),
    xy=Array(c_double),
)
igabem_solution_peak_exponent = declare(
    "igabem_solution_peak_exponent",
    c_int32,
    solution=Shared("igabem_solution"),
    count=c_int64,
    regions=Array(c_int64),
    exponent=Array(c_double),
)
igabem_solution_energy_derivative = declare(
    "igabem_solution_energy_derivative",
    c_int32,
    solution=Shared("igabem_solution"),
    velocity=c_void_p,
    user=c_void_p,
    derivative=Array(c_double),
)
igabem_solution_energy_gradient = declare(
    "igabem_solution_energy_gradient",
    c_int32,
    solution=Shared("igabem_solution"),
    capacity=c_int64,
    gradient=Array(c_double),
    points=Array(c_int64),
)
igabem_solution_boundary_rule = declare(
    "igabem_solution_boundary_rule",
    c_int32,
    solution=Shared("igabem_solution"),
    count=c_int64,
    curves=Array(c_int64),
    capacity=c_int64,
    xy=Array(c_double),
    normal=Array(c_double),
    weight=Array(c_double),
    u=Array(c_double),
    flux=Array(c_double),
    points=Array(c_int64),
)
igabem_geometry_control_points = declare(
    "igabem_geometry_control_points",
    c_int32,
    geometry=Shared("igabem_geometry"),
    curve=c_int64,
    capacity=c_int64,
    xy=Array(c_double),
    weights=Array(c_double),
    points=Array(c_int64),
)
igabem_geometry_knots = declare(
    "igabem_geometry_knots",
    c_int32,
    geometry=Shared("igabem_geometry"),
    curve=c_int64,
    degree=Array(c_int32),
    capacity=c_int64,
    knots=Array(c_double),
    count=Array(c_int64),
)
igabem_context_new = declare(
    "igabem_context_new",
    c_int32,
    threads=c_int32,
    memory_limit_bytes=c_int64,
    out=c_void_p,
)
igabem_context_free = declare(
    "igabem_context_free",
    None,
    context=Exclusive("igabem_context"),
)
igabem_problem_elasticity = declare(
    "igabem_problem_elasticity",
    c_int32,
    geometry=Shared("igabem_geometry"),
    model=c_int32,
    out=c_void_p,
)
igabem_problem_stokes = declare(
    "igabem_problem_stokes",
    c_int32,
    geometry=Shared("igabem_geometry"),
    out=c_void_p,
)
igabem_problem_set_elastic = declare(
    "igabem_problem_set_elastic",
    c_int32,
    problem=Exclusive("igabem_problem"),
    count=c_int64,
    regions=Array(c_int64),
    young=c_double,
    poisson=c_double,
)
igabem_problem_set_viscosity = declare(
    "igabem_problem_set_viscosity",
    c_int32,
    problem=Exclusive("igabem_problem"),
    count=c_int64,
    regions=Array(c_int64),
    viscosity=c_double,
)
igabem_problem_set_body_force = declare(
    "igabem_problem_set_body_force",
    c_int32,
    problem=Exclusive("igabem_problem"),
    count=c_int64,
    regions=Array(c_int64),
    fx=c_double,
    fy=c_double,
)
igabem_problem_set_remote_stress = declare(
    "igabem_problem_set_remote_stress",
    c_int32,
    problem=Exclusive("igabem_problem"),
    xx=c_double,
    yy=c_double,
    xy=c_double,
)
igabem_problem_set_displacement = declare(
    "igabem_problem_set_displacement",
    c_int32,
    problem=Exclusive("igabem_problem"),
    count=c_int64,
    curves=Array(c_int64),
    ux=c_double,
    uy=c_double,
    function=c_void_p,
    user=c_void_p,
)
igabem_problem_set_traction = declare(
    "igabem_problem_set_traction",
    c_int32,
    problem=Exclusive("igabem_problem"),
    count=c_int64,
    curves=Array(c_int64),
    tx=c_double,
    ty=c_double,
    function=c_void_p,
    user=c_void_p,
)
igabem_problem_set_pressure = declare(
    "igabem_problem_set_pressure",
    c_int32,
    problem=Exclusive("igabem_problem"),
    count=c_int64,
    curves=Array(c_int64),
    pressure=c_double,
    function=c_void_p,
    user=c_void_p,
)
igabem_problem_set_sliding = declare(
    "igabem_problem_set_sliding",
    c_int32,
    problem=Exclusive("igabem_problem"),
    count=c_int64,
    curves=Array(c_int64),
)
igabem_solution_displacement = declare(
    "igabem_solution_displacement",
    c_int32,
    solution=Shared("igabem_solution"),
    count=c_int64,
    xy=Array(c_double),
    u=Array(c_double),
    stress=Array(c_double),
)
igabem_solution_face_displacement = declare(
    "igabem_solution_face_displacement",
    c_int32,
    solution=Shared("igabem_solution"),
    curve=c_int64,
    face=c_int32,
    count=c_int64,
    parameter=Array(c_double),
    u=Array(c_double),
    stress=Array(c_double),
)
igabem_solution_pressure = declare(
    "igabem_solution_pressure",
    c_int32,
    solution=Shared("igabem_solution"),
    count=c_int64,
    xy=Array(c_double),
    pressure=Array(c_double),
)
igabem_solution_reaction = declare(
    "igabem_solution_reaction",
    c_int32,
    solution=Shared("igabem_solution"),
    count=c_int64,
    curves=Array(c_int64),
    force=Array(c_double),
    moment=Array(c_double),
)
igabem_solution_peak_stress = declare(
    "igabem_solution_peak_stress",
    c_int32,
    solution=Shared("igabem_solution"),
    count=c_int64,
    regions=Array(c_int64),
    peak=Array(c_double),
    xy=Array(c_double),
)
igabem_solution_tips = declare(
    "igabem_solution_tips",
    c_int32,
    solution=Shared("igabem_solution"),
    capacity=c_int64,
    xy=Array(c_double),
    count=Array(c_int64),
)
igabem_solution_intensity = declare(
    "igabem_solution_intensity",
    c_int32,
    solution=Shared("igabem_solution"),
    x=c_double,
    y=c_double,
    k=Array(c_double),
)
igabem_solution_overlap = declare(
    "igabem_solution_overlap",
    c_int32,
    solution=Shared("igabem_solution"),
    depth=Array(c_double),
    xy=Array(c_double),
)
igabem_geometry_new = declare(
    "igabem_geometry_new",
    c_int32,
    context=Shared("igabem_context"),
    sketch=Shared("igabem_sketch"),
    gap=c_double,
    out=c_void_p,
)
igabem_geometry_arrange = declare(
    "igabem_geometry_arrange",
    c_int32,
    context=Shared("igabem_context"),
    sketch=Shared("igabem_sketch"),
    gap=c_double,
    out=c_void_p,
)
igabem_geometry_free = declare(
    "igabem_geometry_free",
    None,
    geometry=Exclusive("igabem_geometry"),
)
igabem_geometry_counts = declare(
    "igabem_geometry_counts",
    c_int32,
    geometry=Shared("igabem_geometry"),
    curves=Array(c_int64),
    closed=Array(c_int64),
    open=Array(c_int64),
)
igabem_geometry_measure = declare(
    "igabem_geometry_measure",
    c_int32,
    geometry=Shared("igabem_geometry"),
    length=Array(c_double),
    area=Array(c_double),
    bounds=Array(c_double),
)
igabem_geometry_centroid = declare(
    "igabem_geometry_centroid",
    c_int32,
    geometry=Shared("igabem_geometry"),
    xy=Array(c_double),
)
igabem_geometry_curve = declare(
    "igabem_geometry_curve",
    c_int32,
    geometry=Shared("igabem_geometry"),
    curve=c_int64,
    component=Array(c_int64),
    range=Array(c_double),
)
igabem_geometry_curve_layer = declare(
    "igabem_geometry_curve_layer",
    c_int32,
    geometry=Shared("igabem_geometry"),
    curve=c_int64,
    capacity=c_int64,
    name=c_void_p,
    length=Array(c_int64),
)
igabem_geometry_evaluate = declare(
    "igabem_geometry_evaluate",
    c_int32,
    geometry=Shared("igabem_geometry"),
    curve=c_int64,
    count=c_int64,
    parameter=Array(c_double),
    xy=Array(c_double),
    normal=Array(c_double),
)
igabem_geometry_nearest = declare(
    "igabem_geometry_nearest",
    c_int32,
    geometry=Shared("igabem_geometry"),
    x=c_double,
    y=c_double,
    curve=Array(c_int64),
    parameter=Array(c_double),
    distance=Array(c_double),
)
igabem_geometry_component = declare(
    "igabem_geometry_component",
    c_int32,
    geometry=Shared("igabem_geometry"),
    component=c_int64,
    closed=Array(c_int32),
    parent=Array(c_int64),
    depth=Array(c_int64),
)
igabem_geometry_component_curves = declare(
    "igabem_geometry_component_curves",
    c_int32,
    geometry=Shared("igabem_geometry"),
    component=c_int64,
    capacity=c_int64,
    curves=Array(c_int64),
    count=Array(c_int64),
)
igabem_geometry_layer_curves = declare(
    "igabem_geometry_layer_curves",
    c_int32,
    geometry=Shared("igabem_geometry"),
    layers=Text,
    capacity=c_int64,
    curves=Array(c_int64),
    count=Array(c_int64),
)
igabem_geometry_curves_on_layers = declare(
    "igabem_geometry_curves_on_layers",
    c_int32,
    geometry=Shared("igabem_geometry"),
    name_count=c_int64,
    names=c_void_p,
    capacity=c_int64,
    curves=Array(c_int64),
    count=Array(c_int64),
)
igabem_geometry_repair_count = declare(
    "igabem_geometry_repair_count",
    c_int32,
    geometry=Shared("igabem_geometry"),
    count=Array(c_int64),
)
igabem_geometry_repairs = declare(
    "igabem_geometry_repairs",
    c_int32,
    geometry=Shared("igabem_geometry"),
    capacity=c_int64,
    kind=Array(c_int32),
    curve=Array(c_int64),
    other=Array(c_int64),
    xy=Array(c_double),
    distance=Array(c_double),
)
igabem_geometry_write_svg = declare(
    "igabem_geometry_write_svg",
    c_int32,
    geometry=Shared("igabem_geometry"),
    path=Text,
)
igabem_estimate = declare(
    "igabem_estimate",
    c_int32,
    solution=Shared("igabem_solution"),
    estimator=c_int32,
    out=c_void_p,
)
igabem_indicators_free = declare(
    "igabem_indicators_free",
    None,
    indicators=Exclusive("igabem_indicators"),
)
igabem_indicators_total = declare(
    "igabem_indicators_total",
    c_int32,
    indicators=Shared("igabem_indicators"),
    total=Array(c_double),
)
igabem_indicators_values = declare(
    "igabem_indicators_values",
    c_int32,
    indicators=Shared("igabem_indicators"),
    capacity=c_int64,
    per_node=Array(c_double),
)
igabem_mark = declare(
    "igabem_mark",
    c_int32,
    indicators=Shared("igabem_indicators"),
    theta=c_double,
    out=c_void_p,
)
igabem_problem_line = declare(
    "igabem_problem_line",
    c_int32,
    problem=Shared("igabem_problem"),
    curve_count=c_int64,
    conductor=Array(c_int64),
    options=Shared("igabem_options"),
    conductor_count=c_int64,
    conductivity=Array(c_double),
    metres=c_double,
    out=c_void_p,
)
igabem_line_free = declare(
    "igabem_line_free",
    None,
    line=Exclusive("igabem_line"),
)
igabem_line_size = declare(
    "igabem_line_size",
    c_int32,
    line=Shared("igabem_line"),
    size=Array(c_int64),
)
igabem_line_matrices = declare(
    "igabem_line_matrices",
    c_int32,
    line=Shared("igabem_line"),
    frequency=c_double,
    capacity=c_int64,
    resistance=Array(c_double),
    inductance=Array(c_double),
    conductance=Array(c_double),
    capacitance=Array(c_double),
)
igabem_line_modes = declare(
    "igabem_line_modes",
    c_int32,
    line=Shared("igabem_line"),
    capacity=c_int64,
    permittivities=Array(c_double),
    voltages=Array(c_double),
    impedances=Array(c_double),
)
igabem_line_pair = declare(
    "igabem_line_pair",
    c_int32,
    line=Shared("igabem_line"),
    first=c_int64,
    second=c_int64,
    impedances=Array(c_double),
    permittivities=Array(c_double),
)
igabem_line_write_touchstone = declare(
    "igabem_line_write_touchstone",
    c_int32,
    line=Shared("igabem_line"),
    path=Text,
    length=c_double,
    count=c_int64,
    frequencies=Array(c_double),
    impedance=c_double,
)
igabem_marking_new = declare(
    "igabem_marking_new",
    c_int32,
    space=Shared("igabem_space"),
    count=c_int64,
    nodes=Array(c_int64),
    out=c_void_p,
)
igabem_marking_free = declare(
    "igabem_marking_free",
    None,
    marking=Exclusive("igabem_marking"),
)
igabem_marking_nodes = declare(
    "igabem_marking_nodes",
    c_int32,
    marking=Shared("igabem_marking"),
    capacity=c_int64,
    nodes=Array(c_int64),
    count=Array(c_int64),
)
igabem_refine = declare(
    "igabem_refine",
    c_int32,
    space=Shared("igabem_space"),
    marking=Shared("igabem_marking"),
    out=c_void_p,
)
igabem_problem_diffusion = declare(
    "igabem_problem_diffusion",
    c_int32,
    geometry=Shared("igabem_geometry"),
    out=c_void_p,
)
igabem_problem_set_material = declare(
    "igabem_problem_set_material",
    c_int32,
    problem=Exclusive("igabem_problem"),
    count=c_int64,
    regions=Array(c_int64),
    k=c_double,
)
igabem_problem_set_anisotropic = declare(
    "igabem_problem_set_anisotropic",
    c_int32,
    problem=Exclusive("igabem_problem"),
    count=c_int64,
    regions=Array(c_int64),
    kxx=c_double,
    kxy=c_double,
    kyy=c_double,
)
igabem_problem_set_void = declare(
    "igabem_problem_set_void",
    c_int32,
    problem=Exclusive("igabem_problem"),
    count=c_int64,
    regions=Array(c_int64),
)
igabem_problem_set_source = declare(
    "igabem_problem_set_source",
    c_int32,
    problem=Exclusive("igabem_problem"),
    count=c_int64,
    regions=Array(c_int64),
    f=c_double,
)
igabem_problem_set_polarisation = declare(
    "igabem_problem_set_polarisation",
    c_int32,
    problem=Exclusive("igabem_problem"),
    count=c_int64,
    regions=Array(c_int64),
    px=c_double,
    py=c_double,
)
igabem_problem_set_contact = declare(
    "igabem_problem_set_contact",
    c_int32,
    problem=Exclusive("igabem_problem"),
    count=c_int64,
    curves=Array(c_int64),
    resistance=c_double,
)
igabem_problem_set_applied_field = declare(
    "igabem_problem_set_applied_field",
    c_int32,
    problem=Exclusive("igabem_problem"),
    gx=c_double,
    gy=c_double,
)
igabem_problem_set_periodic = declare(
    "igabem_problem_set_periodic",
    c_int32,
    problem=Exclusive("igabem_problem"),
    count=c_int64,
    curves=Array(c_int64),
    partner_count=c_int64,
    partners=Array(c_int64),
    sign=c_double,
    jump=c_double,
)
igabem_problem_set_loss_tangent = declare(
    "igabem_problem_set_loss_tangent",
    c_int32,
    problem=Exclusive("igabem_problem"),
    count=c_int64,
    regions=Array(c_int64),
    tangent=c_double,
)
igabem_solution_region_energy = declare(
    "igabem_solution_region_energy",
    c_int32,
    solution=Shared("igabem_solution"),
    count=c_int64,
    regions=Array(c_int64),
    energy=Array(c_double),
)
igabem_solution_region_integral = declare(
    "igabem_solution_region_integral",
    c_int32,
    solution=Shared("igabem_solution"),
    count=c_int64,
    regions=Array(c_int64),
    integral=Array(c_double),
)
igabem_solution_flux_across = declare(
    "igabem_solution_flux_across",
    c_int32,
    solution=Shared("igabem_solution"),
    count=c_int64,
    curves=Array(c_int64),
    total=Array(c_double),
)
igabem_sketch_notice_count = declare(
    "igabem_sketch_notice_count",
    c_int32,
    sketch=Shared("igabem_sketch"),
    count=Array(c_int64),
)
igabem_sketch_notice = declare(
    "igabem_sketch_notice",
    c_int32,
    sketch=Shared("igabem_sketch"),
    notice=c_int64,
    reason=Array(c_int32),
    count=Array(c_int64),
)
igabem_sketch_notice_text = declare(
    "igabem_sketch_notice_text",
    c_int32,
    sketch=Shared("igabem_sketch"),
    notice=c_int64,
    part=c_int32,
    capacity=c_int64,
    text=c_void_p,
    length=Array(c_int64),
)
igabem_options_new = declare(
    "igabem_options_new",
    c_int32,
    out=c_void_p,
)
igabem_options_free = declare(
    "igabem_options_free",
    None,
    options=Exclusive("igabem_options"),
)
igabem_options_set_method = declare(
    "igabem_options_set_method",
    c_int32,
    options=Exclusive("igabem_options"),
    method=c_int32,
)
igabem_options_set_estimator = declare(
    "igabem_options_set_estimator",
    c_int32,
    options=Exclusive("igabem_options"),
    estimator=c_int32,
)
igabem_options_set_solver = declare(
    "igabem_options_set_solver",
    c_int32,
    options=Exclusive("igabem_options"),
    solver=c_int32,
)
igabem_options_set_theta = declare(
    "igabem_options_set_theta",
    c_int32,
    options=Exclusive("igabem_options"),
    theta=c_double,
)
igabem_options_set_tolerance = declare(
    "igabem_options_set_tolerance",
    c_int32,
    options=Exclusive("igabem_options"),
    tolerance=c_double,
)
igabem_options_set_max_unknowns = declare(
    "igabem_options_set_max_unknowns",
    c_int32,
    options=Exclusive("igabem_options"),
    max_unknowns=c_int64,
)
igabem_options_set_accuracy = declare(
    "igabem_options_set_accuracy",
    c_int32,
    options=Exclusive("igabem_options"),
    accuracy=c_double,
)
igabem_options_set_monitor = declare(
    "igabem_options_set_monitor",
    c_int32,
    options=Exclusive("igabem_options"),
    monitor=c_void_p,
    user=c_void_p,
)
igabem_options_want_energy = declare(
    "igabem_options_want_energy",
    c_int32,
    options=Exclusive("igabem_options"),
)
igabem_options_want_flux = declare(
    "igabem_options_want_flux",
    c_int32,
    options=Exclusive("igabem_options"),
    count=c_int64,
    curves=Array(c_int64),
)
igabem_options_want_potential = declare(
    "igabem_options_want_potential",
    c_int32,
    options=Exclusive("igabem_options"),
    count=c_int64,
    xy=Array(c_double),
)
igabem_options_clear_wanted = declare(
    "igabem_options_clear_wanted",
    c_int32,
    options=Exclusive("igabem_options"),
)
igabem_problem_single_layer = declare(
    "igabem_problem_single_layer",
    c_int32,
    geometry=Shared("igabem_geometry"),
    f=c_void_p,
    f_user=c_void_p,
    g=c_void_p,
    g_user=c_void_p,
    out=c_void_p,
)
igabem_problem_laplace = declare(
    "igabem_problem_laplace",
    c_int32,
    geometry=Shared("igabem_geometry"),
    side=c_int32,
    out=c_void_p,
)
igabem_problem_free = declare(
    "igabem_problem_free",
    None,
    problem=Exclusive("igabem_problem"),
)
igabem_problem_set_dirichlet = declare(
    "igabem_problem_set_dirichlet",
    c_int32,
    problem=Exclusive("igabem_problem"),
    count=c_int64,
    curves=Array(c_int64),
    constant=c_double,
    function=c_void_p,
    user=c_void_p,
)
igabem_problem_set_neumann = declare(
    "igabem_problem_set_neumann",
    c_int32,
    problem=Exclusive("igabem_problem"),
    count=c_int64,
    curves=Array(c_int64),
    constant=c_double,
    function=c_void_p,
    user=c_void_p,
)
igabem_problem_set_robin = declare(
    "igabem_problem_set_robin",
    c_int32,
    problem=Exclusive("igabem_problem"),
    count=c_int64,
    curves=Array(c_int64),
    alpha=c_double,
    constant=c_double,
    function=c_void_p,
    user=c_void_p,
)
igabem_problem_set_floating = declare(
    "igabem_problem_set_floating",
    c_int32,
    problem=Exclusive("igabem_problem"),
    count=c_int64,
    curves=Array(c_int64),
    flux=c_double,
)
igabem_geometry_region_count = declare(
    "igabem_geometry_region_count",
    c_int32,
    geometry=Shared("igabem_geometry"),
    count=Array(c_int64),
)
igabem_geometry_region = declare(
    "igabem_geometry_region",
    c_int32,
    geometry=Shared("igabem_geometry"),
    region=c_int64,
    area=Array(c_double),
    inner_point=Array(c_double),
)
igabem_geometry_region_at = declare(
    "igabem_geometry_region_at",
    c_int32,
    geometry=Shared("igabem_geometry"),
    x=c_double,
    y=c_double,
    region=Array(c_int64),
)
igabem_geometry_regions_within = declare(
    "igabem_geometry_regions_within",
    c_int32,
    geometry=Shared("igabem_geometry"),
    count=c_int64,
    curves=Array(c_int64),
    capacity=c_int64,
    regions=Array(c_int64),
    found=Array(c_int64),
)
igabem_geometry_layer_regions = declare(
    "igabem_geometry_layer_regions",
    c_int32,
    geometry=Shared("igabem_geometry"),
    layers=Text,
    capacity=c_int64,
    regions=Array(c_int64),
    found=Array(c_int64),
)
igabem_geometry_regions_on_layers = declare(
    "igabem_geometry_regions_on_layers",
    c_int32,
    geometry=Shared("igabem_geometry"),
    name_count=c_int64,
    names=c_void_p,
    capacity=c_int64,
    regions=Array(c_int64),
    found=Array(c_int64),
)
igabem_geometry_flaws = declare(
    "igabem_geometry_flaws",
    c_int32,
    geometry=Shared("igabem_geometry"),
    capacity=c_int64,
    kind=Array(c_int32),
    curve=Array(c_int64),
    xy=Array(c_double),
    width=Array(c_double),
    found=Array(c_int64),
)
igabem_geometry_edge_count = declare(
    "igabem_geometry_edge_count",
    c_int32,
    geometry=Shared("igabem_geometry"),
    count=Array(c_int64),
)
igabem_geometry_edge = declare(
    "igabem_geometry_edge",
    c_int32,
    geometry=Shared("igabem_geometry"),
    edge=c_int64,
    regions=Array(c_int64),
    capacity=c_int64,
    curves=Array(c_int64),
    ranges=Array(c_double),
    found=Array(c_int64),
)
igabem_sketch_new = declare(
    "igabem_sketch_new",
    c_int32,
    out=c_void_p,
)
igabem_sketch_free = declare(
    "igabem_sketch_free",
    None,
    sketch=Exclusive("igabem_sketch"),
)
igabem_sketch_add_nurbs = declare(
    "igabem_sketch_add_nurbs",
    c_int32,
    sketch=Exclusive("igabem_sketch"),
    degree=c_int32,
    point_count=c_int64,
    xy=Array(c_double),
    weights=Array(c_double),
    knot_count=c_int64,
    knots=Array(c_double),
)
igabem_sketch_add_homogeneous = declare(
    "igabem_sketch_add_homogeneous",
    c_int32,
    sketch=Exclusive("igabem_sketch"),
    degree=c_int32,
    point_count=c_int64,
    xyw=Array(c_double),
    knot_count=c_int64,
    knots=Array(c_double),
)
igabem_sketch_add_periodic = declare(
    "igabem_sketch_add_periodic",
    c_int32,
    sketch=Exclusive("igabem_sketch"),
    degree=c_int32,
    point_count=c_int64,
    xy=Array(c_double),
    weights=Array(c_double),
    knot_count=c_int64,
    knots=Array(c_double),
)
igabem_sketch_add_line = declare(
    "igabem_sketch_add_line",
    c_int32,
    sketch=Exclusive("igabem_sketch"),
    x0=c_double,
    y0=c_double,
    x1=c_double,
    y1=c_double,
)
igabem_sketch_add_arc = declare(
    "igabem_sketch_add_arc",
    c_int32,
    sketch=Exclusive("igabem_sketch"),
    cx=c_double,
    cy=c_double,
    radius=c_double,
    start=c_double,
    sweep=c_double,
)
igabem_sketch_add_ellipse = declare(
    "igabem_sketch_add_ellipse",
    c_int32,
    sketch=Exclusive("igabem_sketch"),
    cx=c_double,
    cy=c_double,
    major_x=c_double,
    major_y=c_double,
    ratio=c_double,
    start=c_double,
    sweep=c_double,
)
igabem_sketch_add_polyline = declare(
    "igabem_sketch_add_polyline",
    c_int32,
    sketch=Exclusive("igabem_sketch"),
    point_count=c_int64,
    xy=Array(c_double),
    bulges=Array(c_double),
    closed=c_int32,
)
igabem_sketch_set_layer = declare(
    "igabem_sketch_set_layer",
    c_int32,
    sketch=Exclusive("igabem_sketch"),
    name=Text,
)
igabem_sketch_set_hatch_curves = declare(
    "igabem_sketch_set_hatch_curves",
    c_int32,
    sketch=Exclusive("igabem_sketch"),
    are_read=c_int32,
)
igabem_sketch_read_dxf = declare(
    "igabem_sketch_read_dxf",
    c_int32,
    sketch=Exclusive("igabem_sketch"),
    path=Text,
    layers=Text,
)
igabem_sketch_read_dxf_layers = declare(
    "igabem_sketch_read_dxf_layers",
    c_int32,
    sketch=Exclusive("igabem_sketch"),
    path=Text,
    name_count=c_int64,
    names=c_void_p,
)
igabem_sketch_curve_count = declare(
    "igabem_sketch_curve_count",
    c_int32,
    sketch=Shared("igabem_sketch"),
    count=Array(c_int64),
)
igabem_sketch_unit = declare(
    "igabem_sketch_unit",
    c_int32,
    sketch=Shared("igabem_sketch"),
    code=Array(c_int32),
    metres=Array(c_double),
)
igabem_sketch_write_svg = declare(
    "igabem_sketch_write_svg",
    c_int32,
    sketch=Shared("igabem_sketch"),
    path=Text,
    gap=c_double,
)
igabem_solution_free = declare(
    "igabem_solution_free",
    None,
    solution=Exclusive("igabem_solution"),
)
igabem_solution_space = declare(
    "igabem_solution_space",
    c_int32,
    solution=Shared("igabem_solution"),
    out=c_void_p,
)
igabem_solution_counts = declare(
    "igabem_solution_counts",
    c_int32,
    solution=Shared("igabem_solution"),
    unknowns=Array(c_int64),
    iterations=Array(c_int64),
    steps=Array(c_int64),
)
igabem_solution_estimate = declare(
    "igabem_solution_estimate",
    c_int32,
    solution=Shared("igabem_solution"),
    estimate=Array(c_double),
    size=Array(c_double),
)
igabem_solution_history = declare(
    "igabem_solution_history",
    c_int32,
    solution=Shared("igabem_solution"),
    capacity=c_int64,
    unknowns=Array(c_int64),
    estimate=Array(c_double),
    energy=Array(c_double),
    extrapolated_energy=Array(c_double),
)
igabem_solution_wanted_errors = declare(
    "igabem_solution_wanted_errors",
    c_int32,
    solution=Shared("igabem_solution"),
    capacity=c_int64,
    errors=Array(c_double),
    count=Array(c_int64),
)
igabem_solution_coefficients = declare(
    "igabem_solution_coefficients",
    c_int32,
    solution=Shared("igabem_solution"),
    capacity=c_int64,
    x=Array(c_double),
)
igabem_solution_energy = declare(
    "igabem_solution_energy",
    c_int32,
    solution=Shared("igabem_solution"),
    energy=Array(c_double),
)
igabem_solution_energy_error = declare(
    "igabem_solution_energy_error",
    c_int32,
    solution=Shared("igabem_solution"),
    exact_flux=c_void_p,
    user=c_void_p,
    error=Array(c_double),
)
igabem_solution_flux = declare(
    "igabem_solution_flux",
    c_int32,
    solution=Shared("igabem_solution"),
    count=c_int64,
    curves=Array(c_int64),
    total=Array(c_double),
)
igabem_solution_boundary = declare(
    "igabem_solution_boundary",
    c_int32,
    solution=Shared("igabem_solution"),
    curve=c_int64,
    count=c_int64,
    parameter=Array(c_double),
    u=Array(c_double),
    flux=Array(c_double),
)
igabem_solution_face = declare(
    "igabem_solution_face",
    c_int32,
    solution=Shared("igabem_solution"),
    curve=c_int64,
    face=c_int32,
    count=c_int64,
    parameter=Array(c_double),
    u=Array(c_double),
    flux=Array(c_double),
)
igabem_solution_potential = declare(
    "igabem_solution_potential",
    c_int32,
    solution=Shared("igabem_solution"),
    count=c_int64,
    xy=Array(c_double),
    u=Array(c_double),
    gradient=Array(c_double),
)
igabem_solution_write_svg = declare(
    "igabem_solution_write_svg",
    c_int32,
    solution=Shared("igabem_solution"),
    path=Text,
)
igabem_solution_write_vtk = declare(
    "igabem_solution_write_vtk",
    c_int32,
    solution=Shared("igabem_solution"),
    path=Text,
    resolution=c_int32,
)
igabem_space_new = declare(
    "igabem_space_new",
    c_int32,
    geometry=Shared("igabem_geometry"),
    kind=c_int32,
    degree=c_int32,
    out=c_void_p,
)
igabem_space_free = declare(
    "igabem_space_free",
    None,
    space=Exclusive("igabem_space"),
)
igabem_space_counts = declare(
    "igabem_space_counts",
    c_int32,
    space=Shared("igabem_space"),
    dimension=Array(c_int64),
    nodes=Array(c_int64),
    elements=Array(c_int64),
)
igabem_space_degree = declare(
    "igabem_space_degree",
    c_int32,
    space=Shared("igabem_space"),
    curve=c_int64,
    degree=Array(c_int32),
)
igabem_space_nodes = declare(
    "igabem_space_nodes",
    c_int32,
    space=Shared("igabem_space"),
    capacity=c_int64,
    xy=Array(c_double),
    curve=Array(c_int64),
    parameter=Array(c_double),
    multiplicity=Array(c_int32),
)
igabem_space_collocation_points = declare(
    "igabem_space_collocation_points",
    c_int32,
    space=Shared("igabem_space"),
    capacity=c_int64,
    xy=Array(c_double),
    curve=Array(c_int64),
    parameter=Array(c_double),
)
igabem_space_basis = declare(
    "igabem_space_basis",
    c_int32,
    space=Shared("igabem_space"),
    curve=c_int64,
    parameter=c_double,
    capacity=c_int64,
    functions=Array(c_int64),
    values=Array(c_double),
)
igabem_space_matrix = declare(
    "igabem_space_matrix",
    c_int32,
    space=Shared("igabem_space"),
    kind=c_int32,
    trial=Shared("igabem_space"),
    capacity=c_int64,
    a=Array(c_double),
    leading_dimension=c_int64,
)
igabem_last_error = declare(
    "igabem_last_error",
    c_char_p,
)
igabem_version = declare(
    "igabem_version",
    c_char_p,
)
igabem_assemble = declare(
    "igabem_assemble",
    c_int32,
    problem=Shared("igabem_problem"),
    space=Shared("igabem_space"),
    options=Shared("igabem_options"),
    out=c_void_p,
)
igabem_system_free = declare(
    "igabem_system_free",
    None,
    system=Exclusive("igabem_system"),
)
igabem_solve = declare(
    "igabem_solve",
    c_int32,
    system=Shared("igabem_system"),
    out=c_void_p,
)
igabem_system_size = declare(
    "igabem_system_size",
    c_int32,
    system=Shared("igabem_system"),
    n=Array(c_int64),
)
igabem_system_matrix = declare(
    "igabem_system_matrix",
    c_int32,
    system=Shared("igabem_system"),
    capacity=c_int64,
    a=Array(c_double),
    leading_dimension=c_int64,
)
igabem_system_rhs = declare(
    "igabem_system_rhs",
    c_int32,
    system=Shared("igabem_system"),
    capacity=c_int64,
    b=Array(c_double),
)
igabem_system_apply = declare(
    "igabem_system_apply",
    c_int32,
    system=Shared("igabem_system"),
    n=c_int64,
    x=Array(c_double),
    y=Array(c_double),
)
igabem_solution_from_coefficients = declare(
    "igabem_solution_from_coefficients",
    c_int32,
    system=Shared("igabem_system"),
    n=c_int64,
    x=Array(c_double),
    out=c_void_p,
)
igabem_adapt = declare(
    "igabem_adapt",
    c_int32,
    problem=Shared("igabem_problem"),
    space=Shared("igabem_space"),
    options=Shared("igabem_options"),
    out=c_void_p,
)
igabem_logarithmic_capacity = declare(
    "igabem_logarithmic_capacity",
    c_int32,
    geometry=Shared("igabem_geometry"),
    options=Shared("igabem_options"),
    capacity=Array(c_double),
)
igabem_capacitance_matrix = declare(
    "igabem_capacitance_matrix",
    c_int32,
    geometry=Shared("igabem_geometry"),
    side=c_int32,
    curve_count=c_int64,
    conductor=Array(c_int64),
    options=Shared("igabem_options"),
    conductor_count=c_int64,
    matrix=Array(c_double),
)
igabem_problem_capacitance_matrix = declare(
    "igabem_problem_capacitance_matrix",
    c_int32,
    problem=Shared("igabem_problem"),
    curve_count=c_int64,
    conductor=Array(c_int64),
    options=Shared("igabem_options"),
    conductor_count=c_int64,
    matrix=Array(c_double),
)
