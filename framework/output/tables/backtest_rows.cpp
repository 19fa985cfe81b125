#include "output/tables/backtest_rows.hpp"

#include "output/comparison/backtests.hpp"

namespace pathwise {
namespace {

Headers averaged_columns() {
  Headers columns = columns_of(backtest_fields());
  columns.emplace_back("difference");
  return columns;
}

}  // namespace

Headers backtest_headers() {
  return {"method",    "stage",    "date",   "commodity", "spot",   "volume",
          "inventory", "physical", "hedges", "costs",     "action", "discount"};
}

void backtest_rows(const RunRows& rows) {
  for (const Json& method : rows.run["methods"]) {
    const Json& stages = entry_at(method, "backtest.stages");
    for (std::size_t stage = 0; stage < entry_of(stages, "action").size(); ++stage) {
      for (const auto& spots : rows.run["backtest"]["spot"].items()) {
        const auto own = [&](const char* name) { return cell(stages[name][spots.key()][stage]); };
        rows.add(TidyRow{cell(method["name"])} + rows.stage_and_date(stage) +
                 TidyRow{cell(spots.key()), cell(spots.value()[stage]), own("volume"),
                         cell(stages["inventory"][stage]), own("physical"), own("hedges"),
                         own("costs"), cell(stages["action"][stage]),
                         cell(rows.market("discount")[stage])});
      }
    }
  }
}

Headers backtest_hedge_headers() {
  return {"method", "stage", "date", "commodity", "period", "price", "trade", "position"};
}

void backtest_hedge_rows(const RunRows& rows) {
  for (const Json& method : rows.run["methods"]) {
    const Json& lists = entry_at(method, "backtest.positions");
    for (std::size_t item = 0; item < entry_of(lists, "stage").size(); ++item) {
      TidyRow row = TidyRow{cell(method["name"])} + rows.stage_and_date(lists["stage"][item]);
      for (const char* name : {"commodity", "period", "price", "trade", "position"}) {
        row.push_back(cell(lists[name][item]));
      }
      rows.add(row);
    }
  }
}

Headers backtest_summary_headers() {
  Headers headers = columns_of(backtest_fields());
  headers.insert(headers.begin(), {"date", "method"});
  return headers;
}

void backtest_summary_rows(const RunRows& rows) {
  for (const Json& method : rows.run["methods"]) {
    if (const Json sums = backtest_sums(rows.run, method); !sums.is_null()) {
      rows.add(TidyRow{word_cell(rows.market("dates")[0]), cell(method["name"])} +
               row_of(backtest_fields(), sums));
    }
  }
}

Headers backtest_mean_headers() {
  Headers headers{"method", "starts"};
  for (const std::string& column : averaged_columns()) {
    headers.insert(headers.end(), {column, column + "_se"});
  }
  return headers;
}

void backtest_mean_rows(const RunRows& rows) {
  for (const Json& method : rows.run["methods"]) {
    TidyRow row = cells(method, {"name", "starts"});
    for (const std::string& column : averaged_columns()) {
      row = std::move(row) + cells(method[column], {"mean", "se"});
    }
    rows.add(row);
  }
}

}  // namespace pathwise
