#include <gmock/gmock.h>

#include "core/curved_patch.h"
#include "fe/grid_field.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/fe/patch_dof_handler.h>

#include <deal.II/base/function.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/numerics/data_out.h>
#include <deal.II/numerics/vector_tools_integrate_difference.h>
#include <deal.II/numerics/vector_tools_interpolate.h>

#include <sstream>

using namespace dealieti;

namespace
{
/// The coefficients of x in a space of degree 2 over the whole of a map with one quadratic span.
/// They are the blossoms of the Bernstein polynomials at each function's two inner knots.
Vector<double> first_coordinate(const NURBSPatch<3> &map, const Patch<3> &patch)
{
  const dealieti::internal::TensorIndex<3> functions(patch.size());
  const auto controls = dealieti::internal::TensorIndex<3>::cube(3);
  Vector<double> coefficients(functions.size());
  for (const auto &at : functions)
    for (const auto &control : controls) {
      double product = map.control_points()[controls(control)][0];
      for (unsigned int d = 0; d < 3; ++d) {
        const double s = patch.knots[d].knots()[at[d] + 1];
        const double t = patch.knots[d].knots()[at[d] + 2];
        product *= std::array{(1 - s) * (1 - t), s + t - 2 * s * t, s * t}[control[d]];
      }
      coefficients[functions(at)] += product;
    }
  return coefficients;
}

void expect_is_first_coordinate(const FEValuesBase<3> &fe_values, const Vector<double> &cell_vector)
{
  std::vector<double> values(fe_values.n_quadrature_points);
  std::vector<Tensor<1, 3>> gradients(values.size());
  std::vector<Tensor<2, 3>> hessians(values.size());
  fe_values.get_function_values(cell_vector, values);
  fe_values.get_function_gradients(cell_vector, gradients);
  fe_values.get_function_hessians(cell_vector, hessians);
  for (unsigned int q = 0; q < values.size(); ++q) {
    EXPECT_NEAR(values[q], fe_values.quadrature_point(q)[0], 1e-13);
    EXPECT_LT((gradients[q] - Point<3>(1, 0, 0)).norm() + hessians[q].norm(), 1e-11);
  }
}

/// The midpoints of the cells are a tensor grid, and come in the order of the cells.
template <int dim>
void expect_grid_field_equals_fe_values()
{
  const NURBSPatch<dim> map = curved::make_map<dim>(true, true);
  const Patch<dim> patch = curved::make_part<dim>(3);
  const unsigned int n = patch.n_dofs();
  const Vector<double> both = curved::random_vector(2 * n);
  auto grid = dealieti::internal::PatchGrid<dim>::on_cells(map, patch, 1, 2);
  dealieti::internal::GridField<dim> field(grid, both.begin(), 2, 2, true);
  dealieti::internal::GridField<dim> without_hessians(grid, both.begin() + n, 2);
  ASSERT_TRUE(grid.next_block());
  field.update();
  without_hessians.update();

  const PatchDoFHandler<dim> dofs(map, patch);
  const Vector<double> second = dofs.cell_vector(Vector<double>(both.begin() + n, both.end()));
  FEValues<dim> fe_values(dofs.get_mapping(), dofs.get_fe(), QGauss<dim>(1),
                          update_gradients | update_hessians | update_quadrature_points);
  std::vector<Tensor<1, dim>> gradient(1);
  std::vector<Tensor<2, dim>> hessian(1);
  for (const auto &cell : dofs.active_cell_iterators()) {
    fe_values.reinit(cell);
    fe_values.get_function_gradients(second, gradient);
    fe_values.get_function_hessians(second, hessian);
    const unsigned int q = cell->active_cell_index();
    EXPECT_LT(grid.points()[q].distance(fe_values.quadrature_point(0)), 1e-14);
    EXPECT_LT((field.gradient_at(q, 1) - gradient[0]).norm(), 1e-12);
    EXPECT_NEAR(field.laplacian(1)[q], trace(hessian[0]), 1e-10);
    EXPECT_NEAR(without_hessians.laplacian()[q], trace(hessian[0]), 1e-10);
    for (unsigned int k = 0; k < dim * dim; ++k)
      EXPECT_NEAR(field.hessian(1, k / dim, k % dim)[q], hessian[0][k / dim][k % dim], 1e-10);
  }
}
} // namespace

