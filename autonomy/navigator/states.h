#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace fourway::autonomy {

/// The outer state machine.
enum class Mode : std::uint8_t { kPause, kRun, kDone, kDisabled };

/// The state machine inside `Mode::kRun`.
enum class State : std::uint8_t {
  kInit,
  kFollow,
  kWaitStop,
  kWaitCross,
  kWaitPass,
  kBackUp,
  kPass,
  kEvade,
  kBlock,
  kUTurn,
  kZone,
  kEscape,
};

constexpr std::string_view name_of(State state) {
  constexpr std::array<std::string_view, 12> kNames{"Init",     "Follow", "WaitStop", "WaitCross",
                                                    "WaitPass", "BackUp", "Pass",     "Evade",
                                                    "Block",    "UTurn",  "Zone",     "Escape"};
  return kNames[static_cast<std::size_t>(state)];
}

struct Transition {
  State from;
  State to;
};

/// Every change of state that there is, apart from starting over in `kInit`. The navigator checks
/// itself against this table, and a test checks the manual's diagram against it.
inline constexpr auto kTransitions = std::to_array<Transition>({
    {State::kInit, State::kFollow},      {State::kInit, State::kZone},
    {State::kInit, State::kUTurn},       {State::kFollow, State::kWaitStop},
    {State::kFollow, State::kWaitCross}, {State::kFollow, State::kWaitPass},
    {State::kFollow, State::kPass},      {State::kFollow, State::kEvade},
    {State::kFollow, State::kUTurn},     {State::kFollow, State::kZone},
    {State::kFollow, State::kEscape},    {State::kWaitStop, State::kWaitCross},
    {State::kWaitCross, State::kFollow}, {State::kWaitPass, State::kFollow},
    {State::kWaitPass, State::kBackUp},  {State::kWaitPass, State::kPass},
    {State::kWaitPass, State::kBlock},   {State::kWaitPass, State::kEvade},
    {State::kBackUp, State::kWaitPass},  {State::kPass, State::kFollow},
    {State::kPass, State::kBlock},       {State::kEvade, State::kFollow},
    {State::kBlock, State::kFollow},     {State::kBlock, State::kEscape},
    {State::kUTurn, State::kFollow},     {State::kZone, State::kFollow},
    {State::kEscape, State::kFollow},
});

}  // namespace fourway::autonomy
