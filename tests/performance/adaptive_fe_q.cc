// The time until ∫ν|∇u|² on the inductor is within 1e-5 of its limit: adaptive splines beside
// adaptive FE_Q with hanging nodes, threaded assembly, a weighted jump estimator and CHOLMOD.
//
//   benchmark_adaptive_fe_q [DEGREE]
//
// FE_Q is told when it is accurate enough. The splines must find that out themselves.

#include "performance/cholmod_solver.h"
#include "support/problems.h"

#include <deal.IETI/numerics/vector_tools.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/base/work_stream.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_interface_values.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/mapping_cartesian.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_refinement.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/meshworker/mesh_loop.h>

#include <cstdio>

using namespace layouts;

namespace
{
bool is_accurate(const double energy)
{
  return std::abs(energy / 17.189450 - 1) <= 1e-5;
}

class AdaptiveElements
{
public:
  explicit AdaptiveElements(const unsigned int degree) : fe(degree)
  {
    // Away from the air gap, the cells start as squares.
    const auto steps = [](const std::vector<double> &lengths) {
      std::vector<double> result;
      for (const double length : lengths)
        result.insert(result.end(), std::lround(std::ceil(length / 0.25)),
                      length / std::ceil(length / 0.25));
      return result;
    };
    GridGenerator::subdivided_hyper_rectangle(
        triangulation,
        std::vector<std::vector<double>>{steps({0.5, 0.25, 0.25, 0.5, 0.25, 0.25, 0.5}),
                                         steps({0.5, 0.25, 0.025, 0.5, 0.25, 0.5})},
        Point<2>(-0.5, -0.5), Point<2>(2, 1.525));
    for (const auto &cell : triangulation.active_cell_iterators())
      for (unsigned int k = 0; k < inductor.geometry.n_patches(); ++k)
        if (inductor.geometry.patch(k).find_parameter(cell->center(), 1e-9))
          cell->set_material_id(k);
  }

  /// Returns the number of functions that it took.
  unsigned int run(const double marking_fraction)
  {
    while (!is_accurate(solve())) {
      GridRefinement::refine_and_coarsen_fixed_fraction(triangulation, estimate(), marking_fraction,
                                                        0);
      triangulation.execute_coarsening_and_refinement();
    }
    return dofs.n_dofs();
  }

private:
  using Cell = DoFHandler<2>::active_cell_iterator;

  struct Scratch
  {
    explicit Scratch(const FiniteElement<2> &fe)
        : values(mapping, fe, QGauss<1>(fe.degree + 1),
                 update_gradients | update_normal_vectors | update_JxW_values)
    {
    }

    Scratch(const Scratch &other) : Scratch(other.values.get_fe()) {}

    MappingCartesian<2> mapping;
    FEInterfaceValues<2> values;
  };

  struct Local
  {
    FullMatrix<double> matrix;
    Vector<double> load;
    std::vector<types::global_dof_index> indices;
  };

  double nu(const Cell &cell) const
  {
    return inductor.problem.coefficient.find(cell->material_id())->value({});
  }

  /// A rectangle's matrix is a combination of the unit square's ∫ ∂φ_i/∂x_d ∂φ_j/∂x_d.
  void assemble(SparseMatrix<double> &matrix, Vector<double> &load) const
  {
    const unsigned int n = fe.n_dofs_per_cell();
    const QGauss<2> rule(fe.degree + 1);
    std::array<FullMatrix<double>, 2> unit = {FullMatrix<double>(n), FullMatrix<double>(n)};
    Vector<double> unit_load(n);
    std::vector<Tensor<1, 2>> gradients(n);
    for (unsigned int q = 0; q < rule.size(); ++q)
      for (unsigned int i = 0; i < n; ++i) {
        gradients[i] = fe.shape_grad(i, rule.point(q));
        unit_load[i] += fe.shape_value(i, rule.point(q)) * rule.weight(q);
        for (unsigned int j = 0; j < i + 1; ++j)
          for (unsigned int d = 0; d < 2; ++d)
            unit[d](j, i) = unit[d](i, j) += gradients[i][d] * gradients[j][d] * rule.weight(q);
      }
    WorkStream::run(
        dofs.begin_active(), dofs.end(),
        [&](const Cell &cell, int &, Local &local) {
          const double ratio = cell->extent_in_direction(1) / cell->extent_in_direction(0);
          local.matrix.equ(nu(cell) * ratio, unit[0], nu(cell) / ratio, unit[1]);
          local.load.equ(inductor.problem.source.find(cell->material_id())->value({}) *
                             cell->measure(),
                         unit_load);
          cell->get_dof_indices(local.indices);
        },
        [&](const Local &local) {
          constraints.distribute_local_to_global(local.matrix, local.load, local.indices, matrix,
                                                 load);
        },
        0,
        Local{FullMatrix<double>(n), Vector<double>(n), std::vector<types::global_dof_index>(n)});
  }