TEST(FE_BSpline, ReproducesACoordinateOfACurvedVolume)
{
  for (const bool left_handed : {false, true}) {
    const NURBSPatch<3> map = curved::make_map<3>(false, left_handed);
    const Patch<3> patch = curved::make_whole<3>(2, 2);
    const PatchDoFHandler<3> dofs(map, patch);
    const Vector<double> x = dofs.cell_vector(first_coordinate(map, patch));
    const UpdateFlags flags =
        update_values | update_gradients | update_hessians | update_quadrature_points;
    FEValues<3> on_cell(dofs.get_mapping(), dofs.get_fe(), QGauss<3>(2), flags);
    FEFaceValues<3> on_face(dofs.get_mapping(), dofs.get_fe(), QGauss<2>(2), flags);
    for (const auto &cell : dofs.active_cell_iterators()) {
      on_cell.reinit(cell);
      expect_is_first_coordinate(on_cell, x);
      for (const unsigned int face : cell->face_indices()) {
        on_face.reinit(cell, face);
        expect_is_first_coordinate(on_face, x);
      }
    }

    Vector<double> errors;
    VectorTools::integrate_difference(
        dofs.get_mapping(), dofs.get_dof_handler(), x,
        ScalarFunctionFromFunctionObject<3>([](const Point<3> &point) { return point[0]; }), errors,
        QGauss<3>(3), VectorTools::L2_norm);
    EXPECT_EQ(errors.size(), 8U);
    EXPECT_LT(errors.l2_norm(), 1e-13);

    // Each line of this format has a point and the value there.
    DataOut<3> data_out;
    data_out.add_data_vector(dofs.get_dof_handler(), x, "x");
    data_out.build_patches(dofs.get_mapping(), 2, DataOut<3>::curved_inner_cells);
    std::stringstream text;
    data_out.write_gnuplot(text);
    unsigned int n_points = 0;
    for (std::string line; std::getline(text, line);)
      if (std::array<double, 4> numbers{};
          std::istringstream(line) >> numbers[0] >> numbers[1] >> numbers[2] >> numbers[3]) {
        EXPECT_NEAR(numbers[0], numbers[3], 1e-5);
        ++n_points;
      }
    EXPECT_GE(n_points, 8U * 27);
  }
}

TEST(MappingNURBS, MeetsTheDivergenceTheoremInAVolume)
{
  for (const bool left_handed : {false, true}) {
    const PatchDoFHandler<3> dofs(curved::make_map<3>(true, left_handed), curved::make_part<3>(1));
    const MappingNURBS<3> &mapping = dofs.get_mapping();
    FEValues<3> on_cell(mapping, dofs.get_fe(), QGauss<3>(5), update_JxW_values);
    FEFaceValues<3> on_face(mapping, dofs.get_fe(), QGauss<2>(5),
                            update_JxW_values | update_normal_vectors | update_quadrature_points);
    double volume = 0;
    double flux = 0;
    for (const auto &cell : dofs.active_cell_iterators()) {
      on_cell.reinit(cell);
      for (const double weight : on_cell.get_JxW_values())
        volume += weight;
      for (const unsigned int face : cell->face_indices())
        if (cell->at_boundary(face)) {
          on_face.reinit(cell, face);
          for (const unsigned int q : on_face.quadrature_point_indices())
            flux += on_face.quadrature_point(q) * on_face.normal_vector(q) * on_face.JxW(q);
        }
      const Point<3> unit_point(0.2, 0.9, 0.6);
      const Point<3> point = mapping.transform_unit_to_real_cell(cell, unit_point);
      EXPECT_LT(mapping.transform_real_to_unit_cell(cell, point).distance(unit_point), 1e-10);
    }
    EXPECT_GT(volume, 0);
    EXPECT_NEAR(flux, 3 * volume, 1e-10);
  }
}

TEST(FE_BSpline, RefusesToInterpolate)
{
  const PatchDoFHandler<2> dofs(curved::make_map<2>(false, false), curved::make_whole<2>(2, 2));
  Vector<double> result(dofs.get_dof_handler().n_dofs());
  EXPECT_THROW(VectorTools::interpolate(dofs.get_mapping(), dofs.get_dof_handler(),
                                        Functions::ConstantFunction<2>(1), result),
               ExcInvalidInput);
}

TEST(GridField, HasTheDerivativesThatFEValuesGives)
{
  expect_grid_field_equals_fe_values<2>();
  expect_grid_field_equals_fe_values<3>();
}
