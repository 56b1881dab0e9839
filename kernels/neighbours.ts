// AssemblyScript. Regresses each place's error on those of its neighbours, two places at a time, one in each lane.
// Arguments of the type usize are byte addresses; `numeric/conditionals.ts` lays the memory out.

/** The table has a quintic for each 32nd of each octave of the squared distance, from 2^-110 to 2^110. */
const LEAST_BITS: i64 = (1023 - 110) << 52;
const MOST_BITS: i64 = (1023 + 110) << 52;
const PIECE_SHIFT: i32 = 52 - 5;
const PIECE_BYTES: usize = 48;
/** As in `cholesky.ts`: a pivot under this share of its diagonal entry is rounding error. */
const SINGULAR: f64 = 1e-13;
/** An empty slot is put this far away, so that it is correlated with nothing. */
const FAR: f64 = 1e100;

let table: usize = 0;
let places: usize = 0;
let dimensions: usize = 0;
let variances: usize = 0;
let weight: f64 = 0;
let rate: f64 = 0;
let count: usize = 0;
/** The neighbours and the place itself, after one empty slot if that makes their number even. */
let size: usize = 0;
let offsets: usize = 0;
let diagonal: usize = 0;
let matrix: usize = 0;

/** The covariance of two places is weight·table(squared distance·rate²), and a place's own is in `variances`. */
export function begin(
  tableAt: usize,
  placesAt: usize,
  dimensionCount: usize,
  variancesAt: usize,
  sharedWeight: f64,
  inverseRange: f64,
  neighbourCount: usize,
  scratch: usize,
): void {
  table = tableAt;
  places = placesAt;
  dimensions = dimensionCount;
  variances = variancesAt;
  weight = sharedWeight;
  rate = inverseRange;
  count = neighbourCount;
  size = (count + 2) & ~1;
  offsets = scratch;
  diagonal = offsets + 16 * size * dimensions;
  matrix = diagonal + 16 * size;
  memory.fill(matrix, 0, 16 * size * (size + 2));
}

function cell(i: usize, j: usize): usize {
  return matrix + 16 * (i * size + j);
}

/** Each slot's coordinates from the place's own, and its variance. A neighbour that is the place itself is none. */
function gather(lane: usize, place: usize, neighbours: usize): void {
  const first = size - 1 - count;
  const origin = places + 8 * dimensions * place;
  for (let slot: usize = 0; slot < size; slot++) {
    const isOwn = slot === size - 1;
    const other = isOwn || slot < first ? place : <usize>load<u32>(neighbours + 4 * (slot - first));
    const isEmpty = other === place && !isOwn;
    const from = places + 8 * dimensions * other;
    for (let k: usize = 0; k < dimensions; k++) {
      const offset = (load<f64>(from + 8 * k) - load<f64>(origin + 8 * k)) * rate;
      store<f64>(offsets + 16 * (k * size + slot) + 8 * lane, isEmpty ? FAR * <f64>(slot + 1) : offset);
    }
    store<f64>(diagonal + 16 * slot + 8 * lane, isEmpty ? 1 : load<f64>(variances + 8 * other));
  }
}

/** The even and the odd part of one piece, at t². */
function halves(piece: usize, square: v128): v128 {
  const high = f64x2.add(f64x2.mul(v128.load(piece, 32), square), v128.load(piece, 16));
  return f64x2.add(f64x2.mul(high, square), v128.load(piece));
}

function fillSquaredDistances(): void {
  for (let k: usize = 0; k < dimensions; k += 2) {
    const axis = offsets + 16 * k * size;
    const next = axis + 16 * size;
    for (let i: usize = 1; i < size; i++) {
      const row = cell(i, 0);
      const x = v128.load(axis + 16 * i);
      const y = v128.load(next + 16 * i);
      for (let at: usize = 0; at < 16 * i; at += 16) {
        const dx = f64x2.sub(v128.load(axis + at), x);
        const dy = f64x2.sub(v128.load(next + at), y);
        const squares = f64x2.add(f64x2.mul(dx, dx), f64x2.mul(dy, dy));
        v128.store(row + at, k === 0 ? squares : f64x2.add(squares, v128.load(row + at)));
      }
    }
  }
}

/** The leading bits of a squared distance pick its piece of the table, and the others are its place within that. */
function fillCovariances(): void {
  const least = i64x2.splat(LEAST_BITS);
  const most = i64x2.splat(MOST_BITS);
  const one = f64x2.splat(1);
  const middle = f64x2.splat(1.5);
  const shared = f64x2.splat(weight);
  const origin = table - PIECE_BYTES * <usize>(LEAST_BITS >> PIECE_SHIFT);
  for (let i: usize = 0; i < size; i++) {
    for (let at = cell(i, 0), end = cell(i, i); at < end; at += 16) {
      const squared = f64x2.pmin(most, f64x2.pmax(least, v128.load(at)));
      const pieces = i64x2.shr_u(squared, PIECE_SHIFT);
      const t = f64x2.sub(v128.or(i64x2.shr_u(i64x2.shl(squared, 64 - PIECE_SHIFT), 12), one), middle);
      const square = f64x2.mul(t, t);
      const left = halves(
        origin + PIECE_BYTES * i32x4.extract_lane(pieces, 0),
        v128.shuffle<f64>(square, square, 0, 0),
      );
      const right = halves(
        origin + PIECE_BYTES * i32x4.extract_lane(pieces, 2),
        v128.shuffle<f64>(square, square, 1, 1),
      );
      const value = f64x2.add(v128.shuffle<f64>(left, right, 0, 2), f64x2.mul(t, v128.shuffle<f64>(left, right, 1, 3)));
      v128.store(at, f64x2.mul(shared, value));
    }
    v128.store(cell(i, i), v128.load(diagonal + 16 * i));
  }
}

