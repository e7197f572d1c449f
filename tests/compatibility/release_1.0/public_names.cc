// Uses every public name of release 1.0, in each of the ways that its declaration allowed, and
// prints what comes back. It runs on one rank, in a folder that it may write to.
//
//   public_names SOLUTION.xml

#include <deal.IETI/base/banded_rows.h>
#include <deal.IETI/base/config.h>
#include <deal.IETI/base/coupling.h>
#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/fe/fe_bspline.h>
#include <deal.IETI/fe/mapping_nurbs.h>
#include <deal.IETI/fe/multi_patch_space.h>
#include <deal.IETI/fe/patch_dof_handler.h>
#include <deal.IETI/grid/geometry.h>
#include <deal.IETI/grid/patch.h>
#include <deal.IETI/grid/patch_mesh.h>
#include <deal.IETI/grid/shapes.h>
#include <deal.IETI/grid/side_interval.h>
#include <deal.IETI/io/read_geometry.h>
#include <deal.IETI/io/results_table.h>
#include <deal.IETI/io/vtu.h>
#include <deal.IETI/io/write_gismo.h>
#include <deal.IETI/lac/patch_matrix.h>
#include <deal.IETI/numerics/cycle_result.h>
#include <deal.IETI/numerics/diffusion_problem.h>
#include <deal.IETI/numerics/diffusion_solver.h>
#include <deal.IETI/numerics/expression.h>
#include <deal.IETI/numerics/vector_tools.h>
#include <deal.IETI/solver/conforming_coupling.h>
#include <deal.IETI/solver/solver_ietidp.h>
#include <deal.IETI/splines/knot_vector.h>
#include <deal.IETI/splines/nurbs_patch.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/lac/sparsity_pattern.h>

#include <fstream>
#include <iomanip>
#include <iostream>
#include <type_traits>

using namespace dealieti;

