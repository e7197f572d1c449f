#pragma once

#include <deal.IETI/numerics/form_data.h>
#include <deal.IETI/physics/elasticity/elasticity_problem.h>

#include <array>
#include <string>
#include <vector>

namespace dealieti::internal
{
/// The finite values of one member of an ElasticityProblem, or zeros if it has no function. Throws
/// ExcInvalidInput with the member's name as its option.
template <int dim>
std::vector<double> sample_elastic_data(const Function<dim> *function, const std::string &member,
                                        const std::vector<Point<dim>> &points);

/// The stress in an isotropic material at a batch of points.
template <int dim>
class HookeLaw
{
public:
  /// The components xx, yy, zz, xy, yz and xz of a symmetric tensor.
  using Components = std::array<double, 6>;

  /// Where entry (i, j) is among the Components.
  static constexpr unsigned int place(const unsigned int i, const unsigned int j)
  {
    return i == j ? i : i + j == 1 ? 3 : i + j == 3 ? 4 : 5;
  }

  /// Throws ExcInvalidInput for an impossible material. The input must outlive this object.
  HookeLaw(const ElasticityProblem<dim> &problem, const FormInput<dim> &input);

  /// In plane stress, the λ that remains when ε_zz is eliminated.
  double lambda(const unsigned int q) const { return lambdas[q]; }

  double mu(const unsigned int q) const { return mus[q]; }

  Components stress(unsigned int q) const;

  /// σ : ε.
  double energy_density(unsigned int q) const;

private:
  /// Less its thermal part. In plane stress ε_zz is left out, since no stress works on it.
  Components elastic_strain(unsigned int q) const;

  const FormInput<dim> &input;
  /// The directions that have a normal stress.
  unsigned int n_stressed;
  std::vector<double> lambdas;
  std::vector<double> mus;
  /// α ΔT.
  std::vector<double> thermal_strains;
};
} // namespace dealieti::internal
