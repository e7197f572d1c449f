#include "lac/supernodes.h"

#include "base/threads.h"

#include <deal.IETI/base/exceptions.h>

#include <trilinos_amd.h>

#if defined(DEAL_II_WITH_METIS) && __has_include(<metis.h>)
#include <metis.h>
#endif

#include <algorithm>
#include <limits>
#include <new>
#include <utility>

namespace dealieti::internal
{
namespace
{
/// The unknowns in the order of their elimination.
using Sequence = std::vector<unsigned int>;

Sequence by_minimum_degree(const CompressedRows &matrix)
{
  // The ordering counts in `int`, and needs room for twice the entries.
  if (matrix.columns.size() > std::numeric_limits<int>::max() / 3)
    fail("a matrix with ", matrix.columns.size(),
         " entries is too large to be factored on one rank");
  const std::vector<int> starts(matrix.starts.begin(), matrix.starts.end());
  const std::vector<int> columns(matrix.columns.begin(), matrix.columns.end());
  std::vector<int> sequence(matrix.size());
  if (trilinos_amd_order(static_cast<int>(matrix.size()), starts.data(), columns.data(),
                         sequence.data(), nullptr, nullptr) < 0)
    throw std::bad_alloc();
  return {sequence.begin(), sequence.end()};
}

/// Empty without METIS.
Sequence by_nested_dissection([[maybe_unused]] const CompressedRows &matrix)
{
#ifdef METIS_VER_MAJOR
  std::vector<idx_t> starts = {0};
  std::vector<idx_t> neighbours;
  for (unsigned int row = 0; row < matrix.size(); ++row) {
    neighbours.insert(neighbours.end(), matrix.columns.data() + matrix.starts[row] + 1,
                      matrix.columns.data() + matrix.starts[row + 1]);
    starts.push_back(neighbours.size());
  }
  idx_t size = matrix.size();
  std::vector<idx_t> sequence(size);
  std::vector<idx_t> places(size);
  if (METIS_NodeND(&size, starts.data(), neighbours.data(), nullptr, nullptr, sequence.data(),
                   places.data()) == METIS_OK)
    return {sequence.begin(), sequence.end()};
#endif
  return {};
}

std::vector<unsigned int> places_in(const Sequence &sequence)
{
  std::vector<unsigned int> places(sequence.size());
  for (unsigned int i = 0; i < sequence.size(); ++i)
    places[sequence[i]] = i;
  return places;
}

void delay_trailing(const CompressedRows &matrix, const unsigned int n_leading, Sequence &sequence)
{
  std::vector<unsigned int> places = places_in(sequence);
  for (unsigned int row = n_leading; row < matrix.size(); ++row)
    for (std::size_t e = matrix.starts[row]; e < matrix.starts[row + 1]; ++e)
      if (matrix.columns[e] < n_leading)
        places[row] = std::max(places[row], places[matrix.columns[e]]);
  std::sort(sequence.begin(), sequence.end(), [&](const unsigned int a, const unsigned int b) {
    return std::pair(places[a], a) < std::pair(places[b], b);
  });
}

/// The shape of the factor, with its columns numbered by their place in the sequence.
struct EliminationTree
{
  EliminationTree(const CompressedRows &matrix, Sequence order)
      : sequence(std::move(order)), parents(matrix.size(), matrix.size()), n_below(matrix.size())
  {
    const std::vector<unsigned int> places = places_in(sequence);
    // Row i of the factor holds the paths from the entries of the matrix up to i.
    std::vector<unsigned int> last_row = count_to(matrix.size());
    for (unsigned int i = 0; i < matrix.size(); ++i)
      for (std::size_t e = matrix.starts[sequence[i]]; e < matrix.starts[sequence[i] + 1]; ++e)
        for (unsigned int j = places[matrix.columns[e]]; j < i && last_row[j] != i;
             j = parents[j]) {
          last_row[j] = i;
          ++n_below[j];
          parents[j] = std::min(parents[j], i);
        }
    for (const double count : n_below)
      n_operations += count * count;
  }

