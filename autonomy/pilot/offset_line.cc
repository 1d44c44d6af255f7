#include "autonomy/pilot/offset_line.h"

namespace fourway::autonomy {
namespace {

constexpr int kSmoothingPasses = 3;

}  // namespace

OffsetLine::OffsetLine(double start_m, std::vector<double> rows_m)
    : start_m_(start_m), rows_m_(std::move(rows_m)), smooth_m_(rows_m_) {
  for (int pass = 0; pass < kSmoothingPasses; ++pass) {
    double before_m = smooth_m_.front();
    for (std::size_t i = 0; i < smooth_m_.size(); ++i) {
      const double here_m = smooth_m_[i];
      smooth_m_[i] =
          (before_m + 2.0 * here_m + smooth_m_[std::min(i + 1, smooth_m_.size() - 1)]) / 4.0;
      before_m = here_m;
    }
  }
}

double OffsetLine::interpolate(const std::vector<double>& values_m, double station_m) const {
  const double rows =
      std::clamp((station_m - start_m_) / kStepM, 0.0, static_cast<double>(values_m.size() - 1));
  const auto row = static_cast<std::size_t>(rows);
  return mix(values_m[row], values_m[std::min(row + 1, values_m.size() - 1)],
             rows - static_cast<double>(row));
}

double OffsetLine::widest_m(double from_m, double to_m) const {
  double widest = 0.0;
  for (int i = 0; from_m + i * kStepM <= to_m; ++i) {
    if (const double offset_m = row_at(from_m + i * kStepM); std::abs(offset_m) > std::abs(widest))
      widest = offset_m;
  }
  return widest;
}

}  // namespace fourway::autonomy
