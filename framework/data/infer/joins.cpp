// Columns that say when only together: a year and a month, a date and an hour, a begin and an end.
#include "data/infer/columns.hpp"
#include "data/words/counts.hpp"

namespace pathwise {
namespace {

class Joiner {
 public:
  Joiner(const Survey& survey, const Draft& draft, const std::vector<int>& stated)
      : survey_(survey), draft_(draft), is_stated_(!stated.empty()), free_(stated) {
    for (int column = 0; column < draft.table.width() && !is_stated_; ++column) {
      free_.insert(free_.end(), draft.has_prices(column) ? 0 : 1, column);
    }
  }

  std::vector<Candidate> run() {
    std::vector<Candidate> joined;
    const std::vector<int> all = free_;
    if (Candidate date{.heading = Heading::delivery};
        add(date, year) && (add(date, month) || add(date, quarter) || add(date, week))) {
      add(date, day);
      joined.push_back(completed(date));
    } else {
      free_ = all;
    }
    // The likeliest dates have the first pick of the columns that complete them.
    std::vector<Candidate> bases = survey_.single;
    std::ranges::stable_sort(bases, {}, [&](const Candidate& each) {
      constexpr std::array kLikeliest{Heading::begin,    Heading::delivery, Heading::month,
                                      Heading::contract, Heading::day,      Heading::date,
                                      Heading::unknown,  Heading::trade};
      const auto place = is_stated_
                             ? std::ranges::find(all, each.first()) - all.begin()
                             : std::ranges::find(kLikeliest, each.heading) - kLikeliest.begin();
      return std::pair(each.example.lack == Period::Lack::day, place);
    });
    for (const Candidate& base : bases) {
      if (std::erase(free_, base.first()) > 0) {
        joined.push_back(completed(base));
      }
    }
    std::ranges::stable_sort(joined, {}, &Candidate::first);
    return joined;
  }

 private:
  using enum TimePart;

  Candidate completed(Candidate base) {
    const bool is_day = base.example.lack == Period::Lack::nothing && !base.has_times &&
                        base.example.end - base.example.begin <= kDay;
    const bool has_parts =
        is_day && (is_stated_ || draft_.repeats(base.time.columns.back().second));
    if (has_parts && add(base, clock)) {
      add(base, end);
    } else if (has_parts && add(base, slot)) {
      add(base, interval);
    } else if (add(base, end) ||
               (is_day && !base.is_span() && base.heading != Heading::end && add(base, length))) {
      base.heading = Heading::delivery;
    }
    if (base.has_times || base.example.is_within_a_day()) {
      add(base, zone);
      add(base, repeated_hour);
    }
    return base;
  }

  /// Adds as `part` the likeliest free column that can be read as such.
  bool add(Candidate& candidate, TimePart part) {
    for (const int least : {2, 1}) {
      for (const int column : free_) {
        TimeColumns time = candidate.time;
        time.columns.emplace_back(part, column);
        if (auto more = likelihood(candidate, part, column) == least
                            ? judged(time, candidate.heading, draft_)
                            : std::nullopt) {
          candidate = *std::move(more);
          free_.erase(std::ranges::find(free_, column));
          return true;
        }
      }
    }
    return false;
  }

  /// 2 if the column is surely that part of the candidate's time, 1 if it may be, and else 0.
  [[nodiscard]] int likelihood(const Candidate& base, TimePart part, int column) const {
    const Heading heading = draft_.headings[column];
    const auto dated = std::ranges::find(survey_.single, column, &Candidate::first);
    const auto lacks = [&](Period::Lack lack) {
      return dated != survey_.single.end() && dated->example.lack == lack;
    };
    const bool says_end = heading == Heading::end || heading == Heading::hour_ending;
    const auto grade = [](bool is_sure, bool may_be = false) {
      return is_sure ? 2 : may_be ? 1 : 0;
    };
    // Where the headers say nothing, a stated list gives the year, the month and the day in turn.
    const bool is_listed =
        is_stated_ && heading == Heading::unknown && draft_.mostly(column, read_whole_number);
    switch (part) {
      case year:
        return grade(heading == Heading::year, is_listed);
      case day:
        return grade(heading == Heading::day, is_listed);
      case month:
        return grade(heading == Heading::month,
                     is_listed || lacks(Period::Lack::year) ||
                         draft_.mostly(column, [](std::string_view cell) {
                           return cell.size() == 1 && is_letter(cell[0]);
                         }));
      case length:
        return grade(draft_.mostly(column, length_named) &&
                     draft_.count(column, [](std::string_view cell) {
                       return length_named(cell) >= Length{1};
                     }) > 0);
      case clock:
        return lacks(Period::Lack::day) && (is_stated_ || !dated->is_constant)
                   ? grade(!says_end, true)
                   : 0;
      case slot:
        return grade(heading == Heading::hour || heading == Heading::hour_ending,
                     is_stated_ || may_number_slots(column));
      case interval:
        return grade(heading == Heading::interval || heading == Heading::quarter,
                     is_stated_ && heading != Heading::repeated_hour);
      case end:
        return grade(dated != survey_.single.end() &&
                     (is_stated_ || (says_end && may_end(*dated, base))));
      case repeated_hour:
        return grade(heading == Heading::repeated_hour,
                     is_stated_ && draft_.mostly(column, read_flag));
      default:
        return grade(heading == (part == quarter ? Heading::quarter
                                 : part == week  ? Heading::week

                                                : Heading::zone));
    }
  }

  // "Period" may also number contracts. Those are too few to fill a day.
  [[nodiscard]] bool may_number_slots(int column) const {
    const bool fills_day = draft_.count(column, [](std::string_view cell) {
      return read_slot(cell) >= 20;
    }) > 0 && !draft_.is_for(Purpose::history);
    return (draft_.headings[column] == Heading::interval && draft_.count_distinct(column) > 1) ||
           draft_.mostly(
               column,
               [](std::string_view cell) { return !read_count(cell) && read_slot(cell); }) ||
           (fills_day && has_word(draft_.header(column), " period interval delivery "));
  }

  [[nodiscard]] bool may_end(const Candidate& last, const Candidate& first) const {
    const bool may_begin = first.heading == Heading::begin || first.heading == Heading::delivery ||
                           (first.has_times && first.heading != Heading::end);
    return may_begin && (!last.is_constant || first.is_constant) &&
           first.time.has(clock) == (last.example.lack == Period::Lack::day &&
                                     first.example.lack != last.example.lack) &&
           zones_in(draft_.header(last.first()), true) ==
               zones_in(draft_.header(first.time.columns.back().second), true) &&
           last.example.begin_offset.has_value() == first.example.begin_offset.has_value();
  }

  const Survey& survey_;
  const Draft& draft_;
  bool is_stated_;
  std::vector<int> free_;  // The columns that no candidate has taken yet.
};

}  // namespace

std::vector<Candidate> joined_candidates(const Survey& survey, const Draft& draft,
                                         const std::vector<int>& stated) {
  return Joiner(survey, draft, stated).run();
}

}  // namespace pathwise
