#include "base/communication.h"
#include "fe/corner_parts.h"
#include "fe/free_motions.h"

#include <cmath>

namespace dealieti::internal
{
namespace
{
/// A component at a vertex, and how far a piece's motion moves it.
template <int dim>
struct PinCandidate
{
  /// Only a clear gain displaces an earlier one, so that rounding does not choose.
  void improve(const PinCandidate &other)
  {
    if (other.distance > 1.001 * distance)
      *this = other;
  }

  bool is_found() const { return patch != numbers::invalid_unsigned_int; }

  unsigned int piece = 0;
  unsigned int patch = numbers::invalid_unsigned_int;
  Point<dim> parameter;
  unsigned int component = 0;
  double distance = least_lever / 100;
};

/// For each piece, the best of all ranks' candidates.
template <int dim>
std::vector<PinCandidate<dim>> best_of_all_ranks(std::vector<PinCandidate<dim>> own,
                                                 MPI_Comm communicator)
{
  std::vector<PinCandidate<dim>> best(own.size());
  own.erase(std::remove_if(own.begin(), own.end(), [](const auto &pin) { return !pin.is_found(); }),
            own.end());
  std::vector<PinCandidate<dim>> all = gather_objects(gather_on_all_ranks, own, communicator);
  std::sort(all.begin(), all.end(), [](const auto &a, const auto &b) { return a.patch < b.patch; });
  for (const PinCandidate<dim> &pin : all)
    best[pin.piece].improve(pin);
  return best;
}
} // namespace

/// For each motion in turn, pins the value that it moves most, and takes that out of the others.
/// The value at a hanging vertex is a sum of functions, and so cannot be fixed.
template <int dim>
void FreeMotions<dim>::pin_vertices(FixedEntities &fixed) const
{
  const Topology<dim> &topology = layout->topology;
  std::vector<std::vector<Motion<dim>>> left = by_piece;
  while (std::any_of(left.begin(), left.end(), [](const auto &some) { return !some.empty(); })) {
    std::vector<PinCandidate<dim>> pins(n_pieces());
    for (const Part<dim> &part : topology.parts) {
      const unsigned int piece = piece_of_patch(part.patch);
      if (piece >= n_pieces() || left[piece].empty() || part.dimension() > 0 ||
          topology.hangs(part.entity) || !layout->is_owned(part.patch))
        continue;
      const Motion<dim> &motion = left[piece].front();
      if (pins[piece].is_found() && !motion.turns())
        continue;
      const Point<dim> x = layout->point(part.patch, part.lower);
      for (unsigned int c = 0; c < fixed.n_components(); ++c)
        if (!fixed.is_fixed(part.entity, c))
          pins[piece].improve({piece, part.patch, part.lower, c, std::abs(motion.value(x, c))});
    }
    pins = best_of_all_ranks(std::move(pins), layout->communicator);

    for (unsigned int piece = 0; piece < n_pieces(); ++piece) {
      if (left[piece].empty())
        continue;
      const PinCandidate<dim> &pin = pins[piece];
      if (!pin.is_found())
        refuse_option("splits", "the body with patch ", first_geometry_patch(piece),
                      " is free to turn about a line through all its vertices; hold it, or split "
                      "its patches");
      if (const auto part = part_at_vertex(*layout, pin.patch, pin.parameter))
        fixed.pin(topology.parts[*part].entity, pin.component, *part);
      const Point<dim> x = layout->point(pin.patch, pin.parameter);
      const Motion<dim> held = left[piece].front();
      left[piece].erase(left[piece].begin());
      for (Motion<dim> &other : left[piece])
        other.add(-other.value(x, pin.component) / held.value(x, pin.component), held);
    }
  }
}

template void FreeMotions<2>::pin_vertices(FixedEntities &) const;
template void FreeMotions<3>::pin_vertices(FixedEntities &) const;
} // namespace dealieti::internal
