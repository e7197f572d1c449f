// A soft block under its own weight: an equation that the library does not have.

#include <deal.IETI/grid/shapes.h>
#include <deal.IETI/io/vtu.h>
#include <deal.IETI/numerics/adaptive_solver.h>
#include <deal.IETI/numerics/solution_integrals.h>
#include <deal.IETI/numerics/vector_tools.h>

#include <array>
#include <cmath>
#include <iomanip>
#include <iostream>
#include <set>

using namespace dealieti;

/// W = μ/2 (F : F - 3) - μ ln J + λ/2 (J - 1)², with the deformation gradient F = I + ∇u and
/// J = det F. The flux is the Piola stress ∂W/∂F.
class NeoHookean : public WeakForm<3>
{
public:
  /// Which components are held at zero, as pairs of a boundary id and a component.
  std::set<std::pair<unsigned int, unsigned int>> supports;

  NeoHookean() : WeakForm<3>(3) {}

  void evaluate(const FormInput<3> &in, FormOutput<3> &out) const override
  {
    for (unsigned int q = 0; q < in.size(); ++q) {
      Tensor<2, 3> f = in.vector_gradient_at(q);
      for (unsigned int i = 0; i < 3; ++i)
        f[i][i] += 1;
      // NaN makes the line search back away from material that is turned inside out.
      const double volume = determinant(f) > 0 ? determinant(f) : NAN;
      const Tensor<2, 3> g = cofactor(f) / volume;
      const double tension = lambda * volume * (volume - 1) - mu;
      out.set_flux(q, mu * f + tension * g);
      out.source(2)[q] = -weight;
      for (unsigned int a = 0; a < 81 && out.wants().derivative; ++a) {
        const auto [i, j, k, l] = std::array{a / 27, a / 9 % 3, a / 3 % 3, a % 3};
        out.derivative(i, j, k, l)[q] = (i == k && j == l ? mu : 0) - tension * g[i][l] * g[k][j] +
                                        lambda * volume * (2 * volume - 1) * g[i][j] * g[k][l];
      }
    }
  }

  bool is_fixed(const unsigned int boundary_id, const unsigned int component) const override
  {
    return supports.count({boundary_id, component}) > 0;
  }

private:
  static constexpr double mu = 1;
  static constexpr double lambda = 2;
  static constexpr double weight = 0.8;
};

/// Solves on the unit cube with the named faces held in the given components, and prints how far
/// the middle of the top sinks and what the floor carries.
void settle(const std::string &name, const std::vector<std::pair<std::string, unsigned int>> &held)
{
  const Geometry<3> cube = Shapes::extrude(Shapes::rectangles({0, 1}, {0, 1}), {0, 1});
  const auto form = std::make_shared<NeoHookean>();
  for (const auto &[face, component] : held)
    for (const unsigned int id : cube.boundaries.at(face))
      form->supports.emplace(id, component);

  PatchMesh<3>::AdditionalData splines;
  splines.degree = 2;
  splines.knot_spans = {2};
  PatchMesh<3> mesh(cube, MPI_COMM_WORLD, splines);
  AdaptiveSolver<3> solver(mesh, {form});
  solver.options().max_cycles = 3;
  solver.run([&](const CycleResult &result) {
    const auto top = evaluate_at_points(solver.space(), solver.solution(), {{0.5, 0.5, 1.}}, 2)[0];
    const auto forces = boundary_fluxes(solver.space(), *form, solver.solution(), cube.boundaries);
    if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
      std::cout << "functions " << result.n_dofs << " newton_steps " << result.nonlinear_steps
                << std::setprecision(8) << " estimate " << result.estimate.value_or(0) << " floor "
                << forces.at("back")[2] << " top_" << name << ' ' << (top ? top->value : NAN)
                << '\n';
  });
  write_vtu(name, solver.space(), solver.solution());
}

int main(int argc, char **argv)
try {
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv);
  settle("boxed", {{"back", 2}, {"left", 0}, {"right", 0}, {"bottom", 1}, {"top", 1}});
  settle("glued", {{"back", 0}, {"back", 1}, {"back", 2}});

} catch (const std::exception &error) {
  std::cerr << error.what() << '\n';
  return 1;
}
