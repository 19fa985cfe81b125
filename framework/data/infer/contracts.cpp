// Contracts that no column names: those of nearby numbers, of expiries and of files.
#include "data/infer/columns.hpp"
#include "data/words/counts.hpp"

namespace pathwise {
namespace {

/// The column of last trading days, which is none of first notice; null unless there is just one.
const Candidate* expiry_column(const Draft& draft, const Survey& survey) {
  const Value* key = draft.is_for(Purpose::expiries) ? draft.source.find("column") : nullptr;
  const auto is_one = [&](const Candidate& each) {
    return key != nullptr ? each.first() == draft.table.column_of(*key)
                          : each.heading == Heading::expiry && !each.is_span() &&
                                !has_word(draft.header(each.first()), " notice ");
  };
  return std::ranges::count_if(survey.single, is_one) == 1
             ? &*std::ranges::find_if(survey.single, is_one)
             : nullptr;
}

/// -1 if there is none.
int nearby_column(const Draft& draft, const Survey& survey, bool names_deliveries) {
  if (draft.table.is_transposed) {
    return draft.header(draft.table.width() - 2) == "nearby" ? draft.table.width() - 2 : -1;
  }
  std::vector<int> columns = names_deliveries ? std::vector<int>() : survey.counts;
  columns.insert(columns.end(), survey.unclear.begin(),
                 names_deliveries ? survey.unclear.begin() : survey.unclear.end());
  if (const Value* key = draft.source.find("delivery");
      key != nullptr && !draft.source.is_false("delivery")) {
    columns.assign(draft.source.has("expiries") && key->items.empty() ? 1 : 0,
                   draft.table.column_of(key->items.empty() ? *key : key->items[0]));
  }
  const auto found = std::ranges::find_if(columns, [&](int column) {
    return draft.mostly(column, nearby_number) &&
           std::ranges::any_of(draft.table.rows,
                               [&](const Row& row) { return nearby_number(row.at(column)) == 1; });
  });
  return found != columns.end() ? *found : -1;
}

}  // namespace

InputError only_expiries(const Draft& draft, int column) {
  return draft.error(
      column,
      "which seems to be an expiry, and does not say when the contract delivers; add a column "
      "that does, or if that is always in the month after, {}",
      draft.source.advice("months_to_delivery", 1));
}

bool take_indirect_contracts(Draft& draft, const Survey& survey, bool names_deliveries) {
  const Source& source = draft.source;
  Schema& schema = draft.schema;
  const Candidate* expiry = expiry_column(draft, survey);
  const bool is_history = draft.is_for(Purpose::history);
  if (!is_history) {
    if (expiry == nullptr) {
      throw draft.table.error(
          "one column must have the last trading days, as dates, and the headers are {}; name "
          R"(it as "column")",
          quoted_list(draft.table.header.cells()));
    }
    schema.trade_date = expiry->time;
    draft.infer("column", draft.table.column_key(expiry->first()));
  }
  const int nearby = is_history ? nearby_column(draft, survey, names_deliveries) : -1;
  const bool is_named = source.has("delivery") ? !source.is_false("delivery") : names_deliveries;
  if (source.has("expiries") && nearby < 0) {
    throw source.find("expiries")
        ->error("has no effect, since " + draft.table.name() + " has no nearby numbers");
  }
  if (is_history && !is_named && !source.has("expiries") && !draft.table.is_transposed &&
      source.files() != std::vector{source.file()}) {
    schema.delivery = {{{TimePart::file_name, -1}}};
    for (const auto& grid : draft.table.grids) {
      if (!read_file_name(grid->origin().name)) {
        throw InputError(
            grid->origin().name +
            ": neither a column nor the name says which contract it holds; name it as H2013, "
            "CLH13 or 2013-03");
      }
    }
  } else if (nearby >= 0) {
    if (!source.has("expiries")) {
      throw draft.error(
          nearby,
          "which numbers the contracts from the nearest. That number passes to the next "
          "contract at every expiry, so a return taken down it would cross a roll; to give "
          "the expiry dates, {}",
          source.advice("expiries", "FILE.csv"));
    }
    schema.delivery = {{{TimePart::nearby, nearby}}};
    schema.dating = Dating::nearby;
  } else if (expiry != nullptr &&
             (!is_named || (!is_history && source.has("months_to_delivery")))) {
    schema.delivery = source.has("months_to_delivery")
                          ? expiry->time
                          : throw only_expiries(draft, expiry->first());
  } else if (!is_named && survey.single.size() < 2 && survey.unclear.empty()) {
    throw draft.table.error(
        "no column says which contract each price is of. A history needs that, since one "
        "series across contracts jumps at every roll");
  }
  return !schema.delivery.columns.empty();
}

}  // namespace pathwise
