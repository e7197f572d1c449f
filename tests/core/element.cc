#include <gmock/gmock.h>

#include "numerics/form_assembly.h"
#include "support/layouts.h"

#include <deal.IETI/fe/patch_dof_handler.h>
#include <deal.IETI/grid/shapes.h>
#include <deal.IETI/numerics/vector_tools.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/numerics/data_out.h>
#include <deal.II/numerics/vector_tools_integrate_difference.h>

#include <sstream>

using namespace layouts;

namespace
{
MultiPatchSpace<2> space_on(const NURBSPatch<2> &patch, const unsigned int degree,
                            const unsigned int splits = 0)
{
  PatchMesh<2>::AdditionalData data;
  data.degree = degree;
  data.knot_spans = {2};
  data.splits = splits;
  return MultiPatchSpace<2>(PatchMesh<2>(Geometry<2>({patch}), MPI_COMM_SELF, data));
}

/// A polynomial map with uneven and repeated knots: its coordinates are in any space of degree 3.
NURBSPatch<2> polynomial_patch(const bool left_handed)
{
  const NURBSPatch<2> wavy = wavy_patch(left_handed);
  return {{wavy.knots(0), wavy.knots(1)}, wavy.control_points()};
}

/// The largest error in the values, gradients and Hessians of a function of the space.
double largest_error(const FEValuesBase<2> &fe_values, const Vector<double> &cell_vector,
                     const Function<2> &exact, const Tensor<2, 2> &hessian)
{
  std::vector<double> values(fe_values.n_quadrature_points);
  std::vector<Tensor<1, 2>> gradients(values.size());
  std::vector<Tensor<2, 2>> hessians(values.size());
  fe_values.get_function_values(cell_vector, values);
  fe_values.get_function_gradients(cell_vector, gradients);
  fe_values.get_function_hessians(cell_vector, hessians);
  double largest = 0;
  for (unsigned int q = 0; q < values.size(); ++q) {
    const Point<2> &point = fe_values.quadrature_point(q);
    largest = std::max({largest, std::abs(values[q] - exact.value(point)),
                        (gradients[q] - exact.gradient(point)).norm() / 10,
                        (hessians[q] - hessian).norm() / 1000});
  }
  return largest;
}

void expect_reproduces(const MultiPatchSpace<2> &space, const Function<2> &exact,
                       const Tensor<2, 2> &hessian, const double tolerance)
{
  const PatchDoFHandler<2> dofs(space, 0);
  const Vector<double> cell_vector = dofs.cell_vector(project(space, exact)[0]);
  const UpdateFlags flags =
      update_values | update_gradients | update_hessians | update_quadrature_points;
  FEValues<2> on_cell(dofs.get_mapping(), dofs.get_fe(), QGauss<2>(2), flags);
  FEFaceValues<2> on_face(dofs.get_mapping(), dofs.get_fe(), QGauss<1>(2), flags);
  for (const auto &cell : dofs.active_cell_iterators()) {
    on_cell.reinit(cell);
    EXPECT_LT(largest_error(on_cell, cell_vector, exact, hessian), tolerance);
    for (const unsigned int face : cell->face_indices()) {
      on_face.reinit(cell, face);
      EXPECT_LT(largest_error(on_face, cell_vector, exact, hessian), tolerance);
    }
  }
}

/// -div((2 + sin 3xy) ∇u) + (1 + x²) u = exp(x) - y, at u = 0.
struct ReactionDiffusion : WeakForm<2>
{
  ReactionDiffusion() { traits.isotropic = traits.has_reaction = true; }

  void evaluate(const FormInput<2> &input, FormOutput<2> &output) const override
  {
    for (unsigned int q = 0; q < input.size(); ++q) {
      const Point<2> &point = input.points[q];
      output.stiffness()[q] = 2 + std::sin(3 * point[0] * point[1]);
      output.reaction()[q] = 1 + point[0] * point[0];
      output.source()[q] = std::exp(point[0]) - point[1];
    }
  }
};
} // namespace

TEST(FE_BSpline, ReproducesPolynomialsOnCellsAndFacesForEveryDegree)
{
  expect_reproduces(space_on(rectangle({0, 1}, {2, 2}, 5), 1), *formula("x * y - x"),
                    Tensor<2, 2>({{0, 1}, {1, 0}}), 1e-10);
  for (unsigned int p = 2; p <= 10; ++p)
    expect_reproduces(space_on(rectangle({0, 1}, {2, 2}, p % 8), p),
                      *formula("x^2 + 3 * x * y - y^2"), Tensor<2, 2>({{2, 3}, {3, -2}}),
                      p < 8 ? 1e-7 : 1e-4);
}

