#include "sim/openscenario/distribution.h"

#include <fmt/core.h>

#include "common/math/portable.h"
#include "common/math/units.h"
#include "common/text/words.h"
#include "sim/openscenario/files.h"

namespace fourway::sim::openscenario {
namespace {

using Number = std::function<double(Rng&)>;

constexpr double kMostSteps = 100'000.0;
constexpr std::uint64_t kMostCombinations = 1'000'000'000'000'000;
constexpr double kLargestPoissonMean = 500.0;
/// A range may cut off so much of a distribution that drawing again would never end.
constexpr int kMostDraws = 10'000;

/// Twelve digits hide the rounding in a sum of steps.
std::string to_text(double value) { return fmt::format("{:.12g}", value); }

std::pair<double, double> read_range(const Element& range) {
  const std::pair limits{range.number("lowerLimit"), range.number("upperLimit")};
  if (limits.first > limits.second) range.fail("has its lowerLimit over its upperLimit");
  return limits;
}

std::vector<std::string> read_value_set(const Element& one) {
  std::vector<std::string> values;
  if (one.name() == "DistributionSet") {
    for (const Element& element : one.all("Element"))
      values.push_back(element.text_or("value", ""));
    return values;
  }
  if (one.name() != "DistributionRange") one.refuse();
  constexpr double kSlackSteps = 1e-6;
  const auto [low, high] = read_range(one.child("Range"));
  const double step = one.size("stepWidth");
  const double steps = high == low ? 0.0 : (high - low) / step + kSlackSteps;
  if (!(steps < kMostSteps)) one.fail(fmt::format("is over the limit of {} steps", kMostSteps));
  for (int i = 0; i <= static_cast<int>(steps); ++i) {
    const double value = low + i * step;
    values.push_back(to_text(std::abs(value) < kSlackSteps * step ? 0.0 : value));
  }
  return values;
}

std::vector<Assignments> read_axis(const Element& one) {
  std::vector<Assignments> axis;
  if (one.name() == "DeterministicSingleParameterDistribution") {
    for (const std::string& value : read_value_set(one.choice()))
      axis.push_back({{one.reference("parameterName"), value}});
  } else if (one.name() == "DeterministicMultiParameterDistribution") {
    for (const Element& set : one.all("ValueSetDistribution/ParameterValueSet")) {
      Assignments& values = axis.emplace_back();
      for (const Element& assignment : set.all("ParameterAssignment"))
        values[assignment.reference("parameterRef")] = assignment.text_or("value", "");
    }
  } else {
    one.refuse();
  }
  if (axis.empty()) one.fail("has no values");
  return axis;
}

/// Draws the place of one of `parent`'s children of a name, by their weights.
std::function<std::size_t(Rng&)> by_weight(const Element& parent, const char* name) {
  std::vector<double> sums;
  for (const Element& one : parent.all(name))
    sums.push_back((sums.empty() ? 0.0 : sums.back()) + one.size("weight"));
  if (sums.empty() || sums.back() == 0.0) parent.fail("needs a weight above 0");
  return [sums](Rng& rng) {
    const auto found =
        std::upper_bound(sums.begin(), sums.end() - 1, rng.uniform(0.0, sums.back()));
    return static_cast<std::size_t>(found - sums.begin());
  };
}

Number read_poisson(const Element& one) {
  const double mean = one.size("expectedValue");
  if (mean > kLargestPoissonMean)
    one.fail(fmt::format("expectedValue is over the limit of {}", kLargestPoissonMean));
  return [least = portable::exp(-mean)](Rng& rng) {
    int count = 0;
    for (double product = rng.uniform(); product > least; ++count) product *= rng.uniform();
    return static_cast<double>(count);
  };
}

Number read_unbounded(const Element& one) {
  if (one.name() == "PoissonDistribution") return read_poisson(one);
  const bool is_log = one.name() == "LogNormalDistribution";
  if (!is_log && one.name() != "NormalDistribution") one.refuse();
  return [is_log, mean = one.number("expectedValue"),
          sigma = std::sqrt(one.size("variance"))](Rng& rng) {
    const double value = mean + rng.normal(sigma);
    return is_log ? portable::exp(value) : value;
  };
}

Number read_number(const Element& one) {
  if (one.name() == "UniformDistribution")
    return [range = read_range(one.child("Range"))](Rng& rng) {
      return rng.uniform(range.first, range.second);
    };
  if (one.name() == "Histogram") {
    std::vector<std::pair<double, double>> bins;
    for (const Element& bin : one.all("Bin")) bins.push_back(read_range(bin.child("Range")));
    return [bins, choose = by_weight(one, "Bin")](Rng& rng) {
      const auto [low, high] = bins[choose(rng)];
      return rng.uniform(low, high);
    };
  }
  const std::optional<Element> range = one.first("Range");
  const std::pair limits = range ? read_range(*range) : std::pair{-kInfinity, kInfinity};
  const Number bounded = [draw = read_unbounded(one), limits](Rng& rng) {
    double value = draw(rng);
    for (int i = 0; i < kMostDraws && (value < limits.first || value > limits.second); ++i)
      value = draw(rng);
    return value;
  };
  Rng trial;
  if (const double value = bounded(trial); value < limits.first || value > limits.second)
    one.fail("is hardly ever within its range");
  return
      [bounded, limits](Rng& rng) { return std::clamp(bounded(rng), limits.first, limits.second); };
}

}  // namespace

bool is_distribution(const SourceFile& file) {
  return is_openscenario(file.text) &&
         XmlDocument(file).root().first("ParameterValueDistribution").has_value();
}

Distribution::Distribution(const SourceFile& file, std::uint64_t seed) : seed_(seed) {
  const XmlDocument document(file);
  Reading reading;
  const Element all = Element(document.root(), reading).child("ParameterValueDistribution");
  scenario_path_ = all.child("ScenarioFile").text("filepath");
  if (const std::optional<Element> stochastic = all.first("Stochastic")) {
    read_stochastic(*stochastic);
  } else {
    read_deterministic(all.child("Deterministic"));
  }
  all.refuse_the_rest();
}

void Distribution::read_deterministic(const Element& all) {
  for (const Element& one : all.children()) {
    const std::size_t count = axes_.emplace_back(read_axis(one)).size();
    all.spend(count);
    if (count > kMostCombinations / size_)
      one.fail(fmt::format("makes over {} combinations", kMostCombinations));
    size_ *= count;
  }
}

void Distribution::read_stochastic(const Element& all) {
  if (all.integer("numberOfTestRuns") < 1) all.fail("numberOfTestRuns must be 1 or more");
  size_ = static_cast<std::uint64_t>(all.integer("numberOfTestRuns"));
  if (all.has("randomSeed")) seed_ = hash_of(all.number("randomSeed"));
  for (const Element& one : all.all("StochasticDistribution")) {
    const Element kind = one.choice();
    Draw& draw = draws_.emplace_back(one.reference("parameterName"), Draw()).second;
    if (kind.name() == "ProbabilityDistributionSet") {
      std::vector<std::string> values;
      for (const Element& element : kind.all("Element"))
        values.push_back(element.text_or("value", ""));
      draw = [values, choose = by_weight(kind, "Element")](Rng& rng) {
        return values[choose(rng)];
      };
    } else {
      draw = [number = read_number(kind)](Rng& rng) { return fmt::format("{:.6g}", number(rng)); };
    }
  }
}

std::vector<std::vector<Assignments>> Distribution::axes(std::uint64_t draws) const {
  std::vector<std::vector<Assignments>> all = axes_;
  for (const auto& [name, draw] : draws_) {
    Rng rng = Rng::derive(seed_, Stream::kParameters, hash_of(name));
    std::vector<Assignments>& axis = all.emplace_back();
    while (axis.size() < draws) axis.push_back({{name, draw(rng)}});
  }
  return all;
}

Assignments Distribution::operator[](std::uint64_t index) const {
  Assignments values;
  for (const auto& [name, draw] : draws_) {
    Rng rng = Rng::derive(seed_, Stream::kParameters, hash_of(name, index));
    values[name] = draw(rng);
  }
  for (std::size_t i = axes_.size(); i-- > 0;) {
    const Assignments& entry = axes_[i][index % axes_[i].size()];
    values.insert(entry.begin(), entry.end());
    index /= axes_[i].size();
  }
  return values;
}

}  // namespace fourway::sim::openscenario
