#include "tools/inputs/key_homes.h"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "common/text/source_file.h"
#include "tools/inputs/inputs.h"

namespace fourway::tools {
namespace {

using nlohmann::ordered_json;

/// The schema refers to itself, so the search has to end somewhere.
constexpr std::ptrdiff_t kDeepestKey = 2;

ordered_json read(const std::string& path) {
  return ordered_json::parse(read_source_file(path).text, nullptr, /*allow_exceptions=*/false,
                             /*ignore_comments=*/true);
}

void list_keys(const ordered_json& profile, const std::string& path,
               std::vector<std::string>& keys) {
  if (!profile.is_object()) return;
  for (auto entry = profile.begin(); entry != profile.end(); ++entry) {
    keys.push_back(path + "." + entry.key());
    list_keys(entry.value(), path + "." + entry.key(), keys);
  }
}

void list_schema_keys(const ordered_json& schema, const ordered_json& part, const std::string& path,
                      std::vector<std::string>& keys) {
  if (!part.is_object() || std::count(path.begin(), path.end(), '.') > kDeepestKey) return;
  if (part.contains("$ref")) {
    const ordered_json::json_pointer target(part["$ref"].get<std::string>().substr(1));
    list_schema_keys(schema, schema.at(target), path, keys);
  }
  if (part.contains("items")) list_schema_keys(schema, part["items"], path + "[0]", keys);
  for (const char* choice : {"allOf", "anyOf", "oneOf"}) {
    for (const ordered_json& option : part.value(choice, ordered_json::array()))
      list_schema_keys(schema, option, path, keys);
  }
  const ordered_json properties = part.value("properties", ordered_json::object());
  for (auto entry = properties.begin(); entry != properties.end(); ++entry) {
    const std::string inner = path.empty() ? entry.key() : path + "." + entry.key();
    if (std::count(keys.begin(), keys.end(), inner) == 0) keys.push_back(inner);
    list_schema_keys(schema, entry.value(), inner, keys);
  }
}

}  // namespace

std::vector<std::string> homes_of_key(const std::string& key, const Library& library) {
  std::vector<std::string> keys;
  const ordered_json schema = read(library.schema_path());
  list_keys(read(library.driver_path(kDefaultDriver)), "driver", keys);
  list_keys(read(library.vehicle_path()), "vehicle", keys);
  list_schema_keys(schema, schema, "", keys);
  std::erase_if(keys, [&](const std::string& path) { return !("." + path).ends_with("." + key); });
  return keys;
}

}  // namespace fourway::tools