/** Takes from two columns of four rows what the `bytes` of columns before them explain. */
function updateTile(row: usize, pivots: usize, bytes: usize, stride: usize): void {
  const tile = row + bytes;
  let a0 = v128.load(tile);
  let b0 = v128.load(tile, 16);
  let a1 = v128.load(tile + stride);
  let b1 = v128.load(tile + stride, 16);
  let a2 = v128.load(tile + 2 * stride);
  let b2 = v128.load(tile + 2 * stride, 16);
  let a3 = v128.load(tile + 3 * stride);
  let b3 = v128.load(tile + 3 * stride, 16);
  for (; row < tile; row += 16, pivots += 16) {
    const a = v128.load(pivots);
    const b = v128.load(pivots + stride);
    let entry = v128.load(row);
    a0 = f64x2.sub(a0, f64x2.mul(entry, a));
    b0 = f64x2.sub(b0, f64x2.mul(entry, b));
    entry = v128.load(row + stride);
    a1 = f64x2.sub(a1, f64x2.mul(entry, a));
    b1 = f64x2.sub(b1, f64x2.mul(entry, b));
    entry = v128.load(row + 2 * stride);
    a2 = f64x2.sub(a2, f64x2.mul(entry, a));
    b2 = f64x2.sub(b2, f64x2.mul(entry, b));
    entry = v128.load(row + 3 * stride);
    a3 = f64x2.sub(a3, f64x2.mul(entry, a));
    b3 = f64x2.sub(b3, f64x2.mul(entry, b));
  }
  v128.store(tile, a0);
  v128.store(tile, b0, 16);
  v128.store(tile + stride, a1);
  v128.store(tile + stride, b1, 16);
  v128.store(tile + 2 * stride, a2);
  v128.store(tile + 2 * stride, b2, 16);
  v128.store(tile + 3 * stride, a3);
  v128.store(tile + 3 * stride, b3, 16);
}

/** NaN where what is left of a neighbour's variance is rounding error. */
function inverseRoot(left: v128, slot: usize): v128 {
  const isSingular = f64x2.le(left, f64x2.mul(f64x2.splat(SINGULAR), v128.load(diagonal + 16 * slot)));
  return v128.or(f64x2.div(f64x2.splat(1), f64x2.sqrt(left)), isSingular);
}

/** Cholesky's factor, with its pivots inverted. The last cell is left as the place's variance given its neighbours. */
function factor(): void {
  const stride: usize = 16 * size;
  const end = cell(size, 0);
  for (let j: usize = 0; j < size; j += 2) {
    const pivots = cell(j, 0);
    for (let row = pivots; row < end; row += 4 * stride) updateTile(row, pivots, 16 * j, stride);
    const first = inverseRoot(v128.load(cell(j, j)), j);
    const between = f64x2.mul(v128.load(cell(j + 1, j)), first);
    const left = f64x2.sub(v128.load(cell(j + 1, j + 1)), f64x2.mul(between, between));
    const second = j + 2 < size ? inverseRoot(left, j + 1) : left;
    v128.store(cell(j, j), first);
    v128.store(cell(j + 1, j), between);
    v128.store(cell(j + 1, j + 1), second);
    for (let at = cell(j + 2, j); at < end; at += stride) {
      const entry = f64x2.mul(v128.load(at), first);
      v128.store(at, entry);
      v128.store(at, f64x2.mul(f64x2.sub(v128.load(at, 16), f64x2.mul(entry, between)), second), 16);
    }
  }
}

/** Turns the factor's last row into the regression's weights. */
function backSolve(): void {
  const last = cell(size - 1, 0);
  for (let i = size - 1; i-- > 0;) {
    const row = cell(i, 0);
    const value = f64x2.mul(v128.load(last + 16 * i), v128.load(row + 16 * i));
    v128.store(last + 16 * i, value);
    for (let at: usize = 16 * i; at > 0;) {
      at -= 16;
      v128.store(last + at, f64x2.sub(v128.load(last + at), f64x2.mul(value, v128.load(row + at))));
    }
  }
}

function scatter(lane: usize, weights: usize, left: usize): void {
  const from = cell(size - 1, size - 1 - count) + 8 * lane;
  for (let k: usize = 0; k < count; k++) store<f64>(weights + 8 * k, load<f64>(from + 16 * k));
  store<f64>(left, load<f64>(from + 16 * count));
}

/** For each of `rows` places: the weights of its neighbours, and the variance that they leave. */
export function regress(ownAt: usize, neighbours: usize, rows: usize, weights: usize, left: usize): void {
  for (let row: usize = 0; row < rows; row += 2) {
    const next = min(row + 1, rows - 1);
    gather(0, load<u32>(ownAt + 4 * row), neighbours + 4 * count * row);
    gather(1, load<u32>(ownAt + 4 * next), neighbours + 4 * count * next);
    fillSquaredDistances();
    fillCovariances();
    factor();
    backSolve();
    scatter(0, weights + 8 * count * row, left + 8 * row);
    scatter(1, weights + 8 * count * next, left + 8 * next);
  }
}
