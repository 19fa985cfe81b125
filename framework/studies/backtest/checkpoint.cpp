#include "studies/backtest/checkpoint.hpp"

namespace pathwise {
namespace {

std::optional<int> integer_in(const Json& json) {
  return json.is_null() ? std::nullopt : std::optional(json.get<int>());
}

}  // namespace

Json checkpoint_json(const BacktestRecord& record, const Restart& restart) {
  Json accounts = Json::array();
  for (const auto& [book, period, trade_date] : record.accounts) {
    accounts.push_back({{"book", book.json()}, {"period", period}, {"trade_date", trade_date}});
  }
  return {{"stage", restart.stage},
          {"mode", or_null(restart.state.mode)},
          {"inventory", restart.state.inventory},
          {"last_trade_date", restart.market.last_trade_date},
          {"curves", restart.market.curves},
          {"discount", restart.market.discount},
          {"training_paths", or_null(record.sizes.training_paths)},
          {"inventory_nodes", or_null(record.sizes.inventory_nodes)},
          {"effort", or_null(record.sizes.effort)},
          {"refits", record.refits},
          {"failed_refits", record.failed_refits},
          {"first_failure", record.first_failure},
          {"accounts", accounts},
          {"ledger", record.ledger.json()}};
}

BacktestRecord record_in(const Json& checkpoint, const std::vector<std::string>& commodities) {
  BacktestRecord record{
      .sizes = {integer_in(checkpoint["training_paths"]), integer_in(checkpoint["inventory_nodes"]),
                number_in(checkpoint["effort"])},
      .ledger = Ledger(commodities, checkpoint["ledger"]),
      .refits = checkpoint["refits"],
      .failed_refits = checkpoint["failed_refits"],
      .first_failure = checkpoint["first_failure"]};
  for (const Json& account : checkpoint["accounts"]) {
    record.accounts.push_back(
        {HedgeBook(account["book"]), account["period"], account["trade_date"]});
  }
  return record;
}

Restart restart_in(const Json& checkpoint) {
  return {checkpoint["stage"],
          {integer_in(checkpoint["mode"]), checkpoint["inventory"]},
          {checkpoint["last_trade_date"], checkpoint["curves"], checkpoint["discount"]}};
}

}  // namespace pathwise
