#pragma once

#include <deal.IETI/base/banded_rows.h>
#include <deal.IETI/splines/knot_vector.h>

#include <map>

namespace dealieti::internal
{
/// The knots between `from` and `to`, scaled so that these become 0 and 1. `to` may be the lower.
KnotVector restrict_knots(const KnotVector &knots, double from, double to);

/// The smallest refinement of `knots` that has all inner knots of `other`, after mapping the 0 and
/// 1 of `other` to `from` and `to`. It is `knots` itself if none is missing.
KnotVector merge_knots(const KnotVector &knots, const KnotVector &other, double from = 0,
                       double to = 1);

/// `knots` with `position` repeated until only one B-spline is not zero there.
KnotVector insert_kink(const KnotVector &knots, double position);

/// The B-spline that is 1 at `position`, an end or a knot as from insert_kink().
unsigned int function_at_kink(const KnotVector &knots, double position);

/// Knots of `degree` that divide each span of `geometry` into `n_parts`, and that are as smooth as
/// they can be without being smoother than `geometry`.
KnotVector discretization_knots(const KnotVector &geometry, unsigned int degree,
                                unsigned int n_parts);

/// The lower or upper half of `knots` after halving the spans. Slivers stay whole, or the number
/// of spans in them would double with every split.
KnotVector halve_and_cut(const KnotVector &knots, bool upper_half);

/// The matrix that takes coefficients for the knots `coarse`, which need not be open, to those of
/// the same function for `fine`. The 0 and 1 of `fine` lie at `from` and `to` of `coarse`, and
/// `fine` has every coarse knot between them.
BandedRows insertion_matrix(const std::vector<double> &coarse, const KnotVector &fine, double from,
                            double to);

/// The mean of each B-spline between two parameters.
std::vector<double> interval_means(const KnotVector &knots, double from, double to);

/// Makes equal knot vectors share their data, so that KnotVector::identity() finds them equal.
class KnotPool
{
public:
  KnotVector share(const KnotVector &knots)
  {
    return pool.try_emplace(knots.knots(), knots).first->second;
  }

private:
  std::map<std::vector<double>, KnotVector> pool;
};
} // namespace dealieti::internal
