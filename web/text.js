// From pdf.js's runs of text to blocks of lines of words, by the distances at which Poppler joins them.

/** @typedef {{text: string, from: number, to: number, base: number, size: number, turn: number, order: number, isJoined: boolean}} Run A word or a part of one, measured along its own direction. */
/** @typedef {{runs: Run[], from: number, to: number, base: number, size: number, turn: number}} Line */

const ruler = Object.assign(document.createElement('canvas').getContext('2d'), {font: '10px sans-serif'});

/** @param {number[]} point @param {number} quarters @returns {number[]} */
function turned([x, y], quarters) {
  return [[x, y], [-y, x], [-x, -y], [y, -x]][quarters & 3];
}

/** @param {any[]} items @param {any} viewport @returns {Run[]} */
function runsOf(items, viewport) {
  /** @type {Run[]} */
  const runs = [];
  let isOpen = false;
  for (const {str, transform, width, hasEOL} of items) {
    const [a, b, c, d, x, y] = pdfjsLib.Util.transform(viewport.transform, transform);
    const [size, turn] = [Math.hypot(c, d), Math.round(2 * Math.atan2(b, a) / Math.PI) & 3];
    const [from, base] = turned([x, y], -turn);
    // A run does not say where its words lie.
    const whole = ruler.measureText(str).width || 1;
    const along = (/** @type {number} */ letters) => from + width * ruler.measureText(str.slice(0, letters)).width / whole;
    const isShown = size > 0 && width > 0 && x > -width && y > 0 && x < viewport.width + size && y < viewport.height + width;
    for (const {0: text, index} of isShown ? str.matchAll(/[^\s\0]+/g) : []) {
      runs.push({text, from: along(index), to: along(index + text.length), base, size, turn, order: runs.length, isJoined: isOpen && index === 0});
    }
    isOpen = /\S$/.test(str) && !hasEOL;
  }
  return runs;
}

/** A wide gap is bridged only where the file has the two in a row, so that columns stay apart. @param {Run[]} runs @returns {Line[]} */
function linesOf(runs) {
  /** @type {Line[]} */
  const lines = [];
  for (const run of runs.sort((p, q) => p.from - q.from)) {
    const line = lines.findLast(({runs: before, to, base, size, turn}) => {
      const [gap, larger] = [run.from - to, Math.max(size, run.size)];
      return turn === run.turn && Math.abs(run.base - base) < 0.5 * larger && gap > -0.5 * larger && gap < larger * (before.at(-1).order + 1 === run.order ? 1.5 : 0.8);
    });
    if (!line) {
      lines.push({...run, runs: [run]});
      continue;
    }
    const last = line.runs.at(-1);
    if (run.isJoined && run.from - last.to < 0.15 * run.size) Object.assign(last, {text: last.text + run.text, to: run.to, order: run.order});
    else line.runs.push(run);
    line.to = Math.max(line.to, run.to);
    // An index does not set its line's size.
    if (run.size > line.size && line.runs[0].text.length < 4) Object.assign(line, {size: run.size, base: run.base});
  }
  return lines;
}

/** @param {Line[]} lines @returns {Line[][]} */
function blocksOf(lines) {
  /** @type {Line[][]} */
  const blocks = [];
  for (const line of lines.sort((p, q) => p.base - q.base)) {
    const block = blocks.findLast(above => above.slice(-3).some(({from, to, base, size, turn}) =>
      turn === line.turn && from < line.to && line.from < to && line.base - base <= 1.5 * size && Math.abs(line.size - size) < 0.12 * size));
    if (block) block.push(line);
    else blocks.push([line]);
  }
  return blocks;
}

/** @param {any[]} items @param {any} viewport In points. @returns {(string | number)[][][][]} Each word is its text and its box. */
function layOutText(items, viewport) {
  return blocksOf(linesOf(runsOf(items, viewport))).map(block => block.map(line => line.runs.map(({text, from, to, base, size, turn}) => {
    const [[x0, y0], [x1, y1]] = [[from, base - 0.75 * size], [to, base + 0.22 * size]].map(corner => turned(corner, turn));
    return [text, Math.min(x0, x1), Math.min(y0, y1), Math.abs(x1 - x0), Math.abs(y1 - y0)];
  })));
}
