#pragma once

#include <deal.IETI/splines/knot_vector.h>

#include <deal.II/fe/fe.h>

#include <array>

namespace dealieti
{
/// Tensor-product B-splines as a deal.II element, on a triangulation of the unit square or cube
/// whose cells are the knot spans.
///
/// The (p + 1)^dim shape functions of a cell are the B-splines that are not zero on it, the first
/// direction fastest. They differ from cell to cell, so they exist only through FEValues and its
/// relatives, with values, gradients and Hessians. A DoFHandler numbers them cell by cell, as for a
/// discontinuous element; get_dof_indices() gives the numbers of the B-splines.
///
/// The basis has no nodes, so VectorTools::interpolate() throws ExcInvalidInput. Call project().
///
///     const FE_BSpline<2> fe({KnotVector(3, 8), KnotVector(3, 4)});
template <int dim>
class FE_BSpline : public FiniteElement<dim>
{
  using Cell = typename Triangulation<dim>::cell_iterator;
  using MappingInternals = typename Mapping<dim>::InternalDataBase;
  using Internals = typename FiniteElement<dim>::InternalDataBase;
  using MappingData = dealii::internal::FEValuesImplementation::MappingRelatedData<dim, dim>;
  using Output = dealii::internal::FEValuesImplementation::FiniteElementRelatedData<dim, dim>;

public:
  /// All directions must have the same degree.
  explicit FE_BSpline(const std::array<KnotVector, dim> &knots);

  /// The numbers, within the patch, of the B-splines that are a cell's shape functions.
  void get_dof_indices(const Cell &cell, std::vector<types::global_dof_index> &indices) const;

  /// @cond internal
  std::string get_name() const override;
  std::unique_ptr<FiniteElement<dim>> clone() const override;
  UpdateFlags requires_update_flags(UpdateFlags flags) const override;
  void convert_generalized_support_point_values_to_dof_values(
      const std::vector<Vector<double>> &support_point_values,
      std::vector<double> &nodal_values) const override;

protected:
  std::unique_ptr<Internals> get_data(UpdateFlags flags, const Mapping<dim> &mapping,
                                      const Quadrature<dim> &quadrature,
                                      Output &output) const override;

  void fill_fe_values(const Cell &cell, CellSimilarity::Similarity similarity,
                      const Quadrature<dim> &quadrature, const Mapping<dim> &mapping,
                      const MappingInternals &mapping_internals, const MappingData &mapping_data,
                      const Internals &internals, Output &output) const override;

  using FiniteElement<dim>::fill_fe_face_values;
  void fill_fe_face_values(const Cell &cell, unsigned int face,
                           const hp::QCollection<dim - 1> &quadrature, const Mapping<dim> &mapping,
                           const MappingInternals &mapping_internals,
                           const MappingData &mapping_data, const Internals &internals,
                           Output &output) const override;

  void fill_fe_subface_values(const Cell &cell, unsigned int face, unsigned int subface,
                              const Quadrature<dim - 1> &quadrature, const Mapping<dim> &mapping,
                              const MappingInternals &mapping_internals,
                              const MappingData &mapping_data, const Internals &internals,
                              Output &output) const override;
  /// @endcond

private:
  void fill(const Cell &cell, const std::vector<Point<dim>> &unit_points,
            const MappingData &mapping_data, UpdateFlags flags, Output &output) const;

  std::array<KnotVector, dim> knots;
};
} // namespace dealieti
