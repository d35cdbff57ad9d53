// Each pair: lining its crops up, their difference, the blink, and choosing it.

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

/** @param {HTMLCanvasElement} canvas @param {ImageData} pixels @returns {CanvasRenderingContext2D} */
function paint(canvas, pixels) {
  const context = Object.assign(canvas, {width: pixels.width, height: pixels.height}).getContext('2d');
  context.putImageData(pixels, 0, 0);
  return context;
}

/** @param {HTMLElement} views @param {Element} mark The pair's outlines in the photo. */
function setUpViews(views, mark) {
  /** @type {{map: number[], origin: number[]}} */
  const {map, origin} = JSON.parse(views.dataset.geometry);
  const [a, b] = lineUp(views.querySelector('img.a'), views.querySelector('img.b'), map);
  const aligned = /** @type {HTMLCanvasElement} */ (views.querySelector('.aligned'));
  paint(aligned, b);

  const gain = /** @type {HTMLInputElement} */ (views.querySelector('.gain'));
  const outline = new Path2D(mark.querySelector('.a').getAttribute('d'));
  const drawDifference = () => {
    views.querySelector('output').value = gain.value;
    const context = paint(views.querySelector('.difference'), difference(a, b, gain.valueAsNumber));
    context.translate(-origin[0], -origin[1]);
    context.strokeStyle = mark.getAttribute('color');
    context.lineWidth = Math.max(1, a.width / 200);
    context.stroke(outline);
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

/** @param {string|null} label */
function choose(label) {
  photo.classList.toggle('has-choice', label !== null);
  for (const element of document.querySelectorAll('[data-pair]')) {
    const chosen = element.getAttribute('data-pair') === label;
    element.classList.toggle('chosen', chosen);
    element.querySelector('.choose')?.setAttribute('aria-pressed', String(chosen));
  }
}

addEventListener('load', () => {
  for (const card of document.querySelectorAll('.pair')) {
    const label = card.getAttribute('data-pair');
    const mark = photo.querySelector(`[data-pair="${label}"]`);
    onToggle(card.querySelector('.choose'), on => {
      choose(on ? label : null);
      if (!on) return;
      show(0, 0, 1);
      photo.scrollIntoView({block: 'nearest'});
    });
    mark.addEventListener('click', () => choose(card.classList.contains('chosen') ? null : label));
    const views = card.querySelector('.views');
    if (views instanceof HTMLElement) setUpViews(views, mark);
  }
});
