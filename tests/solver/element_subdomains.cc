// make_interface_constraints(), against a direct solve on the whole mesh.

#include <gmock/gmock.h>

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/solver/conforming_coupling.h>
#include <deal.IETI/solver/solver_ietidp.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/manifold_lib.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>

#include <deque>
#include <random>

using namespace dealieti;
using testing::HasSubstr;
using testing::ThrowsMessage;

namespace
{
/// Elasticity in the first `dim` components if there are as many, and diffusion in the others.
template <int dim>
struct ElementProblem
{
  void assemble(const FiniteElement<dim> &fe, const std::vector<double> &moduli,
                const FixedFunctions &fixed, SparseMatrix<double> &matrix, Vector<double> &load,
                AffineConstraints<double> *dirichlet, Vector<double> &solution)
  {
    dofs.distribute_dofs(fe);
    DynamicSparsityPattern couplings(dofs.n_dofs());
    DoFTools::make_sparsity_pattern(dofs, couplings);
    pattern.copy_from(couplings);
    matrix.reinit(pattern);
    load.reinit(dofs.n_dofs());
    solution.reinit(dofs.n_dofs());
    const Mapping<dim> &mapping = get_default_linear_mapping(mesh);
    std::vector<Point<dim>> nodes(dofs.n_dofs());
    DoFTools::map_dofs_to_support_points(mapping, dofs, nodes);
    for (const auto &[id, mask] : fixed.boundaries)
      for (const auto i : DoFTools::extract_boundary_dofs(dofs, mask, {id})) {
        solution[i] = 1 + std::sin(nodes[i][0] + 2 * nodes[i][dim - 1]);
        if (dirichlet != nullptr) {
          dirichlet->add_line(i);
          dirichlet->set_inhomogeneity(i, solution[i]);
        }
      }
    AffineConstraints<double> none;
    AffineConstraints<double> &constraints = dirichlet != nullptr ? *dirichlet : none;
    constraints.close();

    FEValues<dim> values(mapping, fe,
                         fe.reference_cell().template get_gauss_type_quadrature<dim>(fe.degree + 1),
                         update_values | update_gradients | update_JxW_values);
    const unsigned int n = fe.n_dofs_per_cell();
    std::vector<types::global_dof_index> indices(n);
    for (const auto &cell : dofs.active_cell_iterators()) {
      values.reinit(cell);
      FullMatrix<double> local = cell_matrix(values);
      local *= moduli[cell->material_id()];
      Vector<double> force(n);
      for (const unsigned int q : values.quadrature_point_indices())
        for (unsigned int i = 0; i < n; ++i)
          force[i] += values.shape_value(i, q) * values.JxW(q);
      cell->get_dof_indices(indices);
      constraints.distribute_local_to_global(local, force, indices, matrix, load);
    }
  }

  /// Bᵀ B, with a row of B for each strain or derivative at each point.
  static FullMatrix<double> cell_matrix(const FEValues<dim> &values)
  {
    const FiniteElement<dim> &fe = values.get_fe();
    const unsigned int n_rows = dim * fe.n_components();
    FullMatrix<double> b(n_rows * values.n_quadrature_points, fe.n_dofs_per_cell());
    for (const unsigned int q : values.quadrature_point_indices())
      for (const unsigned int i : values.dof_indices()) {
        const unsigned int c = fe.system_to_component_index(i).first;
        const Tensor<1, dim> gradient = std::sqrt(values.JxW(q)) * values.shape_grad(i, q);
        for (unsigned int d = 0; d < dim; ++d) {
          b(q * n_rows + c * dim + d, i) += gradient[d];
          if (c < dim && fe.n_components() >= dim)
            b(q * n_rows + d * dim + c, i) += gradient[d];
        }
      }
    FullMatrix<double> product(b.n(), b.n());
    b.Tmmult(product, b);
    return product;
  }

