#pragma once

#include "settings.h"

#include <deal.II/base/function.h>

#include <memory>

namespace dealieti::internal
{
/// The values of named constants.
using Constants = std::map<std::string, double>;

/// Reads `mu=1.2566e-6, j=66/0.008`.
Constants read_constants(const std::string &text);

/// The value of a formula that must be finite and depend on neither x nor y.
double evaluate_constant(const std::string &text, const Constants &constants);

/// The ExcInvalidInput::option() of a refusal whose text starts with its file and entry already.
inline constexpr const char *has_origin = "(located)";

/// What the values of a function must be.
enum class Values
{
  finite,
  positive
};

/// The function of an expression. It throws ExcInvalidInput for an unusable value, here if it is
/// constant and otherwise when it is evaluated. Each message starts with `origin`.
template <int dim = 2>
std::shared_ptr<const Function<dim>> make_function(const std::string &text,
                                                   const Constants &constants, Values values,
                                                   const std::string &origin);

/// The same function without the checks, for drawing it up to the edges of the domain.
template <int dim>
std::shared_ptr<const Function<dim>>
unchecked(const std::shared_ptr<const Function<dim>> &function);
} // namespace dealieti::internal
