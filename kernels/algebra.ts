// AssemblyScript. The loops that dominate a fit, two doubles at a time. Arguments are byte addresses.

function across(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

/** `bytes` is a multiple of 64, here and in `subtract`. */
function dot(x: usize, y: usize, bytes: usize): f64 {
  let a = f64x2.splat(0);
  let b = a;
  let c = a;
  let d = a;
  for (const end = x + bytes; x < end; x += 64, y += 64) {
    a = f64x2.add(a, f64x2.mul(v128.load(x), v128.load(y)));
    b = f64x2.add(b, f64x2.mul(v128.load(x, 16), v128.load(y, 16)));
    c = f64x2.add(c, f64x2.mul(v128.load(x, 32), v128.load(y, 32)));
    d = f64x2.add(d, f64x2.mul(v128.load(x, 48), v128.load(y, 48)));
  }
  return across(f64x2.add(f64x2.add(a, b), f64x2.add(c, d)));
}

/** y −= scale·x */
function subtract(scale: f64, x: usize, y: usize, bytes: usize): void {
  const s = f64x2.splat(scale);
  for (const end = x + bytes; x < end; x += 64, y += 64) {
    v128.store(y, f64x2.sub(v128.load(y), f64x2.mul(s, v128.load(x))));
    v128.store(y, f64x2.sub(v128.load(y, 16), f64x2.mul(s, v128.load(x, 16))), 16);
    v128.store(y, f64x2.sub(v128.load(y, 32), f64x2.mul(s, v128.load(x, 32))), 32);
    v128.store(y, f64x2.sub(v128.load(y, 48), f64x2.mul(s, v128.load(x, 48))), 48);
  }
}

// A block is a matrix by columns, each `bytes` long. A loop over one pair of columns waits on memory, so wide blocks
// are worked four columns against two. `small` is room for the few numbers that such a step takes or gives.

/** Stores at `small` the products of the four columns from x with y, and then those with z. */
function dotsOfFour(x: usize, y: usize, z: usize, bytes: usize, small: usize): void {
  let y0 = f64x2.splat(0);
  let y1 = y0;
  let y2 = y0;
  let y3 = y0;
  let z0 = y0;
  let z1 = y0;
  let z2 = y0;
  let z3 = y0;
  const x1 = x + bytes;
  const x2 = x1 + bytes;
  const x3 = x2 + bytes;
  for (let at: usize = 0; at < bytes; at += 16) {
    const ofY = v128.load(y + at);
    const ofZ = v128.load(z + at);
    let ofX = v128.load(x + at);
    y0 = f64x2.add(y0, f64x2.mul(ofX, ofY));
    z0 = f64x2.add(z0, f64x2.mul(ofX, ofZ));
    ofX = v128.load(x1 + at);
    y1 = f64x2.add(y1, f64x2.mul(ofX, ofY));
    z1 = f64x2.add(z1, f64x2.mul(ofX, ofZ));
    ofX = v128.load(x2 + at);
    y2 = f64x2.add(y2, f64x2.mul(ofX, ofY));
    z2 = f64x2.add(z2, f64x2.mul(ofX, ofZ));
    ofX = v128.load(x3 + at);
    y3 = f64x2.add(y3, f64x2.mul(ofX, ofY));
    z3 = f64x2.add(z3, f64x2.mul(ofX, ofZ));
  }
  store<f64>(small, across(y0));
  store<f64>(small, across(y1), 8);
  store<f64>(small, across(y2), 16);
  store<f64>(small, across(y3), 24);
  store<f64>(small, across(z0), 32);
  store<f64>(small, across(z1), 40);
  store<f64>(small, across(z2), 48);
  store<f64>(small, across(z3), 56);
}

/** Takes from y the four columns from x, times the four weights at `ofY`; and likewise from z. */
function subtractFour(x: usize, y: usize, z: usize, bytes: usize, ofY: usize, ofZ: usize): void {
  const bits = v128.or(v128.or(v128.load(ofY), v128.load(ofY, 16)), v128.or(v128.load(ofZ), v128.load(ofZ, 16)));
  if (!v128.any_true(f64x2.abs(bits))) return;
  const y0 = v128.load64_splat(ofY);
  const y1 = v128.load64_splat(ofY, 8);
  const y2 = v128.load64_splat(ofY, 16);
  const y3 = v128.load64_splat(ofY, 24);
  const z0 = v128.load64_splat(ofZ);
  const z1 = v128.load64_splat(ofZ, 8);
  const z2 = v128.load64_splat(ofZ, 16);
  const z3 = v128.load64_splat(ofZ, 24);
  const x1 = x + bytes;
  const x2 = x1 + bytes;
  const x3 = x2 + bytes;
  for (let at: usize = 0; at < bytes; at += 16) {
    let ofX = v128.load(x + at);
    let restOfY = f64x2.sub(v128.load(y + at), f64x2.mul(y0, ofX));
    let restOfZ = f64x2.sub(v128.load(z + at), f64x2.mul(z0, ofX));
    ofX = v128.load(x1 + at);
    restOfY = f64x2.sub(restOfY, f64x2.mul(y1, ofX));
    restOfZ = f64x2.sub(restOfZ, f64x2.mul(z1, ofX));
    ofX = v128.load(x2 + at);
    restOfY = f64x2.sub(restOfY, f64x2.mul(y2, ofX));
    restOfZ = f64x2.sub(restOfZ, f64x2.mul(z2, ofX));
    ofX = v128.load(x3 + at);
    v128.store(y + at, f64x2.sub(restOfY, f64x2.mul(y3, ofX)));
    v128.store(z + at, f64x2.sub(restOfZ, f64x2.mul(z3, ofX)));
  }
}

/**
 * The Householder reflection that clears column j of the block into the triangle, applied to the columns before `end`.
 * Stores at `reflection` its vector's entry in the triangle, and its factor, which is 0 where there is nothing to clear.
 */
function reflect(
  triangle: usize,
  block: usize,
  width: usize,
  bytes: usize,
  j: usize,
  end: usize,
  reflection: usize,
): bool {
  const column = block + j * bytes;
  const row = triangle + 8 * j * width;
  const below = dot(column, column, bytes);
  v128.store(reflection, f64x2.splat(0));
  if (below < 1e-290) return false;
  const top = load<f64>(row + 8 * j);
  const diagonal = -copysign(sqrt(top * top + below), top);
  const head = top - diagonal;
  const tau = -1 / (diagonal * head);
  store<f64>(row + 8 * j, diagonal);
  for (let k = j + 1; k < end; k++) {
    const entry = load<f64>(row + 8 * k);
    const scale = tau * (head * entry + dot(column, block + k * bytes, bytes));
    store<f64>(row + 8 * k, entry - scale * head);
    subtract(scale, column, block + k * bytes, bytes);
  }
  store<f64>(reflection, head);
  store<f64>(reflection, tau, 8);
  return true;
}

/**
 * Turns one column's four `products` with the vectors of four reflections into the multiples of them that it loses, and
 * updates its four entries of the triangle, from `entry` down. `overlaps` are the vectors' products with each other.
 */
function weighReflections(products: usize, reflections: usize, overlaps: usize, entry: usize, width: usize): void {
  for (let i: usize = 0; i < 4; i++, entry += 8 * width) {
    const head = load<f64>(reflections + 16 * i);
    let product = load<f64>(products + 8 * i);
    for (let earlier: usize = 0; earlier < i; earlier++)
      product -= load<f64>(products + 8 * earlier) * load<f64>(overlaps + 32 * i + 8 * earlier);
    const scale = load<f64>(reflections + 16 * i, 8) * (head * load<f64>(entry) + product);
    store<f64>(entry, load<f64>(entry) - scale * head);
    store<f64>(products + 8 * i, scale);
  }
}

/** Reflections are applied four at a time while this many columns are left. */
const WIDE: usize = 16;

/** Householder QR of the triangle R (by rows) on top of a block. Updates the first `pivots` rows of R. */
export function absorbBlock(
  triangle: usize,
  block: usize,
  width: usize,
  bytes: usize,
  pivots: usize,
  small: usize,
): void {
  const reflections = small + 64;
  const overlaps = small + 128;
  let j: usize = 0;
  for (; j + 4 <= pivots && j + WIDE <= width; j += 4) {
    const four = block + j * bytes;
    const firstPair = j + 4 + ((width - j) & 1);
    let isNeeded = false;
    for (let i: usize = 0; i < 4; i++)
      if (reflect(triangle, block, width, bytes, j + i, firstPair, reflections + 16 * i)) isNeeded = true;
    if (!isNeeded) continue;
    dotsOfFour(four, four, four + bytes, bytes, overlaps);
    dotsOfFour(four, four + 2 * bytes, four + 3 * bytes, bytes, overlaps + 64);
    for (let k = firstPair; k < width; k += 2) {
      const column = block + k * bytes;
      const entry = triangle + 8 * (j * width + k);
      dotsOfFour(four, column, column + bytes, bytes, small);
      weighReflections(small, reflections, overlaps, entry, width);
      weighReflections(small + 32, reflections, overlaps, entry + 8, width);
      subtractFour(four, column, column + bytes, bytes, small, small + 32);
    }
  }
  for (; j < pivots; j++) reflect(triangle, block, width, bytes, j, width, reflections);
}

// Here a block's width is a multiple of 4, and a square matrix is by columns.

/** Turns a block X into X·R⁻¹. */
export function divideBlock(triangle: usize, block: usize, width: usize, bytes: usize): void {
  for (let j: usize = 0; j < width; j += 4) {
    for (let k = j; k < j + 4; k++) {
      const column = block + k * bytes;
      const weights = triangle + 8 * k * width;
      for (let i = j; i < k; i++) subtract(load<f64>(weights + 8 * i), block + i * bytes, column, bytes);
      const scale = f64x2.splat(1 / load<f64>(weights + 8 * k));
      for (let at = column; at < column + bytes; at += 16) v128.store(at, f64x2.mul(v128.load(at), scale));
    }
    for (let k = j + 4; k < width; k += 2) {
      const weights = triangle + 8 * (k * width + j);
      subtractFour(block + j * bytes, block + k * bytes, block + (k + 1) * bytes, bytes, weights, weights + 8 * width);
    }
  }
}

/** Takes X·W from the block `from`, which has `count` columns. W has a row for each of X's `width` columns. */
export function subtractProduct(from: usize, x: usize, w: usize, width: usize, count: usize, bytes: usize): void {
  for (let j: usize = 0; j < width; j += 4)
    for (let k: usize = 0; k < count; k += 2) {
      const weights = w + 8 * (k * width + j);
      subtractFour(x + j * bytes, from + k * bytes, from + (k + 1) * bytes, bytes, weights, weights + 8 * width);
    }
}

/** Adds X'X to `sums`, on and above the diagonal. */
export function addCrossProducts(sums: usize, x: usize, width: usize, bytes: usize, small: usize): void {
  for (let j: usize = 0; j < width; j += 4)
    for (let k = j; k < width; k += 2) {
      dotsOfFour(x + j * bytes, x + k * bytes, x + (k + 1) * bytes, bytes, small);
      for (let i: usize = 0; i < 4; i++) {
        const at = sums + 8 * ((k + (i >> 1)) * width + j) + 16 * (i & 1);
        v128.store(at, f64x2.add(v128.load(at), v128.load(small + 16 * i)));
      }
    }
}

// Cholesky's factor is kept in panels of four rows. Panel i holds columns 0 to 4i + 3, four entries to a column.

function panel(i: usize): usize {
  return 64 * i * (i + 1);
}

/** Takes from the 4 × 4 tile that follows `bytes` of panel a the product of the two panels' columns before it. */
function updateTile(a: usize, b: usize, bytes: usize): void {
  const tile = a + bytes;
  let upper0 = v128.load(tile);
  let lower0 = v128.load(tile, 16);
  let upper1 = v128.load(tile, 32);
  let lower1 = v128.load(tile, 48);
  let upper2 = v128.load(tile, 64);
  let lower2 = v128.load(tile, 80);
  let upper3 = v128.load(tile, 96);
  let lower3 = v128.load(tile, 112);
  for (; a < tile; a += 32, b += 32) {
    const upper = v128.load(a);
    const lower = v128.load(a, 16);
    let entry = v128.load64_splat(b);
    upper0 = f64x2.sub(upper0, f64x2.mul(upper, entry));
    lower0 = f64x2.sub(lower0, f64x2.mul(lower, entry));
    entry = v128.load64_splat(b, 8);
    upper1 = f64x2.sub(upper1, f64x2.mul(upper, entry));
    lower1 = f64x2.sub(lower1, f64x2.mul(lower, entry));
    entry = v128.load64_splat(b, 16);
    upper2 = f64x2.sub(upper2, f64x2.mul(upper, entry));
    lower2 = f64x2.sub(lower2, f64x2.mul(lower, entry));
    entry = v128.load64_splat(b, 24);
    upper3 = f64x2.sub(upper3, f64x2.mul(upper, entry));
    lower3 = f64x2.sub(lower3, f64x2.mul(lower, entry));
  }
  v128.store(tile, upper0);
  v128.store(tile, lower0, 16);
  v128.store(tile, upper1, 32);
  v128.store(tile, lower1, 48);
  v128.store(tile, upper2, 64);
  v128.store(tile, lower2, 80);
  v128.store(tile, upper3, 96);
  v128.store(tile, lower3, 112);
}

/** Divides a tile by the transposed factor of its diagonal tile, or factors the diagonal tile when given that twice. */
function finishTile(tile: usize, diagonal: usize): void {
  for (let j: usize = 0; j < 4; j++) {
    const column = tile + 32 * j;
    let upper = v128.load(column);
    let lower = v128.load(column, 16);
    for (let k: usize = 0; k < j; k++) {
      const entry = v128.load64_splat(diagonal + 32 * k + 8 * j);
      upper = f64x2.sub(upper, f64x2.mul(entry, v128.load(tile + 32 * k)));
      lower = f64x2.sub(lower, f64x2.mul(entry, v128.load(tile + 32 * k, 16)));
    }
    v128.store(column, upper);
    v128.store(column, lower, 16);
    const onDiagonal = load<f64>(diagonal + 40 * j);
    const pivot = f64x2.splat(tile === diagonal ? sqrt(onDiagonal) : onDiagonal);
    v128.store(column, f64x2.div(upper, pivot));
    v128.store(column, f64x2.div(lower, pivot), 16);
  }
}

/** Computes tile column j of the factor in panels `from` to `to`. A pivot that is not positive leaves NaN. */
export function factorTiles(j: usize, from: usize, to: usize): void {
  for (let i = max(from, j); i < to; i++) {
    updateTile(panel(i), panel(j), 128 * j);
    finishTile(panel(i) + 128 * j, panel(j) + 128 * j);
  }
}