  Triangulation<dim> mesh;
  DoFHandler<dim> dofs{mesh};
  SparsityPattern pattern;
};

/// Subdomain k has the cells with the material id k. Its faces towards others get the id 99.
template <int dim>
std::vector<typename Triangulation<dim>::active_cell_iterator>
cut_out(const Triangulation<dim> &whole, const unsigned int k, Triangulation<dim> &part)
{
  std::vector<typename Triangulation<dim>::active_cell_iterator> originals;
  std::map<unsigned int, unsigned int> numbers;
  std::vector<Point<dim>> vertices;
  std::vector<CellData<dim>> cells;
  for (const auto &cell : whole.active_cell_iterators())
    if (cell->material_id() == k) {
      originals.push_back(cell);
      cells.emplace_back(cell->n_vertices()).material_id = k;
      for (const unsigned int v : cell->vertex_indices()) {
        if (numbers.try_emplace(cell->vertex_index(v), vertices.size()).second)
          vertices.push_back(cell->vertex(v));
        cells.back().vertices[v] = numbers[cell->vertex_index(v)];
      }
    }
  part.create_triangulation(vertices, cells, {});
  for (const auto &cell : part.active_cell_iterators())
    for (const unsigned int f : cell->face_indices())
      if (const auto face = originals[cell->active_cell_index()]->face(f); cell->at_boundary(f))
        cell->face(f)->set_boundary_id(face->at_boundary() ? face->boundary_id() : 99);
  return originals;
}

struct ElementRun
{
  unsigned int iterations;
  unsigned int n_primal;
};

/// The last rank owns nothing if there are more than two.
template <int dim>
ElementRun expect_direct_solution(ElementProblem<dim> &whole, const FiniteElement<dim> &fe,
                                  const FixedFunctions &fixed, const double contrast = 1,
                                  const SolverIETIDP::AdditionalData &data = {})
{
  unsigned int n = 0;
  for (const auto &cell : whole.mesh.active_cell_iterators())
    n = std::max(n, cell->material_id() + 1);
  std::mt19937 random(5);
  std::vector<double> moduli(n);
  for (double &modulus : moduli)
    modulus = std::pow(contrast, random() % 100 / 99.);

  SparseMatrix<double> matrix;
  Vector<double> expected;
  Vector<double> unused;
  AffineConstraints<double> dirichlet;
  whole.assemble(fe, moduli, fixed, matrix, expected, &dirichlet, unused);
  SparseDirectUMFPACK().solve(matrix, expected);
  dirichlet.distribute(expected);

  const unsigned int n_ranks = Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD);
  std::map<unsigned int, ElementProblem<dim>> parts;
  std::vector<std::vector<typename Triangulation<dim>::active_cell_iterator>> originals(n);
  std::vector<const DoFHandler<dim> *> dof_handlers(n);
  std::vector<SparseMatrix<double>> matrices(n);
  std::vector<Vector<double>> load(n);
  std::vector<Vector<double>> solution(n);
  for (unsigned int k = 0; k < n; ++k)
    if (k % (n_ranks > 2 ? n_ranks - 1 : n_ranks) ==
        Utilities::MPI::this_mpi_process(MPI_COMM_WORLD)) {
      originals[k] = cut_out(whole.mesh, k, parts[k].mesh);
      parts[k].assemble(fe, moduli, fixed, matrices[k], load[k], nullptr, solution[k]);
      dof_handlers[k] = &parts[k].dofs;
    }
  ReductionControl control(300, 1e-13, 1e-11);
  SolverIETIDP solver(control, data);
  solver.initialize(make_interface_constraints(dof_handlers, fixed, MPI_COMM_WORLD), matrices);
  solver.solve(solution, load);