  Sequence sequence;
  /// The size of the matrix for a root.
  std::vector<unsigned int> parents;
  std::vector<unsigned int> n_below;
  double n_operations = 0;
};

EliminationTree choose_tree(const CompressedRows &matrix, const unsigned int n_leading,
                            const bool leading_first)
{
  const auto tree_of = [&](Sequence sequence) {
    if (leading_first)
      delay_trailing(matrix, n_leading, sequence);
    return EliminationTree(matrix, std::move(sequence));
  };
  EliminationTree tree = tree_of(by_minimum_degree(matrix));
  // Nested dissection takes about as long as this many operations for each entry.
  constexpr double dissection_cost = 1e4;
  if (tree.n_operations > dissection_cost * matrix.columns.size())
    if (Sequence sequence = by_nested_dissection(matrix); !sequence.empty())
      if (EliminationTree other = tree_of(std::move(sequence));
          other.n_operations < tree.n_operations)
        return other;
  return tree;
}

/// For each column, the last one of its group. A group joins that of its parent if the panel stays
/// narrow or gains few zeros.
std::vector<unsigned int> join_columns(const EliminationTree &tree)
{
  constexpr double narrow_panel = 8;
  constexpr double share_of_zeros = 0.15;
  const unsigned int n = tree.parents.size();
  std::vector<unsigned int> heads = count_to(n);
  std::vector<double> widths(n, 1);
  std::vector<double> zeros(n, 0);
  for (unsigned int j = 0; j < n; ++j) {
    const unsigned int parent = tree.parents[j];
    if (parent == n)
      continue;
    const double width = widths[j] + widths[parent];
    const double added = widths[j] * (widths[parent] + tree.n_below[parent] - tree.n_below[j]);
    const double all_zeros = zeros[j] + zeros[parent] + added;
    if (added == 0 || width <= narrow_panel ||
        all_zeros <= share_of_zeros * width * (width / 2 + tree.n_below[parent])) {
      heads[j] = parent;
      widths[parent] = width;
      zeros[parent] = all_zeros;
    }
  }
  for (unsigned int j = n; j-- > 0;)
    heads[j] = heads[heads[j]];
  return heads;
}
} // namespace

Dissection find_supernodes(const CompressedRows &matrix, const unsigned int n_leading,
                           const bool leading_first)
{
  const unsigned int n = matrix.size();
  if (n == 0)
    return Dissection(1);
  const EliminationTree tree = choose_tree(matrix, n_leading, leading_first);
  std::vector<unsigned int> heads = join_columns(tree);
  heads.push_back(n);
  Dissection groups(n + 1);
  for (unsigned int j = 0; j < n; ++j) {
    groups[heads[j]].dofs.push_back(tree.sequence[j]);
    if (heads[j] == j)
      groups[heads[tree.parents[j]]].children.push_back(j);
  }

  // Depth first, without recursion, since a chain of patches makes the tree as deep as it is long.
  Dissection nodes;
  std::vector<std::pair<unsigned int, unsigned int>> path = {{n, 0}};
  while (!path.empty()) {
    DissectionNode &group = groups[path.back().first];
    if (path.back().second < group.children.size()) {
      path.emplace_back(group.children[path.back().second], 0);
      continue;
    }
    const auto is_leading = [&](const unsigned int dof) { return dof < n_leading; };
    if (!std::all_of(group.dofs.begin(), group.dofs.end(), is_leading) &&
        std::any_of(group.dofs.begin(), group.dofs.end(), is_leading)) {
      const auto middle = std::stable_partition(group.dofs.begin(), group.dofs.end(), is_leading);
      nodes.push_back({{group.dofs.begin(), middle}, std::move(group.children)});
      group.dofs.erase(group.dofs.begin(), middle);
      group.children = {static_cast<unsigned int>(nodes.size() - 1)};
    }
    nodes.push_back(std::move(group));
    path.pop_back();
    if (!path.empty())
      groups[path.back().first].children[path.back().second++] = nodes.size() - 1;
  }
  return nodes;
}
} // namespace dealieti::internal
