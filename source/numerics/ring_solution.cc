#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/numerics/ring_solution.h>

namespace dealieti
{
RingSolution evaluate_ring(const MultiPatchSpace<2> &, const PatchVectors &,
                           const unsigned int ring, unsigned int)
{
  internal::refuse("the space has no ring ", ring);
}
} // namespace dealieti