  double error = 0;
  Vector<double> ours(fe.n_dofs_per_cell());
  Vector<double> theirs(ours);
  for (const auto &[k, part] : parts)
    for (const auto &cell : part.dofs.active_cell_iterators()) {
      const auto original = originals[k][cell->active_cell_index()];
      cell->get_dof_values(solution[k], ours);
      typename DoFHandler<dim>::active_cell_iterator(&whole.mesh, original->level(),
                                                     original->index(), &whole.dofs)
          ->get_dof_values(expected, theirs);
      error = std::max(error, (ours -= theirs).linfty_norm());
    }
  EXPECT_LT(error, 1e-7 * expected.linfty_norm()) << fe.get_name();
  return {control.last_step(), solver.statistics().n_primal};
}

/// The unit cube with the boundary ids 0 to 2 dim - 1, in `n_across` boxes a direction.
template <int dim>
void make_boxes(Triangulation<dim> &mesh, const unsigned int n_cells, const unsigned int n_across)
{
  GridGenerator::subdivided_hyper_cube(mesh, n_cells, 0, 1, true);
  for (const auto &cell : mesh.active_cell_iterators()) {
    unsigned int k = 0;
    for (unsigned int d = 0; d < dim; ++d)
      k = k * n_across + static_cast<unsigned int>(cell->center()[d] * n_across);
    cell->set_material_id(k);
  }
}

/// Each cell joins the nearest of `n` seeds, except for some that join any subdomain.
template <int dim>
void scatter_cells(Triangulation<dim> &mesh, const unsigned int n,
                   const unsigned int percent_astray, const unsigned int seed)
{
  std::mt19937 random(seed);
  std::vector<typename Triangulation<dim>::active_cell_iterator> cells;
  for (const auto &cell : mesh.active_cell_iterators())
    cells.insert(cells.begin() + random() % (cells.size() + 1), cell);
  for (unsigned int i = 0; i < cells.size(); ++i) {
    const auto nearest =
        std::min_element(cells.begin(), cells.begin() + n, [&](const auto &a, const auto &b) {
          return a->center().distance(cells[i]->center()) <
                 b->center().distance(cells[i]->center());
        });
    cells[i]->set_material_id(i >= n && random() % 100 < percent_astray ? random() % n
                                                                        : nearest - cells.begin());
  }
}

FixedFunctions clamped_at(const types::boundary_id id)
{
  FixedFunctions fixed;
  fixed.boundaries[id] = ComponentMask();
  return fixed;
}

/// Subdomains that are only joined.
template <int dim>
struct ElementParts
{
  Triangulation<dim> &add_box(const Point<dim> &low, const Point<dim> &high, const unsigned int n)
  {
    GridGenerator::subdivided_hyper_rectangle(meshes.emplace_back(),
                                              std::vector<unsigned int>(dim, n), low, high);
    return meshes.back();
  }

  InterfaceConstraints join(const FiniteElement<dim> &first, const FiniteElement<dim> &others,
                            const FixedFunctions &fixed = {}) const
  {
    std::deque<DoFHandler<dim>> dofs;
    std::vector<const DoFHandler<dim> *> owned(meshes.size());
    for (unsigned int k = 0; k < meshes.size(); ++k) {
      dofs.emplace_back(meshes[k]).distribute_dofs(k == 0 ? first : others);
      if (k % Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD) ==
          Utilities::MPI::this_mpi_process(MPI_COMM_WORLD))
        owned[k] = &dofs.back();
    }
    return make_interface_constraints(owned, fixed, MPI_COMM_WORLD);
  }

  void expect_refusal(const std::string &cause, const FiniteElement<dim> &first = FE_Q<dim>(1),
                      const FixedFunctions &fixed = {}) const
  {
    EXPECT_THAT([&] { join(first, FE_Q<dim>(1), fixed); },
                ThrowsMessage<ExcInvalidInput>(HasSubstr(cause)));
  }

  std::deque<Triangulation<dim>> meshes;
};
} // namespace

TEST(ParallelElementSubdomains, BoxesHaveTheirVerticesAndEdgesPrimal)
{
  ElementProblem<3> whole;
  make_boxes(whole.mesh, 9, 3);
  const ElementRun run =
      expect_direct_solution(whole, FESystem<3>(FE_Q<3>(1), 3), clamped_at(0), 1e6);
  EXPECT_EQ(run.n_primal, 3 * (8 + 36));
  EXPECT_LE(run.iterations, 60);
}

