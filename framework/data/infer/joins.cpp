// Columns that give a time only together: a year and a month, a date and an hour, or two ends.
#include "data/infer/columns.hpp"
#include "data/words/counts.hpp"

namespace pathwise {
namespace {

class ColumnJoiner {
 public:
  ColumnJoiner(const ColumnSurvey& survey, const SchemaInference& inference,
               const std::vector<int>& stated)
      : survey_(survey),
        inference_(inference),
        is_stated_(!stated.empty()),
        unused_columns_(stated) {
    for (int column = 0; column < inference.table.width() && !is_stated_; ++column) {
      unused_columns_.insert(unused_columns_.end(), inference.has_prices(column) ? 0 : 1, column);
    }
  }

  std::vector<TimeCandidate> run() {
    std::vector<TimeCandidate> joined;
    const std::vector<int> all = unused_columns_;
    if (TimeCandidate date{.kind = ColumnKind::delivery};
        add(date, year) && (add(date, month) || add(date, quarter) || add(date, week))) {
      add(date, day);
      joined.push_back(completed(date));
    } else {
      unused_columns_ = all;
    }
    // The likeliest dates have the first pick of the columns that complete them.
    std::vector<TimeCandidate> bases = survey_.dated;
    std::ranges::stable_sort(bases, {}, [&](const TimeCandidate& each) {
      constexpr std::array kLikeliest{ColumnKind::begin,    ColumnKind::delivery, ColumnKind::month,
                                      ColumnKind::contract, ColumnKind::day,      ColumnKind::date,
                                      ColumnKind::unknown,  ColumnKind::trade};
      const auto place = is_stated_ ? std::ranges::find(all, each.first()) - all.begin()
                                    : std::ranges::find(kLikeliest, each.kind) - kLikeliest.begin();
      return std::pair(each.example.missing == Period::Missing::day, place);
    });
    for (const TimeCandidate& base : bases) {
      if (std::erase(unused_columns_, base.first()) > 0) {
        joined.push_back(completed(base));
      }
    }
    std::ranges::stable_sort(joined, {}, &TimeCandidate::first);
    return joined;
  }

 private:
  using enum TimePart;

  TimeCandidate completed(TimeCandidate base) {
    const bool is_day = base.example.missing == Period::Missing::nothing && !base.is_intraday &&
                        base.example.end - base.example.begin <= kDay;
    const bool has_parts =
        is_day && (is_stated_ || inference_.repeats(base.time.columns.back().second));
    if (has_parts && add(base, clock)) {
      add(base, end);
    } else if (has_parts && add(base, slot)) {
      add(base, interval);
    } else if (add(base, end) ||
               (is_day && !base.is_span() && base.kind != ColumnKind::end && add(base, length))) {
      base.kind = ColumnKind::delivery;
    }
    if (base.is_intraday || base.example.is_within_a_day()) {
      add(base, zone);
      add(base, repeated_hour);
    }
    return base;
  }

  /// Adds as `part` the likeliest free column that can be read as such.
  bool add(TimeCandidate& candidate, TimePart part) {
    for (const int least : {2, 1}) {
      for (const int column : unused_columns_) {
        TimeColumns time = candidate.time;
        time.columns.emplace_back(part, column);
        if (auto more = likelihood(candidate, part, column) == least
                            ? read_candidate(time, candidate.kind, inference_)
                            : std::nullopt) {
          candidate = *std::move(more);
          unused_columns_.erase(std::ranges::find(unused_columns_, column));
          return true;
        }
      }
    }
    return false;
  }

