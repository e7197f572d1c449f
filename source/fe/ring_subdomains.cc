#include "fe/ring_subdomains.h"

#include "base/communication.h"
#include "base/threads.h"

#include <algorithm>
#include <numeric>
#include <set>
#include <utility>

namespace dealieti::internal
{
namespace
{
/// Consecutive elements of a ring. Two runs that are within reach make a block.
struct ElementRun
{
  unsigned int begin;
  unsigned int end;
  double lower;
  double upper;
};

/// A run that is as long as the kernel's reach has only two neighbours.
std::vector<ElementRun> make_element_runs(const RingTraces &traces)
{
  constexpr std::size_t fewest_functions = 16;
  constexpr std::size_t most_functions = 64;
  std::vector<ElementRun> runs;
  std::set<unsigned int> functions;
  for (unsigned int e = 0; e < traces.elements.size(); ++e) {
    const RingElement &element = traces.elements[e];
    if (functions.size() >= most_functions || runs.empty() ||
        (functions.size() >= fewest_functions &&
         element.lower() - runs.back().lower > traces.quadrature.reach())) {
      runs.push_back({e, e, element.lower(), element.upper()});
      functions.clear();
    }
    runs.back().end = e + 1;
    runs.back().upper = std::max(runs.back().upper, element.upper());
    for (const RingFunctions::Use &use : element.functions)
      functions.insert(use.function);
  }
  return runs;
}

/// Calls `visit` once for each pair of an element and an image of another that are within reach.
template <typename Visit>
void for_element_pairs(const RingTraces &traces, const ElementRun &a, const ElementRun &b,
                       const Visit &visit)
{
  for (unsigned int e = a.begin; e < a.end; ++e)
    for (unsigned int f = std::max(e, b.begin); f < b.end; ++f) {
      const RingElement &first = traces.elements[e];
      const RingElement &second = traces.elements[f];
      const auto [from, to] =
          traces.images_in_reach(first.lower(), first.upper(), second.lower(), second.upper());
      for (int n_sectors = e == f ? 0 : from; n_sectors <= to; ++n_sectors)
        visit(first, second, n_sectors);
    }
}

bool are_in_reach(const RingTraces &traces, const ElementRun &a, const ElementRun &b)
{
  bool has_pair = false;
  if (const auto [from, to] = traces.images_in_reach(a.lower, a.upper, b.lower, b.upper);
      from <= to)
    for_element_pairs(traces, a, b, [&](const auto &...) { has_pair = true; });
  return has_pair;
}

void assemble_ring_block(const RingTraces &traces, const ElementRun &a, const ElementRun &b,
                         RingSubdomains::Block &block)
{
  std::set<const RingElement *> elements;
  for_element_pairs(traces, a, b, [&](const RingElement &first, const RingElement &second, int) {
    elements.insert({&first, &second});
  });
  std::set<unsigned int> functions;
  for (const RingElement *element : elements)
    for (const RingFunctions::Use &use : element->functions)
      functions.insert(use.function);
  block.functions.assign(functions.begin(), functions.end());
  const std::size_t n = functions.size();
  block.matrix.resize(n * n);

  std::vector<std::pair<std::size_t, int>> rows;
  const auto add_rows = [&](const RingElement &element, const int sign) {
    for (const RingFunctions::Use &use : element.functions)
      rows.emplace_back(
          std::lower_bound(block.functions.begin(), block.functions.end(), use.function) -
              block.functions.begin(),
          sign * use.sign);
  };
  const double coefficient = traces.arcs.coupling.coefficient;
  for_element_pairs(traces, a, b, [&](const auto &first, const auto &second, const int n_sectors) {
    rows.clear();
    add_rows(first, 1);
    add_rows(second, traces.arcs.sign_after(n_sectors));
    const std::vector<double> matrix = pair_stiffness(traces, first, second, n_sectors);
    const double *entry = matrix.data();
    for (const auto &[i, sign] : rows)
      for (const auto &[j, other_sign] : rows)
        block.matrix[i * n + j] += coefficient * sign * other_sign * *entry++;
  });
}

/// Row i of the block's matrix times the values.
double force_in_block(const RingSubdomains::Block &block, const std::size_t i,
                      const std::vector<double> &values)
{
  const std::size_t n = block.functions.size();
  double sum = 0;
  for (std::size_t j = 0; j < n; ++j)
    sum += block.matrix[i * n + j] * values[block.functions[j]];
  return sum;
}
} // namespace

RingSubdomains::RingSubdomains(std::shared_ptr<const PatchLayout<2>> given_layout,
                               const FixedEntities &fixed,
                               const std::vector<RingCoupling> &couplings,
                               InterfaceConstraints &constraints)
    : layout(std::move(given_layout))
{
  std::vector<std::pair<ElementRun, ElementRun>> pairs;
  for (unsigned int ring = 0; ring < couplings.size(); ++ring) {
    const RingTraces &traces = rings.emplace_back(*layout, fixed, couplings[ring], functions);
    const std::vector<ElementRun> runs = make_element_runs(traces);
    for (auto a = runs.begin(); a != runs.end(); ++a)
      for (auto b = std::min(a + 1, runs.end() - 1); b != runs.end(); ++b) {
        // A run's pairs within itself share a block with those that it has with the next.
        const ElementRun other =
            b > a + 1 ? *b : ElementRun{a->begin, b->end, a->lower, std::max(a->upper, b->upper)};
        if (are_in_reach(traces, *a, other)) {
          const unsigned int patch = layout->facets[traces.elements[a->begin].facet].patch;
          all_blocks.push_back({ring, layout->owners[patch], {}, {}});
          pairs.emplace_back(*a, other);
        }
      }
  }
  functions.make_primal(*layout, fixed, constraints);

  // Other threads must not call MPI.
  const unsigned int rank = this_rank(layout->communicator);
  collectively(layout->communicator, [&] {
    WorkList(all_blocks.size()).run([&](const unsigned int i) {
      if (Block &block = all_blocks[i]; block.owner == rank)
        assemble_ring_block(rings[block.ring], pairs[i].first, pairs[i].second, block);
    });
  });
}

bool RingSubdomains::is_owned(const Block &block) const
{
  return block.owner == this_rank(layout->communicator);
}

InterfaceConstraints RingSubdomains::with_blocks(InterfaceConstraints constraints) const
{
  for (const Block &block : all_blocks) {
    constraints.owners.push_back(block.owner);
    InterfaceConstraints::Subdomain subdomain;
    subdomain.skeleton_dofs = count_to(block.functions.size());
    for (const unsigned int i : subdomain.skeleton_dofs)
      if (functions.is_fixed(block.functions[i]))
        subdomain.fixed_dofs.push_back(i);
      else
        subdomain.primal_constraints.push_back({functions.unknown(block.functions[i]), {{i, 1.}}});
    constraints.subdomains.append(is_owned(block), std::move(subdomain));
  }
  return constraints;
}

std::vector<double> RingSubdomains::squared_norms(const std::vector<double> &values) const
{
  std::vector<double> sums(rings.size());
  for (const Block &block : all_blocks)
    for (std::size_t i = 0; i < block.functions.size(); ++i)
      sums[block.ring] += values[block.functions[i]] * force_in_block(block, i, values);
  sum_over_ranks(sums, layout->communicator);
  // Rounding may leave that of a constant below zero.
  for (double &sum : sums)
    sum = std::max(sum, 0.);
  return sums;
}

void RingSubdomains::subtract_forces(const VectorsView &u, OwnedVectors &residuals) const
{
  const std::vector<double> values = values_of(u);
  std::vector<double> load(values.size());
  for (const Block &block : all_blocks)
    for (std::size_t i = 0; i < block.functions.size(); ++i)
      load[block.functions[i]] -= force_in_block(block, i, values);
  sum_over_ranks(load, layout->communicator);
  functions.scatter(*layout, load, residuals);
}
} // namespace dealieti::internal
