#include "expression/expression_program.h"

#include "base/vector_kernels.h"

#include <algorithm>
#include <cmath>
#include <utility>

// glibc has vector versions of these functions, but declares them only under -ffast-math.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define DEAL_IETI_SIMD(function)                                                                   \
  extern "C" __attribute__((simd("notinbranch"))) double function noexcept
DEAL_IETI_SIMD(sin(double));
DEAL_IETI_SIMD(cos(double));
DEAL_IETI_SIMD(exp(double));
DEAL_IETI_SIMD(log(double));
DEAL_IETI_SIMD(pow(double, double));
#if __GLIBC_PREREQ(2, 35)
DEAL_IETI_SIMD(tan(double));
DEAL_IETI_SIMD(asin(double));
DEAL_IETI_SIMD(acos(double));
DEAL_IETI_SIMD(atan(double));
DEAL_IETI_SIMD(atan2(double, double));
DEAL_IETI_SIMD(sinh(double));
DEAL_IETI_SIMD(cosh(double));
DEAL_IETI_SIMD(tanh(double));
DEAL_IETI_SIMD(erf(double));
DEAL_IETI_SIMD(erfc(double));
#endif
#endif

namespace dealieti::internal
{
namespace
{
/// Batches are padded to whole vectors, since one scalar sine costs as much as a vector of them.
constexpr std::size_t vector_width = 8;
constexpr std::size_t batch_size = 128;

[[gnu::always_inline]] inline double apply(const Operation operation, const double a,
                                           const double b, const double c)
{
  // clang-format off
  switch (operation) {
  case Operation::number:
  case Operation::coordinate:  break;
  case Operation::add:         return a + b;
  case Operation::subtract:    return a - b;
  case Operation::multiply:    return a * b;
  case Operation::divide:      return a / b;
  case Operation::power:       return std::pow(a, b);
  case Operation::atan2:       return std::atan2(a, b);
  case Operation::less:        return a < b ? 1. : 0.;
  case Operation::less_equal:  return a <= b ? 1. : 0.;
  case Operation::equal:       return a == b ? 1. : 0.;
  case Operation::logical_and: return a != 0 && b != 0 ? 1. : 0.;
  case Operation::logical_or:  return a != 0 || b != 0 ? 1. : 0.;
  case Operation::chain:       return (b == 0 ? 0. : a) * b;
  case Operation::select:      return a != 0 ? b : c;
  case Operation::negate:      return -a;
  case Operation::abs:         return std::abs(a);
  case Operation::sign:        return a == 0 || std::isnan(a) ? a : std::copysign(1., a);
  case Operation::floor:       return std::floor(a);
  case Operation::round:       return std::round(a);
  case Operation::sqrt:        return std::sqrt(a);
  case Operation::exp:         return std::exp(a);
  case Operation::log:         return std::log(a);
  case Operation::log2:        return std::log2(a);
  case Operation::log10:       return std::log10(a);
  case Operation::sin:         return std::sin(a);
  case Operation::cos:         return std::cos(a);
  case Operation::tan:         return std::tan(a);
  case Operation::asin:        return std::asin(a);
  case Operation::acos:        return std::acos(a);
  case Operation::atan:        return std::atan(a);
  case Operation::sinh:        return std::sinh(a);
  case Operation::cosh:        return std::cosh(a);
  case Operation::tanh:        return std::tanh(a);
  case Operation::asinh:       return std::asinh(a);
  case Operation::acosh:       return std::acosh(a);
  case Operation::atanh:       return std::atanh(a);
  case Operation::erf:         return std::erf(a);
  case Operation::erfc:        return std::erfc(a);
  }
  // clang-format on
  return a;
}

template <Operation operation>
DEAL_IETI_VECTORIZED void apply_to_all(const std::size_t n_vectors, const double *a,
                                       const double *b, const double *c, double *result)
{
#pragma omp simd simdlen(vector_width)
  for (std::size_t i = 0; i < n_vectors * vector_width; ++i)
    result[i] = apply(operation, a[i], b[i], c[i]);
}

using Kernel = void (*)(std::size_t, const double *, const double *, const double *, double *);

template <std::size_t... operations>
constexpr std::array<Kernel, sizeof...(operations)> list_kernels(std::index_sequence<operations...>)
{
  return {&apply_to_all<static_cast<Operation>(operations)>...};
}

constexpr auto kernels =
    list_kernels(std::make_index_sequence<static_cast<std::size_t>(Operation::erfc) + 1>());
} // namespace

double compute(const Operation operation, const double a, const double b, const double c)
{
  return apply(operation, a, b, c);
}

ExpressionProgram::ExpressionProgram(const ExpressionGraph &graph, const unsigned int dim,
                                     const std::vector<ExpressionGraph::Index> &formulas)
    : dim(dim), n_registers(dim)
{
  const unsigned int n_nodes = std::max(*std::max_element(formulas.begin(), formulas.end()) + 1,
                                        ExpressionGraph::n_variables);
  // The last node that reads each one: 0 for none, and n_nodes for a result.
  std::vector<unsigned int> last_reader(n_nodes, 0);
  for (const unsigned int formula : formulas)
    last_reader[formula] = n_nodes;
  for (unsigned int i = n_nodes - 1; i >= ExpressionGraph::n_variables; --i)
    if (last_reader[i] != 0 && !graph.is_number(i))
      for (const unsigned int operand : graph[i].operands)
        last_reader[operand] = std::max(last_reader[operand], i);

  std::vector<unsigned int> register_of(n_nodes, 0);
  for (unsigned int d = 0; d < dim; ++d)
    register_of[ExpressionGraph::x + d] = d;
  for (unsigned int i = 0; i < n_nodes; ++i)
    if (last_reader[i] != 0 && graph.is_number(i)) {
      register_of[i] = n_registers++;
      numbers.push_back(graph[i].value);
    }

  std::vector<unsigned int> free_registers;
  for (unsigned int i = ExpressionGraph::n_variables; i < n_nodes; ++i) {
    if (last_reader[i] == 0 || graph.is_number(i))
      continue;
    if (free_registers.empty())
      free_registers.push_back(n_registers++);
    register_of[i] = free_registers.back();
    free_registers.pop_back();
    Step step{graph[i].operation, {}, register_of[i]};
    for (unsigned int k = 0; k < 3; ++k) {
      const unsigned int operand = graph[i].operands[k];
      step.operands[k] = register_of[operand];
      if (last_reader[operand] == i) {
        free_registers.push_back(register_of[operand]);
        last_reader[operand] = 0;
      }
    }
    steps.push_back(step);
  }
  for (const unsigned int formula : formulas)
    outputs.push_back(register_of[formula]);
}

void ExpressionProgram::run(const std::size_t n_points, const double *coordinates,
                            double *results) const
{
  alignas(64) std::array<double, 32 * batch_size> on_stack;
  const std::size_t needed = n_registers * (n_points == 1 ? 1 : batch_size);
  std::vector<double> on_heap(needed > on_stack.size() ? needed : 0);
  double *registers = on_heap.empty() ? on_stack.data() : on_heap.data();
  if (n_points == 1)
    run_one(coordinates, registers, results);
  else
    for (std::size_t first = 0; first < n_points; first += batch_size)
      run_batch(std::min(batch_size, n_points - first), coordinates + dim * first, registers,
                results + outputs.size() * first);
}

void ExpressionProgram::run_one(const double *coordinates, double *registers, double *results) const
{
  std::copy(numbers.begin(), numbers.end(), std::copy_n(coordinates, dim, registers));
  for (const auto &[operation, operands, target] : steps)
    registers[target] =
        compute(operation, registers[operands[0]], registers[operands[1]], registers[operands[2]]);
  for (const unsigned int output : outputs)
    *results++ = registers[output];
}

void ExpressionProgram::run_batch(const std::size_t n_points, const double *coordinates,
                                  double *registers, double *results) const
{
  const std::size_t n_vectors = (n_points + vector_width - 1) / vector_width;
  const std::size_t length = n_vectors * vector_width;
  const auto start = [&](const std::size_t number) { return registers + number * length; };
  for (std::size_t d = 0; d < dim; ++d) {
    for (std::size_t i = 0; i < n_points; ++i)
      start(d)[i] = coordinates[dim * i + d];
    std::fill(start(d) + n_points, start(d + 1), coordinates[d]);
  }
  for (std::size_t k = 0; k < numbers.size(); ++k)
    std::fill_n(start(dim + k), length, numbers[k]);

  for (const auto &[operation, operands, target] : steps)
    kernels[static_cast<std::size_t>(operation)](n_vectors, start(operands[0]), start(operands[1]),
                                                 start(operands[2]), start(target));
  const std::size_t n_outputs = outputs.size();
  for (std::size_t k = 0; k < n_outputs; ++k)
    for (std::size_t i = 0; i < n_points; ++i)
      results[i * n_outputs + k] = start(outputs[k])[i];
}
} // namespace dealieti::internal
