// Lining up two boxes that the reader drew: any of the eight turns and flips, then an affine map.

/** @typedef {{values: Float32Array, width: number, height: number}} Grey */

/** @param {Side} side @param {number[]} box @param {number} longest @returns {Grey} NaN outside the picture. */
function greyOf({picture}, box, longest) {
  const [width, height] = box.slice(2).map(length => Math.max(4, Math.round(length * longest / Math.max(box[2], box[3]))));
  const {data} = cutOut(picture, box, width, height).getImageData(0, 0, width, height);
  const values = Float32Array.from({length: width * height}, (_, i) => data[4 * i + 3] < 250 ? NaN : data[4 * i] + data[4 * i + 1] + data[4 * i + 2]);
  return {values, width, height};
}

/** @param {number[]} box @param {number} share @returns {number[]} With that share of its longer side all round. */
function widened([x, y, width, height], share) {
  const margin = Math.ceil(share * Math.max(width, height));
  return [x - margin, y - margin, width + 2 * margin, height + 2 * margin];
}

/** @param {number[]} box @param {{width: number, height: number}} grid @returns {DOMMatrix} From the grid's pixel centres to the picture. */
function outOfGrid([x, y, width, height], grid) {
  return new DOMMatrix().translate(x, y).scale(width / grid.width, height / grid.height).translate(0.5, 0.5);
}

/** @param {Side} a @param {Side} b @param {number} longest @returns {(map: DOMMatrix) => number} The correlation under a map from a's picture to b's. */
function correlator(a, b, longest) {
  const around = widened(b.box, 0.5);
  const [first, second] = [greyOf(a, a.box, longest), greyOf(b, around, 2 * longest)];
  const [out, into] = [outOfGrid(a.box, first), outOfGrid(around, second).inverse()];
  return map => {
    const {a: xx, b: yx, c: xy, d: yy, e: tx, f: ty} = into.multiply(map).multiply(out);
    const {values, width, height} = second;
    let [n, p, q, pp, qq, pq] = [0, 0, 0, 0, 0, 0];
    for (let row = 0, i = 0; row < first.height; row++) {
      for (let column = 0; column < first.width; column++, i++) {
        const x = xx * column + xy * row + tx;
        const y = yx * column + yy * row + ty;
        if (!(x >= 0 && y >= 0 && x < width - 1 && y < height - 1)) continue;
        const at = (y | 0) * width + (x | 0);
        const upper = values[at] + x % 1 * (values[at + 1] - values[at]);
        const other = upper + y % 1 * (values[at + width] + x % 1 * (values[at + width + 1] - values[at + width]) - upper);
        const own = first.values[i];
        if (Number.isNaN(own + other)) continue;
        n++, p += own, q += other, pp += own * own, qq += other * other, pq += own * other;
      }
    }
    return 2 * n < first.values.length ? 0 : (n * pq - p * q) / Math.sqrt((n * pp - p * p) * (n * qq - q * q) + 1);
  };
}

/** @param {number[]} box @returns {DOMMatrix} From its centre as the origin. */
function fromCentre([x, y, width, height]) {
  return new DOMMatrix().translate(x + width / 2, y + height / 2);
}

/** @param {Side} a @param {Side} b @returns {DOMMatrix[][]} For each turn and size, the shifts to try. */
function startsOf(a, b) {
  const back = fromCentre(a.box).inverse();
  const shifts = [-4, -3, -2, -1, 0, 1, 2, 3, 4];
  const [stepX, stepY] = b.box.slice(2).map(length => length / 16);
  return [0, 90, 180, 270].flatMap(turn => [1, -1].flatMap(flip => {
    const [wide, tall] = [2, 3].map(i => b.box[turn % 180 ? 5 - i : i] / a.box[i]);
    const mean = Math.sqrt(wide * tall);
    const sizes = [[wide, tall], ...[mean, 0.85 * mean, mean / 0.85, ...mean > 0.6 && mean < 1.7 ? [1] : []].map(scale => [scale, scale])];
    return sizes.map(([x, y]) => {
      const posed = new DOMMatrix().rotate(turn).scale(flip * x, y).multiply(back);
      return shifts.flatMap(dx => shifts.map(dy => fromCentre(b.box).translate(dx * stepX, dy * stepY).multiply(posed)));
    });
  }));
}

/** @param {DOMMatrix} map @param {number[]} box @param {(map: DOMMatrix) => number} agreement @param {number[]} steps As shares of the box. @returns {{map: DOMMatrix, fit: number}} */
function refined(map, box, agreement, steps) {
  const centre = fromCentre(box);
  const moves = [[0, 0, 0, 0, box[2], 0], [0, 0, 0, 0, 0, box[3]], [2, 0, 0, 2, 0, 0], [0, 2, -2, 0, 0, 0], [2, 0, 0, 0, 0, 0], [0, 0, 0, 2, 0, 0]];
  let fit = Math.abs(agreement(map));
  for (const step of steps) {
    for (let round = 0, last = -1; round < 6 && fit > last; round++) {
      last = fit;
      for (const move of moves.flatMap(one => [step, -step].map(by => [1, 0, 0, 1, 0, 0].map((value, i) => value + by * one[i])))) {
        const tried = map.multiply(centre).multiply(new DOMMatrix(move)).multiply(centre.inverse());
        const own = Math.abs(agreement(tried));
        if (own > fit) [map, fit] = [tried, own];
      }
    }
  }
  return {map, fit};
}

/** @param {Side} a @param {Side} b @returns {{map: DOMMatrix, similarity: number}} Negative if light and dark are swapped. */
function alignBoxes(a, b) {
  const [coarse, middle, fine] = [20, 48, 128].map(longest => correlator(a, b, longest));
  const best = (/** @type {{map: DOMMatrix, fit: number}[]} */ all, /** @type {number} */ count) => all.sort((p, q) => q.fit - p.fit).slice(0, count);
  // Within one picture, a box matches itself best.
  const isElsewhere = (/** @type {DOMMatrix} */ map) => a.picture !== b.picture || Math.hypot(...['e', 'f'].map(key => map.multiply(fromCentre(a.box))[key] - fromCentre(a.box)[key])) > 4;
  const starts = startsOf(a, b).flatMap(maps => best(maps.filter(isElsewhere).map(map => ({map, fit: Math.abs(coarse(map))})), 1));
  const [{map: near}] = best(best(starts, 10).map(({map}) => refined(map, a.box, middle, [0.03, 0.012])), 1);
  const {map} = refined(near, a.box, fine, [0.008, 0.003, 0.001]);
  return {map, similarity: fine(map)};
}
