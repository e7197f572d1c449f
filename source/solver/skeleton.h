#pragma once

#include "base/threads.h"
#include "lac/cholesky.h"
#include "lac/condensation.h"
#include "solver/ghost_exchange.h"

#include <deal.IETI/base/coupling.h>
#include <deal.IETI/base/exceptions.h>

#include <boost/container/small_vector.hpp>

#include <functional>
#include <vector>

namespace dealieti::internal
{
/// Runs `work`, and names the patch in an ExcComputationFailed from it.
template <typename Work>
void on_patch(const unsigned int number, const Work &work)
{
  try {
    work();
  } catch (const ExcComputationFailed &error) {
    fail("patch ", number, ": ", error.what());
  }
}

/// Scratch values on a side or a skeleton. Those of small patches need no allocation.
using SideValues = boost::container::small_vector<double, 256>;

/// A linear map on this rank's multipliers: result, then argument.
using MultiplierMap = std::function<void(double *, const double *)>;

/// The skeletons of this rank's subdomains, and the jump operator B between them.
///
/// A skeleton vector holds the rows of each S_k, one subdomain after the other. The multipliers of
/// an edge live with its coarse side. The row of B for one is a unit vector on the fine side less a
/// row of E, so only values on fine sides ever travel.
class Skeleton
{
public:
  /// The multipliers between a coarse side and one fine side.
  struct Interface
  {
    unsigned int fine_subdomain;
    /// Among this rank's multipliers.
    unsigned int first_multiplier;
    std::shared_ptr<const Coupling::Interpolation> interpolation;

    unsigned int n_multipliers() const { return interpolation->matrix.n_rows() - 2; }
  };

  struct Edge
  {
    /// The rows of S_k along the coarse side, with its ends.
    std::vector<unsigned int> rows;
    /// Its entries in `interfaces`.
    unsigned int first_interface;
    unsigned int end_interface;
    unsigned int first_multiplier;
    unsigned int n_multipliers;
  };

  struct FineSide
  {
    /// The rows of S_k along the side, with its ends.
    std::vector<unsigned int> rows;
    /// Where its first multiplier is in a buffer.
    unsigned int first_slot;
    /// The rank of the coarse side, and the interface's number there.
    unsigned int edge_owner;
    unsigned int interface;
  };

  struct Subdomain
  {
    const DenseMatrix &schur() const { return condensation->schur_complement(); }

    unsigned int size() const { return schur().n_rows(); }

    /// The inverse of a matrix like S_k under constraints, with zeros for the fixed functions.
    ConstrainedInverse invert_where_free(DenseMatrix matrix, DenseMatrix rows) const;

    /// Its number among all subdomains, and among this rank's.
    unsigned int number = 0;
    unsigned int index = 0;
    std::size_t offset = 0;
    std::shared_ptr<const Condensation> condensation;
    std::vector<unsigned int> fixed_rows;
    /// C, and the primal unknown of each row.
    DenseMatrix constraints;
    std::vector<unsigned int> primal_unknowns;
    std::vector<Edge> edges;
    std::vector<FineSide> fine_sides;
  };

  Skeleton(const Coupling &coupling,
           const std::vector<std::shared_ptr<const Condensation>> &condensations);

  unsigned int n_owned_multipliers() const { return multipliers.n_owned(); }

  const Subdomain &find(const unsigned int number) const { return subdomains[index_of[number]]; }

  /// Runs `work` on each subdomain, in threads.
  void for_each(const std::function<void(const Subdomain &)> &work) const;

  /// The same for work that may fail, which it then does on all ranks.
  void for_each_checked(const std::function<void(const Subdomain &)> &work) const;

  /// Sets `w` to the multipliers on the fine sides and zero elsewhere, then runs `finish` on each
  /// subdomain with its part of `w`.
  void spread(std::vector<double> &w, const double *lambda,
              const std::function<void(const Subdomain &, double *)> &finish) const;

  /// Runs `prepare` on each subdomain, then sets `lambda` to the values on the fine sides.
  void collect(double *lambda, std::vector<double> &w,
               const std::function<void(const Subdomain &, double *)> &prepare) const;

  /// w -= Eᵀ λ on the coarse sides of one subdomain, which after spread() completes Bᵀ λ.
  void subtract_on_coarse_sides(const Subdomain &subdomain, double *w, const double *lambda) const;

  /// λ = B w, after `prepare` has run on each subdomain.
  void jump(double *lambda, std::vector<double> &w,
            const std::function<void(const Subdomain &, double *)> &prepare) const;

  /// λ += factor E c for the edge's multipliers, where `c` has the values along the coarse side.
  void add_interpolation(const Edge &edge, double factor, const double *c, double *lambda) const;

  /// c += factor Eᵀ λ.
  void add_transposed_interpolation(const Edge &edge, double factor, const double *lambda,
                                    double *c) const;

  MPI_Comm communicator;
  std::vector<unsigned int> owners;
  std::vector<Subdomain> subdomains;
  std::vector<Interface> interfaces;
  /// The length of a skeleton vector.
  std::size_t size = 0;
  GhostExchange multipliers;

private:
  void add_edges(const Coupling &coupling);

  std::vector<unsigned int> index_of;
  WorkList work_list;
  mutable std::vector<double> buffer;
};
} // namespace dealieti::internal
