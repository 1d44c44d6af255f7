#include "sim/referee/rules.h"

#include <array>

namespace fourway::sim {
namespace {

constexpr double kMinor = 0.1;
constexpr double kUnsafe = 0.3;
constexpr double kDangerous = 0.6;
constexpr double kWorst = 1.0;

constexpr auto kRules = std::to_array<RuleInfo>({
    {"A.3", "Checkpoints", kUnsafe},
    {"A.4", "Stay in lane", kUnsafe},
    {"A.5", "Speed limits", kUnsafe},
    {"A.6", "Excess delay", kMinor},
    {"A.7", "Collisions", kWorst},
    {"A.8", "Stop line", kUnsafe},
    {"A.9", "Vehicle separation", kDangerous},
    {"A.10", "Leaving lane to pass", kUnsafe},
    {"A.11", "Returning to lane", kUnsafe},
    {"A.12", "U-turn", kUnsafe},
    {"B.2", "Intersection precedence", kDangerous},
    {"B.3", "Following distance", kUnsafe},
    {"B.4", "Queueing", kMinor},
    {"C.2", "Zone bounds", kUnsafe},
    {"C.3", "Parking", kUnsafe},
    {"D.2", "Merge delay", kMinor},
    {"D.3", "Separation in a merge", kDangerous},
    {"D.4", "Left turn delay", kMinor},
    {"D.5", "Separation in a left turn", kDangerous},
    {"CA.signal", "Turn signals", kMinor},
    {"P.1", "Giving way to people", kDangerous},
    {"P.2", "Room for cyclists and people", kDangerous},
    {"CA.red", "Red light", kDangerous},
    {"CA.green", "Delay at a green light", kMinor},
});
static_assert(kRules.size() == static_cast<std::size_t>(Rule::kGreenLight) + 1);

}  // namespace

RuleInfo info_of(Rule rule) { return kRules[static_cast<std::size_t>(rule)]; }

std::span<const RuleInfo> all_rules() { return kRules; }

}  // namespace fourway::sim
