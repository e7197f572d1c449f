#include "numerics/ring_systems.h"

#include "fe/ring_subdomains.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace dealieti::internal
{
void initialize_with_rings(const RingSubdomains &rings, const InterfaceConstraints &constraints,
                           OwnedList<std::shared_ptr<const Condensation>> condensations,
                           SolverIETIDP &solver)
{
  for (const RingSubdomains::Block &block : rings.blocks()) {
    DenseMatrix matrix(block.functions.size(), block.functions.size());
    std::copy(block.matrix.begin(), block.matrix.end(), matrix.column(0));
    condensations.append(rings.is_owned(block),
                         block.functions.empty()
                             ? nullptr
                             : std::make_shared<const Condensation>(std::move(matrix)));
  }
  solver.initialize(rings.with_blocks(constraints), condensations);
}

VectorsWithRings::VectorsWithRings(const RingSubdomains *rings, OwnedVectors &solution,
                                   OwnedVectors &loads)
    : n_patches(solution.size()), solution(solution), loads(loads)
{
  if (rings == nullptr)
    return;
  const std::vector<double> values = rings->values_of(solution);
  for (const RingSubdomains::Block &block : rings->blocks()) {
    Vector<double> on_block(block.functions.size());
    loads.append(rings->is_owned(block), on_block);
    std::transform(block.functions.begin(), block.functions.end(), on_block.begin(),
                   [&](const unsigned int function) { return values[function]; });
    solution.append(rings->is_owned(block), std::move(on_block));
  }
}

VectorsWithRings::~VectorsWithRings()
{
  solution.truncate(n_patches);
  loads.truncate(n_patches);
}

double norm_in_rings(const RingSubdomains *rings, const VectorsView &u)
{
  if (rings == nullptr)
    return 0;
  const std::vector<double> squares = rings->squared_norms(rings->values_of(u));
  return std::sqrt(std::accumulate(squares.begin(), squares.end(), 0.));
}
} // namespace dealieti::internal
