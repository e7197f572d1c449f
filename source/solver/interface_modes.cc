#include "solver/interface_modes.h"

#include "lac/cholesky.h"
#include "solver/interface_problem.h"

#include <algorithm>
#include <cmath>

namespace dealieti::internal
{
namespace
{
/// What a subdomain brings to the F_e of an interface, for some of its rows.
struct SideResponse
{
  SideResponse() = default;

  SideResponse(const Skeleton::Subdomain &subdomain, const DualOperator &dual,
               const std::vector<unsigned int> &rows)
      : flexibility(dual.local(subdomain).flexibility(rows)),
        basis(rows.size(), subdomain.primal_unknowns.size()), energy(dual.primal_energy(subdomain)),
        unknowns(subdomain.primal_unknowns)
  {
    const DenseMatrix &whole = dual.local(subdomain).primal_basis();
    for (unsigned int j = 0; j < basis.n_columns(); ++j)
      for (unsigned int i = 0; i < rows.size(); ++i)
        basis(i, j) = whole(rows[i], j);
  }

  explicit SideResponse(Message &message)
      : flexibility(message), basis(message), energy(message),
        unknowns(message.read_range<std::vector<unsigned int>>()),
        end_unknowns(message.read_range<std::vector<unsigned int>>())
  {
  }

  void write(Message &message) const
  {
    for (const DenseMatrix *matrix : {&flexibility, &basis, &energy})
      matrix->write(message);
    message.write_range(unknowns);
    message.write_range(end_unknowns);
  }

  /// X_k and Ψ_k in those rows, and Ψ_kᵀ S_k Ψ_k with its unknowns.
  DenseMatrix flexibility;
  DenseMatrix basis;
  DenseMatrix energy;
  std::vector<unsigned int> unknowns;
  /// At the ends of a curve. A fixed end has an invalid number.
  std::vector<unsigned int> end_unknowns;
};

/// The Cholesky factor [L; W L⁻ᵀ] of the first columns of [A Wᵀ; W 0]. A need only be semidefinite:
/// a shift of its diagonal at the level of rounding stands in for knowing its kernel. A larger
/// one serves loose patches under compression, whose rotations have a negative energy.
DenseMatrix factor_bordered(const DenseMatrix &a, const DenseMatrix &w)
{
  const unsigned int n = a.n_rows();
  double shift = 1e-14;
  for (unsigned int attempt = 0; attempt < 16; ++attempt, shift *= 10) {
    DenseMatrix bordered(n + w.n_rows(), n);
    bordered.add_block(1, a);
    bordered.add_block(1, w, n);
    for (unsigned int i = 0; i < n; ++i)
      bordered(i, i) = a(i, i) != 0 ? (1 + shift) * std::abs(a(i, i)) : 1;
    if (factor_columns(bordered))
      return bordered;
  }
  fail("the matrix is not positive definite");
}

/// W A⁺ Wᵀ, for a W that vanishes on the kernel of A. The huge entries of A⁺ are never formed.
DenseMatrix through_inverse(const DenseMatrix &w, const DenseMatrix &a)
{
  const DenseMatrix half = factor_bordered(a, w).block(a.n_rows(), 0, w.n_rows(), a.n_rows());
  return half * half.transposed();
}

/// With M_e = L Lᵀ, the modes are L times the eigenvectors of Lᵀ F_e L.
DenseMatrix modes_above(const DenseMatrix &flexibility, const DenseMatrix &energy,
                        const double bound)
{
  const unsigned int n = energy.n_rows();
  const DenseMatrix l = factor_bordered(energy, DenseMatrix(0, n));
  DenseMatrix compared = transposed_product(l, flexibility * l);
  // No eigenvalue is above the bound if this can be factored, which is the rule and much cheaper.
  DenseMatrix margin(n, n);
  margin.add_block(-1, compared);
  for (unsigned int i = 0; i < n; ++i)
    margin(i, i) += bound;
  if (factor_columns(margin))
    return {};
  return l * eigenvectors_above(std::move(compared), DenseMatrix::identity(n), bound);
}

class LocalDualOperator
{
public:
  LocalDualOperator(const Skeleton &skeleton, const Skeleton::Interface &interface,
                    SideResponse master_side, const std::vector<SideResponse> &followers)
      : skeleton(skeleton), interface(interface), master(std::move(master_side)),
        followers(followers)
  {
    master.flexibility = transferred(transferred(master.flexibility).transposed());
    master.basis = transferred(master.basis);
  }

