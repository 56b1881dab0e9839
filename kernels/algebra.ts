// AssemblyScript. The two loops that dominate a fit, two doubles at a time. Arguments are byte addresses.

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

/** Householder QR of the triangle R (by rows) on top of a block (by columns, each `bytes` long). Updates R. */
export function absorbBlock(triangle: usize, block: usize, width: usize, bytes: usize): void {
  for (let j: usize = 0; j < width; j++) {
    const column = block + j * bytes;
    const row = triangle + 8 * j * width;
    const below = dot(column, column, bytes);
    if (below < 1e-290) continue;
    const top = load<f64>(row + 8 * j);
    const diagonal = -copysign(sqrt(top * top + below), top);
    const head = top - diagonal;
    const tau = -1 / (diagonal * head);
    store<f64>(row + 8 * j, diagonal);
    for (let k = j + 1; k < width; k++) {
      const entry = load<f64>(row + 8 * k);
      const scale = tau * (head * entry + dot(column, block + k * bytes, bytes));
      store<f64>(row + 8 * k, entry - scale * head);
      subtract(scale, column, block + k * bytes, bytes);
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
