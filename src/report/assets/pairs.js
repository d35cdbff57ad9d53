// Each pair: lining its crops up, their difference, and the blink.

/** @param {HTMLImageElement} image @returns {CanvasRenderingContext2D} A blank one of that size. */
function scratch(image) {
  const size = {width: image.naturalWidth, height: image.naturalHeight};
  return Object.assign(document.createElement('canvas'), size).getContext('2d', {willReadFrequently: true});
}

/**
 * @param {HTMLImageElement} a @param {HTMLImageElement} b
 * @param {number[]} map From the pixel centres of a to those of b, row by row.
 * @returns {ImageData[]} Both, on a's grid.
 */
function lineUp(a, b, [xx, xy, tx, yx, yy, ty]) {
  const [first, second] = [scratch(a), scratch(a)];
  first.drawImage(a, 0, 0);
  // A canvas counts from the corners of pixels.
  const map = new DOMMatrix().translate(0.5, 0.5).multiply(new DOMMatrix([xx, yx, xy, yy, tx, ty])).translate(-0.5, -0.5);
  second.imageSmoothingEnabled = ![xx, xy, tx, yx, yy, ty].every(Number.isInteger);
  second.imageSmoothingQuality = 'high';
  second.setTransform(map.inverse());
  second.drawImage(b, 0, 0);
  return [first, second].map(side => side.getImageData(0, 0, a.naturalWidth, a.naturalHeight));
}

/** @param {ImageData} a @param {ImageData} b @param {number} gain @returns {ImageData} */
function difference(a, b, gain) {
  const result = new ImageData(a.width, a.height);
  for (let i = 0; i < a.data.length; i++) {
    result.data[i] = i % 4 === 3 ? Math.min(a.data[i], b.data[i]) : gain * Math.abs(a.data[i] - b.data[i]);
  }
  return result;
}

/** @param {ImageData} a @param {ImageData} b @returns {ImageData} Dark in a as orange, in b as blue, in both as black. */
function twoColours(a, b) {
  const result = new ImageData(a.width, a.height);
  const light = (/** @type {Uint8ClampedArray} */ data, /** @type {number} */ i) =>
    data[i + 3] ? Math.min(data[i], data[i + 1], data[i + 2]) : 255;
  for (let i = 0; i < a.data.length; i += 4) {
    const [first, second] = [light(a.data, i), light(b.data, i)];
    result.data.set([second, (first + second) / 2, first, 255], i);
  }
  return result;
}

/** @param {HTMLCanvasElement} canvas @param {ImageData} pixels @returns {CanvasRenderingContext2D} */
function paint(canvas, pixels) {
  const context = Object.assign(canvas, {width: pixels.width, height: pixels.height}).getContext('2d');
  context.putImageData(pixels, 0, 0);
  return context;
}

/** @type {WeakMap<Element, ImageData[]>} Both sides of each pair's views, whatever its blink shows. */
const linedUp = new WeakMap();

/** @param {HTMLElement} views */
function setUpViews(views) {
  /** @type {{map: number[], origin: number[], zoom: number, outline: string, colour: string, inverted: boolean}} */
  const {map, origin, zoom, outline, colour, inverted} = JSON.parse(views.dataset.geometry);
  const [a, b] = lineUp(views.querySelector('img.a'), views.querySelector('img.b'), map);
  if (inverted) b.data.set(b.data.map((value, i) => i % 4 === 3 ? value : 255 - value));
  linedUp.set(views, [a, b]);
  const aligned = /** @type {HTMLCanvasElement} */ (views.querySelector('.aligned'));
  paint(aligned, b);
  // A strip needs width, and no square around it.
  views.style.setProperty('--shape', String(Math.min(Math.max(a.width / a.height, 1), 5)));
  views.classList.toggle('is-wide', a.width > 2 * a.height);

  const overlaid = /** @type {HTMLCanvasElement | null} */ (views.querySelector('.overlaid'));
  if (overlaid) paint(overlaid, twoColours(a, b));

  const gain = /** @type {HTMLInputElement} */ (views.querySelector('.gain'));
  const drawDifference = () => {
    views.querySelector('output').value = gain.value;
    const context = paint(views.querySelector('.difference'), difference(a, b, gain.valueAsNumber));
    context.scale(zoom, zoom);
    context.translate(-origin[0], -origin[1]);
    context.strokeStyle = colour;
    context.lineWidth = Math.max(1, a.width / 200) / zoom;
    context.stroke(new Path2D(outline));
  };
  gain.addEventListener('input', drawDifference);
  drawDifference();

  let timer = 0;
  onToggle(views.querySelector('.blink'), on => {
    clearInterval(timer);
    views.querySelector('.blinking').toggleAttribute('hidden', !on);
    let shown = on ? a : b;
    paint(aligned, shown);
    if (on) timer = setInterval(() => paint(aligned, shown = shown === a ? b : a), 500);
  });
}

addEventListener('load', () => {
  for (const views of document.querySelectorAll('.pair:not(.own) .views')) setUpViews(/** @type {HTMLElement} */ (views));
});
