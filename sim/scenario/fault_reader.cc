#include "sim/scenario/part_readers.h"

#include "sim/scenario/vocabulary.h"

namespace fourway::sim {
namespace {

constexpr Limits kFractionLimits{0.0, 1.0};
constexpr Limits kLatencyLimitsS{0.05, 5.0};
constexpr Limits kBiasLimitsM{0.0, 1000.0};
constexpr Limits kDriftLimitsMps{0.0, 100.0};
constexpr Limits kYawLimitsDeg{-45.0, 45.0};
/// ART measured a metre in three minutes without satellites.
constexpr double kOutageDriftMps = 1.0 / 180.0;
constexpr double kBiasDriftMps = 0.02;

Fault read_fault_kind(JsonObject& json, PlaceReader& reader) {
  using Kind = Fault::Kind;
  Fault fault;
  fault.kind = json.required("kind").choice_among(kFaultWords);
  switch (fault.kind) {
    case Kind::kPacketLoss:
    case Kind::kGhostReturns:
    case Kind::kWeakBrake:
    case Kind::kCameraBlinded:
      fault.share = reader.number(json, "share", kFractionLimits);
      break;
    case Kind::kLatency:
      fault.latency = to_ticks(reader.number(json, "latency_s", kLatencyLimitsS));
      [[fallthrough]];
    case Kind::kSilence:
      fault.device = json.required("device").choice_among(kDeviceWords);
      break;
    case Kind::kGpsOutage:
      fault.drift_mps = reader.number_or(json, "drift_mps", kDriftLimitsMps, kOutageDriftMps);
      fault.offset_m = kBiasLimitsM.high;
      break;
    case Kind::kGpsJump:
      fault.drift_mps = kInfinity;
      fault.offset_m = reader.number(json, "offset_m", kBiasLimitsM);
      break;
    case Kind::kGpsBias:
      fault.drift_mps = reader.number_or(json, "drift_mps", kDriftLimitsMps, kBiasDriftMps);
      fault.offset_m = reader.number(json, "offset_m", kBiasLimitsM);
      break;
    case Kind::kCameraMisaimed:
      fault.yaw_rad = radians(reader.number(json, "yaw_deg", kYawLimitsDeg));
      break;
    case Kind::kStuckSteering:
      break;
  }
  return fault;
}

}  // namespace

void read_fault(const JsonValue& entry, PlaceReader& reader, Scenario& scenario) {
  entry.object([&](JsonObject& json) {
    Action action{Action::Kind::kBreak};
    action.fault = static_cast<FaultId>(scenario.faults.size());
    scenario.faults.push_back(read_fault_kind(json, reader));
    Event event;
    if (const auto when = json.optional("when")) event.when = read_condition(*when, reader);
    event.delay = to_ticks(reader.number_or(json, "delay_s", kTimeLimitsS, 0.0));
    event.actions = {action};
    scenario.events.push_back(event);
    if (const auto lasts = json.optional("for_s")) {
      event.delay += to_ticks(PlaceReader::range(*lasts, kTimeLimitsS).draw(reader.rng()));
      event.actions.front().kind = Action::Kind::kMend;
      scenario.events.push_back(event);
    }
  });
}

}  // namespace fourway::sim