  double solve()
  {
    dofs.distribute_dofs(fe);
    constraints.clear();
    DoFTools::make_hanging_node_constraints(dofs, constraints);
    DoFTools::make_zero_boundary_constraints(dofs, constraints);
    constraints.close();
    DynamicSparsityPattern couplings(dofs.n_dofs());
    DoFTools::make_sparsity_pattern(dofs, couplings, constraints, false);
    SparsityPattern pattern;
    pattern.copy_from(couplings);
    SparseMatrix<double> matrix(pattern);
    Vector<double> load(dofs.n_dofs());
    assemble(matrix, load);

    SparseRows rows(matrix.m());
    for (unsigned int i = 0; i < matrix.m(); ++i) {
      for (auto entry = matrix.begin(i) + 1; entry != matrix.end(i) && entry->column() < i; ++entry)
        rows[i].emplace_back(entry->column(), entry->value());
      rows[i].emplace_back(i, matrix.diag_element(i));
    }
    solution = load;
    CholmodSolver(rows).solve(solution.data(), true);
    const double energy = solution * load;
    constraints.distribute(solution);
    return energy;
  }

  /// The squares of the indicators: h ‖[ν ∂u/∂n]‖² / max ν over the faces of each cell.
  Vector<double> estimate() const
  {
    using Shares = std::vector<std::pair<unsigned int, double>>;
    Vector<double> squares(triangulation.n_active_cells());
    const auto on_face = [&](const Cell &cell, const unsigned int face, const unsigned int subface,
                             const Cell &other, const unsigned int other_face,
                             const unsigned int other_subface, Scratch &scratch, Shares &shares) {
      FEInterfaceValues<2> &values = scratch.values;
      values.reinit(cell, face, subface, other, other_face, other_subface);
      std::vector<Tensor<1, 2>> here(values.n_quadrature_points);
      std::vector<Tensor<1, 2>> there(here.size());
      values.get_fe_face_values(0).get_function_gradients(solution, here);
      values.get_fe_face_values(1).get_function_gradients(solution, there);
      double sum = 0;
      for (unsigned int q = 0; q < here.size(); ++q)
        sum += std::pow((nu(cell) * here[q] - nu(other) * there[q]) * values.normal(q), 2) *
               values.JxW(q);
      for (const Cell &side : {cell, other})
        shares.emplace_back(side->active_cell_index(),
                            side->diameter() * sum / std::max(nu(cell), nu(other)));
    };
    MeshWorker::mesh_loop(
        dofs.begin_active(), dofs.end(), {},
        [&](const Shares &shares) {
          for (const auto &[cell, share] : shares)
            squares[cell] += share;
        },
        Scratch(fe), Shares(), MeshWorker::assemble_own_interior_faces_once, {}, on_face);
    return squares;
  }

  const Inductor inductor;
  const FE_Q<2> fe;
  Triangulation<2> triangulation;
  DoFHandler<2> dofs{triangulation};
  AffineConstraints<double> constraints;
  Vector<double> solution;
};

/// It stops by its own estimate. Returns the number of functions, or 0 if the energy is not
/// accurate.
unsigned int run_splines(const unsigned int degree, const double energy_tolerance)
{
  Inductor inductor;
  inductor.mesh_data.degree = degree;
  PatchMesh<2> mesh(inductor.geometry, MPI_COMM_SELF, inductor.mesh_data);
  DiffusionSolver<2>::AdditionalData options;
  options.tolerance = 1e-6;
  options.energy_tolerance = energy_tolerance;
  options.max_cycles = 100;
  const CycleResult result = run(std::move(mesh), inductor.problem, options).back();
  return is_accurate(result.energy_norm * result.energy_norm) ? result.n_dofs : 0;
}

/// The mean of five runs, for each of a method's settings.
void print_times(const char *name, const unsigned int degree, const std::vector<double> &settings,
                 const std::function<unsigned int(double)> &work)
{
  constexpr unsigned int n_runs = 5;
  for (const double setting : settings) {
    const unsigned int n_dofs = work(setting);
    const double start = MPI_Wtime();
    for (unsigned int i = 0; i < n_runs; ++i)
      work(setting);
    std::printf("| %s | %u | %g | %u | %.3f%s |\n", name, degree, setting, n_dofs,
                (MPI_Wtime() - start) / n_runs, n_dofs > 0 ? "" : ", not accurate");
  }
}
} // namespace

int main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv);
  std::puts("| Method | p | Tolerance or marking fraction | Functions | Seconds |\n"
            "| --- | --: | --: | --: | --: |");
  for (unsigned int degree = 2; degree <= 5; ++degree) {
    if (argc > 1 && degree != std::stoul(argv[1]))
      continue;
    print_times("deal.IETI", degree, {1e-5, 2e-5},
                [&](const double tolerance) { return run_splines(degree, tolerance); });
    print_times("FE_Q", degree, {0.9, 0.95, 0.98},
                [&](const double fraction) { return AdaptiveElements(degree).run(fraction); });
  }
}
