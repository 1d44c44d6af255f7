#pragma once

#include "common/math/image.h"

namespace fourway::autonomy {

/// For each pixel of the left picture, how far to the left it lies in the right one. 0 is unknown.
using Disparities = Image<std::uint16_t>;
inline constexpr int kDisparityUnitsPerPx = 256;

/// The number of whole disparities that are tried is a multiple of the first, up to the second.
inline constexpr int kDisparityStepPx = 64;
inline constexpr int kMostDisparitiesPx = 256;

/// Semi-global matching (Hirschmüller, 2008), from 0 up to but not including `range_px`.
///
/// In: a rectified pair of one size. The cost C of a match is the Hamming distance between census
/// signatures (Zabih and Woodfill, 1994), so the two cameras may differ in exposure. Along each of
/// five paths to a pixel,
///   L(p, d) = C(p, d) + min(L(q, d), L(q, d ± 1) + P1, min L(q) + P2) - min L(q),
/// where q is the pixel before, and the least sum wins. The three paths from below are left out, so
/// that memory is needed for one row only. A match is dropped if another is nearly as good, if the
/// right picture does not choose it too, or if it lies in a small island. All is in integers.
Disparities match_stereo(const GreyImage& left, const GreyImage& right, int range_px);

}  // namespace fourway::autonomy
