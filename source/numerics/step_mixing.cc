#include "numerics/step_mixing.h"

#include <vector>

namespace dealieti::internal
{
namespace
{
constexpr unsigned int mixing_depth = 6;

void add_multiple_of(const OwnedVectors &other, const double factor, OwnedVectors &sum)
{
  auto term = other.begin();
  for (Vector<double> &vector : sum)
    vector.add(factor, *term++);
}
} // namespace

OwnedVectors StepMixing::mixed_step(const OwnedVectors &u, const OwnedVectors &delta)
{
  // Gram-Schmidt on the changes of δ, which the changes of u + δ follow.
  std::vector<OwnedVectors> changes;
  std::vector<OwnedVectors> moves;
  std::vector<double> squares;
  OwnedVectors step = delta;
  for (const auto &[earlier_u, earlier_delta] : history) {
    OwnedVectors change = delta;
    add_multiple_of(earlier_delta, -1, change);
    OwnedVectors move = u;
    add_multiple_of(earlier_u, -1, move);
    add_multiple_of(change, 1, move);
    const double whole = dot(change, change);
    for (std::size_t j = 0; j < changes.size(); ++j) {
      const double share = dot(change, changes[j]) / squares[j];
      add_multiple_of(changes[j], -share, change);
      add_multiple_of(moves[j], -share, move);
    }
    // The steps are inexact, so that what is left of a nearly dependent change is noise.
    const double square = dot(change, change);
    if (!(square > 1e-5 * whole))
      break;
    add_multiple_of(move, -dot(delta, change) / square, step);
    changes.push_back(std::move(change));
    moves.push_back(std::move(move));
    squares.push_back(square);
  }
  history.emplace_front(u, delta);
  if (history.size() > mixing_depth)
    history.pop_back();
  return changes.empty() ? OwnedVectors() : step;
}

bool StepMixing::has_stalled(const double size)
{
  n_since_least = size < least_size ? 0 : n_since_least + 1;
  least_size = n_since_least == 0 ? size : least_size;
  return n_since_least >= 3;
}
} // namespace dealieti::internal
