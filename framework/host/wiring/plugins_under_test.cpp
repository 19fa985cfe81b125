#include "host/wiring/plugins_under_test.hpp"

#include <algorithm>
#include <functional>

namespace pathwise {
namespace {

bool same_setting(const Value& a, const Value& b) {
  return a.type == b.type && a.boolean == b.boolean && a.number == b.number && a.text == b.text &&
         std::ranges::equal(a.items, b.items, [](const Value& x, const Value& y) {
           return x.name == y.name && same_setting(x, y);
         });
}

PluginUnderTest under_test(const BuiltPlugin& part) {
  return {part.key, part.plugin->name, part.component.get()};
}

}  // namespace

PluginsUnderTest plugins_under_test(const WiredRun& run, const RunSettings& settings) {
  PluginsUnderTest plugins{
      .problem = run.problem,
      .prices = under_test(run.prices),
      .price_recipe = {run.prices.options,
                       std::bind_front(rebuild_prices, std::cref(run), std::cref(settings))},
      .asset = under_test(run.asset)};
  std::vector<const BuiltPlugin*> listed;
  for (const WiredMethod& method : run.methods) {
    const BuiltPlugin& own = method.parts.front();
    plugins.methods.push_back(
        {own.key, own.plugin->name, method.method.get(), method.error, method.problem});
    for (const BuiltPlugin& part : std::span(method.parts).subspan(1)) {
      const auto is_same = [&](const BuiltPlugin* other) {
        return other->plugin == part.plugin && same_setting(other->options, part.options);
      };
      if (part.component && std::ranges::none_of(listed, is_same)) {
        listed.push_back(&part);
        (part.plugin->kind == Kind::basis ? plugins.bases : plugins.backends)
            .push_back(under_test(part));
      }
    }
  }
  return plugins;
}

}  // namespace pathwise
