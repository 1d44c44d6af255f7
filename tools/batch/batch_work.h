#pragma once

#include "tools/batch/store.h"
#include "tools/batch/work.h"

namespace fourway::tools {

/// Each run of a batch is a job.
class BatchWork : public Work {
 public:
  BatchWork(const Plan& plan, const Store& store) : plan_(&plan), store_(&store) {}

  [[nodiscard]] std::uint64_t size() const override { return plan_->size(); }
  [[nodiscard]] State state_of(std::uint64_t job) const override;
  [[nodiscard]] std::optional<std::string> damage_in(std::uint64_t job) const override {
    return store_->damage_in((*plan_)[job]);
  }
  void carry_out(std::uint64_t job, Pulse& pulse) const override;
  void record_mishap(std::uint64_t job, std::string_view outcome,
                     const std::string& cause) const override;

 private:
  const Plan* plan_;
  const Store* store_;
};

}  // namespace fourway::tools
