// Numbers as short text, and the only way in which text enters the page.

export const $ = (selector, root = document) => root.querySelector(selector);

// Text that stays the same is left alone, so that it can be selected while the page updates.
export function setText(element, text, title = "") {
  if (element.textContent !== text) element.textContent = text;
  if (element.title !== title) element.title = title;
}

// Gives the parent one copy of the template for each item, and has `fill` bring it up to date.
export function showList(parent, template, items, fill) {
  while (parent.children.length > items.length) parent.lastElementChild.remove();
  items.forEach((item, index) => {
    fill(parent.children[index] ??
         parent.appendChild($(template).content.firstElementChild.cloneNode(true)), item);
  });
}

const three = (number) => String(Number(number.toPrecision(3)));

export function duration(seconds) {
  if (seconds === undefined) return "–";
  if (seconds === 0) return "0";
  if (seconds >= 120) return `${Math.floor(seconds / 60)} min ${Math.floor(seconds % 60)} s`;
  if (seconds >= 0.9995) return `${three(seconds)} s`;
  return seconds >= 0.9995e-3 ? `${three(seconds * 1e3)} ms` : `${three(seconds * 1e6)} µs`;
}

export function amount(number, unit = "") {
  const prefixes = ["", "k", "M", "G", "T"];
  let power = 0;
  while (number >= 999.5 && power < prefixes.length - 1) [number, power] = [number / 1000, power + 1];
  return `${three(number)} ${prefixes[power]}${unit}`.trim();
}

// A time is a number, a BigInt where a number would round it, "final" or null.
export function logical(time) {
  if (time === null || time === undefined) return "–";
  if (typeof time !== "number" || Number.isInteger(time)) return String(time);
  // Rounding hides the noise of sums, but leaves a large time its fraction.
  const whole = Math.floor(Math.log10(Math.abs(time))) + 1;
  return String(Number(time.toPrecision(Math.min(16, Math.max(10, whole + 4)))));
}

// Where a time lies on an axis; NaN if it has no place there.
export const place = (time) => (time === null ? NaN : Number(time));

export const percent = (share) => (share > 0 && share < 0.005 ? "<1%" : `${Math.round(share * 100)}%`);

export const count = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;

export const byName = new Intl.Collator("en", {numeric: true}).compare;

export function some(names, most = 5) {
  const sorted = [...names].sort(byName);
  return sorted.length <= most + 1 ? sorted.join(", ")
    : `${sorted.slice(0, most).join(", ")} and ${sorted.length - most} more`;
}
