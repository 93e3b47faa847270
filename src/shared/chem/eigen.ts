interface Eigensystem {
  /** Ascending. */
  values: number[];
  /** One unit vector for each value. */
  vectors: Float64Array[];
}

/**
 * Diagonalises a real symmetric matrix, given by rows: Householder reflections to tridiagonal form, then
 * implicit QR steps with Wilkinson's shift (Golub and Van Loan, Matrix Computations, section 8.3).
 */
export function symmetricEigensystem(matrix: ArrayLike<number>): Eigensystem {
  const size = Math.round(Math.sqrt(matrix.length));
  const rows: Float64Array[] = [];
  const basis: Float64Array[] = [];
  const storage = new Float64Array(2 * size * size);
  storage.set(matrix);
  for (let row = 0; row < size; row++) {
    rows.push(storage.subarray(row * size, (row + 1) * size));
    basis.push(storage.subarray((size + row) * size, (size + row + 1) * size));
    basis[row][row] = 1;
  }
  const offDiagonal = tridiagonalise(rows, basis);
  const diagonal = rows.map((row, index) => row[index]);
  diagonalise(diagonal, offDiagonal, basis);
  const order = diagonal.map((_, index) => index).sort((a, b) => diagonal[a] - diagonal[b]);
  return { values: order.map((index) => diagonal[index]), vectors: order.map((index) => basis[index]) };
}

function tridiagonalise(rows: Float64Array[], basis: Float64Array[]): number[] {
  const size = rows.length;
  const offDiagonal: number[] = [];
  const work = new Float64Array(size);
  for (let step = 0; step < size - 1; step++) {
    const start = step + 1;
    // The finished row's tail becomes the reflection's unit normal.
    const normal = rows[step];
    let tail = 0;
    for (let i = start + 1; i < size; i++) tail += normal[i] ** 2;
    if (tail < 1e-200) {
      offDiagonal.push(normal[start]);
      continue;
    }
    const reflected = (normal[start] > 0 ? -1 : 1) * Math.sqrt(tail + normal[start] ** 2);
    offDiagonal.push(reflected);
    normal[start] -= reflected;
    const length = Math.sqrt(tail + normal[start] ** 2);
    for (let i = start; i < size; i++) normal[i] /= length;

    let along = 0;
    for (let i = start; i < size; i++) {
      const row = rows[i];
      let sum = 0;
      for (let j = start; j < size; j++) sum += row[j] * normal[j];
      work[i] = sum;
      along += sum * normal[i];
    }
    for (let i = start; i < size; i++) work[i] = 2 * (work[i] - along * normal[i]);
    for (let i = start; i < size; i++) {
      const row = rows[i];
      for (let j = start; j < size; j++) row[j] -= normal[i] * work[j] + work[i] * normal[j];
    }

    work.fill(0);
    for (let i = start; i < size; i++) addMultiple(work, basis[i], normal[i]);
    for (let i = start; i < size; i++) addMultiple(basis[i], work, -2 * normal[i]);
  }
  return offDiagonal;
}

export function addMultiple(target: Float64Array, source: ArrayLike<number>, factor: number): void {
  for (let index = 0; index < target.length; index++) target[index] += factor * source[index];
}

function diagonalise(diagonal: number[], offDiagonal: number[], basis: Float64Array[]): void {
  const scale = Math.max(0, ...diagonal.map(Math.abs), ...offDiagonal.map(Math.abs));
  const negligible = (index: number) => Math.abs(offDiagonal[index]) <= Number.EPSILON * scale;
  let stepsLeft = 60 * diagonal.length;
  for (let last = diagonal.length - 1; last > 0;) {
    if (negligible(last - 1)) {
      last--;
      continue;
    }
    if (stepsLeft-- === 0) throw new Error('A matrix could not be diagonalised; it may hold NaN.');
    let first = last - 1;
    while (first > 0 && !negligible(first - 1)) first--;

    const half = (diagonal[last - 1] - diagonal[last]) / 2;
    const corner = offDiagonal[last - 1];
    const shift = diagonal[last] - corner ** 2 / (half + (half < 0 ? -1 : 1) * Math.hypot(half, corner));
    let lead = diagonal[first] - shift;
    let bulge = offDiagonal[first];
    for (let i = first; i < last; i++) {
      const radius = Math.sqrt(lead * lead + bulge * bulge);
      const cos = radius === 0 ? 1 : lead / radius;
      const sin = radius === 0 ? 0 : bulge / radius;
      if (i > first) offDiagonal[i - 1] = radius;
      const upper = diagonal[i];
      const lower = diagonal[i + 1];
      const between = offDiagonal[i];
      diagonal[i] = cos * cos * upper + 2 * cos * sin * between + sin * sin * lower;
      diagonal[i + 1] = upper + lower - diagonal[i];
      offDiagonal[i] = cos * sin * (lower - upper) + (cos * cos - sin * sin) * between;
      if (i + 1 < last) {
        lead = offDiagonal[i];
        bulge = sin * offDiagonal[i + 1];
        offDiagonal[i + 1] *= cos;
      }
      rotatePair(basis[i], basis[i + 1], cos, sin);
    }
  }
}

function rotatePair(first: Float64Array, second: Float64Array, cos: number, sin: number): void {
  for (let index = 0; index < first.length; index++) {
    const kept = first[index];
    first[index] = cos * kept + sin * second[index];
    second[index] = cos * second[index] - sin * kept;
  }
}