namespace
{
using Numbers = std::vector<unsigned int>;
using Reals = std::vector<double>;
using Preconditioner = SolverIETIDP::Preconditioner;
using PrimalSolver = SolverIETIDP::PrimalSolver;

void print(const double x) { std::cout << ' ' << x; }
void print(const Tensor<1, 2> &x) { std::cout << ' ' << x[0] << ' ' << x[1]; }
template <typename T>
void print(const std::vector<T> &list)
{
  for (const T &x : list)
    print(x);
}

template <typename... Values>
void show(const std::string &name, const Values &...values)
{
  std::cout << name;
  (print(values), ...);
  std::cout << '\n';
}

/// Its argument, which must have exactly this type.
template <typename Expected, typename Actual>
const Expected &is(const Actual &value)
{
  static_assert(std::is_same_v<Expected, Actual>);
  return value;
}

template <typename Exception, typename Work>
bool throws(const Work &work)
{
  try {
    work();
  } catch (const Exception &) {
    return true;
  }
  return false;
}

template <typename... Types>
constexpr bool aggregates = (std::is_aggregate_v<Types> && ...);
template <typename... Types>
constexpr bool copyable = ((std::is_copy_constructible_v<Types> && std::is_copy_assignable_v<Types>) && ...);

static_assert(aggregates<BandedRows, Coupling, Coupling::PrimalConstraint, Coupling::Subdomain,
                         Coupling::Side, Coupling::Interpolation, Coupling::FineSide, Coupling::Edge,
                         SideInterval, Patch<2>, NURBSPatch<2>::Derivatives, Geometry<2>::AdditionalData,
                         PatchMesh<2>::AdditionalData, MultiPatchSpace<2>::AdditionalData, FieldOutput<2>,
                         CycleResult, DiffusionProblem<2>, DiffusionSolver<2>::AdditionalData,
                         DiffusionSolver<2>::Outcome, DiffusionSolver<2>::Integrals, PointValue<2>,
                         SolverIETIDP::AdditionalData, SolverIETIDP::Statistics>);
static_assert(copyable<KnotVector, NURBSPatch<2>, Geometry<2>, PatchMesh<2>, MultiPatchSpace<2>, Coupling,
                       PatchMatrix, PiecewiseFunction<2>, DiffusionProblem<2>>);
static_assert(std::is_same_v<PatchVectors, std::vector<Vector<double>>>);
static_assert(std::is_same_v<Geometry<2>::Names, std::map<std::string, Numbers>>);
static_assert(std::is_same_v<PiecewiseFunction<2>::Pointer, std::shared_ptr<const Function<2>>>);
static_assert(std::is_base_of_v<FiniteElement<2>, FE_BSpline<2>>);
static_assert(std::is_base_of_v<Mapping<2>, MappingNURBS<2>>);
static_assert(std::is_base_of_v<Function<2>, Expression<2>>);
static_assert(PatchDoFHandler<2>::interface_id == numbers::internal_face_boundary_id - 1);
static_assert(KnotVector::max_degree >= 20 && KnotVector::tolerance == 1e-8);

template <typename Exception>
bool carries_its_text()
{
  const std::runtime_error &from_string = Exception(std::string("text"));
  const Exception from_literal{"text"};
  return from_string.what() == std::string("text") && from_literal.what() == std::string("text");
}

void use_base()
{
  show("exceptions", carries_its_text<ExcInvalidInput>(), carries_its_text<ExcComputationFailed>(),
       carries_its_text<ExcRefinementLimit>());

  const BandedRows rows{2, {0, 1}, {0.25, 0.75, 0.5, 0.5}};
  const double x[] = {1, 2, 4, 8, 16};
  show("banded_rows", is<unsigned int>(rows.width), is<Numbers>(rows.first_column), is<Reals>(rows.entries),
       rows.n_rows(), rows.row(1)[0], rows.row_times(0, x), rows.row_times(1, x, 2),
       BandedRows::identity(3).entries, BandedRows().width);

  const SideInterval interval{3, 2, 0.25, 0.5};
  show("side_interval", is<unsigned int>(interval.patch), is<unsigned int>(interval.side),
       is<double>(interval.begin), is<double>(interval.end));
}

NURBSPatch<2> square(const double left)
{
  return {{KnotVector(), KnotVector(1)}, {{left, 0}, {left + 1, 0}, {left, 1}, {left + 1, 1}}};
}

NURBSPatch<2> quarter_ring()
{
  const double w = std::sqrt(0.5);
  return NURBSPatch<2>({{KnotVector(1, 1), {2, {0, 0, 0, 1, 1, 1}}}},
                       {{1, 0}, {2, 0}, {1, 1}, {2, 2}, {0, 1}, {0, 2}}, {1, 1, w, w, 1, 1});
}

void use_splines()
{
  const KnotVector knots(2, {0, 0, 0, 1, 1, 3, 4, 4, 4});
  const KnotVector copy = knots;
  Reals basis(9);
  knots.evaluate(1, 0.5, 2, basis.data());
  show("knots", knots.degree(), knots.n_functions(), knots.n_spans(), is<Reals>(knots.knots()),
       is<Reals>(knots.breakpoints()), knots.multiplicity(1), knots.first_function(1), knots.find_span(0.25),
       knots.find_span(1), knots.longest_span(), is<Reals>(knots.greville_points()), basis);
  show("knots_compared", knots == copy, knots != KnotVector(2, 3), knots.identity() == copy.identity(),
       throws<ExcInvalidInput>([] { KnotVector(2, Reals{0, 1}); }));

  const NURBSPatch<2> ring = quarter_ring();
  const NURBSPatch deduced({ring.knots(0), ring.knots(1)}, ring.control_points(), ring.weights());
  const NURBSPatch<2>::Derivatives at = deduced.derivatives({0.5, 0.25}, 2);
  const NURBSPatch<2>::Derivatives made{at.point, at.jacobian, at.hessian};
  show("patch", is<std::vector<Point<2>>>(ring.control_points()), is<Reals>(ring.weights()), ring.is_rational(),
       square(0).is_rational(), ring.value({0.5, 0.25}), ring.origin(), is<Reals>(ring.homogeneous(0)),
       ring.homogeneous(2));
  show("patch_derivatives", is<Point<2>>(made.point), is<Tensor<2, 2>>(made.jacobian)[0],
       is<Tensor<3, 2>>(made.hessian)[1][1], ring.derivatives({1, 1}, 1, {0.5, 0.5}).jacobian[0]);
  show("patch_parts", *is<std::optional<Point<2>>>(ring.find_parameter({1, 1}, 1e-12)),
       ring.find_parameter({5, 5}, 1e-12).has_value(), ring.restricted({0, 0.5}, {0.5, 1}).value({0.5, 0.5}),
       throws<ExcInvalidInput>([] { NURBSPatch<2>({KnotVector(), KnotVector()}, {{0, 0}}); }));
}

void show_geometry(const std::string &name, const Geometry<2> &geometry)
{
  show(name, geometry.n_patches(), geometry.area(), geometry.area(0), geometry.patch(0).value({0.5, 0.5}),
       geometry.is_collapsed(0, 0), is<Numbers>(geometry.boundary_ids(0, 2)), geometry.boundary_midpoint(0));
  Reals segments;
  for (const SideInterval &segment : is<std::vector<SideInterval>>(geometry.boundary()))
    segments.insert(segments.end(), {1. * segment.patch, 1. * segment.side, segment.begin, segment.end});
  show(name + "_boundary", segments);
}

void use_geometry(const char *solution_file)
{
  const Geometry<2>::AdditionalData defaults;
  show("geometry_defaults", is<double>(defaults.tolerance), is<bool>(defaults.allow_gaps),
       is<std::vector<std::pair<unsigned int, unsigned int>>>(defaults.boundary_sides).size());

  Geometry joined(std::vector{square(0), square(1)});
  joined.regions["second"] = {1};
  joined.boundaries = {{"wall", {0, 1}}};
  show_geometry("joined", joined);
  show("names", is<Geometry<2>::Names>(joined.regions).at("second"), is<Geometry<2>::Names>(joined.boundaries).at("wall"));
  show_geometry("slit", Geometry<2>({square(0), square(1)}, {0, false, {{0, 1}, {1, 0}}}));
  show("gaps", Geometry<2>({square(0), square(1 + 1e-5)}, {1e-4}).boundary().size(),
       Geometry<2>({square(0), square(1 + 1e-5)}, {0, true}).boundary().size(),
       throws<ExcInvalidInput>([] { Geometry<2>({square(0), square(1 + 1e-5)}); }),
       throws<ExcInvalidInput>([] { Geometry<2>({square(0), square(0.5)}, {}); }));

  const Geometry<2> l_shape = Shapes::rectangles({-1, 0, 2}, {-1, 0, 1}, {1});
  show_geometry("rectangles", l_shape);
  for (const char *name : {"left", "right", "bottom", "top"})
    show(name, l_shape.boundaries.at(name));
  const Geometry<2> sector = Shapes::annulus_sector(1, 2, numbers::PI, 1, 2);
  show_geometry("sector", sector);
  for (const char *name : {"inner", "outer", "start", "end"})
    show(name, sector.boundaries.at(name));
  show_geometry("disk", Shapes::annulus_sector(0, 1, 2 * numbers::PI, 1, 4));

  show_geometry("read", read_geometry<2>(solution_file));
  show("read_with_options", read_geometry<2>(std::string(solution_file), {1e-9, true}).n_patches(),
       read_geometry<2>(std::filesystem::path(solution_file), {}).n_patches(),
       throws<ExcInvalidInput>([] { read_geometry<2>("absent.xml"); }));
}

void use_mesh()
{
  const PatchMesh<2>::AdditionalData defaults;
  show("mesh_defaults", is<unsigned int>(defaults.degree), is<Numbers>(defaults.knot_spans).size(),
       is<unsigned int>(defaults.splits), is<double>(defaults.aspect_ratio_limit),
       is<double>(defaults.admissibility_margin), is<bool>(defaults.consistency_splitting),
       is<Reals>(defaults.coefficients).size());

  const Geometry<2> strip = Shapes::rectangles({0, 1, 9}, {0, 1});
  show("long_patches", PatchMesh(strip, MPI_COMM_WORLD).n_patches(),
       PatchMesh<2>(strip, MPI_COMM_SELF, {2, {}, 0, 0}).n_patches(),
       throws<ExcInvalidInput>([&] { PatchMesh<2>(strip, MPI_COMM_SELF, {2, {1, 2, 3}}); }));

  PatchMesh<2> mesh(Shapes::rectangles({0, 1, 2}, {0, 1}), MPI_COMM_WORLD, {2, {2, 4}, 1, 3, 0.05, true, {1, 10}});
  Numbers counts{mesh.n_patches()};
  std::vector<bool> flags(mesh.n_patches());
  flags[1] = true;
  mesh.refine(flags);
  counts.push_back(mesh.n_patches());
  mesh.refine_global();
  show("mesh", counts, mesh.n_patches(), mesh.geometry().n_patches());

  const Patch<2> &patch = mesh.patch(5);
  const Patch<2> made{patch.geometry_patch, patch.lower, patch.extent, patch.knots, patch.own_knots};
  show("mesh_patch", is<unsigned int>(made.geometry_patch), is<Point<2>>(made.lower), is<Tensor<1, 2>>(made.extent),
       is<std::array<KnotVector, 2>>(made.knots)[0].knots(), is<std::array<KnotVector, 2>>(made.own_knots)[1].knots(),
       made.degree(), is<std::array<unsigned int, 2>>(made.size())[1], made.n_dofs(), made.to_geometry({0.5, 1}));

  PatchMesh<2> corner(Shapes::rectangles({0, 1}, {0, 1}), MPI_COMM_WORLD, {2, {4}, 0, 0, 0});
  corner.refine({true});
  show("refinement_limit", throws<ExcRefinementLimit>([&] {
         for (unsigned int level = 0; level < 70; ++level) {
           std::vector<bool> first(corner.n_patches());
           first[0] = true;
           corner.refine(first);
         }
       }));
}

void use_functions()
{
  const Expression<2> f("a * x^2 + z * sin(u * y)", {{"a", 2}, {"z", 3}, {"u", 0.5}});
  Reals values(2);
  std::vector<Tensor<1, 2>> gradients(2);
  f.value_list({{1, 2}, {3, 4}}, values);
  f.value_list({{1, 2}, {3, 4}}, values, 0);
  f.gradient_list({{1, 2}, {3, 4}}, gradients);
  f.gradient_list({{1, 2}, {3, 4}}, gradients, 0);
  show("expression", f.value({1, 2}), f.value({1, 2}, 0), f.gradient({1, 2}), f.gradient({1, 2}, 0), values, gradients,
       f.is_constant(), Expression<2>{"2 * pi"}.is_constant(), Expression<2>("x < 0 ? 0 : y", {}).value({1, 2}),
       Expression<2>(f).value({0, 1}), throws<ExcInvalidInput>([] { Expression<2>("1 +"); }));

  const PiecewiseFunction<2> nowhere;
  const PiecewiseFunction<2> from_integer = 0;
  const PiecewiseFunction<2> from_pointer = PiecewiseFunction<2>::Pointer(new Expression<2>("y"));
  PiecewiseFunction<2> pieces = std::make_shared<Expression<2>>("x");
  pieces.set({1, 2}, 0);
  pieces.set({2}, 2.5);
  pieces.set({3}, std::make_shared<Functions::ConstantFunction<2>>(7.));
  pieces.set({4}, nullptr);
  const Function<2> *const found = pieces.find(0);
  const Point<2> x(5, 6);
  show("piecewise", nowhere.find(0) == nullptr, from_integer.find(9)->value(x), from_pointer.find(9)->value(x),
       found->value(x), pieces.find(1)->value(x), pieces.find(2)->value(x), pieces.find(3)->value(x),
       pieces.find(4) == nullptr);
}

void use_element()
{
  const PatchMesh<2> mesh(Shapes::annulus_sector(1, 2, numbers::PI / 2, 1, 2), MPI_COMM_WORLD, {2, {2}});
  const MultiPatchSpace space(mesh);
  const PatchDoFHandler dofs(space, 0);
  const auto cell = *dofs.active_cell_iterators().begin();
  std::vector<types::global_dof_index> indices, same_indices;
  dofs.get_dof_indices(cell, indices);
  is<FE_BSpline<2>>(dofs.get_fe()).get_dof_indices(cell, same_indices);
  Vector<double> coefficients(space.patch(0).n_dofs());
  for (unsigned int i = 0; i < coefficients.size(); ++i)
    coefficients[i] = i * i;
  show("dof_handler", indices, indices == same_indices, is<DoFHandler<2>>(dofs.get_dof_handler()).n_dofs(),
       is<Vector<double>>(dofs.cell_vector(coefficients)).l1_norm(), cell->material_id(), cell->face(0)->boundary_id(),
       is<MappingNURBS<2>>(dofs.get_mapping()).transform_unit_to_real_cell(cell, {0.5, 0.5}));

  const FE_BSpline<2> fe({KnotVector(2, 2), KnotVector(2, 2)});
  const FE_BSpline<2> from_array(space.patch(0).knots);
  const MappingNURBS mapping(quarter_ring());
  const MappingNURBS<2> shifted(square(0), {0.5, 0});
  const MappingNURBS<2> part(quarter_ring(), {0.5, 0}, Point<2>(0.5, 0.25));
  const UpdateFlags flags = update_values | update_gradients | update_quadrature_points | update_JxW_values;
  FEValues<2> inside(mapping, fe, QGauss<2>(2), flags | update_hessians | update_jacobians | update_jacobian_grads);
  FEFaceValues<2> face(part, from_array, QGauss<1>(2), flags | update_normal_vectors);
  inside.reinit(cell);
  face.reinit(cell, 2);
  show("fe_values", fe.degree, fe.n_dofs_per_cell(), fe.clone()->get_name() == fe.get_name(), inside.shape_value(4, 1),
       inside.shape_grad(4, 1), inside.shape_hessian(4, 1)[1], inside.JxW(1), inside.quadrature_point(1),
       inside.jacobian(1)[0], inside.jacobian_grad(1)[0][1]);
  show("fe_face_values", face.shape_value(1, 0), face.shape_grad(1, 0), face.JxW(0), face.normal_vector(0));
  show("mapping", shifted.transform_unit_to_real_cell(cell, {0.5, 0.5}), mapping.preserves_vertex_locations(),
       mapping.clone()->transform_real_to_unit_cell(cell, {1.2, 0.3}), mapping.get_vertices(cell)[3]);
}

void show_statistics(const std::string &name, const SolverIETIDP::Statistics &given)
{
  const SolverIETIDP::Statistics s{given.n_multipliers,    given.n_primal,       given.n_modes,
                                   given.condition_number, given.primal_seconds, given.bytes_sent_per_iteration};
  show(name, is<unsigned int>(s.n_multipliers), is<unsigned int>(s.n_primal), is<unsigned int>(s.n_modes),
       is<double>(s.condition_number) >= 1, is<double>(s.primal_seconds) >= 0, is<double>(s.bytes_sent_per_iteration));
}

/// Two bilinear subdomains of 3 × 3 functions, side by side, fixed all around.
void use_solver()
{
  FullMatrix<double> stiffness(4, 4);
  for (unsigned int i = 0; i < 4; ++i)
    for (unsigned int j = 0; j < 4; ++j)
      stiffness(i, j) = (i == j ? 4. : i + j == 3 ? -2. : -1.) / 6;
  PatchMatrix matrix({3, 3}, 1);
  for (const types::global_dof_index i : {0, 1, 3, 4})
    matrix.add({i, i + 1, i + 3, i + 4}, stiffness);
  Vector<double> x(9), y(9);
  x[4] = 1;
  matrix.vmult(y, x);
  PatchMatrix skew = {{{2, 2}}, 1};
  FullMatrix<double> one_entry(4, 4);
  one_entry(0, 1) = 1;
  skew.add({0, 1, 2, 3}, one_entry);
  show("patch_matrix", matrix.m(), is<std::array<unsigned int, 2>>(matrix.size())[1], matrix.degree(), matrix.el(4, 4),
       matrix.el(0, 8), y[3], matrix.is_symmetric(), skew.is_symmetric(), PatchMatrix().m(),
       PatchMatrix(std::array<unsigned int, 2>{4, 5}, 2).m());

  const auto identity = std::make_shared<Coupling::Interpolation>(Coupling::Interpolation{BandedRows::identity(3), {0, 0.5, 1}});
  const Numbers rim{0, 1, 2, 3, 5, 6, 7, 8};
  const Coupling::Subdomain left{rim, {0, 1, 2, 3, 6, 7}, {{0, {{8, 1.}}}}};
  const Coupling::Subdomain right{rim, {0, 1, 2, 5, 7, 8}, {Coupling::PrimalConstraint{0, {{6, 1.}}}}};
  const Coupling::Edge edge{{0, {2, 5, 8}}, {Coupling::FineSide{Coupling::Side{1, {0, 3, 6}}, identity}}};
  const Coupling coupling{MPI_COMM_WORLD, {0, 0}, 1, {left, right}, {edge}};
  const Coupling::Side &fine = is<std::vector<Coupling::FineSide>>(is<std::vector<Coupling::Edge>>(coupling.edges)[0].fine)[0];
  const Coupling::PrimalConstraint &primal = is<std::vector<Coupling::PrimalConstraint>>(left.primal_constraints)[0];
  show("coupling", Coupling().communicator == MPI_COMM_SELF, Coupling().n_primal, is<Numbers>(coupling.owners),
       is<Numbers>(is<std::vector<Coupling::Subdomain>>(coupling.subdomains)[1].skeleton_dofs), is<Numbers>(left.fixed_dofs),
       primal.unknown, is<std::vector<std::pair<unsigned int, double>>>(primal.weights)[0].first, edge.coarse.subdomain,
       is<Numbers>(fine.dofs), is<BandedRows>(edge.fine[0].interpolation->matrix).n_rows(), is<Reals>(identity->positions));

  const SolverIETIDP::AdditionalData defaults;
  show("solver_defaults", is<Preconditioner>(defaults.preconditioner) == Preconditioner::deluxe,
       is<double>(defaults.condition_bound), is<PrimalSolver>(defaults.primal_solver) == PrimalSolver::serial,
       SolverIETIDP::Statistics().condition_number);

  x = 1;
  y = 0;
  y[4] = 1;
  const auto solve = [&](const std::string &name, SolverIETIDP &solver) {
    std::vector<Vector<double>> u(2, Vector<double>(9));
    u[0][0] = 3;
    solver.solve(u, {x, y});
    show(name, u[0][0], u[0][4], u[0][5], u[0][8], u[1][3], u[1][4], solver.control().last_check() == SolverControl::success);
    show_statistics(name + "_statistics", solver.statistics());
  };
  ReductionControl control(50, 0, 1e-12);
  SolverIETIDP plain(control), braces(control, {}), selection(control, {Preconditioner::selection}),
      parallel{control, {Preconditioner::edge, 0, PrimalSolver::parallel}};
  const std::vector<PatchMatrix> matrices{matrix, matrix};
  plain.initialize(coupling, matrices);
  solve("deluxe", plain);
  selection.initialize({MPI_COMM_WORLD, {0, 0}, 1, {left, right}, {edge}}, matrices);
  solve("selection", selection);
  parallel.initialize(coupling, matrices);
  solve("edge", parallel);

  FullMatrix<double> full(9, 9);
  for (unsigned int i = 0; i < 9; ++i)
    for (unsigned int j = 0; j < 9; ++j)
      full(i, j) = matrix.el(i, j);
  SparsityPattern pattern;
  pattern.copy_from(full);
  std::vector<SparseMatrix<double>> sparse(2);
  for (SparseMatrix<double> &one : sparse) {
    one.reinit(pattern);
    one.copy_from(full);
  }
  IndexSet fixed(15);
  for (const unsigned int i : {0, 1, 2, 3, 4, 5, 9, 10, 11, 13, 14})
    fixed.add_index(i);
  const Coupling conforming = is<Coupling>(
      make_conforming_coupling({{0, 1, 2, 5, 6, 7, 10, 11, 12}, {2, 3, 4, 7, 8, 9, 12, 13, 14}}, fixed, MPI_COMM_WORLD));
  braces.initialize(conforming, sparse);
  solve("conforming", braces);

  show("indefinite", throws<ExcComputationFailed>([&] {
         plain.initialize(coupling, std::vector<PatchMatrix>(2, PatchMatrix({3, 3}, 1)));
       }));
}

void show_cycle(const std::string &name, const CycleResult &r)
{
  show(name, is<unsigned int>(r.cycle), is<unsigned int>(r.n_patches), is<std::size_t>(r.n_dofs),
       is<unsigned int>(r.n_multipliers), is<unsigned int>(r.n_primal), is<unsigned int>(r.n_modes),
       is<unsigned int>(r.n_condensed), is<unsigned int>(r.n_recomputed), is<unsigned int>(r.iterations) > 0,
       is<std::optional<double>>(r.condition).has_value(), is<double>(r.area), is<double>(r.energy_norm),
       is<std::optional<double>>(r.estimate).value_or(-1), is<std::optional<double>>(r.l2_error).value_or(-1),
       is<std::optional<double>>(r.h1_error).value_or(-1), is<double>(r.seconds) >= 0);
}

bool has_text(const std::filesystem::path &path, const std::string &text)
{
  std::ifstream file(path);
  return std::string(std::istreambuf_iterator<char>(file), {}).find(text) != std::string::npos;
}

void use_space_and_files()
{
  const MultiPatchSpace<2>::AdditionalData defaults;
  show("space_defaults", is<Numbers>(defaults.natural_boundaries).size(), is<bool>(defaults.pin_floating_pieces));

  PatchMesh<2> mesh(Shapes::rectangles({0, 1, 2}, {0, 1}), MPI_COMM_WORLD, {2, {2}});
  const MultiPatchSpace<2> space(mesh, {}), natural(mesh, {{0, 1, 2, 3, 4, 5}}), pinned(mesh, {{0, 1, 2, 3, 4, 5}, true});
  const Coupling &coupling = space.coupling();
  show("space", space.n_patches(), space.patch(1).n_dofs(), is<Numbers>(space.owned_patches()), space.geometry().area(),
       Utilities::MPI::n_mpi_processes(space.communicator()), is<std::size_t>(space.n_dofs()), coupling.owners,
       coupling.n_primal, natural.coupling().n_primal, pinned.coupling().n_primal, coupling.edges.size(),
       coupling.edges[0].coarse.dofs.size(), coupling.edges[0].fine.size(), coupling.subdomains[0].fixed_dofs.size());

  PatchVectors u = space.make_vectors();
  interpolate_boundary_values<2>(space, 1., u);
  const double ones = u[0].l1_norm();
  interpolate_boundary_values(space, {2.}, u);
  const double twos = u[0].l1_norm();
  interpolate_boundary_values<2>(space, std::make_shared<Expression<2>>("x * y"), u);
  const double products = u[1].l1_norm();
  interpolate_boundary_values(space, PiecewiseFunction<2>(0.), u);
  show("boundary_values", ones, twos, products, u[1].l1_norm());

  u = project(space, Expression<2>("x^2 * y"));
  mesh.refine({false, true});
  const MultiPatchSpace<2> finer(mesh);
  const PatchVectors v = transfer(space, u, finer);
  const std::vector<std::optional<PointValue<2>>> values = evaluate_at_points(finer, v, {{1.75, 0.25}, {3, 3}});
  const PointValue<2> value{values[0]->value, values[0]->gradient, values[0]->patch};
  show("point_values", is<double>(value.value), is<Tensor<1, 2>>(value.gradient), is<unsigned int>(value.patch),
       values[1].has_value(), project<2>(space, Functions::ConstantFunction<2>(3.))[0][5],
       transfer<2>(space, u, finer)[2][5], evaluate_at_points<2>(space, u, {}).size());

  const Vector<double> indicators{1., 5., 2., 4., 3.};
  const std::vector<bool> flags = mark_patches(finer, indicators, 0.5);
  show("marking", Numbers(flags.begin(), flags.end()), mark_patches<2>(finer, indicators, 1).size());

  const PiecewiseFunction<2> coefficient = 2.;
  FieldOutput<2> extras;
  show("field_defaults", extras.coefficient == nullptr, extras.indicators == nullptr);
  extras.coefficient = &coefficient;
  const std::filesystem::path first = write_vtu("first", space, u);
  const std::filesystem::path second = write_vtu(std::string("second"), finer, v, {&coefficient, &indicators});
  const std::filesystem::path third = write_vtu<2>(std::filesystem::path("third"), finer, v, extras);
  write_vtu("fourth", space, u, {});
  write_pvd("steps.pvd", {first, second, third});
  write_pvd("times.pvd", {"first.vtu", "second.vtu"}, {0.5, 1.5});
  show("vtu", first.filename() == "first.vtu", has_text(first, "\"u\""), has_text(first, "\"B\""), has_text(first, "\"H\""),
       has_text(first, "\"geometry_patch\""), has_text(first, "\"rank\""), has_text(second, "\"indicator\""),
       has_text(third, "\"H\""), has_text("steps.pvd", "third.vtu"), has_text("times.pvd", "\"1.5\""),
       throws<ExcComputationFailed>([&] { write_vtu("first.vtu/inside", space, u); }));

  write_gismo("written.xml", finer, v);
  write_gismo<2>("written.xml", finer, v);
  show_geometry("written", read_geometry<2>("written.xml"));

  const CycleResult made{1, 2, 3, 4, 5, 6, 7, 8, 9, 10., 11., 12., 13., std::nullopt, {}, 16.};
  show_cycle("made_cycle", made);
  show_cycle("empty_cycle", {});
  write_results_csv("results.csv", {made, {}});
  show("results_table",
       has_text("results.csv", "cycle,patches,dofs,multipliers,primal,iterations,condition,area,energy_norm,estimate,"
                               "l2_error,h1_error,seconds,modes"),
       has_text("results.csv", "\n1,2,3,4,5,9,10,11,12,13,,,16,6"));
}

void use_diffusion()
{
  using Solver = DiffusionSolver<2>;
  const Solver::AdditionalData d;
  show("diffusion_defaults", is<SolverIETIDP::AdditionalData>(d.solver).condition_bound,
       d.solver.primal_solver == PrimalSolver::serial, is<double>(d.tolerance) * 1e8, is<unsigned int>(d.max_iterations),
       is<Assembler>(d.assembler) == Assembler::sum_factorization, is<Estimator>(d.estimator) == Estimator::weighted,
       is<bool>(d.estimate_single_cycle), is<unsigned int>(d.max_cycles), is<double>(d.marking_fraction),
       is<double>(d.relative_estimate), is<std::size_t>(d.max_dofs), is<double>(d.memory_budget),
       !is<std::function<void(const std::string &, double)>>(d.progress));
  const DiffusionProblem<2> blank;
  show("problem_defaults", is<PiecewiseFunction<2>>(blank.coefficient).find(0)->value({}),
       is<PiecewiseFunction<2>>(blank.source).find(0)->value({}), is<PiecewiseFunction<2>>(blank.dirichlet).find(0)->value({}),
       is<PiecewiseFunction<2>>(blank.neumann).find(0) == nullptr,
       is<std::shared_ptr<const Function<2>>>(blank.exact_solution) == nullptr);

  const Geometry<2> geometry = Shapes::rectangles({0, 1, 2.5}, {0, 0.75, 2});
  const auto make_mesh = [&] { return PatchMesh<2>(geometry, MPI_COMM_WORLD, {2, {3}}); };

  PatchMesh<2> mesh = make_mesh();
  const auto exact = std::make_shared<Expression<2>>("exp(x) * sin(y)");
  DiffusionProblem<2> problem{2., 0, exact, {}, exact};
  problem.neumann.set(geometry.boundaries.at("bottom"), std::make_shared<Expression<2>>("-2 * exp(x)"));
  bool started = false, finished = false;
  Solver solver(mesh, problem,
                {{Preconditioner::deluxe, 0, PrimalSolver::serial}, 1e-12, 100, Assembler::fe_values, Estimator::plain,
                 false, 2, 0.6, 0, 0, 1e9, [&](const std::string &, const double done) {
                   started |= done == 0;
                   finished |= done == 1;
                 }});
  const Solver::Outcome outcome = solver.run([](const CycleResult &result) { show_cycle("cycle", result); });
  const Solver::Integrals integrals{solver.integrals()[3].energy, solver.integrals()[3].value};
  show("diffusion", is<Solver::StopReason>(outcome.reason) == Solver::StopReason::cycles,
       is<std::string>(outcome.message).empty(), started, finished, is<MultiPatchSpace<2>>(solver.space()).n_dofs(),
       is<PatchVectors>(solver.solution())[0].l1_norm(), is<Vector<double>>(solver.indicators()).l1_norm(),
       is<std::vector<Solver::Integrals>>(solver.integrals()).size(), is<double>(integrals.energy), is<double>(integrals.value),
       is<DiffusionProblem<2>>(solver.problem()).coefficient.find(0)->value({}));
  show_statistics("diffusion_statistics", is<SolverIETIDP::Statistics>(solver.statistics()));

  PatchMesh<2> second_mesh = make_mesh();
  DiffusionSolver deduced(second_mesh, {1., 1.});
  Solver::AdditionalData &options = deduced.options();
  options.tolerance = 1e-12;
  options.solver.condition_bound = 1.05;
  show_cycle("with_modes", deduced.solve());
  options.solver = {};
  options.max_cycles = 9;
  options.relative_estimate = 1;
  const Solver::StopReason by_estimate = deduced.run().reason;
  options.relative_estimate = 0;
  options.max_dofs = 101;
  const Solver::StopReason by_size = deduced.run({}).reason;
  options.max_iterations = 1;
  const Solver::Outcome made[] = {{Solver::StopReason::refinement_limit, "small"}, {Solver::StopReason::memory, "large"}};
  show("stops", by_estimate == Solver::StopReason::estimate, by_size == Solver::StopReason::dofs,
       made[0].reason != made[1].reason, throws<SolverControl::NoConvergence>([&] { deduced.run(nullptr); }));

  PatchMesh<2> third_mesh = make_mesh();
  problem = {};
  problem.source = std::make_shared<Expression<2>>("x - 1.25");
  problem.neumann = 0.;
  show_cycle("floating", DiffusionSolver(third_mesh, problem, {{}, 1e-12}).solve());
  show("negative_coefficient", throws<ExcInvalidInput>([&] { Solver(third_mesh, {-1.}, {}).solve(); }));
}
} // namespace

int main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  std::cout << std::setprecision(13);
  use_base();
  use_splines();
  use_geometry(argv[1]);
  use_mesh();
  use_functions();
  use_element();
  use_solver();
  use_space_and_files();
  use_diffusion();
}
