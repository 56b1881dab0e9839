// AssemblyScript. Finds the records in a chunk of UTF-8, and turns plain cells into numbers, dates or dictionary codes.
// The caller ends each chunk with a line feed and a quote, so no loop here has to test for the end.

const TAB = 9;
const LINE_FEED = 10;
const RETURN = 13;
const SPACE = 32;
const QUOTE = 34;
const HASH = 35;
const PLUS = 43;
const MINUS = 45;
const ZERO = 48;
const COLON = 58;
const LETTER_T = 84;
const LETTER_Z = 90;
const LETTER_E = 101;

// A record's flags and a column's modes, as in src/core/table/kernel.ts.
const COMMENT = 1;
const MULTILINE = 2;
const MALFORMED = 4;
const SKIP = 0;
const NUMBER = 1;
const DATE = 2;
const CATEGORY = 3;

let separator = 0;
let decimal = 0;
let limit: usize = 0;

export function allocate(size: usize): usize {
  return heap.alloc(size);
}

/** Forgets all allocations and the dictionary. */
export function begin(separatorByte: i32, decimalByte: i32): void {
  heap.reset();
  separator = separatorByte;
  decimal = decimalByte;
  entryCount = 0;
  capacity = 0;
  previousShape = u64.MAX_VALUE;
}

/** Saves decoding a text only to learn that it is valid UTF-8. `size` is a multiple of 16. */
export function isAscii(text: usize, size: usize): bool {
  let seen = i8x16.splat(0);
  for (let at = text; at < text + size; at += 16) seen = v128.or(seen, v128.load(at));
  return !i8x16.bitmask(seen);
}

// ---- Cells

function byteAt(at: usize): i32 {
  return load<u8>(at);
}

function isLineEnd(byte: i32): bool {
  return byte === LINE_FEED || byte === RETURN;
}

function isPadding(byte: i32): bool {
  return byte === SPACE || (byte === TAB && separator !== TAB);
}

function endsCell(byte: i32): bool {
  return byte === separator || byte === LINE_FEED || byte === RETURN || (byte === TAB && separator === SPACE);
}

function skipPadding(at: usize): usize {
  while (isPadding(byteAt(at))) at++;
  return at;
}

function matches(block: v128, byte: i32): i32 {
  return i8x16.bitmask(i8x16.eq(block, i8x16.splat(<i8>byte)));
}

/** The next line end, or either of two bytes. */
function find(at: usize, one: i32, other: i32): usize {
  while (true) {
    const block = v128.load(at);
    const found = matches(block, one) | matches(block, other) | matches(block, LINE_FEED) | matches(block, RETURN);
    if (found) return at + ctz(found);
    at += 16;
  }
}

function unquotedEnd(at: usize): usize {
  return find(at, separator, separator === SPACE ? TAB : separator);
}

let breaks = 0;

/** The quote that closes the one at `at`; past `limit` if there is none. Counts the line breaks on the way. */
function closingQuote(at: usize): usize {
  while (true) {
    at = find(at + 1, QUOTE, QUOTE);
    const byte = byteAt(at);
    if (byte !== QUOTE) breaks += <i32>(byte === LINE_FEED || byteAt(at + 1) !== LINE_FEED);
    else if (at > limit || byteAt(at + 1) !== QUOTE) return at;
    else at++;
  }
}

function afterQuote(closing: usize): usize {
  return separator === SPACE ? closing + 1 : skipPadding(closing + 1);
}

// ---- Records

let width = 0;

/** Where the quoted cell at `at` ends; 0 if text follows its closing quote. */
function quotedEnd(at: usize): usize {
  const closing = closingQuote(at);
  if (closing > limit) return closing;
  at = afterQuote(closing);
  return endsCell(byteAt(at)) ? at : 0;
}

function separatedRecordEnd(start: usize): usize {
  let at = start;
  let count = 1;
  while (at <= limit) {
    const block = v128.load(at);
    const stops = matches(block, QUOTE) | matches(block, LINE_FEED) | matches(block, RETURN);
    count += popcnt(matches(block, separator) & ((stops & -stops) - 1));
    if (!stops) {
      at += 16;
      continue;
    }
    at += ctz(stops);
    if (byteAt(at) !== QUOTE) break;
    let before = at;
    while (before > start && isPadding(byteAt(before - 1))) before--;
    at = before === start || byteAt(before - 1) === separator ? quotedEnd(at) : at + 1;
    if (!at) break;
  }
  width = count;
  return at;
}

