#include "numerics/ring_systems.h"

#include "fe/ring_subdomains.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace dealieti::internal
{
void initialize_with_rings(const RingSubdomains &rings, const InterfaceConstraints &constraints,
                           std::vector<std::shared_ptr<const Condensation>> condensations,
                           SolverIETIDP &solver)
{
  for (const RingSubdomains::Block &block : rings.blocks()) {
    std::shared_ptr<const Condensation> &condensation = condensations.emplace_back();
    if (block.functions.empty())
      continue;
    DenseMatrix matrix(block.functions.size(), block.functions.size());
    std::copy(block.matrix.begin(), block.matrix.end(), matrix.column(0));
    condensation = std::make_shared<const Condensation>(std::move(matrix));
  }
  solver.initialize(rings.with_blocks(constraints), condensations);
}

VectorsWithRings::VectorsWithRings(const RingSubdomains *rings, PatchVectors &solution,
                                   PatchVectors &loads)
    : n_patches(solution.size()), solution(solution), loads(loads)
{
  if (rings == nullptr)
    return;
  const std::vector<double> values = rings->values_of(solution);
  for (const RingSubdomains::Block &block : rings->blocks()) {
    loads.emplace_back(block.functions.size());
    std::transform(block.functions.begin(), block.functions.end(),
                   solution.emplace_back(block.functions.size()).begin(),
                   [&](const unsigned int function) { return values[function]; });
  }
}

VectorsWithRings::~VectorsWithRings()
{
  solution.resize(n_patches);
  loads.resize(n_patches);
}

double norm_in_rings(const RingSubdomains *rings, const PatchVectors &u)
{
  if (rings == nullptr)
    return 0;
  const std::vector<double> squares = rings->squared_norms(rings->values_of(u));
  return std::sqrt(std::accumulate(squares.begin(), squares.end(), 0.));
}
} // namespace dealieti::internal
