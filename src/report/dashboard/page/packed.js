// Reads the columns of numbers that `packed.rs` writes.

const DIGITS = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz-_";
const REPEAT = "*".charCodeAt(0);
const DIGIT_VALUES = Uint8Array.from({ length: 128 }, (_, code) => DIGITS.indexOf(String.fromCharCode(code)));

/**
 * @param {string} text
 * @param {number} length How many numbers it holds.
 * @returns {Float64Array}
 */
export function unpack(text, length) {
  const numbers = new Float64Array(length);
  let filled = 0;
  let value = 0;
  let weight = 1;
  let isRepeat = false;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === REPEAT) {
      isRepeat = true;
      continue;
    }
    const digit = DIGIT_VALUES[code];
    value += (digit & 31) * weight;
    if (digit >= 32) {
      weight *= 32;
      continue;
    }
    if (isRepeat) {
      numbers.fill(numbers[filled - 1], filled, filled + value);
      filled += value;
    } else {
      numbers[filled++] = value;
    }
    value = 0;
    weight = 1;
    isRepeat = false;
  }
  return numbers;
}

/**
 * Some columns of one length, each unpacked when it is first used.
 * @param {Record<string, string>} texts
 * @param {number} length
 * @returns {Record<string, Float64Array>}
 */
export function unpackColumns(texts, length) {
  /** @type {Record<string, Float64Array>} */
  const columns = {};
  for (const [name, text] of Object.entries(texts)) {
    const get = () => Object.defineProperty(columns, name, { value: unpack(text, length) })[name];
    Object.defineProperty(columns, name, { get, configurable: true, enumerable: true });
  }
  return columns;
}
