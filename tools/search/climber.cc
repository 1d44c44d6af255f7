#include "tools/search/climber.h"

#include "common/math/portable.h"
#include "common/math/units.h"
#include "tools/search/surrogate.h"

namespace fourway::tools {
namespace {

constexpr std::size_t kRandomRuns = 8;
constexpr std::size_t kPatienceRuns = 25;
/// A smaller gain in a margin, as a fraction of it, is none.
constexpr double kLeastGain = 0.02;
/// The surrogate's cost grows with the cube of this.
constexpr std::size_t kMostSamples = 150;
constexpr std::size_t kParents = 4;
constexpr int kMutants = 200;
/// A mutant differs in about this many dimensions, by steps between these fractions of their
/// ranges.
constexpr double kMutatedDimensions = 4.0;
constexpr double kLeastStep = 0.04;
constexpr double kLargestStep = 0.6;
constexpr double kNewSeedChance = 0.3;
/// How much the surrogate's doubt counts in a mutant's favour.
constexpr double kCuriosity = 0.7;
/// Seeds stay small enough to be written as plain numbers.
constexpr std::size_t kSeeds = 1'000'000'000;

}  // namespace

double Climber::snapped(double value, std::size_t dimension) const {
  const std::size_t levels = dimensions_[dimension].levels;
  if (levels == 0) return rounded_fraction(value);
  value = std::clamp(value, 0.0, 1.0);
  return (static_cast<double>(level_of(value, levels)) + 0.5) / static_cast<double>(levels);
}

Candidate Climber::at_random() {
  Candidate candidate{{}, rng_.index(kSeeds)};
  for (std::size_t i = 0; i < dimensions_.size(); ++i)
    candidate.point.push_back(snapped(rng_.uniform(), i));
  return candidate;
}

Candidate Climber::mutate(Candidate parent) {
  const double step =
      kLeastStep * portable::exp(rng_.uniform() * portable::log(kLargestStep / kLeastStep));
  const double chance =
      kMutatedDimensions / (kMutatedDimensions + static_cast<double>(dimensions_.size()));
  for (std::size_t i = 0; i < dimensions_.size(); ++i) {
    if (!rng_.chance(chance)) continue;
    double& value = parent.point[i];
    if (dimensions_[i].is_ordered) {
      value = snapped(value + rng_.normal(step), i);
    } else if (rng_.chance(step)) {
      value = snapped(rng_.uniform(), i);
    }
  }
  return parent;
}

/// Each way of failing gets runs by how near it has been.
double Margins::*Climber::choose_aim() {
  const double contact = 1.0 - least_.contact;
  const double wait = 1.0 - least_.wait;
  return rng_.uniform(0.0, contact + wait) < wait ? &Margins::wait : &Margins::contact;
}

Candidate Climber::propose() {
  if (dimensions_.empty() || runs_ < kRandomRuns) return at_random();
  const auto aim = choose_aim();
  std::stable_sort(samples_.begin(), samples_.end(), [&](const Sample& a, const Sample& b) {
    return a.margins.*aim < b.margins.*aim;
  });
  samples_.resize(std::min(samples_.size(), kMostSamples));
  std::vector<Point> points;
  std::vector<double> margins;
  for (const Sample& sample : samples_) {
    points.push_back(sample.candidate.point);
    margins.push_back(sample.margins.*aim);
  }
  const Surrogate surrogate(dimensions_, points, margins);
  Candidate best;
  double least = kInfinity;
  for (int i = 0; i < kMutants; ++i) {
    Candidate mutant = mutate(samples_[rng_.index(kParents)].candidate);
    const Surrogate::Guess guess = surrogate.at(mutant.point);
    if (const double hope = guess.mean - kCuriosity * guess.deviation; hope < least) {
      least = hope;
      best = std::move(mutant);
    }
  }
  if (rng_.chance(kNewSeedChance) || std::count(points.begin(), points.end(), best.point) > 0)
    best.seed = rng_.index(kSeeds);
  return best;
}

void Climber::note(const Candidate& candidate, const Margins& margins) {
  samples_.push_back({candidate, margins});
  ++runs_;
  ++runs_without_gain_;
  for (const auto aim : {&Margins::contact, &Margins::wait}) {
    if (margins.*aim >= (1.0 - kLeastGain) * least_.*aim) continue;
    least_.*aim = margins.*aim;
    runs_without_gain_ = 0;
  }
  if (runs_without_gain_ == kPatienceRuns) start_over();
}

void Climber::note_invalid(const Candidate& candidate) {
  // Until the surrogate is in use, nothing would lead back there.
  if (runs_ >= kRandomRuns) samples_.push_back({candidate, {}});
}

void Climber::start_over() { *this = Climber(dimensions_, rng_); }

}  // namespace fourway::tools