  DenseMatrix joined() const
  {
    std::vector<unsigned int> unknowns = master.unknowns;
    for_followers([&](const SideResponse &side, unsigned int, unsigned int) {
      unknowns.insert(unknowns.end(), side.unknowns.begin(), side.unknowns.end());
    });
    std::sort(unknowns.begin(), unknowns.end());
    unknowns.erase(std::unique(unknowns.begin(), unknowns.end()), unknowns.end());

    DenseMatrix w(interface.n_multipliers, unknowns.size());
    DenseMatrix a(unknowns.size(), unknowns.size());
    const auto add = [&](const SideResponse &side, const unsigned int first, const double sign) {
      std::vector<unsigned int> places = side.unknowns;
      for (unsigned int &place : places)
        place = std::lower_bound(unknowns.begin(), unknowns.end(), place) - unknowns.begin();
      for (unsigned int j = 0; j < places.size(); ++j) {
        for (unsigned int i = 0; i < side.basis.n_rows(); ++i)
          w(first + i, places[j]) += sign * side.basis(i, j);
        for (unsigned int i = 0; i < places.size(); ++i)
          a(places[i], places[j]) += side.energy(i, j);
      }
    };
    add(master, 0, -1);
    DenseMatrix sum = master.flexibility;
    for_followers([&](const SideResponse &side, const unsigned int first, unsigned int) {
      add(side, first, 1);
      sum.add_block(1, side.flexibility, first, first);
    });
    sum.add_block(1, through_inverse(w, a));
    return sum;
  }

  DenseMatrix side_by_side() const
  {
    DenseMatrix sum = master.flexibility;
    DenseMatrix master_jump = master.basis;
    for_followers([&](const SideResponse &side, const unsigned int first, const unsigned int f) {
      DenseMatrix jump = side.basis;
      subtract_interpolant(f, side.unknowns, jump, 0);
      subtract_interpolant(f, master.unknowns, master_jump, first);
      sum.add_block(1, side.flexibility, first, first);
      sum.add_block(1, through_inverse(jump, side.energy), first, first);
    });
    sum.add_block(1, through_inverse(master_jump, master.energy));
    return sum;
  }

private:
  /// Calls `work` with each follower's response, its first row in F_e, and its number.
  template <typename Work>
  void for_followers(const Work &work) const
  {
    for (unsigned int f = interface.first_follower; f < interface.end_follower; ++f)
      if (skeleton.followers[f].n_multipliers() > 0)
        work(followers[f], skeleton.followers[f].first_multiplier - interface.first_multiplier, f);
  }

  /// E times a matrix.
  DenseMatrix transferred(const DenseMatrix &matrix) const
  {
    DenseMatrix product(interface.n_multipliers, matrix.n_columns());
    for (unsigned int j = 0; j < matrix.n_columns(); ++j)
      skeleton.add_transfer(interface, 1, matrix.column(j), product.column(j));
    return product;
  }

  /// On the rows of follower `f`, which start at `first`, in a matrix with a column for each of
  /// `unknowns`.
  void subtract_interpolant(const unsigned int f, const std::vector<unsigned int> &unknowns,
                            DenseMatrix &jump, const unsigned int first) const
  {
    const std::vector<double> &positions = skeleton.followers[f].transfer->positions;
    for (unsigned int end = 0; end < 2; ++end) {
      const unsigned int column =
          std::find(unknowns.begin(), unknowns.end(), followers[f].end_unknowns[end]) -
          unknowns.begin();
      for (unsigned int i = 0; i < positions.size() && column < unknowns.size(); ++i)
        jump(first + i, column) -= end == 0 ? 1 - positions[i] : positions[i];
    }
  }

  const Skeleton &skeleton;
  const Skeleton::Interface &interface;
  /// With E applied, so that its rows are those of the multipliers.
  SideResponse master;
  const std::vector<SideResponse> &followers;
};
} // namespace

std::vector<DenseMatrix> find_interface_modes(const Skeleton &skeleton, const DualOperator &dual,
                                              const double bound, const bool sides_alone)
{
  const std::vector<DenseMatrix> stiffness = follower_stiffness(skeleton);
  const auto responses = bring_to_masters<SideResponse>(
      skeleton, [&](const Skeleton::Subdomain &subdomain, const auto &follower) {
        SideResponse response(subdomain, dual, follower.rows);
        for (unsigned int end = 0; end < 2 && follower.ends; ++end)
          response.end_unknowns.push_back(subdomain.unknown_at((*follower.ends)[end]));
        return response;
      });

  std::vector<DenseMatrix> modes(skeleton.n_interfaces);
  skeleton.for_each_checked([&](const Skeleton::Subdomain &master) {
    for (const Skeleton::Interface &interface : master.interfaces) {
      const LocalDualOperator local(skeleton, interface, {master, dual, interface.rows}, responses);
      const bool are_curves = std::all_of(skeleton.followers.begin() + interface.first_follower,
                                          skeleton.followers.begin() + interface.end_follower,
                                          [](const auto &follower) { return follower.has_ends; });
      DenseMatrix flexibility = sides_alone && are_curves ? local.side_by_side() : local.joined();
      // Rounding errors in the redundant directions would pass for modes of a stiff interface.
      for (unsigned int pass = 0; pass < 2 && skeleton.has_redundancy; ++pass) {
        for (unsigned int j = 0; j < flexibility.n_columns(); ++j)
          skeleton.remove_redundant(interface, flexibility.column(j));
        flexibility = flexibility.transposed();
      }
      DenseMatrix &found = modes[interface.index] = modes_above(
          flexibility, InterfaceProblem(skeleton, master, interface, stiffness).energy(), bound);
      for (unsigned int j = 0; j < found.n_columns(); ++j)
        skeleton.remove_redundant(interface, found.column(j));
    }
  });
  return modes;
}
} // namespace dealieti::internal
