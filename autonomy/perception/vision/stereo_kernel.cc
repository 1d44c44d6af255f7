#include "autonomy/perception/vision/stereo_kernel.h"

#include <algorithm>
#include <array>
#include <cstdlib>

// Highway compiles the rest of this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "autonomy/perception/vision/stereo_kernel.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace fourway::autonomy::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Byte = std::uint8_t;
using Tag = hn::CappedTag<Byte, kDisparityStepPx>;
using Bytes = hn::Vec<Tag>;

/// A signature compares a pixel with 5 x 5 others, spread over this far to each side.
constexpr int kCensusReachXPx = 6;
constexpr int kCensusReachYPx = 2;
constexpr std::size_t kCensusBytes = 3;
constexpr int kCensusBits = 8 * kCensusBytes;
/// In bits of census: P1 and P2, and how much better than any other surface a match must be.
constexpr Byte kSlantCost = 7;
constexpr Byte kJumpCost = 27;
constexpr int kLeastLead = 3;
/// What a disparity costs that would lie outside the right picture.
constexpr Byte kUnseenCost = 12;
constexpr int kPaths = 5;
constexpr Byte kWorst = 255;
static_assert(kPaths * (kCensusBits + kJumpCost) <= kWorst, "the sums are kept in bytes");

/// Vectors may run this far over either end of a row.
constexpr int kMarginPx = kDisparityStepPx;

GreyImage with_margins(const GreyImage& image) {
  GreyImage wide(image.width() + 3 * kMarginPx, image.height());
  for (int y = 0; y < image.height(); ++y) {
    std::fill_n(wide.row(y).begin(), kMarginPx, image.row(y).front());
    const auto end = std::copy(image.row(y).begin(), image.row(y).end(), &wide.at(kMarginPx, y));
    std::fill_n(end, 2 * kMarginPx, image.row(y).back());
  }
  return wide;
}

/// One row's signatures, a byte of them to each row of `signatures`.
void take_census(const GreyImage& wide, int y, int width, GreyImage& signatures) {
  const Tag d;
  std::array<const Byte*, kCensusBits> others{};
  auto* next = others.begin();
  for (int down = -2; down <= 2; ++down) {
    const int row = std::clamp(y + down * kCensusReachYPx / 2, 0, wide.height() - 1);
    for (int across = -2; across <= 2; ++across) {
      if (down != 0 || across != 0)
        *next++ = &wide.at(kMarginPx + across * kCensusReachXPx / 2, row);
    }
  }
  for (int x = 0; x < width; x += static_cast<int>(hn::Lanes(d))) {
    const Bytes middle = hn::LoadU(d, &wide.at(kMarginPx + x, y));
    for (std::size_t part = 0; part < kCensusBytes; ++part) {
      Bytes bits = hn::Zero(d);
      for (std::size_t bit = 0; bit < 8; ++bit) {
        const auto is_darker = hn::Lt(hn::LoadU(d, others[8 * part + bit] + x), middle);
        bits = hn::Sub(hn::Add(bits, bits), hn::VecFromMask(d, is_darker));
      }
      hn::StoreU(bits, d, &signatures.at(x, static_cast<int>(part)));
    }
  }
}

HWY_INLINE Byte least_of(Bytes values) {
#if HWY_TARGET == HWY_SCALAR
  return hn::GetLane(values);
#else
  const hn::Repartition<std::uint16_t, Tag> words;
  // Each word's high byte becomes 0, and its low byte the lesser of the two.
  const Bytes high = hn::BitCast(Tag(), hn::ShiftRight<8>(hn::BitCast(words, values)));
  return static_cast<Byte>(
      hn::GetLane(hn::MinOfLanes(words, hn::BitCast(words, hn::Min(values, high)))));
#endif
}

/// A byte for each disparity.
template <int kRange>
struct alignas(kDisparityStepPx) Costs {
  std::array<Byte, kRange> at{};
};

/// L - min L of one path, at the pixel that it has come to. Zeros start it afresh.
template <int kRange>
class alignas(kDisparityStepPx) Path {
 public:
  Path() {
    bytes_.fill(kWorst);
    restart();
  }
  void restart() { std::fill_n(costs(), kRange, 0); }
  /// The byte before these is `kWorst`, and so is the next path's first.
  Byte* costs() { return &bytes_[kDisparityStepPx]; }

 private:
  std::array<Byte, kDisparityStepPx + kRange> bytes_{};
};

