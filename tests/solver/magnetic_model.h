#pragma once

#include "io/femm_file.h"
#include "support/femm_text.h"

#include <deal.IETI/numerics/field_values.h>
#include <deal.IETI/physics/magnetostatics/magnetic_fields.h>
#include <deal.IETI/physics/magnetostatics/magnetic_forces.h>
#include <deal.IETI/physics/magnetostatics/magnetic_integrals.h>
#include <deal.IETI/physics/magnetostatics/magnetostatic_form.h>

/// A FEMM model, read and solved on all ranks.
struct SolvedModel
{
  explicit SolvedModel(const FemmText &text, const double tolerance = 1e-6)
      : model(dealieti::internal::make_femm_model(dealieti::internal::parse_femm(text.str()), 0)),
        mesh(model.geometry, MPI_COMM_WORLD),
        solver(mesh, dealieti::magnetostatic_equation(model.geometry, model.problem))
  {
    solver.options().energy_tolerance = tolerance;
    solver.options().max_cycles = 20;
    solver.run([this](const dealieti::CycleResult &cycle) { last = cycle; });
  }

  dealieti::MagneticIntegrals integrals() const { return {model.problem, solver}; }

  const std::vector<unsigned int> &region(const std::string &name) const
  {
    return model.geometry.regions.at(name);
  }

  /// B_x, B_y, H_x, H_y, A and J, by these names.
  double at(const double x, const double y, const std::string &name) const
  {
    const auto values = dealieti::evaluate_fields_at_points<2>(
        solver.space(), solver.solution(), magnetic_fields(model.geometry, model.problem),
        {{x, y}});
    return values[0]
        .value()
        .fields.at(std::string("BHAJ").find(name[0]))
        .at(name.back() == 'y' ? 1 : 0);
  }

  dealieti::MagneticForce force(const std::string &name) const
  {
    return magnetic_force(model.problem, solver.space(), solver.solution(), region(name));
  }

  std::string warnings() const
  {
    const dealieti::MagnetostaticForm form(model.geometry, model.problem);
    std::string all;
    for (const std::string &warning : form.warnings())
      all += warning + '\n';
    return all;
  }

  dealieti::FemmModel model;
  dealieti::PatchMesh<2> mesh;
  dealieti::AdaptiveSolver<2> solver;
  dealieti::CycleResult last;
};

constexpr double mu_0 = 4e-7 * M_PI;

inline auto relatively_near(const double value, const double tolerance)
{
  return testing::DoubleNear(value, tolerance * std::abs(value));
}
