#pragma once

#include "autonomy/planner/road/sweep.h"

namespace fourway::autonomy {

/// A vehicle that has the right of way conflicts with the car when their bodies are this near.
inline constexpr double kGiveWayMarginM = 1.05;
/// Where the car has the right of way, nothing later than this is acted on.
inline constexpr double kRightOfWayHorizonS = 6.5;

/// The stations at which our body is too near to one sample of a path.
struct Touch {
  std::size_t sample;
  double from_m;
  double to_m;
  /// The cosine of the angle between our heading and theirs.
  double alignment;
};

/// Finds where a sweep comes near a box, a few bodies at a time.
class SweepIndex {
 public:
  SweepIndex(const Sweep& sweep, std::span<const GiveWay> give_ways);

  /// Adds one touch for each time that the sweep passes the box.
  void find(const Box& box, double radius_m, double least_margin_m, std::size_t sample,
            std::vector<Touch>& touches) const;

 private:
  struct Chunk {
    Box box;
    double radius_m;
    std::size_t first;
    std::size_t end;
  };

  [[nodiscard]] double excess_m(std::size_t body, const Box& box, double least_margin_m) const {
    return axis_gap_m(sweep_->bodies[body], box) - std::max(margins_m_[body], least_margin_m);
  }
  /// The station between a body that is too near and one that is not.
  [[nodiscard]] double edge_m(std::size_t inside, std::size_t outside, const Box& box,
                              double least_margin_m) const;

  const Sweep* sweep_;
  std::vector<Chunk> chunks_;
  std::vector<double> margins_m_;
};

/// The least distance that the car keeps from a road user, body to body.
double margin_for_m(const Problem& problem, const Prediction& other);

/// Where the sweep comes too near to one path, in the order of the path's samples.
std::vector<Touch> find_touches(const Problem& problem, const SweepIndex& index,
                                const Prediction& other, const PredictedPath& path);

}  // namespace fourway::autonomy
