#include "common/math/rng.h"

namespace fourway {

double Rng::normal(double sigma) {
  // Box and Muller's transform.
  const double radius = std::sqrt(-2.0 * portable::log(1.0 - uniform()));
  return sigma * radius * portable::cos(2.0 * kPi * uniform());
}

}  // namespace fourway
