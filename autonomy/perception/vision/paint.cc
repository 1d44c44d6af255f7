#include "autonomy/perception/vision/paint.h"

#include "common/math/partition.h"

namespace fourway::autonomy {
namespace {

/// The road is sampled this far to each side, which clears a double line.
constexpr int kSideColumns = 7;
/// Of a stripe over the brighter side. Darker road than `kDimmestLevel` is mostly noise.
constexpr double kLeastContrast = 0.1;
constexpr double kPlainContrast = 0.3;
constexpr double kDimmestLevel = 30.0;
/// A stripe moves this far at most from one row to the next, and is this many rows long.
constexpr double kMostSlantM = 0.17;
constexpr std::size_t kShortestStripeRows = 4;
/// So many stripes, each this near to the next, are not lane boundaries.
constexpr std::ptrdiff_t kLeastOfPattern = 4;
constexpr double kPatternPitchM = 1.5;

/// A stripe across is looked for in every so many columns, of so many rows. The road is sampled
/// this far before and beyond it.
constexpr int kCrossColumns = 5;
constexpr int kCrossRows = 52;
constexpr int kBeyondRows = 3;
constexpr double kLeastCrossContrast = 0.15;
/// Stop lines are up to 0.6 m deep, and far ones are blurred. What is deeper is sunlight between
/// two shadows, or a pale patch.
constexpr double kDeepestLineM = 0.8;

using Row = std::vector<PaintMark>;

double contrast_at(std::span<const float> levels, std::size_t column) {
  const auto mean_at = [&](std::size_t middle) {
    return double{levels[middle - 1] + levels[middle] + levels[middle + 1]} / 3.0;
  };
  if (std::min(levels[column - kSideColumns - 1], levels[column + kSideColumns + 1]) < 0.0F)
    return 0.0;
  const double road = std::max(mean_at(column - kSideColumns), mean_at(column + kSideColumns));
  return (mean_at(column) - road) / std::max(road, kDimmestLevel);
}

/// One mark for each run of bright columns. The two halves of a double line make one run.
Row marks_in(std::span<const float> levels, int row) {
  Row marks;
  double peak = 0.0;
  double sum = 0.0;
  double moment = 0.0;
  std::size_t last = 0;
  for (std::size_t column = kSideColumns + 1; column + kSideColumns + 1 < levels.size(); ++column) {
    if (const double contrast = contrast_at(levels, column); contrast > kLeastContrast) {
      peak = std::max(peak, contrast);
      sum += contrast;
      moment += contrast * static_cast<double>(column);
      last = column;
    } else if (peak > 0.0 && column > last + kSideColumns / 2) {
      marks.push_back({TopView::place_of(moment / sum, row),
                       TopView::kRowM * std::min(peak / kPlainContrast, 1.0)});
      peak = sum = moment = 0.0;
    }
  }
  return marks;
}

void drop_patterns(Row& marks) {
  Row kept;
  for (auto first = marks.begin(); first != marks.end();) {
    auto end = first + 1;
    while (end != marks.end() && (end - 1)->place.y - end->place.y < kPatternPitchM) ++end;
    if (end - first < kLeastOfPattern) kept.insert(kept.end(), first, end);
    first = end;
  }
  marks = std::move(kept);
}

/// `marks` are in order of row.
std::vector<PaintMark> in_stripes(std::span<const PaintMark> marks) {
  Partition stripes(marks.size());
  for (std::size_t i = 0; i < marks.size(); ++i) {
    for (std::size_t j = i; j-- > 0 && marks[i].place.x <= marks[j].place.x + TopView::kRowM;) {
      if (std::abs(marks[i].place.y - marks[j].place.y) < kMostSlantM) stripes.join(i, j);
    }
  }
  std::vector<std::size_t> sizes(marks.size());
  for (std::size_t i = 0; i < marks.size(); ++i) ++sizes[stripes.root(i)];
  std::vector<PaintMark> kept;
  for (std::size_t i = 0; i < marks.size(); ++i) {
    if (sizes[stripes.root(i)] >= kShortestStripeRows) kept.push_back(marks[i]);
  }
  return kept;
}

double level_at(const Image<float>& brightness, int column, int row) {
  return double{brightness.at(column - 1, row) + brightness.at(column, row) +
                brightness.at(column + 1, row)} /
         3.0;
}

/// The brighter of the road before and beyond.
double road_level_at(const Image<float>& brightness, int column, int row) {
  return std::max(level_at(brightness, column, row - kBeyondRows),
                  level_at(brightness, column, row + kBeyondRows));
}

/// That of a sharp stripe which is as bright as this row, and holds as much light as this one.
double depth_m_at(const Image<float>& brightness, int column, int row) {
  const double road = road_level_at(brightness, column, row);
  double light = 0.0;
  for (int near = row - kBeyondRows; near <= row + kBeyondRows; ++near)
    light += std::max(level_at(brightness, column, near) - road, 0.0);
  return TopView::kRowM * light / (level_at(brightness, column, row) - road);
}

double cross_contrast_at(const Image<float>& brightness, int column, int row) {
  // The nearer row is the first to leave the picture.
  if (std::min(brightness.at(column - 1, row - kBeyondRows),
               brightness.at(column + 1, row - kBeyondRows)) < 0.0F)
    return 0.0;
  const double road = road_level_at(brightness, column, row);
  return (level_at(brightness, column, row) - road) / std::max(road, kDimmestLevel);
}

}  // namespace

std::vector<Vec2> find_cross_paint(const Image<float>& brightness) {
  std::vector<Vec2> middles;
  for (int column = 1; column + 1 < brightness.width(); column += kCrossColumns) {
    double sum = 0.0;
    Vec2 moment;
    double depth_m = kInfinity;
    for (int row = kBeyondRows; row < kCrossRows; ++row) {
      if (const double contrast = cross_contrast_at(brightness, column, row);
          contrast > kLeastCrossContrast) {
        sum += contrast;
        moment += TopView::place_of(column, row) * contrast;
        depth_m = std::min(depth_m, depth_m_at(brightness, column, row));
      } else if (sum > 0.0) {
        if (depth_m < kDeepestLineM) middles.push_back(moment / sum);
        sum = 0.0;
        moment = {};
        depth_m = kInfinity;
      }
    }
  }
  return middles;
}

std::vector<PaintMark> find_paint(const Image<float>& brightness) {
  std::vector<PaintMark> marks;
  for (int row = 0; row < brightness.height(); ++row) {
    Row found = marks_in(brightness.row(row), row);
    drop_patterns(found);
    marks.insert(marks.end(), found.begin(), found.end());
  }
  return in_stripes(marks);
}

}  // namespace fourway::autonomy