TEST(ParallelElementSubdomains, EveryDegreeInThePlane)
{
  for (const unsigned int degree : {1, 2, 3, 5}) {
    ElementProblem<2> whole;
    make_boxes(whole.mesh, 6, 3);
    EXPECT_LE(expect_direct_solution(whole, FE_Q<2>(degree), clamped_at(2), 1e6).iterations, 15);
    EXPECT_LE(expect_direct_solution(whole, FESystem<2>(FE_Q<2>(degree), 2), clamped_at(2), 1e6)
                  .iterations,
              25);
  }
}

TEST(ParallelElementSubdomains, ComponentsFixedSinglyWithEveryPreconditioner)
{
  using Preconditioner = SolverIETIDP::Preconditioner;
  const FESystem<3> fe(FE_Q<3>(2), 3);
  FixedFunctions fixed;
  for (unsigned int d = 0; d < 3; ++d)
    fixed.boundaries[2 * d] = fe.component_mask(FEValuesExtractors::Scalar(d));
  ElementProblem<3> whole;
  make_boxes(whole.mesh, 3, 2);
  for (const auto kind : {Preconditioner::deluxe, Preconditioner::selection, Preconditioner::edge})
    expect_direct_solution(whole, fe, fixed, 1, {kind});
  expect_direct_solution(whole, fe, fixed, 1e4, {Preconditioner::deluxe, 2});
}

TEST(ParallelElementSubdomains, SlabsAndOneSubdomainHaveNoVertices)
{
  for (const unsigned int n : {1, 4}) {
    ElementProblem<3> whole;
    make_boxes(whole.mesh, 4, 1);
    for (const auto &cell : whole.mesh.active_cell_iterators())
      cell->set_material_id(static_cast<unsigned int>(n * cell->center()[0]));
    EXPECT_EQ(expect_direct_solution(whole, FESystem<3>(FE_Q<3>(1), 3), clamped_at(0)).n_primal,
              6 * (n - 1));
    EXPECT_EQ(expect_direct_solution(whole, FE_Q<3>(3), clamped_at(0)).n_primal, n - 1);
  }
}

TEST(ParallelElementSubdomains, RaggedSubdomainsWithLooseAndHingedPieces)
{
  for (const unsigned int percent_astray : {0, 10, 100}) {
    ElementProblem<3> cube;
    make_boxes(cube.mesh, 6, 1);
    scatter_cells(cube.mesh, 7, percent_astray, percent_astray);
    EXPECT_LE(
        expect_direct_solution(cube, FESystem<3>(FE_Q<3>(1), 3), clamped_at(1), 1e4).iterations,
        40);
    ElementProblem<2> square;
    make_boxes(square.mesh, 12, 1);
    scatter_cells(square.mesh, 5, percent_astray, percent_astray);
    for (const unsigned int degree : {1, 2})
      EXPECT_LE(expect_direct_solution(square, FESystem<2>(FE_Q<2>(degree), 2), clamped_at(1), 1e4)
                    .iterations,
                40);
  }
}

TEST(ParallelElementSubdomains, CurvedMeshesMixedDegreesAndSimplices)
{
  ElementProblem<3> ball;
  GridGenerator::hyper_shell(ball.mesh, {}, 1, 2, 12, true);
  scatter_cells(ball.mesh, 5, 0, 1);
  expect_direct_solution(ball, FE_Q<3>(3), clamped_at(0), 100);
  expect_direct_solution(ball, FESystem<3>(FE_Q<3>(2), 3, FE_Q<3>(1), 1), clamped_at(0), 100);

  ElementProblem<3> tetrahedra;
  GridGenerator::subdivided_hyper_cube_with_simplices(tetrahedra.mesh, 3);
  scatter_cells(tetrahedra.mesh, 6, 5, 2);
  expect_direct_solution(tetrahedra, FESystem<3>(FE_SimplexP<3>(2), 3), clamped_at(0), 100);
}