template <int kRange>
class Matcher {
 public:
  Matcher(const GreyImage& left, const GreyImage& right)
      : width_(left.width()), left_(with_margins(left)), right_(with_margins(right)) {
    for (std::size_t i = 0; i < disparities_.size(); ++i) disparities_[i] = static_cast<Byte>(i);
  }

  /// Rows must come in order from the top.
  void match_row(int y, std::span<std::uint16_t> found) {
    take_census(left_, y, width_, left_census_);
    take_census(right_, y, width_, right_census_);
    // Mirrored, so that a rising disparity reads forwards.
    for (int part = 0; part < right_census_.height(); ++part)
      std::reverse(&right_census_.at(0, part), &right_census_.at(width_, part));
    for (int x = 0; x < width_; ++x) find_costs(x);
    extend_paths(y % width_);
    choose_for_right();
    for (int x = 0; x < width_; ++x) found[static_cast<std::size_t>(x)] = choose(x);
  }

 private:
  static constexpr Tag kD{};
  static constexpr std::size_t kLanes = hn::MaxLanes(kD);

  [[nodiscard]] int mirrored(int x) const { return width_ - 1 - x; }

  Byte* costs_of(int x) { return costs_[static_cast<std::size_t>(x)].at.data(); }
  Byte* sums_of(int x) { return sums_[static_cast<std::size_t>(x)].at.data(); }
  /// The directions are from above, from above left and from above right.
  Path<kRange>& path(int direction, int number) {
    const int wrapped = number < width_ ? number : number - width_;
    return paths_[static_cast<std::size_t>(direction) * costs_.size() +
                  static_cast<std::size_t>(wrapped)];
  }

  /// A slanting path keeps its place in memory, so the row's pixels are shifted by `shift` instead.
  /// Those along the row each wait on their last step, and are interleaved to hide that.
  void extend_paths(int shift) {
    Path<kRange>& from_left = paths_[paths_.size() - 3];
    Path<kRange>& from_right = paths_[paths_.size() - 2];
    for (Path<kRange>* const entering :
         {&from_left, &from_right, &path(1, width_ - shift), &path(2, width_ - 1 + shift)})
      entering->restart();
    for (int x = 0; x < width_; ++x) {
      extend(from_left, x);
      extend(from_right, mirrored(x));
      extend(path(0, x), x);
      extend(path(1, x + width_ - shift), x);
      extend(path(2, x + shift), x);
    }
  }

  HWY_INLINE void find_costs(int x) {
    Byte* const costs = costs_of(x);
    std::fill_n(sums_of(x), kRange, 0);
    for (std::size_t i = 0; i < kRange; i += kLanes) {
      Bytes bits = hn::Zero(kD);
      for (int part = 0; part < static_cast<int>(kCensusBytes); ++part) {
        const Bytes theirs = hn::LoadU(kD, &right_census_.at(mirrored(x), part) + i);
        const Bytes differing = hn::Xor(hn::Set(kD, left_census_.at(x, part)), theirs);
        bits = hn::Add(bits, hn::PopulationCount(differing));
      }
      hn::StoreU(bits, kD, costs + i);
    }
    if (x + 1 < kRange) std::fill(costs + x + 1, costs + kRange, kUnseenCost);
  }

  /// One step along a path, to pixel `x`.
  HWY_INLINE void extend(Path<kRange>& path, int x) {
    Byte* const before = path.costs();
    const Byte* const costs = costs_of(x);
    Byte* const sums = sums_of(x);
    std::array<Bytes, kRange / kLanes> totals;
    Bytes least = hn::Set(kD, kWorst);
#pragma GCC unroll 8
    for (std::size_t i = 0; i < kRange; i += kLanes) {
      const Bytes slant =
          hn::SaturatedAdd(hn::Min(hn::LoadU(kD, before + i - 1), hn::LoadU(kD, before + i + 1)),
                           hn::Set(kD, kSlantCost));
      const Bytes step = hn::Min(hn::Min(hn::LoadU(kD, before + i), slant), hn::Set(kD, kJumpCost));
      const Bytes total = hn::Add(hn::LoadU(kD, costs + i), step);
      hn::StoreU(hn::Add(hn::LoadU(kD, sums + i), total), kD, sums + i);
      least = hn::Min(least, total);
      totals[i / kLanes] = total;
    }
    least = hn::Set(kD, least_of(least));
#pragma GCC unroll 8
    for (std::size_t i = 0; i < kRange; i += kLanes)
      hn::StoreU(hn::Sub(totals[i / kLanes], least), kD, before + i);
  }

