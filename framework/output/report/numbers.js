// Numbers as people read them, by the terminal's rules.

function fixed(number, decimals) {
  const rounded = Math.abs(number) < 0.5 * 10 ** -decimals ? 0 : number;
  return rounded.toLocaleString(
      "en-US", {minimumFractionDigits: decimals, maximumFractionDigits: decimals});
}

// What is smaller than this share of a number is taken for rounding error.
const kRounding = 1e-10;
const kMaxDigits = 8;
const exponentOf = (number) => Math.floor(Math.log10(Math.abs(number)));

// The power of ten of the last of so many digits.
const placeOf = (number, digits) => number ? exponentOf(number) - digits + 1 : 0;
const isExact = (mean, se) => se <= (mean ? 10 ** placeOf(mean, kMaxDigits) : 0);
const lastPlace = (mean, se) =>
    Math.max(placeOf(se, 2), mean ? placeOf(mean, kMaxDigits) : -Infinity);
const withoutLastZeros = (text) => text.replace(/(\.\d*?)0+$/, "$1").replace(/\.$/, "");

function toPlace(number, place) {
  const rounded = Math.round(number / 10 ** place) * 10 ** place;
  const size = Math.max(Math.abs(rounded), 10 ** place);
  return size >= 1e-7 && size < 1e15 ? fixed(rounded, Math.max(-place, 0)) :
      rounded === 0 ? "0" : Number(rounded.toPrecision(kMaxDigits)).toExponential();
}

// To the second digit of its standard error.
function amountText(amount, se) {
  if (amount == null) return "–";
  return isExact(amount, se) ? digitsText(amount, kMaxDigits) :
      toPlace(amount, lastPlace(amount, se));
}

const errorText = (mean, se) => isExact(mean, se) ? "0" : toPlace(se, lastPlace(mean, se));
const boundText = (mean, se) => mean == null ? "–" :
    amountText(mean, se) + (isExact(mean, se) ? "" : ` (${errorText(mean, se)})`);
const digitsText = (number, digits) => number == null ? "–" :
    withoutLastZeros(toPlace(number, placeOf(number, digits)));
const percentText = (share) => share === null ? "–" : Math.abs(share) < kRounding ? "0.00%" :
    `${fixed(100 * share, Math.max(2, -1 - exponentOf(share)))}%`;

const inUnit = (text, unit) => unit ? `${text} ${unit}` : text;
const withUnit = (title, unit) => unit ? `${title} (${unit})` : title;

// Such as "1.25M", with the digits that tell it from the next tick.
function tickText(value, _, ticks) {
  const largest = Math.max(...ticks.map((tick) => Math.abs(tick.value)));
  const gaps = ticks.slice(1).map((tick, index) => tick.value - ticks[index].value);
  const step = Math.min(...gaps, largest) || 1;
  const [scale, suffix] = [[1e9, "bn"], [1e6, "M"], [1e3, "k"]].find(
      ([size]) => largest >= Math.max(size, 1e5) && step >= size / 1000) ?? [1, ""];
  const text = withoutLastZeros(toPlace(value / scale, placeOf(step / scale, 2)));
  return text === "0" ? text : text + suffix;
}
