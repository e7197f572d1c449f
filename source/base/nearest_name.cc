#include "base/nearest_name.h"

#include "base/text.h"

#include <algorithm>
#include <numeric>

namespace dealieti::internal
{
namespace
{
/// The fewest insertions, deletions, replacements and swaps of neighbours that turn `a` into `b`.
std::size_t edit_distance(const std::string &a, const std::string &b)
{
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  std::vector<std::size_t> above = row;
  std::vector<std::size_t> two_above = row;
  for (std::size_t i = 1; i <= a.size(); ++i) {
    two_above.swap(above);
    above.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] =
          std::min({above[j] + 1, row[j - 1] + 1, above[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        row[j] = std::min(row[j], two_above[j - 2] + 1);
    }
  }
  return row.back();
}
} // namespace

std::string nearest_name(const std::string &word, const std::vector<std::string> &names)
{
  constexpr std::size_t longest_compared = 100;
  const std::string typed = to_lower(word.substr(0, longest_compared));
  const std::size_t allowed = (typed.size() + 1) / 3;
  std::string best;
  std::size_t best_distance = allowed + 2;
  for (const std::string &name : names) {
    const std::string known = to_lower(name.substr(0, longest_compared));
    std::size_t distance = edit_distance(typed, known);
    if (distance > allowed) {
      // An abbreviation, or a name with a word too many, comes after every misspelling.
      const bool is_part =
          std::min(typed.size(), known.size()) >= 3 &&
          (known.find(typed) != std::string::npos || typed.find(known) != std::string::npos);
      distance = allowed + (is_part ? 1 : 2);
    }
    if (distance < best_distance) {
      best = name;
      best_distance = distance;
    }
  }
  return best;
}
} // namespace dealieti::internal