TEST(FE_BSpline, HessiansAccountForTheCurvatureOfTheMap)
{
  for (const bool left_handed : {false, true})
    expect_reproduces(space_on(polynomial_patch(left_handed), 3), *formula("2 * x - y"), {}, 1e-10);
}

TEST(MappingNURBS, MeetsTheDivergenceTheorem)
{
  for (const bool left_handed : {false, true}) {
    const MultiPatchSpace<2> space = space_on(wavy_patch(left_handed), 2);
    const PatchDoFHandler<2> dofs(space, 0);
    FEValues<2> on_cell(dofs.get_mapping(), dofs.get_fe(), QGauss<2>(8), update_JxW_values);
    FEFaceValues<2> on_face(dofs.get_mapping(), dofs.get_fe(), QGauss<1>(8),
                            update_JxW_values | update_normal_vectors | update_quadrature_points);
    double area = 0;
    double flux = 0;
    for (const auto &cell : dofs.active_cell_iterators()) {
      on_cell.reinit(cell);
      for (const double weight : on_cell.get_JxW_values())
        area += weight;
      for (const unsigned int face : cell->face_indices())
        if (cell->face(face)->boundary_id() < 4) {
          on_face.reinit(cell, face);
          for (const unsigned int q : on_face.quadrature_point_indices())
            flux += on_face.quadrature_point(q) * on_face.normal_vector(q) * on_face.JxW(q);
        }
      const Point<2> point = dofs.get_mapping().transform_unit_to_real_cell(cell, {0.2, 0.9});
      EXPECT_LT(dofs.get_mapping().transform_real_to_unit_cell(cell, point).distance({0.2, 0.9}),
                1e-10);
    }
    EXPECT_NEAR(flux, 2 * area, 1e-11);
    EXPECT_NEAR(area, space.geometry().area(), 1e-11);
  }
}

TEST(PatchDoFHandler, ServesIntegrateDifferenceAndDataOut)
{
  const MultiPatchSpace<2> space(mesh_of(Shapes::annulus_sector(1, 2, numbers::PI_2, 1, 1), 3));
  const PatchDoFHandler<2> dofs(space, 0);
  const Vector<double> one = dofs.cell_vector(project(space, *formula("1"))[0]);
  Vector<double> by_cell;
  VectorTools::integrate_difference(dofs.get_mapping(), dofs.get_dof_handler(), one,
                                    *formula("1 + x"), by_cell, QGauss<2>(8), VectorTools::L2_norm);
  // ∫ x² over the quarter annulus.
  EXPECT_NEAR(by_cell.norm_sqr(), 15 * numbers::PI / 16, 1e-9);

  DataOut<2> data_out;
  data_out.attach_dof_handler(dofs.get_dof_handler());
  data_out.add_data_vector(one, "u");
  data_out.build_patches(dofs.get_mapping(), 3, DataOut<2>::curved_inner_cells);
  ASSERT_EQ(data_out.get_patches().size(), 16);
  for (const auto &patch : data_out.get_patches())
    for (unsigned int i = 0; i < patch.data.n_cols(); ++i) {
      EXPECT_NEAR(patch.data(0, i), 1, 1e-6);
      // Radii are 1 + n / 12.
      EXPECT_NEAR(std::remainder(12 * std::hypot(patch.data(1, i), patch.data(2, i)), 1), 0, 1e-5);
    }
}

TEST(Assembly, SumFactorizationAgreesWithTheLoopOverCells)
{
  const ReactionDiffusion form;
  for (const unsigned int p : {1, 2, 3, 5, 10}) {
    const MultiPatchSpace<2> space = space_on(wavy_patch(p % 2 == 0), p, p < 5 ? 1 : 0);
    const NURBSPatch<2> &map = space.geometry().patch(0);
    auto fast = dealieti::internal::assemble_by_sum_factorization(map, space.patch(0), form);
    const auto loop = dealieti::internal::assemble_with_fe_values(map, space.patch(0), form);
    double largest = 0;
    for (unsigned int i = 0; i < fast.matrix.m(); ++i)
      for (unsigned int j = 0; j < fast.matrix.m(); ++j)
        largest = std::max(largest, std::abs(fast.matrix.el(i, j) - loop.matrix.el(i, j)) /
                                        std::sqrt(loop.matrix.el(i, i) * loop.matrix.el(j, j)));
    EXPECT_LT(largest, 1e-12) << p;
    fast.load -= loop.load;
    EXPECT_LT(fast.load.l2_norm(), 1e-13 * loop.load.l2_norm());
  }
}