function spacedRecordEnd(at: usize): usize {
  for (width = 0; at && at <= limit; width++) {
    at = skipPadding(at);
    if (isLineEnd(byteAt(at))) break;
    at = byteAt(at) === QUOTE ? quotedEnd(at) : unquotedEnd(at);
  }
  return at;
}

/** The number of cells up to the last one that holds anything. */
function usedWidth(start: usize, end: usize): i32 {
  let used = width;
  for (; end > start; end--) {
    const byte = byteAt(end - 1);
    if (byte === separator && separator !== SPACE) used--;
    else if (byte === QUOTE && end - start > 1 && byteAt(end - 2) === QUOTE) end--;
    else if (byte > SPACE) return used;
  }
  return 0;
}

export let consumed: usize = 0;
export let nextLine = 0;
let previousShape: u64 = 0;

/**
 * Writes seven arrays of `most` words at `out`: each whole record's offset in the file, line, width, used width, flags,
 * first four bytes, and whether it starts a run of like records. A record with a quote out of place is taken to be one
 * line, for the general parser to judge.
 */
export function index(text: usize, size: usize, isLast: bool, offset: u32, line: i32, out: usize, most: i32): i32 {
  limit = text + size;
  const stride = <usize>most * 4;
  let start = text;
  let count = 0;
  for (; count < most && start < limit; count++, out += 4) {
    breaks = 0;
    let flags = byteAt(start) === HASH ? COMMENT : 0;
    let end = separator === SPACE ? spacedRecordEnd(start) : separatedRecordEnd(start);
    if (!end || (isLast && end > limit)) {
      end = find(start, LINE_FEED, LINE_FEED);
      flags |= MALFORMED;
      breaks = 0;
    }
    if (!isLast && end + 1 >= limit) break;
    store<u32>(out, offset + <u32>(start - text));
    store<i32>(out + stride, line);
    store<i32>(out + 2 * stride, width);
    const used = usedWidth(start, end);
    if (breaks) flags |= MULTILINE;
    const shape = ((<u64>width) << 32) | used;
    store<i32>(out + 3 * stride, used);
    store<i32>(out + 4 * stride, flags);
    store<u32>(out + 5 * stride, <u32>wordAt(start, end - start));
    store<i32>(out + 6 * stride, <i32>(flags !== 0 || shape !== previousShape));
    previousShape = flags ? u64.MAX_VALUE : shape;
    line += breaks + 1;
    start = end + (byteAt(end) === RETURN && byteAt(end + 1) === LINE_FEED ? 2 : 1);
  }
  consumed = min(start, limit) - text;
  nextLine = line;
  return count;
}

// ---- Numbers

const WHOLE_POWERS = memory.data<u64>([1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000]);
const EXACT_POWERS = memory.data<f64>([
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20,
  1e21, 1e22,
]);
const LEAST_POWER = -326;
const GREATEST_POWER = 308;
/** The leading 64 bits of each power of ten, rounded down. */
const LEADING_BITS = memory.data((GREATEST_POWER - LEAST_POWER + 1) * 8, 8);

/** Fills the table from 10⁰ to 10^last, carrying 112 bits so that the 64 kept are off by less than two units. */
function tabulatePowers(last: i32): void {
  const LOW: u64 = (1 << 56) - 1;
  const step = last < 0 ? -1 : 1;
  let high: u64 = 1 << 55;
  let low: u64 = 0;
  for (let power = 0; power !== last + step; power += step) {
    store<u64>(LEADING_BITS + (power - LEAST_POWER) * 8, (high << 8) | (low >> 48));
    if (step > 0) {
      high = high * 5 + ((low * 5) >> 56);
      low = (low * 5) & LOW;
    } else {
      const rest = (((high * 8) % 5) << 56) + low * 8;
      high = (high * 8) / 5 + ((rest / 5) >> 56);
      low = (rest / 5) & LOW;
    }
    for (; high > LOW; high >>= 1) low = (low >> 1) | ((high & 1) << 55);
  }
}
tabulatePowers(GREATEST_POWER);
tabulatePowers(LEAST_POWER);

function upperProduct(a: u64, b: u64): u64 {
  const cross = (a >> 32) * <u32>b + ((<u64>(<u32>a) * <u32>b) >> 32);
  return (a >> 32) * (b >> 32) + (cross >> 32) + ((<u64>(<u32>a) * (b >> 32) + <u32>cross) >> 32);
}

