// The photo: zoom and pan.

const photo = /** @type {SVGSVGElement} */ (document.querySelector('#photo'));
const {width: fullWidth, height: fullHeight} = photo.viewBox.baseVal;
const view = {x: fullWidth / 2, y: fullHeight / 2, zoom: 1};

/** @returns {number} Image pixels to one pixel of the screen. */
function unit() {
  return 1 / photo.getScreenCTM().a;
}

/** @param {number} x @param {number} y The centre, in the image. @param {number} zoom */
function show(x, y, zoom) {
  view.zoom = Math.min(Math.max(zoom, 1), Math.max(fullWidth, fullHeight) / 32);
  const width = fullWidth / view.zoom;
  const height = fullHeight / view.zoom;
  view.x = Math.min(Math.max(x, width / 2), fullWidth - width / 2);
  view.y = Math.min(Math.max(y, height / 2), fullHeight - height / 2);
  photo.setAttribute('viewBox', [view.x - width / 2, view.y - height / 2, width, height].join(' '));
  photo.classList.toggle('zoomed', view.zoom > 1);
  placeLabels(photo);
}

/** @param {number} dx @param {number} dy In pixels of the screen. */
function pan(dx, dy) {
  show(view.x + dx * unit(), view.y + dy * unit(), view.zoom);
}

/** @param {number} factor @param {{x: number, y: number}} [fixed] A screen point that stays put. */
function zoomBy(factor, fixed) {
  const at = fixed ? new DOMPoint(fixed.x, fixed.y).matrixTransform(photo.getScreenCTM().inverse()) : view;
  show(at.x + (view.x - at.x) / factor, at.y + (view.y - at.y) / factor, view.zoom * factor);
}

/** @type {Record<string, () => void>} */
const keys = {
  '+': () => zoomBy(1.5),
  '=': () => zoomBy(1.5),
  '-': () => zoomBy(1 / 1.5),
  '0': () => show(0, 0, 1),
  'ArrowLeft': () => pan(-60, 0),
  'ArrowRight': () => pan(60, 0),
  'ArrowUp': () => pan(0, -60),
  'ArrowDown': () => pan(0, 60),
};
photo.addEventListener('keydown', event => {
  if (!Object.hasOwn(keys, event.key) || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  keys[event.key]();
});
document.querySelector('#zoom-in').addEventListener('click', keys['+']);
document.querySelector('#zoom-out').addEventListener('click', keys['-']);
document.querySelector('#zoom-fit').addEventListener('click', keys['0']);

// A plain wheel scrolls the page until the photo has been zoomed.
photo.addEventListener('wheel', event => {
  if (!event.ctrlKey && view.zoom === 1) return;
  event.preventDefault();
  zoomBy(event.deltaY < 0 ? 1.2 : 1 / 1.2, event);
}, {passive: false});

/** @type {Map<number, PointerEvent>} */
const pointers = new Map();
photo.addEventListener('pointerdown', event => pointers.set(event.pointerId, event));
for (const type of ['pointerup', 'pointercancel', 'pointerleave']) {
  photo.addEventListener(type, event => pointers.delete(event.pointerId));
}
photo.addEventListener('pointermove', event => {
  const last = pointers.get(event.pointerId);
  if (!last) return;
  const other = [...pointers.values()].find(pointer => pointer !== last);
  pointers.set(event.pointerId, event);
  if (other) {
    const apart = (/** @type {PointerEvent} */ p) => Math.hypot(p.x - other.x, p.y - other.y) + 1;
    zoomBy(apart(event) / apart(last), other);
  } else {
    pan(last.x - event.x, last.y - event.y);
  }
});

// The end of a drag is no click on an outline.
let pressed = {x: 0, y: 0};
photo.addEventListener('pointerdown', event => pressed = event);
photo.addEventListener('click', event => {
  if (photo.classList.contains('boxing') || (event.isTrusted && Math.hypot(event.x - pressed.x, event.y - pressed.y) > 6)) event.stopPropagation();
}, {capture: true});

/** @param {HTMLElement} card */
function showWhere(card) {
  show(0, 0, 1);
  card.querySelector('.zoom').setAttribute('aria-pressed', 'false');
  photo.scrollIntoView({block: 'nearest'});
}

/** @param {HTMLElement} card @param {boolean} on */
function zoomTo(card, on) {
  if (card.querySelector('.sources')) return zoomSources(card, on);
  for (const other of pairCards) other.querySelector('.zoom').setAttribute('aria-pressed', String(on && other === card));
  if (!on) return show(0, 0, 1);
  const boxes = sidesOf(card).map(side => side.box);
  const [low, high] = [[0, 1].map(i => Math.min(...boxes.map(box => box[i]))), [0, 1].map(i => Math.max(...boxes.map(box => box[i] + box[i + 2])))];
  choose(card);
  show((low[0] + high[0]) / 2, (low[1] + high[1]) / 2, 0.85 * Math.min(fullWidth / (high[0] - low[0]), fullHeight / (high[1] - low[1])));
  photo.scrollIntoView({block: 'nearest'});
}

for (const card of pairCards.filter(one => outlinesOf(one).length === 2)) photo.append(linkOf(card, sidesOf(card).map(({box: [x, y, width, height]}) => [x + width / 2, y + height / 2])));
control('show-set-aside').hidden = !document.querySelector('#set-aside');
addEventListener('outlines', () => placeLabels(photo));
new ResizeObserver(() => show(view.x, view.y, view.zoom)).observe(photo);
addEventListener('beforeprint', () => show(0, 0, 1));
