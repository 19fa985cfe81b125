#include "readers/curves/headings.hpp"

#include <algorithm>
#include <array>
#include <string>
#include <utility>

#include "readers/numbers.hpp"
#include "readers/tables/table.hpp"
#include "readers/text.hpp"
#include "readers/time/dates.hpp"

namespace pathwise {
namespace {

using Words = std::pair<Heading, std::string_view>;

// Whole headers, folded.
constexpr auto kHeaders = std::to_array<Words>({
    {Heading::stage, " stage stagenumber "},
    {Heading::year, " year yr yyyy contractyear deliveryyear jahr lieferjahr année año anno ano "},
    {Heading::quarter, " quarter qtr quartal deliveryquarter trimestre "},
    {Heading::month,
     " month mth contractmonth deliverymonth calendarmonth monat liefermonat mois mes mês mese "
     "maand "},
    {Heading::day, " day contractday dayofmonth tag jour "},
    {Heading::hour, " hour hr hourbeginning hourstarting deliveryhour stunde heure hora "},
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
    {Heading::amount, " open high low bid ask offer oi vol chg qty count "},
    {Heading::discount, " discountfactor discount df discfactor diskontfaktor "},
    {Heading::interest, " zerorate interestrate discountrate interest riskfreerate "},
    {Heading::product,
     " commodity product productsymbol productname symbol ticker name instrument identifier market "
     "hub curve underlying asset produkt "},
    {Heading::remark, " note comment remark source unit currency description status broker "},
});

// Words within a longer header. The first line that matches counts.
constexpr auto kParts = std::to_array<Words>({
    {Heading::amount, " prior prev previous change chg volume vol interest int oi high low open "},
    {Heading::expiry, " expiry expiration expires exp notice ltd lasttrade lasttrading verfall "},
    {Heading::trade,
     " trade trading traded tradedate asof quote quoted settlement business valuation updated "
     "update published report observation handelstag "},
    {Heading::end, " end ending ende lastdelivery "},
    {Heading::begin, " start starting begin beginning beginn firstdelivery lieferbeginn "},
    {Heading::delivery, " delivery lieferung lieferzeitraum lieferperiode livraison entrega flow "},
    {Heading::date, " date time datetime timestamp "},
});

constexpr auto kUnits = std::to_array<std::pair<double, std::string_view>>({
    {0, " stage step period t "},
    {1, " y yr year cal "},
    {4, " q qtr quarter "},
    {12, " m mo mth month contractmonth deliverymonth "},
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
  header = without_unit(header.substr(0, 200));
  const std::string whole = folded(header);
  for (const auto& [heading, words] : kHeaders) {
    if (is_among_or_plural(whole, words)) {
      return heading;
    }
  }
  for (const auto& [heading, words] : kParts) {
    if (has_word(header, words)) {
      return heading;
    }
  }
  return Heading::unknown;
}

bool says_utc(std::string_view header) {
  return has_word(header, " utc gmt ") && std::ranges::none_of(header, is_digit);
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
    const Count count{*number, unit_named(folded(without_unit(header))).value_or(0)};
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
