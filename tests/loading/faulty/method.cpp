#include <atomic>
#include <cmath>
#include <cstdlib>

#include "fault.hpp"

namespace pathwise::test {

[[gnu::constructor]] static void crash_when_loaded() {
  if (std::getenv("FAULTY_CRASH") != nullptr) {
    std::_Exit(99);
  }
}

class FaultyPolicy final : public Policy {
 public:
  explicit FaultyPolicy(std::string fault) : fault_(std::move(fault)) {}

  [[nodiscard]] int maturities() const override { return 1; }
  void action_values(const Curves& curves, Rows<double> out) const override {
    if (fault_ == "throw_in_policy") {
      throw std::runtime_error("no decision");
    }
    if (fault_ == "unwritten") {
      return;
    }
    std::ranges::fill(out.all(), fault_ == "nan" && curves.stage() == 1 ? NAN : 0.0);
    if (fault_ == "peek") {
      std::ranges::copy(curves.forward(0, curves.stage() + 1), out[0].begin());
    } else if (fault_ == "past_horizon") {
      std::ranges::copy(curves.forward(0, 100'000), out[0].begin());
    } else if (fault_ == "extra_row") {
      std::ranges::fill(out[out.rows()], 0.0);
    } else if (fault_ == "remember") {
      std::ranges::fill(out[0], last_price_.exchange(curves.spots()[0][0]));
    }
  }

 private:
  std::string fault_;
  mutable std::atomic<double> last_price_ = 0;
};

class FaultyMethod final : public Method {
 public:
  static Description describe() {
    if (std::getenv("FAULTY_DESCRIBE") != nullptr) {
      throw std::runtime_error("no description");
    }
    return faulty();
  }
  explicit FaultyMethod(const Setup& setup) : fault_(fault_of(setup)) {}

  [[nodiscard]] Fit fit(Context& /*context*/) const override {
    if (fault_ == "throw_in_fit") {
      throw std::runtime_error("no fit");
    }
    if (fault_ == "throw_a_number") {
      throw 7;
    }
    return {.policy = std::make_shared<FaultyPolicy>(fault_)};
  }

 private:
  std::string fault_;
};

}  // namespace pathwise::test

PATHWISE_PLUGIN(method, faulty_method, pathwise::test::FaultyMethod)
