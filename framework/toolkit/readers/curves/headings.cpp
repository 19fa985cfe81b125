#include "toolkit/readers/curves/headings.hpp"

#include <algorithm>
#include <array>
#include <string>
#include <utility>

#include "toolkit/readers/tables/table.hpp"
#include "toolkit/readers/text/numbers.hpp"
#include "toolkit/readers/text/text.hpp"
#include "toolkit/readers/time/dates.hpp"

namespace pathwise {
namespace {

using Words = std::pair<Heading, std::string_view>;

// Whole headers, folded.
constexpr auto kHeaders = std::to_array<Words>({
    {Heading::stage, " stage stagenumber "},
    {Heading::year,
     " year yr yyyy contractyear deliveryyear jahr lieferjahr année año anno ano jaar år rok "},
    {Heading::quarter, " quarter qtr quartal deliveryquarter trimestre "},
    {Heading::month,
     " month mth mo contractmonth deliverymonth calendarmonth monat liefermonat mois mes mês mese "
     "maand måned månad miesiac "},
    {Heading::day, " day contractday dayofmonth tag jour "},
    {Heading::hour, " hour hr hourbeginning hourstarting deliveryhour stunde heure hora ora uur "},
    {Heading::hour_ending, " he hourending hourend "},
    {Heading::begin, " from von ab "},
    {Heading::end, " to until till through bis "},
    {Heading::contract,
     " contract period maturity tenor step week season strip term nearby ttm t kontrakt "
     "contractcode contractname "},
    {Heading::date, " date time datetime timestamp datum zeit fecha data gasday "},
    {Heading::settlement,
     " settle settlement settleprice settlementprice sett settprice pxsettle dailysettlement "
     "abrechnungspreis "},
    {Heading::price,
     " price last lastprice pxlast close closingprice latest mid midprice value quote forward "
     "forwardprice preis prix precio prezzo preço prijs kurs "},
    {Heading::amount, " open high low bid ask offer oi vol chg qty count id "},
    {Heading::discount, " discount discfactor diskontfaktor "},
    {Heading::interest, " zerorate interestrate discountrate interest riskfreerate "},
    {Heading::product,
     " commodity product productsymbol productname symbol ticker name instrument identifier market "
     "hub curve underlying asset produkt load profile area zone location "},
    {Heading::zone, " timezone tz utcoffset offset zeitzone "},
    {Heading::remark, " note comment remark source unit currency description status broker "},
});

// Words within a longer header. The first line that matches counts.
constexpr auto kParts = std::to_array<Words>({
    {Heading::discount, " df discountfactor discountfactors pvfactor "},
    {Heading::amount, " prior prev previous change chg volume vol interest int oi high low open "},
    {Heading::expiry,
     " expiry expiration expires exp notice ltd lasttrade lasttrading lasttradeable verfall "},
    {Heading::trade,
     " trade trading traded tradedate asof quote quoted settlement business valuation updated "
     "update published report observation handelstag "},
    {Heading::end, " end ending ende lastdelivery he hourending bis to until "},
    {Heading::begin, " start starting begin beginning beginn firstdelivery lieferbeginn von from "},
    {Heading::delivery, " delivery lieferung lieferzeitraum lieferperiode livraison entrega flow "},
    {Heading::date, " date time datetime timestamp "},
});

constexpr auto kUnits = std::to_array<std::pair<double, std::string_view>>({
    {0, " stage stagenumber step period t index unnamed "},
    {1, " y yr year cal "},
    {4, " q qtr quarter "},
    {12, " m mo mth month contractmonth deliverymonth monat mois mes mese maand "},
    {52, " w wk week "},
    {365, " d day "},
    {8760, " h hr he hour hourending "},
});

bool is_among_or_plural(std::string_view word, std::string_view words) {
  return is_among(word, words) || (word.size() > 2 && word.ends_with('s') &&
                                   is_among(word.substr(0, word.size() - 1), words));
}

// Each word, and each two that follow one another run together. "TradeDate" is two words.
std::vector<std::string> words_of(std::string_view text) {
  std::string spaced;
  for (const char c : text.substr(0, 200)) {
    const bool is_hump = c >= 'A' && c <= 'Z' && !spaced.empty() && spaced.back() >= 'a';
    spaced += is_hump ? std::string{' ', c} : std::string{c};
  }
  std::vector<std::string> words;
  std::string previous;
  std::string_view rest = spaced;
  for (std::string_view token; !(token = take_token(rest)).empty();) {
    words.push_back(previous + folded(token));
    words.push_back(previous = folded(token));
  }
  return words;
}

bool has_word(std::string_view text, std::string_view words) {
  return std::ranges::any_of(words_of(text),
                             [&](const std::string& word) { return is_among(word, words); });
}

std::optional<double> unit_named(const std::string& word) {
  const auto unit = std::ranges::find_if(
      kUnits, [&](const auto& each) { return is_among_or_plural(word, each.second); });
  return unit == kUnits.end() ? std::nullopt : std::optional(unit->first);
}

}  // namespace

Heading heading_of(std::string_view header) {
  header = header.substr(0, 200);
  if (has_word(header.substr(without_unit(header).size()), " he ending ")) {
    return Heading::end;
  }
  header = without_unit(header);
  // pandas calls a second "Month" "Month.1".
  const bool is_numbered =
      header.size() > 2 && header[header.size() - 2] == '.' && is_digit(header.back());
  const std::string whole = folded(header.substr(0, header.size() - (is_numbered ? 2 : 0)));
  for (const auto& [heading, words] : kHeaders) {
    if (is_among_or_plural(whole, words)) {
      return heading;
    }
  }
  for (const auto& [heading, words] : kParts) {
    if (has_word(header, words)) {
      const bool is_price = heading == Heading::trade && whole.ends_with("price");
      return !is_price                     ? heading
             : whole.starts_with("settle") ? Heading::settlement
                                           : Heading::price;
    }
  }
  const auto has = [&](const char* part) { return whole.find(part) != std::string::npos; };
  return has("starttime") || has("startdate") ? Heading::begin
         : has("endtime") || has("enddate")   ? Heading::end
                                              : Heading::unknown;
}

std::string_view zone_in(std::string_view text) {
  std::string_view rest = text.substr(0, 200);
  for (std::string_view token; !(token = take_token(rest)).empty();) {
    token.remove_prefix(token.ends_with("UTC") || token.ends_with("GMT") ? token.size() - 3 : 0);
    const bool is_utc = is_among(folded(token), " utc gmt ");
    if (is_utc || is_among(token, " CET CEST EET BST EST EDT CST CDT MST PST PDT ")) {
      const bool has_offset = is_utc && rest.size() > 1 && (rest[0] == '+' || rest[0] == '-');
      return {
          token.data(),
          token.size() +
              (has_offset ? std::min(rest.find_first_not_of("0123456789:", 1), rest.size()) : 0)};
    }
  }
  return "";
}

bool is_total_label(std::string_view cell) {
  if (cell.empty() || is_digit(cell.front())) {
    return false;
  }
  const std::string label = folded(cell.substr(0, 40));
  const auto begins = [&](const char* word) { return label.starts_with(word); };
  return is_among(label, " sum summe suma avg ") ||
         std::ranges::any_of(
             std::array{"total", "subtotal", "grandtotal", "gesamt", "sumof", "average", "mean"},
             begins);
}

bool is_cash_label(std::string_view cell) {
  return !cell.empty() && !is_digit(cell.front()) &&
         (cell.ends_with("Y00") || has_word(cell, " cash spot dayahead withinday ") ||
          is_among(folded(cell.substr(0, 10)), " da wd "));
}

std::optional<Count> read_count(std::string_view cell, std::string_view header) {
  constexpr int kMost = 200'000;
  if (const std::optional<int> number = read_whole_number(cell)) {
    std::string word = folded(without_unit(header));
    std::erase_if(word, is_digit);
    const Count count{*number, word.empty() ? 0 : unit_named(word).value_or(Count::kUnknownUnit)};
    return *number >= 0 && *number < kMost ? std::optional(count) : std::nullopt;
  }
  std::string_view rest = cell;
  std::string_view word = take_token(rest);
  std::string_view digits = take_token(rest);
  if (digits.empty() || !take_token(rest).empty() || cell.find('-') != std::string_view::npos) {
    return std::nullopt;
  }
  if (is_digit(word.front())) {
    std::swap(word, digits);
  }
  const std::optional<double> unit = unit_named(folded(word));
  const int number = read_whole_number(digits).value_or(kMost);
  if (!unit || number >= kMost) {
    return std::nullopt;
  }
  return Count{number, *unit, cell.find('+') != std::string_view::npos};
}

}  // namespace pathwise