/** The double nearest digits·10^power, after Eisel and Lemire; NaN where 64 bits cannot tell, or it is not normal. */
function nearestDouble(digits: u64, power: i32): f64 {
  if (!digits) return 0;
  if (power < LEAST_POWER || power > GREATEST_POWER) return NaN;
  const zeros = clz(digits);
  const product = upperProduct(digits << zeros, load<u64>(LEADING_BITS + (power - LEAST_POWER) * 8));
  const spare = 10 + (product >> 63);
  const half = (<u64>1) << (spare - 1);
  const rest = product & (2 * half - 1);
  if (rest <= half && rest + 3 >= half) return NaN;
  // 217706 / 2¹⁶ is log₂ 10.
  const exponent = <i64>((217706 * power) >> 16) + 1076 + <i64>spare - <i64>zeros;
  if (exponent < 1 || exponent > 2045) return NaN;
  return reinterpret<f64>(((exponent - 1) << 52) + (product >> spare) + <u64>(rest > half));
}

let mantissa: u64 = 0;
let parsed: f64 = 0;

/** Appends a run of digits to `mantissa`, eight at a time, with no branch on their number. */
function readDigits(at: usize): usize {
  while (true) {
    let word = load<u64>(at) ^ 0x3030303030303030;
    const count = ctz(((word + 0x7676767676767676) | word) & 0x8080808080808080) >> 3;
    word = (word << (32 - 4 * count)) << (32 - 4 * count);
    word = ((word * 2561) >> 8) & 0x00ff00ff00ff00ff;
    word = ((word * 6553601) >> 16) & 0x0000ffff0000ffff;
    mantissa = mantissa * load<u64>(WHOLE_POWERS + <usize>count * 8) + ((word * 42949672960001) >> 32);
    at += <usize>count;
    if (count < 8) return at;
  }
}

function digitAt(at: usize): u32 {
  return byteAt(at) - ZERO;
}

/** For each place of the decimal mark and each length, the shuffle that drops the mark and aligns the digits right. */
const SHUFFLES = memory.data(16 * 16 * 16, 16);
for (let at = 0; at < 16 * 16 * 16; at++) {
  const mark = at >> 8;
  const length = (at >> 4) & 15;
  const source = (at & 15) + length - 16;
  store<i8>(SHUFFLES + at, mark < length && source <= mark ? source - 1 : source);
}
/** The character 0, the digit 9, and the weights that join digits into twos, fours and eights. */
const LANES = memory.data<u32>([0x30303030, 0x09090909, 0x0a010a01, 0x00010064, 0x00012710]);

function lanes(at: usize): v128 {
  return v128.load32_splat(LANES + 4 * at);
}

function joinDigits(digits: v128): u64 {
  const pairs = i16x8.shr_u(i16x8.mul(digits, lanes(2)), 8);
  const fours = i32x4.dot_i16x8_s(pairs, lanes(3));
  const eights = i32x4.dot_i16x8_s(i16x8.narrow_i32x4_s(fours, fours), lanes(4));
  return <u64>(<u32>i32x4.extract_lane(eights, 0)) * 100000000 + <u32>i32x4.extract_lane(eights, 1);
}

let decimals = 0;

/** Sets `mantissa` and `decimals` from 16 to 19 significant digits, and gives their end; else 0. */
function readLongFigure(first: usize): usize {
  mantissa = 0;
  decimals = 0;
  let at = readDigits(first);
  let count = at - first;
  if (count > 15) return 0;
  const isBelowOne = !mantissa;
  if (byteAt(at) !== decimal) return at;
  const fraction = ++at;
  if (isBelowOne) for (count = 0; byteAt(at) === ZERO;) at++;
  const end = readDigits(at);
  decimals = <i32>(end - fraction);
  return count + end - at > 19 ? 0 : end;
}

/** Sets `parsed` and gives the number's end; 0 for anything else, and for identifiers, which keep their spelling. */
function readNumber(at: usize): usize {
  const isNegative = byteAt(at) === MINUS;
  const first = at + <usize>isNegative + <usize>(byteAt(at) === PLUS);
  const block = i8x16.sub(v128.load(first), lanes(0));
  const others = ~i8x16.bitmask(i8x16.le_u(block, lanes(1)));
  const whole = ctz(others);
  const hasMark = <i32>(byteAt(first + whole) === decimal);
  const length = ctz(others & (others - hasMark));
  if (length === hasMark || (whole > 1 && byteAt(first) === ZERO)) return 0;
  let digits: u64;
  let power: i32;
  if (length < 16) {
    digits = inline.always(joinDigits(i8x16.swizzle(block, v128.load(SHUFFLES + (whole << 8) + (length << 4)))));
    power = whole + hasMark - length;
    at = first + length;
  } else {
    at = readLongFigure(first);
    if (!at) return 0;
    digits = mantissa;
    power = -decimals;
  }
  if ((byteAt(at) | 32) === LETTER_E) {
    const sign = byteAt(at + 1);
    const start = at + 1 + <usize>(sign === MINUS) + <usize>(sign === PLUS);
    let exponent = 0;
    for (at = start; digitAt(at) < 10; at++) exponent = exponent * 10 + digitAt(at);
    if (at === start || at > start + 4) return 0;
    power += sign === MINUS ? -exponent : exponent;
  }
  let value: f64;
  if (digits >> 53 || <u32>-power > 22) {
    value = nearestDouble(digits, power);
    if (isNaN(value)) return 0;
  } else {
    // Both are exact, so the quotient is rounded correctly.
    value = <f64>(<i64>digits) / load<f64>(EXACT_POWERS - power * 8);
  }
  parsed = value * (1 - 2 * <i32>isNegative);
  return at;
}

