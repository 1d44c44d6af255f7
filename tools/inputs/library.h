#pragma once

#include <optional>
#include <string>
#include <vector>

namespace fourway::tools {

/// The scenarios, courses and profiles that come with the program.
class Library {
 public:
  /// Looks beside and above the program, and then where it was built from. Throws InputError if
  /// they are nowhere.
  static Library find();

  /// Such as "area_a" and "darpa/area_a", in order.
  [[nodiscard]] std::vector<std::string> scenario_names() const { return names_in("scenarios"); }
  [[nodiscard]] std::vector<std::string> driver_names() const { return names_in("assets/drivers"); }

  /// Each takes a shipped name or a path, and throws InputError with a suggestion if it is neither.
  [[nodiscard]] std::string scenario_path(const std::string& name_or_path) const;
  [[nodiscard]] std::string driver_path(const std::string& name_or_path) const;
  /// The VehiCross, unless another is named.
  [[nodiscard]] std::string vehicle_path(const std::optional<std::string>& name_or_path = {}) const;
  [[nodiscard]] std::string schema_path() const;

  /// A map or mission that a scenario names: beside the scenario, under `data_folder`, or shipped.
  [[nodiscard]] std::optional<std::string> course_path(
      const std::string& name, const std::string& scenario_path,
      const std::optional<std::string>& data_folder) const;

 private:
  explicit Library(std::string root) : root_(std::move(root)) {}

  [[nodiscard]] std::vector<std::string> names_in(const std::string& folder) const;
  [[nodiscard]] std::string resolve(const std::string& name_or_path, const std::string& folder,
                                    const std::string& what) const;

  std::string root_;
};

/// The `description` in a scenario or a profile.
std::string description_of(const std::string& path);

}  // namespace fourway::tools
