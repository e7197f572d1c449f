// The rate of condensing one patch on one core, beside the best rate of this machine's dgemm.

#include "lac/condensation.h"

#include "base/threads.h"
#include "numerics/form_assembly.h"
#include "support/layouts.h"

#include <deal.IETI/fe/multi_patch_space.h>
#include <deal.IETI/grid/shapes.h>
#include <deal.IETI/physics/diffusion/diffusion_form.h>

#include <deal.II/lac/lapack_full_matrix.h>

#include <cstdio>

using namespace layouts;
using namespace dealieti::internal;

namespace
{
double best_seconds(const std::function<void()> &work)
{
  double best = 1e9;
  for (const double end = MPI_Wtime() + 1; MPI_Wtime() < end;) {
    const double start = MPI_Wtime();
    work();
    best = std::min(best, MPI_Wtime() - start);
  }
  return best;
}

double dgemm_rate()
{
  double rate = 0;
  for (const unsigned int n : {500, 1000, 2000}) {
    const LAPACKFullMatrix<double> factor(n);
    LAPACKFullMatrix<double> product(n);
    rate = std::max(rate, 2. * n * n * n / best_seconds([&] { factor.mmult(product, factor); }));
  }
  return rate;
}
} // namespace

int main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  const SerialBlasScope one_thread;
  const double peak = dgemm_rate();
  std::printf("dgemm: %.1f GFlop/s\n\n| p | Functions | Seconds | GFlop/s | Share of dgemm |\n| "
              "--: | --: | --: | --: | --: |\n",
              peak / 1e9);
  for (const auto &[degree, n_spans] :
       {std::pair(2U, 16U), {2, 64}, {3, 64}, {3, 256}, {5, 128}, {8, 288}}) {
    PatchMesh<2>::AdditionalData data;
    data.degree = degree;
    data.knot_spans = {n_spans};
    const MultiPatchSpace<2> space(
        PatchMesh<2>(Shapes::rectangles({0, 1}, {0, 1}), MPI_COMM_SELF, data));
    const PatchMatrix matrix =
        assemble_by_sum_factorization(space.geometry().patch(0), space.patch(0),
                                      DiffusionForm<2>(DiffusionProblem<2>()))
            .matrix;
    const std::vector<unsigned int> &skeleton = space.coupling().subdomains[0].skeleton_dofs;
    PlanCache plans;
    const double operations = plans.get(matrix.shape(), skeleton)->n_operations;
    const double seconds =
        best_seconds([&] { const Condensation condensation(matrix, skeleton, plans); });
    std::printf("| %u | %u² | %.4f | %.1f | %.0f%% |\n", degree, degree + n_spans, seconds,
                operations / seconds / 1e9, 100 * operations / seconds / peak);
  }
}