  /// 2 if the column is surely that part of the candidate's time, 1 if it may be, and else 0.
  [[nodiscard]] int likelihood(const TimeCandidate& base, TimePart part, int column) const {
    const ColumnKind kind = inference_.column_kinds[column];
    const auto dated = std::ranges::find(survey_.dated, column, &TimeCandidate::first);
    const auto lacks = [&](Period::Missing missing) {
      return dated != survey_.dated.end() && dated->example.missing == missing;
    };
    const bool says_end = kind == ColumnKind::end || kind == ColumnKind::hour_ending;
    const auto grade = [](bool is_sure, bool may_be = false) {
      return is_sure ? 2 : may_be ? 1 : 0;
    };
    // Where the headers say nothing, a stated list gives the year, the month and the day in turn.
    const bool is_listed =
        is_stated_ && kind == ColumnKind::unknown && inference_.mostly(column, read_whole_number);
    switch (part) {
      case year:
        return grade(kind == ColumnKind::year, is_listed);
      case day:
        return grade(kind == ColumnKind::day, is_listed);
      case month:
        return grade(kind == ColumnKind::month,
                     is_listed || lacks(Period::Missing::year) ||
                         inference_.mostly(column, [](std::string_view cell) {
                           return cell.size() == 1 && is_letter(cell[0]);
                         }));
      case length:
        return grade(inference_.mostly(column, length_named) &&
                     inference_.count(column, [](std::string_view cell) {
                       return length_named(cell) >= DeliveryLength{1};
                     }) > 0);
      case clock:
        return lacks(Period::Missing::day) && (is_stated_ || !dated->is_constant)
                   ? grade(!says_end, true)
                   : 0;
      case slot:
        return grade(kind == ColumnKind::hour || kind == ColumnKind::hour_ending,
                     is_stated_ || may_number_slots(column));
      case interval:
        return grade(kind == ColumnKind::interval || kind == ColumnKind::quarter,
                     is_stated_ && kind != ColumnKind::repeated_hour);
      case end:
        return grade(dated != survey_.dated.end() &&
                     (is_stated_ || (says_end && may_end(*dated, base))));
      case repeated_hour:
        return grade(kind == ColumnKind::repeated_hour,
                     is_stated_ && inference_.mostly(column, read_flag));
      default:
        return grade(kind == (part == quarter ? ColumnKind::quarter
                              : part == week  ? ColumnKind::week

                                             : ColumnKind::zone));
    }
  }

  // "Period" may also number contracts. Those are too few to fill a day.
  [[nodiscard]] bool may_number_slots(int column) const {
    const bool fills_day = inference_.count(column, [](std::string_view cell) {
      return read_slot(cell) >= 20;
    }) > 0 && !inference_.is_for(Purpose::history);
    return (inference_.column_kinds[column] == ColumnKind::interval &&
            inference_.count_distinct(column) > 1) ||
           inference_.mostly(column,
                             [](std::string_view cell) {
                               return !read_period_number(cell) && read_slot(cell);
                             }) ||
           (fills_day && has_word(inference_.header(column), " period interval delivery "));
  }

  [[nodiscard]] bool may_end(const TimeCandidate& last, const TimeCandidate& first) const {
    const bool may_begin = first.kind == ColumnKind::begin || first.kind == ColumnKind::delivery ||
                           (first.is_intraday && first.kind != ColumnKind::end);
    return may_begin && (!last.is_constant || first.is_constant) &&
           first.time.has(clock) == (last.example.missing == Period::Missing::day &&
                                     first.example.missing != last.example.missing) &&
           zones_in(inference_.header(last.first()), true) ==
               zones_in(inference_.header(first.time.columns.back().second), true) &&
           last.example.begin_offset.has_value() == first.example.begin_offset.has_value();
  }

  const ColumnSurvey& survey_;
  const SchemaInference& inference_;
  bool is_stated_;
  std::vector<int> unused_columns_;  // The columns that no candidate has taken yet.
};

}  // namespace

std::vector<TimeCandidate> joined_candidates(const ColumnSurvey& survey,
                                             const SchemaInference& inference,
                                             const std::vector<int>& stated) {
  return ColumnJoiner(survey, inference, stated).run();
}

}  // namespace pathwise
