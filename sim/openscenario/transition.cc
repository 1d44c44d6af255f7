#include "sim/openscenario/task.h"

namespace fourway::sim::openscenario {
namespace {

using enum Dynamics::Curve;

/// The greatest first and second derivatives of each curve, for a change of 1 over a span of 1. A
/// line has no second, and is given that of a parabola.
constexpr std::array kPeakRates{0.0, 1.0, 1.5, kPi / 2.0};
constexpr std::array kPeakSecondRates{0.0, 2.0, 6.0, kPi* kPi / 2.0};

/// What never changes is there already, however slowly it would.
double quotient(double change, double rate) {
  constexpr double kRounding = 1e-9;
  if (change < kRounding) return 0.0;
  return rate > 0.0 ? change / rate : kInfinity;
}

}  // namespace

Transition::Transition(const Dynamics& dynamics, double from, double to,
                       std::optional<double> mean_mps)
    : curve_(dynamics.curve), from_(from), span_(dynamics.value) {
  using enum Dynamics::Dimension;
  const double change = std::abs(to - from);
  const auto curve = static_cast<std::size_t>(curve_);
  if (dynamics.dimension == kRate) span_ = quotient(kPeakRates[curve] * change, dynamics.value);
  if (dynamics.dimension == kSecondRate)
    span_ = std::sqrt(quotient(kPeakSecondRates[curve] * change, dynamics.value));
  if (dynamics.dimension == kDistance && mean_mps) span_ = quotient(dynamics.value, *mean_mps);
  is_by_distance_ = dynamics.dimension == kDistance && !mean_mps;
}

void Transition::limit_rate(double to, double most_rate) {
  const double peak = kPeakRates[static_cast<std::size_t>(curve_)];
  span_ = std::max(span_, quotient(peak * std::abs(to - from_), most_rate));
}

bool Transition::is_done() const { return holds(done_, Rule::kAtLeast, span_); }

double Transition::value(double to) const {
  if (curve_ == kStep || is_done()) return to;
  const double share = done_ / span_;
  if (curve_ == kLinear) return mix(from_, to, share);
  return mix(from_, to,
             curve_ == kCubic ? smooth_step(share) : (1.0 - portable::cos(kPi * share)) / 2.0);
}

}  // namespace fourway::sim::openscenario
