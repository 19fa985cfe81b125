// Columns that say when only together: a year and a month, a date and an hour, a begin and an end.
#include <algorithm>
#include <numeric>

#include "base/text/numbers.hpp"
#include "data/infer/columns.hpp"
#include "data/words/counts.hpp"

namespace pathwise {
namespace {

using Lack = Period::Lack;

class Joiner {
 public:
  Joiner(const Survey& survey, const Draft& draft, const std::vector<int>& stated)
      : survey_(survey), draft_(draft), is_stated_(!stated.empty()), free_(stated) {
    if (!is_stated_) {
      free_.resize(draft.table.width());
      std::iota(free_.begin(), free_.end(), 0);
      std::erase_if(
          free_, [&](int column) { return std::ranges::count(draft.price_columns, column) > 0; });
    }
  }

  std::vector<Candidate> run() {
    std::vector<Candidate> joined;
    if (std::optional<Candidate> date = year_and_part()) {
      joined.push_back(completed(*std::move(date)));
    }
    // The likeliest dates have the first pick of the columns that complete them.
    std::vector<Candidate> bases = survey_.single;
    std::ranges::stable_sort(bases, {}, [&](const Candidate& each) {
      constexpr std::array kLikeliest{Heading::begin,    Heading::delivery, Heading::month,
                                      Heading::contract, Heading::day,      Heading::date,
                                      Heading::unknown,  Heading::trade};
      return std::pair(each.example.lack == Lack::day,
                       is_stated_
                           ? std::ranges::find(free_, each.first()) - free_.begin()
                           : std::ranges::find(kLikeliest, each.heading) - kLikeliest.begin());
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
  [[nodiscard]] Heading heading(int column) const { return draft_.headings[column]; }

  [[nodiscard]] const Candidate* single(int column) const {
    const auto found = std::ranges::find(survey_.single, column, &Candidate::first);
    return found != survey_.single.end() ? &*found : nullptr;
  }

  [[nodiscard]] bool has_cells(int column, const auto& holds) const {
    return mostly(draft_.sample, column, holds);
  }

  /// Adds as `part` the first free column for which it `holds`, and that can be read as such.
  bool add(Candidate& candidate, TimePart part, const auto& holds) {
    for (const int column : free_) {
      TimeColumns time = candidate.time;
      time.columns.push_back({part, column});
      if (std::optional<Candidate> more =
              holds(column) ? judged(time, candidate.heading, draft_) : std::nullopt) {
        candidate = *std::move(more);
        std::erase(free_, int{column});
        return true;
      }
    }
    return false;
  }

  bool add_headed(Candidate& candidate, TimePart part, Heading wanted) {
    return add(candidate, part, [&](int column) { return heading(column) == wanted; });
  }

  std::optional<Candidate> year_and_part() {
    const std::vector<int> before = free_;
    Candidate date{.heading = Heading::delivery};
    const auto names_part = [&](int column) {
      return (single(column) != nullptr && single(column)->example.lack == Lack::year) ||
             has_cells(column, [](std::string_view cell) {
               return cell.size() == 1 && is_letter(cell[0]);
             });
    };
    if (add_headed(date, TimePart::year, Heading::year) &&
        (add_headed(date, TimePart::month, Heading::month) ||
         add(date, TimePart::month, names_part) ||
         add_headed(date, TimePart::quarter, Heading::quarter) ||
         add_headed(date, TimePart::week, Heading::week))) {
      add(date, TimePart::day, [&](int column) {
        return heading(column) == Heading::day && date.time.has(TimePart::month);
      });
      return date;
    }
    free_ = before;
    return std::nullopt;
  }

  Candidate completed(Candidate base) {
    const bool is_day = base.example.lack == Lack::nothing && !base.has_times &&
                        base.example.end - base.example.begin <= kDay;
    const bool has_parts = is_day &&
                           (is_stated_ || draft_.repeats(base.time.columns.back().index)) &&
                           add_part_of_day(base);
    if (!has_parts && !add_end(base) && is_day && base.example.unit != Period::Unit::span &&
        base.heading != Heading::end && add(base, TimePart::length, [&](int column) {
          return has_cells(column, length_named) &&
                 count_in(draft_.sample, column, names_months) > 0;
        })) {
      base.heading = Heading::delivery;
    }
    if (base.example.is_within_a_day() || has_parts) {
      add_headed(base, TimePart::zone, Heading::zone);
      add(base, TimePart::repeated_hour, [&](int column) {
        return heading(column) == Heading::repeated_hour ||
               (is_stated_ && has_cells(column, read_flag));
      });
    }
    return base;
  }

  static bool names_months(std::string_view cell) {
    return length_named(cell).value_or(Length()).months > 0;
  }

  bool add_part_of_day(Candidate& day) {
    const auto is_clock = [&](int column) {
      return single(column) != nullptr && single(column)->example.lack == Lack::day &&
             (is_stated_ || !single(column)->is_constant);
    };
    const auto says_end = [&](int column) {
      return heading(column) == Heading::end || heading(column) == Heading::hour_ending;
    };
    if (add(day, TimePart::clock,
            [&](int column) { return is_clock(column) && !says_end(column); })) {
      add(day, TimePart::end,
          [&](int column) { return is_clock(column) && (is_stated_ || says_end(column)); });
      return true;
    }
    if (add(day, TimePart::clock, is_clock)) {
      return true;
    }
    const auto varies = [&](int column) {
      return is_stated_ || distinct_cells(draft_.sample, column, 2).size() > 1;
    };
    const auto says_hour = [&](int column) {
      return heading(column) == Heading::hour || heading(column) == Heading::hour_ending;
    };
    if (add(day, TimePart::slot, says_hour) || add(day, TimePart::slot, [&](int column) {
          return varies(column) && (is_stated_ || may_number_slots(column));
        })) {
      add_headed(day, TimePart::minute, Heading::minute) ||
          add(day, TimePart::interval, [&](int column) {
            return (is_stated_ || heading(column) == Heading::interval ||
                    heading(column) == Heading::quarter) &&
                   heading(column) != Heading::repeated_hour &&
                   has_cells(column,
                             [](std::string_view cell) { return read_whole_number(cell) <= 12; });
          });
      return true;
    }
    return false;
  }

  // "Period" may also number contracts. Those are too few to fill a day.
  [[nodiscard]] bool may_number_slots(int column) const {
    const std::string header = folded(draft_.table.header.at(column));
    const auto is_late = [](std::string_view cell) { return read_slot(cell) >= 20; };
    return heading(column) == Heading::interval ||
           has_cells(column,
                     [](std::string_view cell) { return !read_count(cell) && read_slot(cell); }) ||
           (draft_.wanted.purpose != Purpose::history &&
            (header.ends_with("period") || header.ends_with("interval") ||
             heading(column) == Heading::delivery) &&
            count_in(draft_.sample, column, is_late) > 0);
  }

  bool add_end(Candidate& begin) {
    const auto zones = [&](int column) { return zones_in(draft_.table.header.at(column), true); };
    const bool may_begin =
        is_stated_ || begin.heading == Heading::begin || begin.heading == Heading::delivery ||
        (begin.has_times && (begin.heading == Heading::date || begin.heading == Heading::unknown));
    const bool has_end =
        may_begin && add(begin, TimePart::end, [&](int column) {
          const Candidate* end = single(column);
          return end != nullptr && (is_stated_ || (heading(column) == Heading::end &&
                                                   (!end->is_constant || begin.is_constant) &&
                                                   zones(column) == zones(begin.first()) &&
                                                   end->example.begin_offset.has_value() ==
                                                       begin.example.begin_offset.has_value()));
        });
    begin.heading = has_end ? Heading::delivery : begin.heading;
    return has_end;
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
