#include "base/communication.h"
#include "grid/patch_layout.h"
#include "io/atomic_file.h"
#include "io/markup.h"

#include <deal.IETI/io/write_gismo.h>

#include <algorithm>
#include <ostream>
#include <set>
#include <tuple>

namespace dealieti
{
namespace
{
using namespace internal;

void write_numbers(std::ostream &out, const std::vector<double> &numbers)
{
  for (const double number : numbers)
    out << format_number(number, 17) << ' ';
}

/// No weights means B-splines.
template <int dim>
void write_patch(std::ostream &out, const unsigned int id, const std::array<KnotVector, dim> &knots,
                 const std::vector<double> &weights, const unsigned int n_components,
                 const std::vector<double> &coefficients)
{
  out << " <Geometry type=\"" << (weights.empty() ? "TensorBSpline" : "TensorNurbs") << dim
      << "\" id=\"" << id << "\">\n  ";
  if (!weights.empty())
    out << "<Basis type=\"TensorNurbsBasis" << dim << "\">";
  out << "<Basis type=\"TensorBSplineBasis" << dim << "\">\n";
  for (unsigned int d = 0; d < dim; ++d) {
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

template <int dim>
void write_shape(std::ostream &out, const PatchLayout<dim> &layout, const unsigned int k)
{
  const Patch<dim> &patch = layout.patches[k];
  const NURBSPatch<dim> part = layout.map_of(k).restricted(patch.lower, patch.lower + patch.extent);
  std::array<KnotVector, dim> knots;
  for (unsigned int d = 0; d < dim; ++d)
    knots[d] = part.knots(d);
  std::vector<double> coordinates;
  for (const Point<dim> &point : part.control_points())
    for (unsigned int d = 0; d < dim; ++d)
      coordinates.push_back(point[d]);
  write_patch<dim>(out, k, knots, part.is_rational() ? part.weights() : std::vector<double>(), dim,
                   coordinates);
}

/// A facet with what the file says of its partner, which the first rank need not have.
template <int dim>
struct ListedFacet : Facet<dim>
{
  unsigned int other_patch;
  unsigned int other_side;
  bool other_is_whole;
};

template <int dim>
unsigned int side_number(const Facet<dim> &facet)
{
  return 2 * dim * facet.patch + facet.side;
}

template <int dim>
bool is_whole_side(const Facet<dim> &facet)
{
  for (unsigned int d = 0; d < dim; ++d)
    if (d != across(facet.side) && facet.upper[d] - facet.lower[d] != 1)
      return false;
  return true;
}

/// On the first rank, the facets of all patches but the fine sides of inner interfaces.
template <int dim>
std::vector<ListedFacet<dim>> gather_facets(const PatchLayout<dim> &layout)
{
  std::vector<ListedFacet<dim>> facets;
  for (const Facet<dim> &facet : layout.facets)
    if (layout.is_owned(facet.patch) && (facet.kind != FacetKind::fine || facet.is_periodic())) {
      const Facet<dim> &other = facet.is_interface() ? layout.facets[facet.partner] : facet;
      facets.push_back({facet, other.patch, other.side, is_whole_side(other)});
    }
  facets = gather_objects(gather_on_first_rank, facets, layout.communicator);
  std::stable_sort(facets.begin(), facets.end(),
                   [](const auto &a, const auto &b) { return a.patch < b.patch; });
  return facets;
}

/// G+Smo knows only interfaces between whole sides. A row holds the two sides, the direction in the
/// second patch of each direction in the first, and whether the two run the same way.
template <int dim>
void write_interfaces(std::ostream &out, const std::vector<ListedFacet<dim>> &facets,
                      const unsigned int first_id)
{
  out << "  <interfaces>";
  for (const ListedFacet<dim> &facet : facets) {
    if (facet.kind != FacetKind::coarse || facet.is_periodic() || !is_whole_side(facet) ||
        !facet.other_is_whole)
      continue;
    out << first_id + facet.patch << ' ' << facet.side + 1 << ' ' << first_id + facet.other_patch
        << ' ' << facet.other_side + 1;
    for (const unsigned int axis : facet.orientation.axis)
      out << ' ' << axis;
    for (unsigned int d = 0; d < dim; ++d)
      out << ' '
          << (d == across(facet.side) ? facet.side % 2 != facet.other_side % 2
                                      : !facet.orientation.reversed[d]);
    out << '\n';
  }
  out << "</interfaces>\n";
}

/// Lists of sides by name, the names that say most first: words before `boundary_N` before
/// numbers, and then the shorter lists.
template <int dim>
std::vector<std::pair<std::string, std::set<unsigned int>>>
rank_boundary_names(const Geometry<dim> &geometry, const std::vector<ListedFacet<dim>> &facets)
{
  std::vector<std::vector<unsigned int>> sides_of_id(geometry.boundary().size());
  for (const ListedFacet<dim> &facet : facets)
    if (facet.kind == FacetKind::boundary)
      sides_of_id[facet.partner].push_back(side_number(facet));
    else if (facet.is_periodic())
      sides_of_id[facet.periodic_id].push_back(side_number(facet));
  std::vector<std::pair<std::string, std::set<unsigned int>>> lists;
  for (const auto &[name, ids] : geometry.boundaries) {
    std::set<unsigned int> &sides = lists.emplace_back(name, std::set<unsigned int>()).second;
    for (const unsigned int id : ids)
      sides.insert(sides_of_id.at(id).begin(), sides_of_id.at(id).end());
  }
  const auto rank = [](const auto &list) {
    const std::string stem = list.first.substr(0, list.first.find_last_not_of("0123456789") + 1);
    return std::tuple(stem.empty(), stem == "boundary_", list.second.size());
  };
  std::stable_sort(lists.begin(), lists.end(),
                   [&](const auto &a, const auto &b) { return rank(a) < rank(b); });
  return lists;
}

/// G+Smo keeps one name for a side, so each is in one <boundary>. It passes over <alias>, which
/// holds the other names, and over <contacts>, the listed sides that are joined in part.
template <int dim>
void write_boundaries(std::ostream &out, const Geometry<dim> &geometry,
                      const std::vector<ListedFacet<dim>> &facets, const unsigned int first_id)
{
  const auto write_list = [&](const std::string &tag, const std::string &attribute,
                              const std::vector<unsigned int> &sides) {
    if (sides.empty())
      return;
    out << "  <" << tag << attribute << '>';
    for (const unsigned int side : sides)
      out << first_id + side / (2 * dim) << ' ' << side % (2 * dim) + 1 << '\n';
    out << "</" << tag << ">\n";
  };
  std::set<unsigned int> listed;
  for (const ListedFacet<dim> &facet : facets)
    if (!facet.is_interface() || facet.is_periodic())
      listed.insert(side_number(facet));

  std::set<unsigned int> unnamed = listed;
  for (const auto &[name, sides] : rank_boundary_names(geometry, facets)) {
    std::vector<unsigned int> first_named;
    std::vector<unsigned int> named_before;
    for (const unsigned int side : sides)
      (unnamed.erase(side) > 0 ? first_named : named_before).push_back(side);
    write_list("boundary", " name=\"" + escape(name) + '"', first_named);
    write_list("alias", " name=\"" + escape(name) + '"', named_before);
  }
  write_list("boundary", "", {unnamed.begin(), unnamed.end()});

  std::vector<unsigned int> contacts;
  for (const ListedFacet<dim> &facet : facets)
    if (facet.kind == FacetKind::coarse && !facet.is_periodic() &&
        listed.count(side_number(facet)) > 0)
      if (const unsigned int other = 2 * dim * facet.other_patch + facet.other_side;
          listed.count(other) > 0)
        contacts.insert(contacts.end(), {side_number(facet), other});
  write_list("contacts", "", contacts);
}

template <int dim>
void write_document(std::ostream &out, const PatchLayout<dim> &layout,
                    const std::vector<ListedFacet<dim>> &facets, Message &coefficients)
{
  const unsigned int n = layout.patches.size();
  out << "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<xml>\n";
  for (unsigned int k = 0; k < n; ++k)
    write_shape(out, layout, k);
  while (!coefficients.at_end()) {
    const auto k = coefficients.read();
    const std::vector<double> by_component = coefficients.read_range();
    const std::size_t n_functions = layout.patches[k].n_dofs();
    const std::size_t n_components = by_component.size() / n_functions;
    std::vector<double> by_function(by_component.size());
    for (std::size_t i = 0; i < by_function.size(); ++i)
      by_function[i] = by_component[i % n_components * n_functions + i / n_components];
    write_patch<dim>(out, n + k, layout.patches[k].knots, {}, n_components, by_function);
  }
  for (const unsigned int i : {0, 1}) {
    out << " <MultiPatch parDim=\"" << dim << "\" id=\"" << 2 * n + i << "\" label=\""
        << (i == 0 ? "geometry" : "solution") << "\">\n  <patches type=\"id_range\">" << i * n
        << ' ' << i * n + n - 1 << "</patches>\n";
    write_interfaces(out, facets, i * n);
    write_boundaries(out, *layout.geometry, facets, i * n);
    out << " </MultiPatch>\n";
  }
  out << "</xml>\n";
}
} // namespace

template <int dim>
void write_gismo(const std::filesystem::path &path, const MultiPatchSpace<dim> &space,
                 const VectorsView &solution)
{
  space.check_sizes(solution);
  Message coefficients;
  for (const unsigned int k : space.owned_patches()) {
    coefficients.write(k);
    coefficients.write_range(solution[k]);
  }
  coefficients = gather_on_first_rank(std::move(coefficients), space.communicator());
  const std::vector<ListedFacet<dim>> facets = gather_facets(space.layout());
  collectively(space.communicator(), [&] {
    if (this_rank(space.communicator()) == 0)
      write_whole_file(path, [&](std::ostream &out) {
        write_document(out, space.layout(), facets, coefficients);
      });
  });
}

template void write_gismo(const std::filesystem::path &, const MultiPatchSpace<2> &,
                          const VectorsView &);
template void write_gismo(const std::filesystem::path &, const MultiPatchSpace<3> &,
                          const VectorsView &);
} // namespace dealieti
