// The tone of the pictures. Each has a curve of its own, from its own levels; the two sides of a pair share one.

const toneControls = ['levels', 'brightness', 'contrast', 'gamma', 'channel', 'colour'].map(control);
// From dark to light, with steps of hue where grey has none that an eye sees.
const FALSE_COLOURS = [[0, 0, 0], [0.2, 0.1, 0.7], [0, 0.6, 0.9], [0.1, 0.8, 0.3], [0.95, 0.9, 0.1], [0.95, 0.35, 0.1], [0.9, 0.2, 0.7], [1, 1, 1]];

/** @typedef {{parts: {picture: number, box: number[]}[], targets: Element[], samples?: Uint8ClampedArray[]}} Toned */
/** @type {Toned[]} */
const toned = [...document.querySelectorAll('#photo .toned, .figure .toned')].map(target => {
  const picture = Number((target.getAttribute('href') ?? '0').match(/\d+/)[0]);
  // Where there are blots, it is their background that a reader wants to see.
  const blots = panelsOf(picture).filter(panel => panel.kind === 'blot');
  return {parts: (blots.length > 0 ? blots : [{box: [0, 0, ...sizeOf(picture)]}]).map(({box}) => ({picture, box})), targets: [target]};
});
onEachCard(card => toned.push({parts: sidesOf(card), targets: [...card.querySelectorAll('.toned, .views img, .aligned')]}));

/** @param {Toned} one @param {number} channel -1 for all. @returns {number[]} The share of its pixels up to each level. */
function sharesOf(one, channel) {
  const side = Math.ceil(128 / Math.sqrt(one.parts.length));
  one.samples ??= one.parts.map(({picture, box}) => cutOut(picture, box, side, side).getImageData(0, 0, side, side).data);
  const counts = new Array(256).fill(1e-3);
  for (const data of one.samples) {
    // White is mostly page, which must not decide the curve.
    data.forEach((level, i) => counts[level] += level < 254 && (channel < 0 ? i % 4 < 3 : i % 4 === channel) ? 1 : 0);
  }
  let sum = 0;
  return counts.map(count => sum += count).map(upTo => upTo / sum);
}

/** @param {number[]} shares @param {{levels: string, brightness: number, contrast: number, gamma: number}} tone @returns {number[]} */
function curveOf(shares, {levels, brightness, contrast, gamma}) {
  const at = (/** @type {number} */ share) => shares.findIndex(upTo => upTo >= share);
  const [low, high] = levels === 'automatic' ? [at(0.005), Math.max(at(0.995), at(0.005) + 1)] : [0, 255];
  const base = shares.map((share, level) => levels === 'equalised' ? share : (level - low) / (high - low));
  // Contrast spreads the levels round the commonest, a blot's background, and takes that toward mid grey.
  const near = shares.map((_, level) => shares[Math.min(level + 6, 255)] - (shares[level - 7] ?? 0));
  const pivot = base[near.indexOf(Math.max(...near))];
  const middle = pivot + (0.5 - pivot) * Math.max(0, 1 - 1 / contrast);
  return base.map(value => Math.min(Math.max((value + brightness / 2 - pivot) * contrast + middle, 0), 1) ** (1 / gamma));
}

/** @param {string} id @param {number[]} curve @param {number} channel @param {boolean} isFalse @returns {string} */
function filterOf(id, curve, channel, isFalse) {
  const row = (/** @type {number} */ own) => channel < 0 && isFalse ? '.3 .59 .11' : [0, 1, 2].map(from => Number(from === (channel < 0 ? own : channel))).join(' ');
  const transfer = (/** @type {(colour: number) => number[]} */ table) =>
    `<feComponentTransfer>${['R', 'G', 'B'].map((name, i) => `<feFunc${name} type="table" tableValues="${table(i).join(' ')}"/>`).join('')}</feComponentTransfer>`;
  const rounded = curve.map(value => Math.round(1000 * value) / 1000);
  return `<filter id="${id}" color-interpolation-filters="sRGB"><feColorMatrix values="${[0, 1, 2].map(own => `${row(own)} 0 0`).join(' ')} 0 0 0 1 0"/>` +
      `${transfer(() => rounded)}${isFalse ? transfer(i => FALSE_COLOURS.map(colour => colour[i])) : ''}</filter>`;
}

/** @returns {string} What the reader should know of it. */
function adjustTone() {
  const [levels, , , , channelName, colour] = toneControls.map(input => input.value);
  const tone = {levels, brightness: control('brightness').valueAsNumber / 100, contrast: 2 ** (control('contrast').valueAsNumber / 10), gamma: 2 ** (control('gamma').valueAsNumber / 10)};
  const channel = ['red', 'green', 'blue'].indexOf(channelName);
  const isAdjusted = document.readyState === 'complete' && toneControls.some(input => input.value !== (input.defaultValue ?? ''));
  control('filters').innerHTML = toned.map((picture, i) => {
    for (const target of picture.targets) target.style.filter = isAdjusted ? `url(#tone-${i})` : '';
    return isAdjusted ? filterOf(`tone-${i}`, curveOf(sharesOf(picture, channel), tone), channel, colour !== '') : '';
  }).join('');
  return !isAdjusted ? '' : `The pictures are shown adjusted: ${levels ? `${levels} levels, ` : ''}brightness ${Math.round(100 * tone.brightness)}, ` +
      `contrast ×${tone.contrast.toFixed(2)}, gamma ${tone.gamma.toFixed(2)}, ${channelName ? `the ${channelName} channel` : 'all channels'}${colour ? ', in false colour' : ''}.`;
}
