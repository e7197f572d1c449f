#include "fe/part_functions.h"

#include "splines/knot_insertion.h"

#include <algorithm>
#include <cmath>

namespace dealieti::internal
{
namespace
{
using SparseRow = std::vector<std::pair<unsigned int, double>>;

/// The B-splines that are not zero at a position, with their values.
SparseRow values_at(const KnotVector &knots, const double position)
{
  if (position == 0 || position == 1)
    return {{position == 0 ? 0 : knots.n_functions() - 1, 1.}};
  const unsigned int span = knots.find_span(position);
  std::array<double, KnotVector::max_degree + 1> values{};
  knots.evaluate(span, position, 0, values.data());
  SparseRow row;
  for (unsigned int i = 0; i < knots.degree() + 1; ++i)
    if (values[i] != 0)
      row.emplace_back(knots.first_function(span) + i, values[i]);
  return row;
}

SparseRow means_between(const KnotVector &knots, const double from, const double to)
{
  SparseRow row;
  const std::vector<double> means = interval_means(knots, from, to);
  for (unsigned int i = 0; i < means.size(); ++i)
    if (means[i] != 0)
      row.emplace_back(i, means[i]);
  return row;
}

/// The tensor product with a factor whose indices are `stride` apart.
SparseRow times(const SparseRow &row, const SparseRow &factor, const unsigned int stride)
{
  SparseRow product;
  product.reserve(row.size() * factor.size());
  for (const auto &[j, b] : factor)
    for (const auto &[i, a] : row)
      product.emplace_back(i + j * stride, a * b);
  return product;
}

template <int dim>
typename TensorIndex<dim>::Position functions_across(const Patch<dim> &patch,
                                                     const PatchBox<dim> &box)
{
  typename TensorIndex<dim>::Position counts{};
  for (unsigned int d = 0; d < dim; ++d)
    counts[d] = box.extends(d) ? function_at_kink(patch.knots[d], box.upper[d]) + 1 -
                                     function_at_kink(patch.knots[d], box.lower[d])
                               : 1;
  return counts;
}
} // namespace

template <int dim>
PartFunctions<dim>::PartFunctions(const Patch<dim> &patch, const PatchBox<dim> &box)
    : all(functions_across(patch, box))
{
  for (unsigned int d = 0, stride = 1; d < dim; stride *= patch.knots[d++].n_functions()) {
    strides[d] = stride;
    first_dof += stride * function_at_kink(patch.knots[d], box.lower[d]);
  }
}

template <int dim>
void PartFunctions<dim>::append_inner(std::vector<unsigned int> &dofs,
                                      const unsigned int offset) const
{
  for (const Position &position : all)
    if (is_inner(position))
      dofs.push_back(offset + dof(position));
}

template <int dim>
void PartFunctions<dim>::append_rim(std::vector<unsigned int> &dofs,
                                    const unsigned int offset) const
{
  for (const Position &position : all)
    if (!is_inner(position))
      dofs.push_back(offset + dof(position));
}

template <int dim>
std::vector<std::pair<unsigned int, double>> primal_weights(const Patch<dim> &patch,
                                                            const Part<dim> &part)
{
  if (part.kind != Part<dim>::Kind::contact && part.dimension() == 0)
    return {{PartFunctions<dim>(patch, part).dof({}), part.sign}};
  SparseRow row = {{0, part.sign}};
  for (unsigned int d = 0, stride = 1; d < dim; stride *= patch.knots[d++].n_functions())
    row = times(row,
                part.extends(d) ? means_between(patch.knots[d], part.lower[d], part.upper[d])
                                : values_at(patch.knots[d], part.lower[d]),
                stride);
  return row;
}

template <int dim>
KnotVector knots_of_box(const PatchLayout<dim> &layout, const PatchBox<dim> &box,
                        const unsigned int direction)
{
  return restrict_knots(layout.patches[box.patch].knots[direction], box.lower[direction],
                        box.upper[direction]);
}

BandedRows curve_insertion(const KnotVector &master_knots, const KnotVector &knots,
                           const double from, const double to)
{
  if (std::abs(to - from) == 1 && restrict_knots(master_knots, from, to) == knots) {
    BandedRows matrix = BandedRows::identity(knots.n_functions());
    if (to < from)
      std::reverse(matrix.first_column.begin(), matrix.first_column.end());
    return matrix;
  }
  return insertion_matrix(master_knots.knots(), knots, from, to);
}

template <int dim>
InterfaceConstraints::Transfer transfer_from_master(const PatchLayout<dim> &layout,
                                                    const Part<dim> &part)
{
  const Part<dim> &master = layout.topology.master_of(part);
  const TensorIndex<dim> columns =
      PartFunctions<dim>(layout.patches[master.patch], master).closure();
  std::array<BandedRows, dim> insertions;
  for (unsigned int d = 0; d < dim; ++d)
    if (const unsigned int a = part.orientation.axis[d]; a != Part<dim>::no_axis) {
      const auto [from, to] = ends_in_master(part, master, d);
      insertions[d] =
          curve_insertion(knots_of_box(layout, master, a), knots_of_box(layout, part, d), from, to);
    }
  SparseRow across = {{0, part.sign}};
  for (unsigned int a = 0; a < dim; ++a)
    if (master.extends(a) && part.image_lower[a] == part.image_upper[a])
      across =
          times(across,
                values_at(knots_of_box(layout, master, a), (part.image_lower[a] - master.lower[a]) /
                                                               (master.upper[a] - master.lower[a])),
                columns.stride(a));

  InterfaceConstraints::Transfer transfer;
  const PartFunctions<dim> functions(layout.patches[part.patch], part);
  for (const auto &position : functions.closure()) {
    if (!functions.is_inner(position))
      continue;
    SparseRow row = across;
    for (unsigned int d = 0; d < dim; ++d)
      if (const BandedRows &matrix = insertions[d]; matrix.n_rows() > 0) {
        SparseRow factor;
        for (unsigned int j = 0; j < matrix.width; ++j)
          if (const double weight = matrix.row(position[d])[j]; weight != 0)
            factor.emplace_back(matrix.first_column[position[d]] + j, weight);
        row = times(row, factor, columns.stride(part.orientation.axis[d]));
      }
    transfer.entries.insert(transfer.entries.end(), row.begin(), row.end());
    transfer.row_starts.push_back(transfer.entries.size());
  }
  return transfer;
}

template class PartFunctions<2>;
template class PartFunctions<3>;
template SparseRow primal_weights(const Patch<2> &, const Part<2> &);
template SparseRow primal_weights(const Patch<3> &, const Part<3> &);
template KnotVector knots_of_box(const PatchLayout<2> &, const PatchBox<2> &, unsigned int);
template KnotVector knots_of_box(const PatchLayout<3> &, const PatchBox<3> &, unsigned int);
template InterfaceConstraints::Transfer transfer_from_master(const PatchLayout<2> &,
                                                             const Part<2> &);
template InterfaceConstraints::Transfer transfer_from_master(const PatchLayout<3> &,
                                                             const Part<3> &);
} // namespace dealieti::internal