  /// The best disparity of each pixel of the right picture, from the same sums.
  void choose_for_right() {
    std::fill(right_sums_.begin(), right_sums_.end(), kWorst);
    for (int x = 0; x < width_; ++x) {
      Byte* const best_sums = right_sums_.data() + mirrored(x);
      Byte* const best = right_choices_.data() + mirrored(x);
      for (std::size_t i = 0; i < kRange; i += kLanes) {
        const Bytes sum = hn::LoadU(kD, sums_of(x) + i);
        const Bytes known = hn::LoadU(kD, best_sums + i);
        hn::StoreU(hn::IfThenElse(hn::Lt(sum, known), hn::LoadU(kD, &disparities_[i]),
                                  hn::LoadU(kD, best + i)),
                   kD, best + i);
        hn::StoreU(hn::Min(sum, known), kD, best_sums + i);
      }
    }
  }

  /// The first and the last disparity whose sum is at most `limit`. There must be one.
  HWY_INLINE std::pair<int, int> within(const Byte* sums, Byte limit) const {
    Bytes first = hn::Set(kD, kWorst);
    Bytes last_inverted = first;
    for (std::size_t i = 0; i < kRange; i += kLanes) {
      const Bytes is_over =
          hn::VecFromMask(kD, hn::Gt(hn::LoadU(kD, sums + i), hn::Set(kD, limit)));
      const Bytes disparities = hn::LoadU(kD, &disparities_[i]);
      first = hn::Min(first, hn::Or(disparities, is_over));
      last_inverted = hn::Min(last_inverted, hn::Or(hn::Not(disparities), is_over));
    }
    return {least_of(first), kWorst - least_of(last_inverted)};
  }

  [[nodiscard]] HWY_INLINE std::uint16_t choose(int x) {
    const Byte* const sums = sums_of(x);
    Bytes lowest = hn::LoadU(kD, sums);
    for (std::size_t i = kLanes; i < kRange; i += kLanes)
      lowest = hn::Min(lowest, hn::LoadU(kD, sums + i));
    const int least = least_of(lowest);
    const auto [first, last] =
        within(sums, static_cast<Byte>(std::min<int>(least + kLeastLead, kWorst)));
    if (last - first > 2) return 0;
    const auto best = static_cast<int>(std::min_element(sums + first, sums + last + 1) - sums);
    if (best == 0 || best == kRange - 1 || best > x ||
        std::abs(right_choices_[static_cast<std::size_t>(mirrored(x - best))] - best) > 1)
      return 0;
    // Census costs rise in a V about the true disparity, whose tip three of them place.
    const int rise = std::max({sums[best - 1] - least, sums[best + 1] - least, 1});
    return static_cast<std::uint16_t>(kDisparityUnitsPerPx * best +
                                      kDisparityUnitsPerPx * (sums[best - 1] - sums[best + 1]) /
                                          (2 * rise));
  }

  int width_;
  GreyImage left_;
  GreyImage right_;
  GreyImage left_census_{width_ + kRange, kCensusBytes};
  GreyImage right_census_ = left_census_;
  std::vector<Costs<kRange>> costs_{static_cast<std::size_t>(width_)};
  std::vector<Costs<kRange>> sums_ = costs_;
  /// Those from above, the two along the row, and one that only closes the last.
  std::vector<Path<kRange>> paths_{3 * costs_.size() + 3};
  /// Mirrored.
  std::vector<Byte> right_sums_ = std::vector<Byte>(static_cast<std::size_t>(width_ + kRange));
  std::vector<Byte> right_choices_ = right_sums_;
  std::array<Byte, kRange> disparities_{};
};

template <int kRange>
Disparities match_rows(const GreyImage& left, const GreyImage& right, int range_px) {
  if constexpr (kRange > kDisparityStepPx) {
    if (range_px < kRange) return match_rows<kRange - kDisparityStepPx>(left, right, range_px);
  }
  Disparities found(left.width(), left.height());
  Matcher<kRange> matcher(left, right);
  for (int y = 0; y < left.height(); ++y) matcher.match_row(y, found.row(y));
  return found;
}

}  // namespace

Disparities match_all(const GreyImage& left, const GreyImage& right, int range_px) {
  return match_rows<kMostDisparitiesPx>(left, right, range_px);
}

}  // namespace fourway::autonomy::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace fourway::autonomy {

HWY_EXPORT(match_all);

Disparities match_along_paths(const GreyImage& left, const GreyImage& right, int range_px) {
  return HWY_DYNAMIC_DISPATCH(match_all)(left, right, range_px);
}

}  // namespace fourway::autonomy
#endif
