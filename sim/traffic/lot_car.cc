#include "sim/traffic/lot_car.h"

#include "sim/traffic/human.h"

namespace fourway::sim {
namespace {

constexpr Range kLotSpeedMps{2.0, 3.0};
constexpr double kAccelerationMps2 = 1.2;
constexpr double kBrakingMps2 = 2.5;
/// It holds its course until something is this near to where it would come to rest.
constexpr double kStandOffM = 2.5;
constexpr double kBrushM = 0.3;

}  // namespace

LotCar::LotCar(BodyId id, const CarPlan& plan, std::uint64_t seed)
    : id_(id), plan_(&plan), order_(plan.order) {
  Rng rng = Rng::derive(seed, Stream::kHumanDriver, plan.character.value_or(index_of(id)));
  body_ = draw_car_body(rng);
  wanted_mps_ = plan.speed_mps.value_or(kLotSpeedMps).draw(rng);
  pose_ = plan.line.pose_at(0.0).advanced(-body_.wheelbase_m);
}

bool LotCar::is_way_clear(std::span<const Body> others) const {
  const int reach_m =
      static_cast<int>(std::ceil(kStandOffM + square(speed_mps_) / (2.0 * kBrakingMps2)));
  for (int ahead_m = 1; ahead_m <= reach_m; ++ahead_m) {
    const Box nose{plan_->line.pose_at(along_m_ + ahead_m), body_.front_overhang_m(),
                   body_.width_m / 2.0};
    for (const Body& other : others) {
      if (other.id != id_ && !other.is_above(body_.height_m) &&
          axis_gap_m(nose, other.footprint) < kBrushM)
        return false;
    }
  }
  return true;
}

void LotCar::step(std::span<const Body> others) {
  const bool goes = order_ != Order::kStall && order_ != Order::kBrakeHard && is_way_clear(others);
  speed_mps_ = approach(speed_mps_, goes ? wanted_mps_ : 0.0,
                        (goes ? kAccelerationMps2 : kBrakingMps2) * kTickS);
  if (speed_mps_ == 0.0) return;
  along_m_ += speed_mps_ * kTickS;
  pose_ = body_.drawn_to(pose_, plan_->line.point_at(along_m_));
}

}  // namespace fourway::sim
