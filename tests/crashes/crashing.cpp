// A method that ends the process in the way, and at the moment, that the test asks for.
#include <unistd.h>

#include <array>
#include <cstdlib>
#include <thread>

#include "pathwise/plugin.hpp"

namespace {

using namespace pathwise;

int recurse(int depth) {
  std::array<volatile char, 1024> frame{};
  frame[0] = 1;
  return depth < 0 ? 0 : recurse(depth + 1) + frame[0];
}

void crash(const std::string& how) {
  // Low addresses are never mapped. The compiler cannot know that this one is low.
  const long nowhere = 8 + getpid() % 2 * 8;
  if (how == "bad_pointer") {
    *reinterpret_cast<volatile int*>(nowhere) = 1;  // NOLINT(performance-no-int-to-ptr)
  } else if (how == "bad_jump") {
    reinterpret_cast<void (*)()>(nowhere)();  // NOLINT(performance-no-int-to-ptr)
  } else if (how == "overflow") {
    recurse(0);
  } else if (how == "terminate") {
    std::thread([] { throw std::runtime_error("nothing catches this"); }).join();
  } else if (how == "exit") {
    std::exit(0);
  }
  std::abort();
}

[[gnu::constructor]] void crash_when_loaded() {
  if (const char* how = std::getenv("CRASH_WHEN_LOADED")) {
    crash(how);
  }
}

class Crashing final : public Method {
 public:
  static Description describe() {
    return {
        "1.0",
        "Crashes",
        {Option::text("how", "In which way").or_default("abort"),
         Option::text("when", "At which moment", {"built", "fit", "worker"}).or_default("fit")}};
  }

  explicit Crashing(const Setup& setup)
      : how_(setup.options()["how"].text), when_(setup.options()["when"].text) {
    if (when_ == "built") {
      crash(how_);
    }
  }

  [[nodiscard]] Fit fit(Context& context) const override {
    const std::thread::id caller = std::this_thread::get_id();
    context.parallel_for(when_ == "worker" ? 2 : 1, [&](int /*task*/) {
      while (when_ == "worker" && std::this_thread::get_id() == caller) {
        pause();  // So the other task falls to one of the host's own threads.
      }
      crash(how_);
    });
    return {};
  }

 private:
  std::string how_;
  std::string when_;
};

}  // namespace

PATHWISE_PLUGIN(method, crashing, Crashing)
