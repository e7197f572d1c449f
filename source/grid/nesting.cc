#include "grid/planar_layout.h"
#include "splines/knot_insertion.h"

#include <deal.IETI/base/exceptions.h>

#include <deque>

namespace dealieti::internal
{
namespace
{
/// Around a ring of patches, knots can keep falling between each other for ever.
constexpr unsigned int most_functions_gained = 20000;

class Nester
{
public:
  Nester(PlanarLayout &layout, const std::vector<double> &coefficients)
      : layout(layout), coefficients(coefficients)
  {
  }

  void run()
  {
    for (const SidePiece &piece : layout.pieces)
      if (piece.ends_segment && piece.end < 1)
        knots_of(piece) = pool.share(insert_kink(knots_of(piece), piece.end));

    const std::vector<unsigned int> all = count_to(layout.patches.size());
    std::deque<unsigned int> waiting(all.begin(), all.end());
    std::vector<bool> is_waiting(all.size(), true);
    std::vector<unsigned int> n_gained(all.size(), 0);
    for (; !waiting.empty(); waiting.pop_front()) {
      is_waiting[waiting.front()] = false;
      const auto [begin, end] = layout.pieces_of(waiting.front());
      for (unsigned int i = begin; i < end; ++i) {
        if (!layout.pieces[i].is_interface())
          continue;
        const auto [fine, needed] = choose_fine_side(i);
        SidePiece &piece = layout.pieces[fine];
        piece.kind = SidePiece::Kind::fine;
        layout.pieces[piece.partner].kind = SidePiece::Kind::coarse;
        if (!needed)
          continue;
        n_gained[piece.patch] += needed->n_functions() - knots_of(piece).n_functions();
        if (n_gained[piece.patch] > most_functions_gained)
          refuse("the knots around patch ", layout.patches[piece.patch].geometry_patch,
                 " cannot be made nested; move its T-junctions to simple fractions of the sides");
        knots_of(piece) = pool.share(*needed);
        if (!is_waiting[piece.patch])
          waiting.push_back(piece.patch);
        is_waiting[piece.patch] = true;
      }
    }
  }

private:
  KnotVector &knots_of(const SidePiece &piece)
  {
    return layout.patches[piece.patch].knots[along(piece.side)];
  }

  /// The knots that a piece's side needs to contain its partner's trace, unless it has them.
  std::optional<KnotVector> needed_knots(const SidePiece &piece)
  {
    const SidePiece &partner = layout.pieces[piece.partner];
    if (!piece.reversed && piece.begin == partner.begin && piece.end == partner.end &&
        knots_of(piece) == knots_of(partner))
      return std::nullopt;
    const auto [from, to] = layout.partner_ends(piece);
    KnotVector merged = merge_knots(knots_of(piece), restrict_knots(knots_of(partner), from, to),
                                    piece.begin, piece.end);
    return merged.n_functions() > knots_of(piece).n_functions() ? std::optional(merged)
                                                                : std::nullopt;
  }

  std::pair<unsigned int, std::optional<KnotVector>> choose_fine_side(unsigned int preferred)
  {
    unsigned int other = layout.pieces[preferred].partner;
    const auto rank = [&](const unsigned int i) {
      return std::tuple(layout.is_whole_segment(i),
                        -coefficients[layout.patches[layout.pieces[i].patch].geometry_patch], i);
    };
    if (rank(preferred) < rank(other))
      std::swap(preferred, other);
    std::optional<KnotVector> needed = needed_knots(layout.pieces[preferred]);
    if (needed && layout.is_whole_segment(other) && !needed_knots(layout.pieces[other]))
      return {other, std::nullopt};
    return {preferred, needed};
  }

  PlanarLayout &layout;
  const std::vector<double> &coefficients;
  KnotPool pool;
};
} // namespace

void nest_interfaces(PlanarLayout &layout, const std::vector<double> &coefficients)
{
  Nester(layout, coefficients).run();
}
} // namespace dealieti::internal
