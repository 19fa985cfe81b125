// An asset that knows only the public headers: it earns 1 on each stage from Monday to Friday.
#include <chrono>

#include "pathwise/inventory.hpp"
#include "pathwise/plugin.hpp"

namespace {

using namespace pathwise;

class Weekdays final : public Asset, public RoundedContract {
 public:
  static Description describe() { return {"1.0", "Earns on weekdays", {}}; }

  explicit Weekdays(const Setup& setup)
      : stages_(setup.simulation().stages), calendar_(find_capability<Calendar>(setup)) {
    if (calendar_ == nullptr) {
      throw setup.options().error("needs a calendar");
    }
  }

  [[nodiscard]] std::vector<std::string> mode_names() const override { return {"open"}; }
  [[nodiscard]] std::vector<std::string> action_names() const override { return {"work"}; }
  [[nodiscard]] int initial_mode() const override { return 0; }
  [[nodiscard]] int payoff_count() const override { return 0; }
  void payoffs(int /*stage*/, Rows<const double> /*spots*/, Rows<double> /*out*/) const override {}

  [[nodiscard]] std::vector<Action> actions(int stage) const override {
    using namespace std::chrono;
    const sys_seconds time = calendar_->time(stage);
    const weekday day(floor<days>(time + calendar_->utc_offset(time).value_or(0s)));
    return {{.to = stage + 1 < stages_ ? 0 : kEnd, .cash = day.iso_encoding() <= 5 ? 1.0 : 0.0}};
  }

  [[nodiscard]] std::optional<std::string> rounding() const override {
    return "Holidays count as weekdays.";
  }
  [[nodiscard]] const void* capability(std::string_view name) const override {
    return name == RoundedContract::kName ? static_cast<const RoundedContract*>(this) : nullptr;
  }

 private:
  int stages_;
  const Calendar* calendar_;
};

}  // namespace

PATHWISE_PLUGIN(asset, weekdays, Weekdays)
