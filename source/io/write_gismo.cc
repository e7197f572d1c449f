#include "base/communication.h"
#include "grid/patch_layout.h"
#include "io/atomic_file.h"
#include "io/markup.h"

#include <deal.IETI/io/write_gismo.h>

#include <algorithm>
#include <ostream>
#include <set>

namespace dealieti
{
namespace
{
using namespace internal;
using Kind = SidePiece::Kind;

void write_numbers(std::ostream &out, const std::vector<double> &numbers)
{
  for (const double number : numbers)
    out << format_number(number, 17) << ' ';
}

/// No weights means B-splines.
void write_patch(std::ostream &out, const unsigned int id, const std::array<KnotVector, 2> &knots,
                 const std::vector<double> &weights, const unsigned int n_components,
                 const std::vector<double> &coefficients)
{
  out << " <Geometry type=\"" << (weights.empty() ? "TensorBSpline2" : "TensorNurbs2") << "\" id=\""
      << id << "\">\n  " << (weights.empty() ? "" : "<Basis type=\"TensorNurbsBasis2\">")
      << "<Basis type=\"TensorBSplineBasis2\">\n";
  for (unsigned int d = 0; d < 2; ++d) {
    out << R"(   <Basis type="BSplineBasis" index=")" << d << "\"><KnotVector degree=\""
        << knots[d].degree() << "\">";
    write_numbers(out, knots[d].knots());
    out << "</KnotVector></Basis>\n";
  }
  out << "  </Basis>";
  if (!weights.empty()) {
    out << "<weights>";
    write_numbers(out, weights);
    out << "</weights></Basis>";
  }
  out << "\n  <coefs geoDim=\"" << n_components << "\">";
  write_numbers(out, coefficients);
  out << "</coefs>\n </Geometry>\n";
}

void write_shape(std::ostream &out, const PatchLayout<2> &layout, const unsigned int k)
{
  const Patch<2> &patch = layout.patches[k];
  const NURBSPatch<2> part = layout.map_of(k).restricted(patch.lower, patch.lower + patch.extent);
  std::vector<double> coordinates;
  for (const Point<2> &point : part.control_points())
    coordinates.insert(coordinates.end(), {point[0], point[1]});
  write_patch(out, k, {part.knots(0), part.knots(1)},
              part.is_rational() ? part.weights() : std::vector<double>(), 2, coordinates);
}

unsigned int side_number(const SidePiece &piece)
{
  return sides_per_patch * piece.patch + piece.side;
}

/// The sides to list as boundary. Two listed sides are never joined, so a side that is only in
/// part on the boundary is left out if it meets another such side.
std::vector<bool> find_boundary_sides(const PatchLayout<2> &layout)
{
  std::vector<bool> touches_boundary(sides_per_patch * layout.patches.size(), false);
  for (const SidePiece &piece : layout.pieces)
    if (!piece.is_interface())
      touches_boundary[side_number(piece)] = true;
  std::vector<bool> listed = touches_boundary;
  for (const SidePiece &piece : layout.pieces)
    if (piece.is_interface() && touches_boundary[side_number(layout.pieces[piece.partner])])
      listed[side_number(piece)] = false;
  return listed;
}

/// G+Smo knows only interfaces between whole sides. A row holds the two sides, the direction in the
/// second patch of each direction in the first, and whether the two run the same way.
void write_interfaces(std::ostream &out, const PatchLayout<2> &layout, const unsigned int first_id)
{
  const auto is_whole = [](const SidePiece &piece) { return piece.begin == 0 && piece.end == 1; };
  out << "  <interfaces>";
  for (const SidePiece &piece : layout.pieces) {
    if (piece.kind != Kind::coarse || !is_whole(piece) || !is_whole(layout.pieces[piece.partner]))
      continue;
    const SidePiece &other = layout.pieces[piece.partner];
    const bool turned = across(piece.side) != across(other.side);
    std::array<bool, 2> same_way{};
    same_way[along(piece.side)] = !piece.reversed;
    same_way[across(piece.side)] = piece.side % 2 != other.side % 2;
    out << first_id + piece.patch << ' ' << piece.side + 1 << ' ' << first_id + other.patch << ' '
        << other.side + 1 << ' ' << turned << ' ' << !turned << ' ' << same_way[0] << ' '
        << same_way[1] << '\n';
  }
  out << "</interfaces>\n";
}

void write_boundaries(std::ostream &out, const PatchLayout<2> &layout, const unsigned int first_id)
{
  const std::vector<bool> listed = find_boundary_sides(layout);
  std::vector<std::vector<unsigned int>> sides_of_id(layout.geometry->boundary().size());
  std::set<unsigned int> unnamed;
  for (const SidePiece &piece : layout.pieces)
    if (listed[side_number(piece)]) {
      unnamed.insert(side_number(piece));
      if (piece.kind == Kind::boundary)
        sides_of_id[piece.partner].push_back(side_number(piece));
    }
  const auto write_list = [&](const std::string &attribute, const std::set<unsigned int> &sides) {
    if (sides.empty())
      return;
    out << "  <boundary" << attribute << '>';
    for (const unsigned int side : sides)
      out << first_id + side / sides_per_patch << ' ' << side % sides_per_patch + 1 << '\n';
    out << "</boundary>\n";
  };
  for (const auto &[name, ids] : layout.geometry->boundaries) {
    std::set<unsigned int> sides;
    for (const unsigned int id : ids)
      sides.insert(sides_of_id.at(id).begin(), sides_of_id.at(id).end());
    for (const unsigned int side : sides)
      unnamed.erase(side);
    write_list(" name=\"" + escape(name) + '"', sides);
  }
  write_list("", unnamed);
}

void write_document(std::ostream &out, const PatchLayout<2> &layout, Message &coefficients)
{
  const unsigned int n = layout.patches.size();
  out << "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<xml>\n";
  for (unsigned int k = 0; k < n; ++k)
    write_shape(out, layout, k);
  while (!coefficients.at_end()) {
    const auto k = coefficients.read();
    write_patch(out, n + k, layout.patches[k].knots, {}, 1, coefficients.read_range());
  }
  for (const unsigned int i : {0, 1}) {
    out << R"( <MultiPatch parDim="2" id=")" << 2 * n + i << "\" label=\""
        << (i == 0 ? "geometry" : "solution") << "\">\n  <patches type=\"id_range\">" << i * n
        << ' ' << i * n + n - 1 << "</patches>\n";
    write_interfaces(out, layout, i * n);
    write_boundaries(out, layout, i * n);
    out << " </MultiPatch>\n";
  }
  out << "</xml>\n";
}
} // namespace

template <int dim>
void write_gismo(const std::filesystem::path &path, const MultiPatchSpace<dim> &space,
                 const PatchVectors &solution)
{
  space.check_sizes(solution);
  Message coefficients;
  for (const unsigned int k : space.owned_patches()) {
    coefficients.write(k);
    coefficients.write_range(solution[k]);
  }
  coefficients = gather_on_first_rank(std::move(coefficients), space.communicator());
  collectively(space.communicator(), [&] {
    if (this_rank(space.communicator()) == 0)
      write_whole_file(
          path, [&](std::ostream &out) { write_document(out, space.layout(), coefficients); });
  });
}

template void write_gismo(const std::filesystem::path &, const MultiPatchSpace<2> &,
                          const PatchVectors &);
} // namespace dealieti
