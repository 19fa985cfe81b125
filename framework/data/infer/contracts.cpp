// Contracts that are identified by a nearby number, an expiry or a file's name.
#include "data/infer/columns.hpp"
#include "data/words/counts.hpp"

namespace pathwise {
namespace {

/// The column of last trading days (not first notice days). Null unless there is exactly one.
const TimeCandidate* expiry_column(const SchemaInference& inference, const ColumnSurvey& survey) {
  const Value* key =
      inference.is_for(Purpose::expiries) ? inference.source.find("column") : nullptr;
  const auto is_one = [&](const TimeCandidate& each) {
    return key != nullptr ? each.first() == inference.table.column_of(*key)
                          : each.kind == ColumnKind::expiry && !each.is_span() &&
                                !has_word(inference.header(each.first()), " notice ");
  };
  return std::ranges::count_if(survey.dated, is_one) == 1
             ? &*std::ranges::find_if(survey.dated, is_one)
             : nullptr;
}

/// The column of nearby numbers, or -1 if there is none.
int nearby_column(const SchemaInference& inference, const ColumnSurvey& survey,
                  bool names_deliveries) {
  if (inference.table.is_transposed) {
    return inference.header(inference.table.width() - 2) == "nearby" ? inference.table.width() - 2
                                                                     : -1;
  }
  std::vector<int> columns = names_deliveries ? std::vector<int>() : survey.numbered;
  columns.insert(columns.end(), survey.unreadable.begin(),
                 names_deliveries ? survey.unreadable.begin() : survey.unreadable.end());
  if (const Value* key = inference.source.find("delivery");
      key != nullptr && !inference.source.is_false("delivery")) {
    columns.assign(inference.source.has("expiries") && key->items.empty() ? 1 : 0,
                   inference.table.column_of(key->items.empty() ? *key : key->items[0]));
  }
  const auto found = std::ranges::find_if(columns, [&](int column) {
    return inference.mostly(column, nearby_number) &&
           std::ranges::any_of(inference.table.rows,
                               [&](const Row& row) { return nearby_number(row.at(column)) == 1; });
  });
  return found != columns.end() ? *found : -1;
}

}  // namespace

InputError expiry_column_error(const SchemaInference& inference, int column) {
  return inference.error(
      column,
      "which seems to be an expiry, and does not say when the contract delivers; add a column "
      "that does, or if that is always in the month after, {}",
      inference.source.advice("months_to_delivery", 1));
}

bool infer_unnamed_contracts(SchemaInference& inference, const ColumnSurvey& survey,
                             bool names_deliveries) {
  const Source& source = inference.source;
  Schema& schema = inference.schema;
  const TimeCandidate* expiry = expiry_column(inference, survey);
  const bool is_history = inference.is_for(Purpose::history);
  if (!is_history) {
    if (expiry == nullptr) {
      throw inference.table.error(
          "one column must have the last trading days, as dates, and the headers are {}; name "
          R"(it as "column")",
          quoted_list(inference.table.header.cells()));
    }
    schema.trade_date = expiry->time;
    inference.infer("column", inference.table.column_key(expiry->first()));
  }
  const int nearby = is_history ? nearby_column(inference, survey, names_deliveries) : -1;
  const bool is_named = source.has("delivery") ? !source.is_false("delivery") : names_deliveries;
  if (source.has("expiries") && nearby < 0) {
    throw source.find("expiries")
        ->error("has no effect, since " + inference.table.name() + " has no nearby numbers");
  }
  if (is_history && !is_named && !source.has("expiries") && !inference.table.is_transposed &&
      source.files() != std::vector{source.file()}) {
    schema.delivery = {{{TimePart::file_name, -1}}};
    for (const auto& grid : inference.table.grids) {
      if (!contract_in_file_name(grid->origin().name)) {
        throw InputError(
            grid->origin().name +
            ": neither a column nor the name says which contract it holds; name it as H2013, "
            "CLH13 or 2013-03");
      }
    }
  } else if (nearby >= 0) {
    if (!source.has("expiries")) {
      throw inference.error(
          nearby,
          "which numbers the contracts from the nearest. That number passes to the next "
          "contract at every expiry, so a return taken down it would cross a roll; to give "
          "the expiry dates, {}",
          source.advice("expiries", "FILE.csv"));
    }
    schema.delivery = {{{TimePart::nearby, nearby}}};
    schema.delivery_kind = DeliveryKind::nearby;
  } else if (expiry != nullptr &&
             (!is_named || (!is_history && source.has("months_to_delivery")))) {
    schema.delivery = source.has("months_to_delivery")
                          ? expiry->time
                          : throw expiry_column_error(inference, expiry->first());
  } else if (!is_named && survey.dated.size() < 2 && survey.unreadable.empty()) {
    throw inference.table.error(
        "no column says which contract each price is of. A history needs that, since one "
        "series across contracts jumps at every roll");
  }
  return !schema.delivery.columns.empty();
}

}  // namespace pathwise
