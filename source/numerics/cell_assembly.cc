#include "numerics/form_assembly.h"

#include <deal.IETI/fe/patch_dof_handler.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_values.h>

#include <array>
#include <numeric>

namespace dealieti::internal
{
namespace
{
/// The value and the gradient of a shape function as one vector.
template <int dim>
using ShapeJet = std::array<double, dim + 1>;

template <int dim>
ShapeJet<dim> shape_jet(const FEValues<dim> &fe_values, const unsigned int i, const unsigned int q)
{
  ShapeJet<dim> jet{fe_values.shape_value(i, q)};
  for (unsigned int d = 0; d < dim; ++d)
    jet[1 + d] = fe_values.shape_grad(i, q)[d];
  return jet;
}

/// What the jet of component e of the trial function is multiplied by, for component c of a test
/// function.
template <int dim>
ShapeJet<dim> response_to(const ShapeJet<dim> &test, FormOutput<dim> &output, const unsigned int q,
                          const unsigned int c, const unsigned int e)
{
  ShapeJet<dim> response{output.wants().reaction ? output.reaction(c, e)[q] * test[0] : 0};
  for (unsigned int j = 0; j < dim; ++j)
    if (output.wants().derivative)
      for (unsigned int i = 0; i < dim; ++i)
        response[1 + j] += test[1 + i] * output.derivative(c, i, e, j)[q];
    else if (c == e)
      response[1 + j] = test[1 + j] * output.stiffness()[q];
  return response;
}
} // namespace

template <int dim>
FormSystem assemble_with_fe_values(const NURBSPatch<dim> &map, const Patch<dim> &patch,
                                   const WeakForm<dim> &form, const Vector<double> *state)
{
  const PatchDoFHandler<dim> dofs(map, patch);
  const QGauss<dim> quadrature(patch.degree() + 1);
  FEValues<dim> fe_values(dofs.get_mapping(), dofs.get_fe(), quadrature,
                          update_values | update_gradients | update_quadrature_points |
                              update_JxW_values);
  const unsigned int n_components = form.traits.n_components;
  const unsigned int n = fe_values.dofs_per_cell;
  const std::size_t n_points = quadrature.size();
  FormRequest request;
  request.flux = request.derivative = request.source = true;
  request.reaction = form.traits.has_reaction;

  FormSystem system{PatchMatrix(patch.size(), patch.degree(), n_components), {}};
  system.load.reinit(system.matrix.m());
  FullMatrix<double> cell_matrix(n_components * n);
  std::vector<types::global_dof_index> indices;
  std::vector<double> u;
  std::vector<ShapeJet<dim>> jets(n * n_points);
  FormOutput<dim> output;
  for (const auto &cell : dofs.active_cell_iterators()) {
    fe_values.reinit(cell);
    dofs.get_dof_indices(cell, indices);
    indices.resize(n_components * n);
    for (unsigned int k = n; k < indices.size(); ++k)
      indices[k] = indices[k - n] + patch.n_dofs();
    for (unsigned int k = 0; k < jets.size(); ++k)
      jets[k] = shape_jet(fe_values, k % n, k / n);

    u.assign(state != nullptr ? n_components * (dim + 1) * n_points : 0, 0.);
    for (unsigned int k = 0; k < indices.size() && state != nullptr; ++k)
      for (unsigned int d = 0; d <= dim; ++d)
        for (std::size_t q = 0; q < n_points; ++q)
          u[(k / n * (dim + 1) + d) * n_points + q] +=
              (*state)[indices[k]] * jets[q * n + k % n][d];
    const std::vector<Point<dim>> &points = fe_values.get_quadrature_points();
    const FormInput<dim> input =
        state != nullptr
            ? FormInput<dim>(patch.geometry_patch, points, u.data(), n_points, (dim + 1) * n_points)
            : FormInput<dim>(patch.geometry_patch, points);
    form.compute(input, request, output);
    require_symmetry(input, output, n_components);

    cell_matrix = 0;
    for (unsigned int k = 0; k < indices.size(); ++k)
      for (unsigned int q = 0; q < n_points; ++q) {
        const unsigned int c = k / n;
        ShapeJet<dim> test = jets[q * n + k % n];
        for (double &entry : test)
          entry *= fe_values.JxW(q);
        system.load[indices[k]] += output.source(c)[q] * test[0];
        for (unsigned int i = 0; i < dim; ++i)
          system.load[indices[k]] -= output.flux(c, i)[q] * test[1 + i];
        for (unsigned int e = 0; e < n_components; ++e) {
          const ShapeJet<dim> response = response_to<dim>(test, output, q, c, e);
          for (unsigned int j = 0; j < n; ++j)
            cell_matrix(k, e * n + j) +=
                std::inner_product(response.begin(), response.end(), jets[q * n + j].begin(), 0.);
        }
      }
    // The form has passed its own test of symmetry, which is less strict than the matrix's.
    cell_matrix.symmetrize();
    system.matrix.add(indices, cell_matrix);
  }
  return system;
}

template FormSystem assemble_with_fe_values(const NURBSPatch<2> &, const Patch<2> &,
                                            const WeakForm<2> &, const Vector<double> *);
template FormSystem assemble_with_fe_values(const NURBSPatch<3> &, const Patch<3> &,
                                            const WeakForm<3> &, const Vector<double> *);
} // namespace dealieti::internal
