#pragma once

#include "fe/ring_traces.h"

#include <memory>
#include <vector>

namespace dealieti::internal
{
/// The rings of a space. Their stiffness is a sum of small dense blocks, which the ranks share.
/// Each block is a subdomain without an interior, whose functions are all fixed or primal.
class RingSubdomains
{
public:
  struct Block
  {
    unsigned int ring;
    unsigned int owner;
    /// Among the RingFunctions, rising. Like the matrix, only on the owner.
    std::vector<unsigned int> functions;
    std::vector<double> matrix;
  };

  /// Makes the functions on the circles primal in the patches' `constraints`. Collective.
  RingSubdomains(std::shared_ptr<const PatchLayout<2>> layout, const FixedEntities &fixed,
                 const std::vector<RingCoupling> &couplings, InterfaceConstraints &constraints);

  const std::vector<RingTraces> &traces() const { return rings; }

  const std::vector<Block> &blocks() const { return all_blocks; }

  bool is_owned(const Block &block) const;

  /// The constraints of the patches, with the blocks as further subdomains.
  InterfaceConstraints with_blocks(InterfaceConstraints constraints) const;

  /// The values of the RingFunctions. This and the following are collective.
  std::vector<double> values_of(const VectorsView &u) const { return functions.gather(*layout, u); }

  /// ∫ ν |∇u|² for each ring.
  std::vector<double> squared_norms(const std::vector<double> &values) const;

  /// Takes ∫ ν ∇u · ∇v over the rings from the residuals.
  void subtract_forces(const VectorsView &u, OwnedVectors &residuals) const;

private:
  std::shared_ptr<const PatchLayout<2>> layout;
  RingFunctions functions;
  std::vector<RingTraces> rings;
  std::vector<Block> all_blocks;
};
} // namespace dealieti::internal
