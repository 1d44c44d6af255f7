#pragma once

#include <array>
#include <string>

#include "tools/session/session.h"

namespace fourway::tools {

/// What a run of a search came to.
struct Finding {
  enum class Category : std::uint8_t {
    kNothing,
    kContact,
    kEndlessWait,
    /// The program, or an outside driver, crashed or hung.
    kBreakdown,
    kUnpreventable,
    kNoWayThrough,
    kImpossible,
  };

  Category category = Category::kNothing;
  /// Failures that are alike have the same, such as "contact with a person crossing".
  std::string kind{};
  std::string message{};

  /// Whether the driver is to blame.
  [[nodiscard]] bool is_find() const {
    return category > Category::kNothing && category <= Category::kBreakdown;
  }
  [[nodiscard]] bool is_set_aside() const { return category > Category::kBreakdown; }
};

/// As files spell them, in the order of `Category`.
inline constexpr auto kCategoryNames =
    std::to_array<std::string_view>({"nothing", "preventable_contact", "endless_wait", "breakdown",
                                     "unpreventable_contact", "no_way_through", "impossible"});

inline std::string_view name_of(Finding::Category category) {
  return kCategoryNames[static_cast<std::size_t>(category)];
}

/// From the truth alone, so it serves any driver. It finds nothing in a run that is still going.
Finding judge(const Session& session);

/// Of a car that is taken never to go on.
Finding judge_wait(const Session& session);

/// For a car that has stood for long: why nobody could go on, if nobody could.
std::optional<Finding> excuse_for_waiting(const Session& session);

}  // namespace fourway::tools
