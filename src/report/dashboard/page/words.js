// Numbers, times and states as people read them.

/** @type {Record<string, {sign: string, text: string}>} */
export const STATES = {
  pass: { sign: "✓", text: "pass" },
  warn: { sign: "!", text: "warnings only" },
  incomplete: { sign: "?", text: "incomplete" },
  not_checked: { sign: "?", text: "not checked" },
  fail: { sign: "✗", text: "fail" },
  unreadable: { sign: "∅", text: "unreadable" },
};

/** @type {Record<string, string>} */
export const CLASSES = {
  file: "File",
  header: "Header policy",
  syntax: "Syntax",
  schema: "Schema",
  view: "Declared view",
  normative: "Normative rules",
  practice: "Industry practice",
  requirement: "Requirements",
};

/** From the least to the most harmful. */
const IMPACT_ORDER = ["none", "form", "data", "unknown", "element", "file"];

/** @type {(impact: string) => number} */
export const harm = (impact) => IMPACT_ORDER.indexOf(impact);

/** @type {(numbers: number[]) => number} */
export const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

/** @type {(number: number) => string} */
export const count = new Intl.NumberFormat("en").format;

/** @type {(number: number, noun: string) => string} */
export const counted = (number, noun) => `${count(number)} ${noun}${number === 1 ? "" : "s"}`;

/** Rounding must not turn "nearly all" into "all". @type {(share: number) => string} */
export const percent = (share) =>
  `${share > 0 && share < 1 ? Math.min(99, Math.max(1, Math.round(share * 100))) : share * 100}%`;

/** @type {(passed: number, failed: number) => string} */
export const passRate = (passed, failed) => (passed + failed ? percent(passed / (passed + failed)) : "–");

/** From RFC 3339. @type {(text: string) => string} */
export const moment = (text) => `${text.slice(0, 16).replace("T", " ")} UTC`;

/** @type {(minutes: number) => string} */
export const day = (minutes) => (minutes ? new Date(minutes * 60000).toISOString().slice(0, 10) : "");

/** @type {(number: number) => string} */
export function bytes(number) {
  const power = Math.min(4, Math.floor(Math.log10(Math.max(number, 1)) / 3));
  return `${(number / 1000 ** power).toFixed(power ? 1 : 0)} ${["B", "kB", "MB", "GB", "TB"][power]}`;
}
