#include "data/words/headers.hpp"

#include <algorithm>

#include "base/text/numbers.hpp"
#include "base/time/dates.hpp"
#include "base/time/zones.hpp"

namespace pathwise {
namespace {

using Words = std::pair<ColumnKind, std::string_view>;

constexpr std::size_t kMaxHeaderLength = 200;

// Whole headers, folded.
constexpr auto kWholeHeaders = std::to_array<Words>({
    {ColumnKind::stage, " stage stagenumber "},
    {ColumnKind::year,
     " year yr yyyy contractyear deliveryyear jahr lieferjahr année año anno ano jaar år rok "},
    {ColumnKind::quarter, " quarter qtr quartal deliveryquarter trimestre "},
    {ColumnKind::month,
     " month mth mo contractmonth deliverymonth calendarmonth monat liefermonat mois mes mês mese "
     "maand måned månad miesiac "},
    {ColumnKind::week, " week wk kw "},
    {ColumnKind::day, " day contractday dayofmonth tag jour dia día giorno "},
    {ColumnKind::hour,
     " hour hr hourbeginning hourstarting deliveryhour oprhr stunde heure hora ora uur "},
    {ColumnKind::hour_ending, " he hourending hourend "},
    {ColumnKind::interval,
     " interval deliveryinterval oprinterval settlementperiod tradingperiod periodo período "
     "position ptu isp qh viertelstunde "},

    {ColumnKind::begin, " from von ab anfang début inicio "},
    {ColumnKind::end, " to until till through bis fin "},
    {ColumnKind::contract,
     " contract period maturity tenor step season strip term nearby ttm t kontrakt contractcode "
     "contractname "},
    {ColumnKind::date, " date time datetime timestamp datum zeit uhrzeit fecha data gasday "},
    {ColumnKind::settlement,
     " settle settlement settleprice settlementprice sett settprice pxsettle dailysettlement "
     "abrechnungspreis lmp lbmp rrp "},
    {ColumnKind::price,
     " price last lastprice pxlast close closingprice latest mid midprice value quote forward "
     "forwardprice preis prix precio prezzo preço prijs kurs "},
    {ColumnKind::amount, " open high low bid ask offer oi vol chg qty count id ptid "},
    {ColumnKind::discount, " discount discfactor diskontfaktor "},
    {ColumnKind::interest, " rate interest zins zinssatz yield "},
    {ColumnKind::product,
     " commodity product productsymbol productname symbol ticker name instrument identifier market "
     "hub curve underlying asset produkt load profile area zone location region country node point "
     "settlementpoint deliverypoint grade series scenario book site facility "},
    {ColumnKind::unit, " unit currency ccy uom währung einheit "},
    {ColumnKind::zone, " timezone tz utcoffset offset zeitzone "},
    {ColumnKind::repeated_hour, " dst isdst dstflag repeatedhour repeatedhourflag "},
    {ColumnKind::remark, " note comment remark source description status broker "},
});

// Words within a longer header. The first line that matches counts.
constexpr auto kHeaderWords = std::to_array<Words>({
    {ColumnKind::discount, " df discountfactor discountfactors pvfactor "},
    {ColumnKind::interest,
     " zerorate zerorates interestrate interestrates discountrate riskfree sofr euribor "},
    {ColumnKind::amount,
     " prior prev previous change chg volume volumen vol interest int oi high low open mw demand "
     "congestion loss losses "},
    {ColumnKind::settlement, " totallmp pointprice "},
    {ColumnKind::unit, " currency "},
    {ColumnKind::product, " pointname nodename pnodename pricearea biddingzone regionid "},
    {ColumnKind::expiry,
     " expiry expiration expires exp notice ltd lasttrade lasttrading lasttradeable verfall "},
    {ColumnKind::trade,
     " trade trading traded tradedate asof quote quoted settlement settlementdate business "
     "valuation "
     "updated update published report observation handelstag "},
    {ColumnKind::end, " end ending ende lastdelivery he hourending bis to until "},
    {ColumnKind::begin,
     " start starting begin beginning beginn firstdelivery lieferbeginn von from "},
    {ColumnKind::delivery,
     " delivery lieferung lieferzeitraum lieferperiode livraison entrega flow "},
    {ColumnKind::date, " date time datetime timestamp unix epoch "},
});

// A line for each commodity, with its other names and its best-known markets.
constexpr auto kCommodities = std::to_array<std::string_view>({
    " gas naturalgas natgas erdgas lng ng ttf nbp henryhub jkm ",
    " power electricity strom baseload peakload ",
    " oil crude brent wti dubai diesel gasoil heatingoil ulsd gasoline rbob jet naphtha fueloil ",
    " coal kohle lignite ",
    " carbon co eua emissions ",
    " ethanol ",
    " corn maize ",
    " wheat ",
    " soy soybean soybeans ",
    " sugar ",
    " coffee ",
    " cotton ",
    " copper ",
    " aluminium aluminum ",
    " gold ",
    " silver ",
    " steel ",
    " propane lpg ",
    " hydrogen ",
    " uranium ",
    " biomass pellets ",
});

constexpr std::string_view kLoadWords =
    " base baseload grundlast peak peakload spitzenlast onpeak offpeak on off load ";

constexpr auto kLengths = std::to_array<std::pair<DeliveryLength, std::string_view>>({
    {{0, kHour}, " hour hourly "},
    {{0, kDay}, " day daily "},
    {kTradingDay, " tradingday "},
    {{0, 2 * kDay}, " weekend "},
    {{0, kWeek}, " week weekly "},
    {{1}, " month monthly "},
    {{3}, " quarter quarterly "},
    {{6}, " season seasonal "},
    {{12}, " year yearly cal "},
});

// Splits a text into folded words. "TradeDate" is two words.
std::vector<std::string> words_of(std::string_view text) {
  std::string spaced;
  for (const char c : text.substr(0, kMaxHeaderLength)) {
    const bool starts_word = c >= 'A' && c <= 'Z' && !spaced.empty() && spaced.back() >= 'a';
    spaced += starts_word ? std::string{' ', c} : std::string{c};
  }
  std::vector<std::string> words;
  std::string_view rest = spaced;
  for (std::string_view token; !(token = take_token(rest)).empty();) {
    words.push_back(folded(token));
  }
  return words;
}

std::vector<std::string> words_and_pairs_of(std::string_view text) {
  std::vector<std::string> words = words_of(text);
  for (std::size_t second = 1, count = words.size(); second < count; ++second) {
    words.push_back(words[second - 1] + words[second]);
  }
  return words;
}

bool has_any(const std::vector<std::string>& found, std::string_view words) {
  return std::ranges::any_of(found,
                             [&](const std::string& word) { return is_in_word_list(word, words); });
}

// "Name ($/t)", "Name price" and "Name settle" are all "name".
std::string bare_name(std::string_view header) {
  std::string word = folded(without_unit(header));
  for (const std::string_view ending : {"price", "settlement", "settle"}) {
    if (word.ends_with(ending)) {
      word.resize(word.size() - ending.size());
    }
  }
  return word;
}

}  // namespace

ColumnKind column_kind_of(std::string_view header) {
  header = header.substr(0, kMaxHeaderLength);
  if (has_word(header.substr(without_unit(header).size()), " he ending ")) {
    return ColumnKind::end;
  }
  header = without_unit(header);
  // pandas calls a second "Month" "Month.1".
  const bool is_numbered =
      header.size() > 2 && header[header.size() - 2] == '.' && is_digit(header.back());
  const std::string whole = folded(header.substr(0, header.size() - (is_numbered ? 2 : 0)));
  if (const std::optional<ColumnKind> kind = look_up(whole, kWholeHeaders)) {
    return *kind;
  }
  const std::vector<std::string> found = words_and_pairs_of(header);
  for (const auto& [kind, words] : kHeaderWords) {
    if (has_any(found, words)) {
      const bool is_price = kind == ColumnKind::trade && whole.ends_with("price");
      return !is_price                     ? kind
             : whole.starts_with("settle") ? ColumnKind::settlement
                                           : ColumnKind::price;
    }
  }
  const auto has = [&](const char* part) { return whole.find(part) != std::string::npos; };
  return has("starttime") || has("startdate") ? ColumnKind::begin
         : has("endtime") || has("enddate")   ? ColumnKind::end
                                              : ColumnKind::unknown;
}

bool has_word(std::string_view text, std::string_view words) {
  return has_any(words_and_pairs_of(text), words);
}

std::string_view without_unit(std::string_view header) {
  header = trimmed(header.substr(0, header.find_first_of("([")));
  const std::size_t space = header.find_last_of(" _");
  const bool has_unit = space != std::string_view::npos && is_unit(header.substr(space + 1));
  return has_unit ? header.substr(0, space) : header;
}

NameIndex::NameIndex(const std::vector<std::string>& headers) {
  for (const std::string& header : headers) {
    const std::string start = header.substr(0, kMaxHeaderLength);
    spellings_.push_back({start, folded(start), bare_name(start)});
  }
}

std::vector<int> NameIndex::find(std::string_view name) const {
  const std::string word = folded(name);
  std::vector<int> places;
  // "name" beside "Name" is a repeated column, so the exact spelling comes second.
  for (const int level : {1, 0, 2}) {
    const std::string_view wanted = level == 0 ? name : word;
    for (int place = 0; std::cmp_less(place, spellings_.size()); ++place) {
      if (!wanted.empty() && spellings_[place][level] == wanted) {
        places.push_back(place);
      }
    }
    if (!places.empty()) {
      break;
    }
  }
  return places;
}

int NameIndex::count(const std::vector<std::string>& names) const {
  return std::ranges::count_if(names, [&](const auto& name) { return !find(name).empty(); });
}

bool name_different_commodities(std::string_view one, std::string_view other) {
  const auto commodities_in = [](std::string_view text) {
    const std::vector<std::string> found = words_and_pairs_of(text);
    unsigned lines = 0;
    for (const std::string_view words : kCommodities) {
      lines = 2 * lines + (has_any(found, words) ? 1 : 0);
    }
    return lines;
  };
  const unsigned first = commodities_in(one);
  const unsigned second = commodities_in(other);
  return first != 0 && second != 0 && (first & second) == 0;
}

std::optional<Load> load_in(std::string_view text) {
  const std::vector<std::string> found = words_and_pairs_of(text);
  if (has_any(found, " offpeak ")) {
    return Load::off_peak;
  }
  if (has_any(found, " peak peakload onpeak spitzenlast ")) {
    return Load::peak;
  }
  return has_any(found, " base baseload grundlast ") ? std::optional(Load::base) : std::nullopt;
}

std::vector<std::string> market_words_in(std::string_view text) {
  std::vector<std::string> words = words_and_pairs_of(text);
  std::erase_if(words, [](const std::string& word) {
    return std::ranges::none_of(
               kCommodities, [&](std::string_view line) { return is_in_word_list(word, line); }) ||
           load_in(word);
  });
  if (const std::optional<Load> load = load_in(text)) {
    words.emplace_back(std::array{"base", "peak", "off-peak"}[static_cast<int>(*load)]);
  }
  if (const std::string_view currency = currency_in(text); !currency.empty()) {
    words.emplace_back(currency);
  }
  return words;
}

std::optional<DeliveryLength> length_named(std::string_view cell) {
  const std::string word = folded(cell.substr(0, 20));
  const int minutes =
      word.ends_with("min") ? read_whole_number(word.substr(0, word.size() - 3)).value_or(0) : 0;
  return minutes > 0 && minutes <= 720 ? DeliveryLength{0, minutes * kMinute}
                                       : look_up(word, kLengths);
}

std::string length_text(DeliveryLength length) {
  const auto* named =
      std::ranges::find(kLengths, length, &std::pair<DeliveryLength, std::string_view>::first);
  return length == kTradingDay ? "trading day"
         : named != kLengths.end()
             ? std::string(named->second.substr(1, named->second.find(' ', 1) - 1))
             : std::to_string(length.seconds / kMinute) + "min";
}

std::string product_of(std::string_view name) {
  std::vector<std::string> words = words_of(name);
  if (words.size() > 2 &&
      is_in_word_list(words.back(), " d w m q s y ")) {  // As in POWER_DE_BASE_M.
    words.pop_back();
  }
  if (!words.empty() && words[0].size() == 4 && is_in_word_list(words[0].substr(2, 1), " b p ") &&
      is_in_word_list(words[0].substr(3), " d w m q s y ")) {  // As in EEX's DEBM and DEBQ.
    words[0].pop_back();
  }
  std::string product;
  for (const std::string& word : words) {
    product += is_in_word_list(word, kLoadWords) || length_named(word) ? "" : word;
  }
  return product;
}

std::vector<std::string> zones_in(std::string_view text, bool is_of_times) {
  std::vector<std::string> zones;
  text = text.substr(0, kMaxHeaderLength);
  for (const std::string_view area : {"Europe/", "America/", "Australia/", "Asia/", "Africa/",
                                      "Pacific/", "Atlantic/", "US/", "Etc/"}) {
    if (const std::size_t at = text.find(area); at != std::string_view::npos) {
      const std::string_view name = text.substr(at, text.find_first_of(" ,;)]\"", at) - at);
      if (find_clock(name)) {
        return {std::string(name)};
      }
    }
  }
  for (const std::string& word : words_and_pairs_of(text)) {
    const auto in_capitals = [&] {
      return !std::ranges::search(text, word, {}, {}, [](char c) { return c & ~' '; }).empty();
    };
    if (find_abbreviation(word) &&
        (is_of_times || word.size() > 4 || (word.size() > 2 && word != "west" && in_capitals()))) {
      zones.push_back(word);
    } else if (word.ends_with("utc") || word.ends_with("gmt")) {
      const auto name = std::ranges::search(text, std::string_view(word).substr(word.size() - 3),
                                            {}, [](char c) { return c | ' '; });
      std::string_view rest = trimmed({name.end(), text.end()});
      const char* first = rest.data();
      zones.push_back("UTC" + (take_offset(rest) ? std::string(first, rest.data()) : ""));
    }
  }
  return zones;
}

bool is_total_label(std::string_view cell) {
  if (cell.empty() || is_digit(cell.front())) {
    return false;
  }
  const std::string label = folded(cell.substr(0, 40));
  const auto begins = [&](const char* word) { return label.starts_with(word); };
  return is_in_word_list(label, " sum summe suma avg ") ||
         std::ranges::any_of(
             std::array{"total", "subtotal", "grandtotal", "gesamt", "sumof", "average", "mean"},
             begins);
}

bool is_total_or_cash_label(std::string_view cell) {
  return !cell.empty() && !is_digit(cell.front()) &&
         (is_total_label(cell) || cell.ends_with("Y00") ||
          has_word(cell, " cash spot dayahead withinday ") ||
          is_in_word_list(folded(cell.substr(0, 10)), " da wd "));
}

}  // namespace pathwise
