#include "solver/preconditioners.h"

#include <algorithm>

namespace dealieti::internal
{
namespace
{
using Subdomain = Skeleton::Subdomain;
using Edge = Skeleton::Edge;

void multiply_by_schur(const Subdomain &subdomain, double *w)
{
  const SideValues given(w, w + subdomain.size());
  std::fill_n(w, subdomain.size(), 0.);
  subdomain.schur().add_product(1, given.data(), w);
}

/// One matrix from each edge's problem, by the edge's first interface.
template <typename Choice>
std::vector<DenseMatrix> from_each_edge(const Skeleton &skeleton, const SideBlocks &stiffness,
                                        const Choice &choose)
{
  std::vector<DenseMatrix> matrices(skeleton.interfaces.size());
  skeleton.for_each_checked([&](const Subdomain &subdomain) {
    for (const Edge &edge : subdomain.edges)
      matrices[edge.first_interface] = choose(EdgeProblem(skeleton, subdomain, edge, stiffness));
  });
  return matrices;
}

class Deluxe
{
public:
  Deluxe(const Skeleton &skeleton, const SideBlocks &stiffness)
      : skeleton(skeleton),
        shares(from_each_edge(skeleton, stiffness,
                              [](const EdgeProblem &problem) { return problem.coarse_share(); })),
        w(skeleton.size), on_coarse_sides(skeleton.size)
  {
  }

  void operator()(double *result, const double *lambda)
  {
    skeleton.for_each([&](const Subdomain &subdomain) {
      for (const Edge &edge : subdomain.edges)
        share_jump(edge, lambda + edge.first_multiplier, result + edge.first_multiplier,
                   on_coarse_sides.data() + subdomain.offset);
    });
    skeleton.spread(w, result, [&](const Subdomain &subdomain, double *own) {
      for (unsigned int i = 0; i < subdomain.size(); ++i)
        own[i] += on_coarse_sides[subdomain.offset + i];
      multiply_by_schur(subdomain, own);
    });
    skeleton.collect(result, w, [](const Subdomain &, double *) {});
    skeleton.for_each([&](const Subdomain &subdomain) {
      for (const Edge &edge : subdomain.edges)
        weigh_forces(edge, w.data() + subdomain.offset, result + edge.first_multiplier);
    });
  }

private:
  void share_jump(const Edge &edge, const double *jump, double *fine, double *coarse) const
  {
    SideValues values(edge.rows.size(), 0.);
    shares[edge.first_interface].add_product(-1, jump, &values[1]);
    std::copy_n(jump, edge.n_multipliers, fine);
    skeleton.add_interpolation(edge, 1, values.data(), fine);
    for (unsigned int i = 0; i < values.size(); ++i)
      coarse[edge.rows[i]] = values[i];
  }

  /// The transpose of share_jump(): y_f becomes y_f - Dᵀ (Eᵀ y_f + y_c).
  void weigh_forces(const Edge &edge, const double *coarse, double *fine) const
  {
    SideValues values(edge.rows.size());
    for (unsigned int i = 0; i < values.size(); ++i)
      values[i] = coarse[edge.rows[i]];
    skeleton.add_transposed_interpolation(edge, 1, fine, values.data());
    shares[edge.first_interface].add_transposed_product(-1, &values[1], fine);
  }

  const Skeleton &skeleton;
  std::vector<DenseMatrix> shares;
  std::vector<double> w;
  std::vector<double> on_coarse_sides;
};
} // namespace

SideBlocks side_stiffness(const Skeleton &skeleton)
{
  return {skeleton, [](const Subdomain &subdomain, DenseMatrix &) -> const DenseMatrix & {
            return subdomain.schur();
          }};
}

MultiplierMap make_selection_preconditioner(const Skeleton &skeleton)
{
  return [&skeleton, w = std::vector<double>(skeleton.size)](double *result,
                                                             const double *lambda) mutable {
    skeleton.spread(w, lambda, multiply_by_schur);
    skeleton.collect(result, w, [](const Subdomain &, double *) {});
  };
}

MultiplierMap make_edge_preconditioner(const Skeleton &skeleton, const SideBlocks &stiffness)
{
  return [&skeleton, blocks = from_each_edge(skeleton, stiffness, [](const EdgeProblem &problem) {
                       return problem.energy();
                     })](double *result, const double *lambda) {
    skeleton.for_each([&](const Subdomain &subdomain) {
      for (const Edge &edge : subdomain.edges) {
        std::fill_n(result + edge.first_multiplier, edge.n_multipliers, 0.);
        blocks[edge.first_interface].add_product(1, lambda + edge.first_multiplier,
                                                 result + edge.first_multiplier);
      }
    });
  };
}

MultiplierMap make_deluxe_preconditioner(const Skeleton &skeleton, const SideBlocks &stiffness)
{
  return Deluxe(skeleton, stiffness);
}
} // namespace dealieti::internal
