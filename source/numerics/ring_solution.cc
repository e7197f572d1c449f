#include "fe/ring_field.h"
#include "fe/ring_subdomains.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/numerics/ring_solution.h>

namespace dealieti
{
RingSolution evaluate_ring(const MultiPatchSpace<2> &space, const VectorsView &solution,
                           const unsigned int ring, const unsigned int n_harmonics)
{
  const internal::RingSubdomains *rings = space.rings();
  if (rings == nullptr || ring >= rings->traces().size())
    internal::refuse("the space has no ring ", ring,
                     "; it has those of the weak form that it was made for");
  space.check_sizes(solution);
  const std::vector<double> values = rings->values_of(solution);
  const internal::RingField field(rings->traces()[ring], values);
  const RingCoupling &coupling = field.coupling();
  RingSolution result{rings->squared_norms(values)[ring] / 2,
                      field.torque(),
                      coupling.sector_angle,
                      coupling.inner_radius,
                      coupling.outer_radius,
                      {}};
  for (unsigned int j = 0; j < n_harmonics; ++j) {
    const double order =
        (2 * j + (coupling.antiperiodic ? 1 : 0)) * numbers::PI / coupling.sector_angle;
    result.harmonics.push_back({order, field.harmonic(0, order), field.harmonic(1, order)});
  }
  return result;
}
} // namespace dealieti