// ---- Dates

/** Two digits; far out of every range otherwise. */
function pairAt(at: usize): i32 {
  return digitAt(at) < 10 && digitAt(at + 1) < 10 ? digitAt(at) * 10 + digitAt(at + 1) : 10000;
}

/** Counts from a year that starts in March, so that the leap day comes last. */
function daysSince1970(year: i32, month: i32, day: i32): i32 {
  if (month < 3) year--;
  return year * 365 + year / 4 - year / 100 + year / 400 + (153 * ((month + 9) % 12) + 2) / 5 + day - 719469;
}

/** As `readNumber`, for 2024-03-31 with or without 12:30, 12:30:15 and Z. */
function readDate(at: usize): usize {
  if (byteAt(at + 4) !== MINUS || byteAt(at + 7) !== MINUS) return 0;
  const year = pairAt(at) * 100 + pairAt(at + 2);
  const month = pairAt(at + 5);
  const day = pairAt(at + 8);
  if (year < 1000 || year > 2999 || month < 1 || month > 12 || day < 1) return 0;
  const days = daysSince1970(year, month, day);
  if (day > 28 && days >= daysSince1970(year + month / 12, (month % 12) + 1, 1)) return 0;
  let seconds = 0;
  at += 10;
  if ((byteAt(at) === LETTER_T || (byteAt(at) === SPACE && separator !== SPACE)) && pairAt(at + 1) < 24) {
    if (byteAt(at + 3) !== COLON || pairAt(at + 4) > 59) return 0;
    seconds = pairAt(at + 1) * 3600 + pairAt(at + 4) * 60;
    at += 6;
    if (byteAt(at) === COLON && pairAt(at + 1) < 60) {
      seconds += pairAt(at + 1);
      at += 3;
    }
    if (byteAt(at) === LETTER_Z) at++;
  }
  parsed = (<f64>days * 86400 + seconds) / 86400;
  return at;
}

// ---- The dictionary of all other cells. An entry is five words: its text, size, target, code and hash.

const ENTRY: usize = 20;
export let entries: usize = 0;
export let entryCount: u32 = 0;
let capacity: u32 = 0;
let buckets: usize = 0;

function bucket(hash: u32): usize {
  return buckets + (hash & (2 * capacity - 1)) * 4;
}

function growDictionary(): void {
  const old = entries;
  capacity = max<u32>(1024, capacity * 4);
  entries = heap.alloc(capacity * ENTRY);
  memory.copy(entries, old, entryCount * ENTRY);
  buckets = heap.alloc(capacity * 8);
  memory.fill(buckets, 0, capacity * 8);
  for (let entry = entries; entry < entries + entryCount * ENTRY; entry += ENTRY) {
    let probe = load<u32>(entry, 16);
    while (load<usize>(bucket(probe))) probe++;
    store<usize>(bucket(probe), entry);
  }
}

/** Up to eight bytes, the rest zero. */
function wordAt(at: usize, left: usize): u64 {
  return left < 8 ? load<u64>(at) & (((<u64>1) << (left * 8)) - 1) : load<u64>(at);
}

function isEntry(entry: usize, text: usize, size: usize, target: usize): bool {
  if (load<usize>(entry, 4) !== size || load<usize>(entry, 8) !== target) return false;
  for (let at: usize = 0; at < size; at += 8) {
    if (wordAt(text + at, size - at) !== wordAt(load<usize>(entry) + at, size - at)) return false;
  }
  return true;
}