TEST(ParallelElementSubdomains, ABoundaryIdLeavesInterfacesFree)
{
  ElementParts<2> parts;
  parts.add_box({0, 0}, {1, 1}, 4);
  parts.add_box({1, 0}, {2, 1}, 4);
  FixedFunctions fixed = clamped_at(0);
  fixed.dofs.assign(2, IndexSet(25));
  fixed.dofs[0].add_index(3); // The inner vertex of the first cell.
  const InterfaceConstraints constraints = parts.join(FE_Q<2>(1), FE_Q<2>(1), fixed);
  if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0) {
    EXPECT_EQ(constraints.subdomains[0].fixed_dofs.size(), 13 + 1);
    EXPECT_EQ(constraints.interfaces.at(0).n_own, 3);
  }
}

TEST(ParallelElementSubdomains, RefusesMeshesThatDoNotMatch)
{
  const std::vector<std::tuple<Point<3>, unsigned int>> second_boxes = {
      {{1, 0, 0}, 4}, {{1, 0, 0}, 3},   {{1, 0, 0}, 6},     {{1, 0.1, 0}, 2},
      {{0, 0, 0}, 2}, {{0.5, 0, 0}, 2}, {{1.0001, 0, 0}, 2}};
  for (const auto &[corner, n] : second_boxes) {
    ElementParts<3> parts;
    parts.add_box({0, 0, 0}, {1, 1, 1}, 2);
    parts.add_box(corner, corner + Point<3>(1, 1, 1), n);
    parts.expect_refusal("subdomains 0 and 1 overlap or do not match near");
  }

  ElementParts<2> rings;
  GridGenerator::hyper_shell(rings.meshes.emplace_back(), {}, 1, 2, 6);
  GridGenerator::hyper_shell(rings.meshes.emplace_back(), {}, 2, 3, 6);
  rings.meshes[1].refine_global(1);
  rings.expect_refusal("do not match");
  rings.meshes[0].refine_global(1);
  EXPECT_EQ(rings.join(FE_Q<2>(2), FE_Q<2>(2)).n_primal, 1);
}

TEST(ParallelElementSubdomains, RefusesWhatItCannotJoin)
{
  ElementParts<3> parts;
  parts.add_box({0, 0, 0}, {1, 1, 1}, 2);
  parts.add_box({1, 0, 0}, {2, 1, 1}, 2);
  parts.expect_refusal("both need the same element", FE_Q<3>(2));
  parts.expect_refusal("both need the same element", FESystem<3>(FE_Q<3>(1), 3));
  parts.expect_refusal("subdomain 0: the element FE_DGQ<3>(1) is not supported", FE_DGQ<3>(1));
  parts.expect_refusal("no face on the outer boundary has that id", FE_Q<3>(1), clamped_at(7));
  parts.expect_refusal("has 2 components", FE_Q<3>(1), {{{0, ComponentMask(2, true)}}, {}});
  parts.expect_refusal("use its own numbers", FE_Q<3>(1),
                       {{}, {IndexSet(), complete_index_set(28)}});
  EXPECT_THAT([] { make_interface_constraints<2>({nullptr}, {}, MPI_COMM_WORLD); },
              ThrowsMessage<ExcInvalidInput>(HasSubstr("on 0 ranks")));

  parts.meshes[0].begin_active()->set_refine_flag();
  parts.meshes[0].execute_coarsening_and_refinement();
  EXPECT_EQ(parts.join(FE_Q<3>(2), FE_Q<3>(2)).n_primal, 1);
  for (Triangulation<3> &mesh : parts.meshes) {
    for (const auto &cell : mesh.active_cell_iterators())
      if (cell->center().distance({1, 0.75, 0.75}) < 0.3)
        cell->set_refine_flag();
    mesh.execute_coarsening_and_refinement();
  }
  parts.expect_refusal("hanging node");
}
