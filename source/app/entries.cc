#include "diffusion_entries.h"
#include "elasticity_entries.h"
#include "entry_table.h"
#include "job_drawing.h"
#include "magnetic_entries.h"
#include "sweep_entries.h"

namespace dealieti::internal
{
namespace
{
void declare_geometry(EntryTable &table, Settings &settings)
{
  auto &values = settings.geometry;
  table.begin_section("Geometry");
  table.add(values.file, "a path",
            {"File", "", "",
             "A FEMM model, a DXF drawing, G+Smo XML, GeoPDEs text or a mesh of quadrilaterals or "
             "hexahedra, "
             "relative to the "
             "parameter file."});
  table.add(values.shape, "file|rectangles|annulus sector",
            {"Shape", "file", "",
             "Where the patches come from. The sides of `rectangles` are named left, right, bottom "
             "and top, and those of `annulus sector` inner, outer, start and end."});
  table.add(values.x, "a list of rising numbers",
            {"X coordinates", "0, 1", "length",
             "The vertical lines between the rectangles, which count row by row from the lower "
             "left. Coordinates between commas may use the constants."});
  table.add(values.y, "a list of rising numbers",
            {"Y coordinates", "0, 1", "length", "The horizontal lines between the rectangles."});
  table.add(values.z, "a list of rising numbers",
            {"Z coordinates", "", "length",
             "Extrudes a planar geometry, whose patches meet in whole sides, through these levels. "
             "The new faces are named back and front, and the other names carry over."});
  table.add(values.removed, "a list of numbers and ranges",
            {"Removed cells", "", "",
             "Rectangles to leave out. The remaining patches are numbered without them."});
  table.add(values.inner_radius, 0, 1e12, {"Inner radius", "1", "length", "Of the sector."});
  table.add(values.outer_radius, 0, 1e12, {"Outer radius", "2", "length", "Of the sector."});
  table.add(values.angle, 0.001, 360,
            {"Angle", "90", "degrees", "Of the sector, from the x axis. 360 closes the ring."});
  table.add(values.n_radial, 1, 1000,
            {"Radial patches", "1", "", "Across the sector. Its patches count outwards first."});
  table.add(values.n_angular, 1, 1000, {"Angular patches", "1", "", "Along the sector."});
  table.add(values.tolerance, 0, 1e12,
            {"Tolerance", "0", "length",
             "Sides of a file's patches that are no further apart than this are joined. Those "
             "within 1e-7 of the size of their patches always are. In a DXF drawing, gaps this "
             "wide are closed, and 0 stands for 1e-5 of its diagonal."});
  table.add(values.allow_gaps,
            {"Allow gaps", "false", "",
             "Leave sides apart that miss the tolerance narrowly, instead of refusing them."});
  table.add(values.splits, 0, 15,
            {"Splits", "0", "",
             "Split every patch into four, or in a volume eight, this many times first."});
  table.add(values.aspect_ratio_limit, values.automatic_cuts, 0, 1e12,
            {"Aspect ratio limit", "auto", "",
             "Cut patches that are longer than this many times their width first. 0 for never. "
             "`auto` is 3 if the first mesh then has at most 100,000 functions and at most 200 "
             "times as many as without cuts, and otherwise 0. For a FEMM model the default is 0."});
  table.add(values.regions, "a list of names with patches",
            {"Regions", "", "", "Names for patches, as in `iron: 8-12, 22; coil: 23`."});
  table.add(values.boundaries, "a list of names with conditions",
            {"Boundaries", "", "",
             "Names for boundary sides, by a test at their midpoints, as in "
             "`right: x > 0.999; top: y > 0.999`."});
  table.add(values.periodic, "a list of pairs of boundaries",
            {"Periodic", "", "",
             "Sides on which the solution is the same, as in `left: right; bottom: top`. A "
             "translation or a rotation must lay one on the other."});
  table.add(values.antiperiodic, "a list of pairs of boundaries",
            {"Antiperiodic", "", "", "The same with the opposite sign, as in `start: end`."});
  declare_drawing_entries(table, settings);
}

void declare_discretization(EntryTable &table, Settings &settings)
{
  auto &values = settings.discretization;
  table.begin_section("Discretization");
  table.add(values.degree, 1, 20, {"Degree", "3", "", "Of the B-splines."});
  table.add(values.knot_spans, "by patch, a whole number from 1 to 10000",
            {"Knot spans", "degree + 1", "",
             "Each knot span of the geometry is divided into this many. A formula may use "
             "`degree` and the constants."});
  table.add(values.assembler, "sum factorization|fe values",
            {"Assembler", "sum factorization", "",
             "How the matrices are computed. Both agree to rounding, and the first is faster."});
}

void declare_problem(EntryTable &table, Settings &settings)
{
  auto &values = settings.problem;
  table.begin_section("Problem");
  table.add(values.coefficient, "by patch, a positive expression",
            {"Coefficient", "1", "any",
             "ν in -div(ν K ∇u) + r u = f. A list must cover all patches. It may depend on `u`, "
             "and on `grad_u`, which is the length of ∇u."});
  table.add(values.source, "by patch, an expression", {"Source", "0", "ν u / length²", "f."});
  table.add(values.constants, "a list of names with values",
            {"Constants", "", "",
             "For all expressions, as in `mu=1.2566e-6, j=8250`. Each may use those before it."});
  table.add(values.dirichlet, "by boundary, an expression",
            {"Dirichlet", "0", "u",
             "The value of u. It is 0 on sides that neither this list, Neumann nor Robin "
             "coefficient covers."});
  table.add(values.neumann, "by boundary, an expression",
            {"Neumann", "", "ν u / length",
             "ν ∂u/∂n. If it covers the whole boundary it must balance the source, and u has mean "
             "zero."});
  table.add(values.exact_solution, "an expression",
            {"Exact solution", "", "u", "Fills the error columns of the results."});
  declare_diffusion(table, settings);
}

void declare_magnetostatics(EntryTable &table, Settings &settings)
{
  auto &values = settings.magnetostatics;
  table.begin_section("Magnetostatics");
  table.add(values.permeability, "by patch, a positive expression",
            {"Relative permeability", "", "",
             "μ/μ₀, and 1 where the list is silent. This entry and the next two take the place of "
             "Coefficient and Source: u is then the vector potential in Wb/m, and lengths are in "
             "metres. The geometry must be two-dimensional."});
  table.add(values.ampere_turns, "by patch, a number",
            {"Ampere-turns", "", "A",
             "The total current through each item of the list, spread evenly over its patches and "
             "positive towards the viewer."});
  table.add(values.current_density, "by patch, a number",
            {"Current density", "", "A/m²", "For patches that have no ampere-turns."});
  table.add(values.turns, 1e-6, 1e12,
            {"Turns", "1", "",
             "Without Coils, all currents count as one winding with this many turns. Its current "
             "is the total in "
             "the stronger direction, divided by the turns."});
  table.add(values.depth, 1e-12, 1e12,
            {"Depth", "1", "m",
             "The length of a planar device across the plane. A FEMM model brings its own."});
  declare_magnetic_devices(table, settings);
}

void declare_solver(EntryTable &table, Settings &settings)
{
  auto &values = settings.solver;
  table.begin_section("Solver");
  table.add(values.preconditioner, "deluxe|selection|edge",
            {"Preconditioner", "deluxe", "", "`deluxe` suits every mesh and material."});
  table.add(
      values.tolerance, 1e-30, 0.5,
      {"Tolerance", "1e-8", "", "The factor by which the preconditioned residual must fall."});
  table.add(values.condition_bound, values.automatic_modes, 0, 1e12,
            {"Condition bound", "auto", "",
             "Above 1, the adaptive coarse space keeps the condition number near this. It needs "
             "`deluxe`. 0 for none. `auto` adds modes where the iteration would otherwise be slow, "
             "and none with another preconditioner."});
  table.add(values.max_iterations, 1, 1000000,
            {"Maximum iterations", "2000", "", "More than these end the run with status 1."});
  table.add(values.primal_solver, "auto|serial|parallel",
            {"Primal solver", "auto", "",
             "`serial` is a direct solver on one rank, and `parallel` one on all. `auto` chooses "
             "by size."});
  table.add(values.memory_budget, 0, 1e6,
            {"Memory budget", "0", "GB for each rank",
             "Factors that do not fit are computed twice instead of being kept. 0 for most of "
             "what is free. The last cycle of a linear scalar problem keeps only those that are "
             "costly."});
  table.add(values.nonlinear_tolerance, 1e-15, 0.5,
            {"Nonlinear tolerance", "1e-8", "",
             "Newton's or the fixed-point steps end when the error that they leave is below this "
             "share of the solution, in the energy norm. With an energy tolerance the default is "
             "0.4 times that."});
  table.add(values.max_nonlinear_steps, 1, 100000,
            {"Maximum nonlinear steps", "100", "", "More on one mesh end the run with status 1."});
}

void declare_adaptivity(EntryTable &table, Settings &settings)
{
  auto &values = settings.adaptivity;
  table.begin_section("Adaptivity");
  table.add(values.cycles, 1, 10000,
            {"Cycles", "1", "",
             "The number of solves, at most. With an energy tolerance the default is as many as it "
             "takes."});
  table.add(values.energy_tolerance, 0, 1,
            {"Energy tolerance", "0", "",
             "Refine until the estimated relative error is below this: that of the coenergy in "
             "magnetostatics, and of the squared energy norm otherwise. 0 for never. For a FEMM "
             "model the default is 5e-4."});
  table.add(values.tightens_tolerance,
            {"Tighten for quantities", "false", "",
             "In magnetostatics, lower the energy tolerance up to tenfold, until the stored energy "
             "and the flux linkages are estimated to 0.5% and the torques to 1%. For a FEMM model "
             "whose tolerance is not set, the default is `true`, except in a sweep."});
  table.add(values.relative_estimate, 0, 1,
            {"Relative estimate", "0", "",
             "Stop when the estimate is at most this times the energy norm. 0 for never."});
  table.add(values.max_functions, 0, 2000000000,
            {"Maximum functions", "0", "",
             "Stop rather than solve on a refined mesh with more B-splines. 0 for no limit."});
  table.add(values.marking_fraction, 1e-6, 1,
            {"Marking fraction", "0.8", "",
             "The share of the squared estimate that the split patches carry. 1 refines "
             "everywhere. An energy tolerance chooses the patches itself, unless this is 1."});
  table.add(values.estimator, "weighted|plain",
            {"Estimator", "weighted", "",
             "`weighted` measures the error in the energy norm, and `plain` ignores the size of "
             "ν."});
  table.add(values.estimate_single_cycle, "auto|true|false",
            {"Estimate single cycle", "auto", "",
             "Whether to estimate the error when Cycles is 1. `auto` does so if the html report "
             "is written."});
  table.add(values.consistency_splitting,
            {"Consistency splitting", "false", "",
             "Split patches that are coarser than a neighbour with a higher ν, as `selection` "
             "needs."});
  table.add(values.admissibility_margin, 0, 0.5,
            {"Admissibility margin", "0.1", "",
             "Split a patch if the least singular value of the primal constraints on one of its "
             "sides is below this."});
}

void declare_output(EntryTable &table, Settings &settings)
{
  auto &values = settings.output;
  table.begin_section("Output");
  table.add(values.formats, "any of vtu, html, gismo; or none",
            {"Formats", "vtu, html", "",
             "`vtu` writes solution.pvd and a file for each cycle, `html` report.html, and "
             "`gismo` solution.xml."});
  table.add(values.points, "a list of points",
            {"Points", "", "length",
             "Where to write u and its gradient to probes.csv, as in `0.5, 0.5; 1, 0.25`. In a "
             "volume a point has three numbers."});
  table.add(values.line, "two points",
            {"Line", "", "length", "The ends of a line for line.csv, as in `0, 0; 1, 1`."});
  table.add(values.line_points, 2, 1000000,
            {"Line points", "101", "", "The number of evenly spaced points on the line."});
  table.add(values.fluxes, "auto|true|false",
            {"Fluxes", "auto", "",
             "Whether diffusion writes the flux through each named boundary to diffusion.csv. "
             "`auto` does so with the format `vtu` or `html`, and in a sweep."});
}
} // namespace

void declare_entries(EntryTable &table, Settings &settings)
{
  for (const auto declare :
       {declare_geometry, declare_discretization, declare_problem, declare_elasticity,
        declare_magnetostatics, declare_solver, declare_adaptivity, declare_sweep, declare_output})
    declare(table, settings);
}
} // namespace dealieti::internal