/** The text's code among its target's, from 1. `target` points at that target's count of codes. */
function intern(text: usize, size: usize, target: usize): i32 {
  if (entryCount === capacity) growDictionary();
  let mixed = <u64>target * 0x9e3779b97f4a7c15;
  for (let at: usize = 0; at < size; at += 8) {
    mixed = (mixed ^ wordAt(text + at, size - at)) * 0x9e3779b97f4a7c15;
    mixed ^= mixed >> 32;
  }
  const hash = <u32>((mixed * 0x9e3779b97f4a7c15) >> 32);
  let probe = hash;
  for (let known = load<usize>(bucket(probe)); known; known = load<usize>(bucket(++probe))) {
    if (load<u32>(known, 16) === hash && isEntry(known, text, size, target)) return load<i32>(known, 12);
  }
  const entry = entries + entryCount++ * ENTRY;
  const copy = heap.alloc(size + 8);
  memory.copy(copy, text, size);
  store<i32>(target, load<i32>(target) + 1);
  store<usize>(entry, copy);
  store<usize>(entry, size, 4);
  store<usize>(entry, target, 8);
  store<i32>(entry, load<i32>(target), 12);
  store<u32>(entry, hash, 16);
  store<usize>(bucket(probe), entry);
  return load<i32>(target);
}

// ---- Columns

let values: usize = 0;
let codes: usize = 0;

/** Any cell: stores its value or its code, and gives its end. A quoted text is kept with its opening quote. */
function readCell(at: usize, column: usize, place: usize): usize {
  const mode = load<i32>(column);
  const start = skipPadding(at);
  const isQuoted = byteAt(start) === QUOTE;
  let last = isQuoted ? closingQuote(start) : unquotedEnd(start);
  const end = isQuoted ? afterQuote(last) : last;
  if (mode === SKIP) return end;
  while (last > start && isPadding(byteAt(last - 1))) last--;
  const first = start + <usize>isQuoted;
  const isValue = (mode === NUMBER ? readNumber(first) : mode === DATE ? readDate(first) : 0) === last;
  store<f64>(values + place * 8, isValue ? parsed : NaN);
  // A mode past CATEGORY keeps only the texts of up to that many more bytes.
  if (mode > CATEGORY && last > first + <usize>(mode - CATEGORY)) return end;
  if (!isValue) store<i32>(codes + place * 4, intern(start, last - start, load<usize>(column, 4)));
  return end;
}

function convertRow(at: usize, row: usize, plan: usize, planEnd: usize): void {
  for (let column = plan; column < planEnd; column += 16) {
    const place = load<usize>(column, 8) + row * load<usize>(column, 12);
    // Where a comma is both marks, 3,4 is two cells: only `readCell` finds a cell's end first.
    let end = load<i32>(column) === NUMBER && decimal !== separator ? inline.always(readNumber(at)) : 0;
    // Found apart from the number, so that the processor can start on the next cell before this one is converted.
    const stop = at + ctz(matches(v128.load(at), separator) | (1 << 16));
    if (end === stop && byteAt(stop) === separator) {
      store<f64>(values + place * 8, parsed);
      at = stop + 1;
      continue;
    }
    if (end && (byteAt(end) === separator || isLineEnd(byteAt(end)))) store<f64>(values + place * 8, parsed);
    else end = readCell(at, column, place);
    // A short row stays at its line end, where every further cell is empty.
    at = end + <usize>(byteAt(end) === separator);
  }
}

/** Where cells go. A cell that is a value leaves its code as it was. */
export function output(valuesAt: usize, codesAt: usize): void {
  values = valuesAt;
  codes = codesAt;
}

/**
 * Converts `rows` well-formed records, which start at `text` plus the offsets at `starts`. The plan has four words per
 * column: its mode, its target, the place of its first cell in the output, and the step from row to row.
 */
export function convert(text: usize, starts: usize, rows: usize, plan: usize, columns: usize): void {
  limit = usize.MAX_VALUE;
  for (let row: usize = 0; row < rows; row++) {
    convertRow(text + load<usize>(starts + row * 4), row, plan, plan + columns * 16);
  }
}

/** Widens the two doubles at `range`, the least and the greatest, to hold these values. NaN is passed over. */
export function widen(range: usize, at: usize, count: usize): void {
  let least = v128.load64_splat(range);
  let most = v128.load64_splat(range, 8);
  for (const end = at + count * 8; at < end; at += 16) {
    const pair = at + 8 < end ? v128.load(at) : v128.load64_splat(at);
    least = f64x2.pmin(least, pair);
    most = f64x2.pmax(most, pair);
  }
  store<f64>(range, min(f64x2.extract_lane(least, 0), f64x2.extract_lane(least, 1)));
  store<f64>(range, max(f64x2.extract_lane(most, 0), f64x2.extract_lane(most, 1)), 8);
}
