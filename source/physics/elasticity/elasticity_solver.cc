#include "physics/elasticity/hooke_law.h"

#include <deal.IETI/numerics/field_values.h>
#include <deal.IETI/numerics/solution_integrals.h>
#include <deal.IETI/physics/elasticity/elasticity_fields.h>
#include <deal.IETI/physics/elasticity/elasticity_solver.h>

#include <utility>

namespace dealieti
{
template <int dim>
ElasticitySolver<dim>::ElasticitySolver(PatchMesh<dim> &mesh, ElasticityProblem<dim> problem,
                                        typename AdaptiveSolver<dim>::AdditionalData data)
    : AdaptiveSolver<dim>(mesh, elasticity_equation(mesh.geometry(), problem), std::move(data)),
      body(std::move(problem))
{
}

template <int dim>
auto ElasticitySolver<dim>::sample(const std::vector<Point<dim>> &points) const
    -> std::vector<std::optional<Sample>>
{
  using Law = internal::HookeLaw<dim>;
  const auto values = evaluate_fields_at_points<dim>(this->space(), this->solution(),
                                                     elasticity_fields(body), points);
  std::vector<std::optional<Sample>> samples(points.size());
  for (std::size_t q = 0; q < points.size(); ++q)
    if (const auto &found = values[q]) {
      Sample &sample = samples[q].emplace();
      for (unsigned int c = 0; c < dim; ++c)
        sample.displacement[c] = found->fields[0][c];
      for (unsigned int i = 0; i < 3; ++i)
        for (unsigned int j = 0; j <= i; ++j)
          sample.stress[i][j] = found->fields[1][Law::place(i, j)];
      sample.von_mises = found->fields[2][0];
    }
  return samples;
}

template <int dim>
std::map<std::string, Tensor<1, dim>> ElasticitySolver<dim>::reactions() const
{
  return reaction_forces(*this);
}

template <int dim>
std::map<std::string, Tensor<1, dim>> reaction_forces(const AdaptiveSolver<dim> &solver)
{
  const WeakForm<dim> &form = *solver.problem().form;
  AssertDimension(form.traits.n_components, dim);
  const auto &boundaries = solver.space().geometry().boundaries;
  // One name may cover supports and loaded sides, and different ones for each component.
  const auto key = [](const std::string &name, const unsigned int c) { return "xyz"[c] + name; };
  std::map<std::string, std::vector<unsigned int>> supports;
  for (const auto &[name, ids] : boundaries)
    for (unsigned int c = 0; c < dim; ++c)
      for (const unsigned int id : ids)
        if (form.is_fixed(id, c))
          supports[key(name, c)].push_back(id);

  const auto fluxes = boundary_fluxes(solver.space(), form, solver.solution(), supports);
  std::map<std::string, Tensor<1, dim>> forces;
  for (const auto &[name, ids] : boundaries)
    for (unsigned int c = 0; c < dim; ++c)
      forces[name][c] = supports.count(key(name, c)) > 0 ? fluxes.at(key(name, c))[c] : 0;
  return forces;
}

template class ElasticitySolver<2>;
template class ElasticitySolver<3>;
template std::map<std::string, Tensor<1, 2>> reaction_forces(const AdaptiveSolver<2> &);
template std::map<std::string, Tensor<1, 3>> reaction_forces(const AdaptiveSolver<3> &);
} // namespace dealieti
