#pragma once

#include <deal.IETI/numerics/adaptive_solver.h>
#include <deal.IETI/physics/elasticity/elasticity_problem.h>

#include <deal.II/base/symmetric_tensor.h>

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace dealieti
{
/// Solves an ElasticityProblem adaptively. It is an AdaptiveSolver for an ElasticityForm, and the
/// rules of that class hold. The energy norm is sqrt(∫ σ : ε).
///
///     ElasticityProblem<3> problem;
///     problem.elastic_modulus = 210e9;
///     problem.body_force[2] = -7850 * 9.81;
///     problem.clamp(geometry.boundaries.at("left"));
///     ElasticitySolver<3> solver(mesh, problem);
///     solver.solve();
///     const double weight = solver.reactions().at("left")[2];
template <int dim>
class ElasticitySolver : public AdaptiveSolver<dim>
{
public:
  /// The solution at one point.
  struct Sample
  {
    Tensor<1, dim> displacement;  ///< u.
    SymmetricTensor<2, 3> stress; ///< σ. On an interface, as seen from one of the patches.
    double von_mises = 0;         ///< sqrt(3/2) |dev σ|.
  };

  /// The mesh must outlive the solver.
  ElasticitySolver(PatchMesh<dim> &mesh, ElasticityProblem<dim> problem,
                   typename AdaptiveSolver<dim>::AdditionalData data = {});

  /// The problem.
  const ElasticityProblem<dim> &problem() const { return body; }

  /// The last solution at each point, or nothing for a point outside the body. All ranks pass the
  /// same points and get all results.
  std::vector<std::optional<Sample>> sample(const std::vector<Point<dim>> &points) const;

  /// The reaction_forces() of the last solution.
  std::map<std::string, Tensor<1, dim>> reactions() const;

private:
  ElasticityProblem<dim> body;
};

/// What an AdaptiveSolver needs to solve an ElasticityProblem on a geometry.
template <int dim>
typename AdaptiveSolver<dim>::Problem elasticity_equation(const Geometry<dim> &geometry,
                                                          const ElasticityProblem<dim> &problem);

/// For each named boundary of the geometry, the force that the supports there put on the body. It
/// is zero in a component that is loose. Collective, and all ranks get all of it.
template <int dim>
std::map<std::string, Tensor<1, dim>> reaction_forces(const AdaptiveSolver<dim> &solver);
} // namespace dealieti
