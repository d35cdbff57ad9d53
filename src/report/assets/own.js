// The reader's own findings: one box with a remark, or two that are lined up.

const OWN_COLOUR = '#0072b2';
/** @type {{count: number, sides: {picture: number, box: number[]}[], done: Function, shapes: Element[]} | null} */
let picking = null;

/** @param {string} name @param {Record<string, unknown>} attributes @returns {SVGElement} */
function svgElement(name, attributes) {
  const element = document.createElementNS('http://www.w3.org/2000/svg', name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, String(value));
  return element;
}

/** @param {number[]} box @returns {string} */
function boxPath([x, y, width, height]) {
  return `M${x},${y}h${width}v${height}h${-width}Z`;
}

/** @param {Element} svg @returns {number} The picture that it shows. */
function pictureIn(svg) {
  return Number((svg.querySelector('use')?.getAttribute('href') ?? '0').match(/\d+/)[0]);
}

/** @param {number} picture @param {number[]} box @returns {number[]} In whole pixels, and within the picture. */
function fitted(picture, box) {
  const size = sizeOf(picture);
  const [x, y] = [0, 1].map(i => Math.min(Math.max(Math.round(box[i]) || 0, 0), size[i] - 4));
  return [x, y, ...[x, y].map((start, i) => Math.min(Math.max(Math.round(box[i + 2]) || 0, 4), size[i] - start))];
}

/** @param {number} picture @param {number} x @param {number} y @returns {Panel | undefined} The smallest there. */
function panelAt(picture, x, y) {
  const around = panelsOf(picture).filter(({box}) => x >= box[0] && y >= box[1] && x < box[0] + box[2] && y < box[1] + box[3]);
  return around.sort((p, q) => p.box[2] * p.box[3] - q.box[2] * q.box[3])[0];
}

function stopPicking() {
  picking?.shapes.forEach(shape => shape.remove());
  picking = null;
  document.body.classList.remove('picking');
  control('picking').hidden = true;
}

/** Has the reader draw so many boxes. @param {number} count @param {(sides: {picture: number, box: number[]}[]) => void} done */
function pickBoxes(count, done) {
  stopPicking();
  picking = {count, sides: [], done, shapes: []};
  document.body.classList.add('picking');
  control('picking').hidden = false;
  control('picking').querySelector('b').textContent = count > 1 ? 'the first box' : 'a box';
  for (const svg of marked.querySelectorAll('.figure svg')) svg.tabIndex = 0;
  const isInView = (/** @type {Element} */ svg) => svg.getBoundingClientRect().bottom > 200 && svg.getBoundingClientRect().top < innerHeight - 100;
  if (![...document.querySelectorAll('#photo, .figure svg, .sources svg')].some(isInView)) marked.scrollIntoView();
}

/** @param {number} picture @param {number[]} box */
function pick(picture, box) {
  const {count, sides, done} = picking;
  sides.push({picture, box: fitted(picture, box)});
  control('picking').querySelector('b').textContent = 'the second box';
  if (sides.length < count) return;
  stopPicking();
  done(sides);
}

/** @param {SVGSVGElement} svg @param {PointerEvent} down */
function dragBox(svg, down) {
  const place = (/** @type {PointerEvent} */ event) => new DOMPoint(event.x, event.y).matrixTransform(svg.getScreenCTM().inverse());
  const start = place(down);
  const shape = svg.appendChild(svgElement('path', {class: 'drawn'}));
  picking.shapes.push(shape);
  const stretch = (/** @type {PointerEvent} */ event) => {
    const {x, y} = place(event);
    const isClick = Math.hypot(event.x - down.x, event.y - down.y) < 5;
    const box = isClick ? panelAt(pictureIn(svg), x, y)?.box : [Math.min(x, start.x), Math.min(y, start.y), Math.abs(x - start.x), Math.abs(y - start.y)];
    shape.setAttribute('d', box ? boxPath(box) : '');
    return box;
  };
  const drag = new AbortController();
  addEventListener('pointermove', stretch, {signal: drag.signal});
  for (const type of ['pointerup', 'pointercancel']) {
    addEventListener(type, up => {
      drag.abort();
      // The click that follows must not open a pair.
      addEventListener('click', click => click.stopPropagation(), {capture: true, signal: AbortSignal.timeout(0)});
      const box = stretch(up);
      if (type === 'pointerup' && box && picking) pick(pictureIn(svg), box);
      else shape.remove();
    }, {signal: drag.signal});
  }
}

/** @param {HTMLElement} card @param {Side[]} sides */
async function showLinedUp(card, [a, b]) {
  const {map, similarity} = alignBoxes(a, b);
  const corners = [[0, 0], [1, 0], [0, 1], [1, 1]].map(([i, j]) => map.transformPoint({x: a.box[0] + i * a.box[2], y: a.box[1] + j * a.box[3]}));
  const [left, top] = ['x', 'y'].map(axis => Math.min(...corners.map(corner => corner[axis])) - 2);
  const around = [left, top, Math.max(...corners.map(({x}) => x)) + 2 - left, Math.max(...corners.map(({y}) => y)) + 2 - top].map(Math.round);
  const views = card.querySelector('.views');
  const grids = await Promise.all([[a, a.box, 'img.a'], [b, around, 'img.b']].map(async ([side, box, image]) => {
    const zoom = Math.min(1, 800 / Math.max(box[2], box[3]));
    const {canvas} = cutOut(side.picture, box, Math.ceil(zoom * box[2]), Math.ceil(zoom * box[3]));
    await Object.assign(views.querySelector(image), {src: canvas.toDataURL()}).decode();
    return outOfGrid(box, canvas);
  }));
  const between = grids[1].inverse().multiply(map).multiply(grids[0]);
  views.dataset.geometry = JSON.stringify({map: [...'acebdf'].map(key => between[key]), origin: [0, 0], zoom: 1, outline: '', colour: OWN_COLOUR, inverted: similarity < 0});
  setUpViews(views);
  const [xx, xy] = [map.a, map.b].map(value => map.a * map.d < map.b * map.c ? -value : value);
  const turn = Math.round(Math.atan2(-xy, xx) * 180 / Math.PI);
  const words = [map.a * map.d < map.b * map.c && 'mirrored', Math.abs(turn) > 2 && `turned ${Math.abs(turn)}°${Math.abs(turn) > 177 ? '' : turn > 0 ? ' anticlockwise' : ' clockwise'}`, similarity < 0 && 'with light and dark swapped'];
  views.before(Object.assign(document.createElement('p'), {className: 'lined-up', textContent:
      `At their best fit${words.filter(Boolean).map(word => `, ${word}`).join('')}, their similarity is ${Math.abs(similarity).toFixed(2)}. Any two boxes have a best fit, so judge by the blink and the difference.`}));
}

/** @param {HTMLElement} card @param {Side} side @param {number} i */
function showOwnSide(card, {picture, name, box}, i) {
  const label = card.dataset.pair;
  const text = boxLabel(card, i);
  const figure = card.querySelector('.sources').appendChild(document.createElement('figure'));
  figure.appendChild(svgElement('svg', {viewBox: [0, 0, ...sizeOf(picture)].join(' ')}))
      .append(svgElement('use', {class: 'toned', href: `#picture-${picture}`}), svgElement('path', {d: boxPath(box)}));
  figure.appendChild(document.createElement('figcaption')).textContent = `${text} in ${name}`;
  const home = [marked, ...marked.querySelectorAll('.figure svg')].find(svg => svg.localName === 'svg' && pictureIn(svg) === picture);
  home?.appendChild(svgElement('g', {class: 'mark own', 'data-pair': label, color: OWN_COLOUR})).append(
      svgElement('path', {class: `edge ${'ab'[i]}`, d: boxPath(box)}),
      Object.assign(svgElement('text', {x: box[0] + box[2] / 2, y: box[1], dy: '-.35em'}), {textContent: text}));
  const place = fromTemplate('own-place');
  const inputs = [...place.querySelectorAll('input')];
  place.prepend(`${place.ariaLabel = text}: `);
  inputs.forEach((input, k) => input.value = box[k]);
  place.addEventListener('change', ({target}) => {
    changeMarks(() => marks.own[label].sides[i].box = fitted(picture, inputs.map(input => input.valueAsNumber)), `#${label} moved`);
    control(`pair-${label}`).querySelectorAll('.places input')[4 * i + inputs.indexOf(target)].focus();
  });
  card.querySelector('.remove').before(place);
}

/** @param {string} label @param {OwnFinding} finding @returns {HTMLElement} */
function ownCard(label, finding) {
  const card = fromTemplate('own-card');
  card.innerHTML = card.innerHTML.replaceAll('LABEL', label);
  const sides = finding.sides.map(({picture, box}) => ({picture, box, name: panelAt(picture, box[0] + box[2] / 2, box[1] + box[3] / 2)?.name ?? control(`picture-${picture}`).dataset.name}));
  card.id = `pair-${label}`;
  Object.assign(card.dataset, {pair: label, sides: JSON.stringify(sides), drawn: JSON.stringify(finding.sides)});
  sides.forEach((side, i) => showOwnSide(card, side, i));
  if (sides.length > 1) showLinedUp(card, sides);
  else card.querySelector('.views').remove();
  card.querySelector('.remark').addEventListener('input', ({target}) => changeMarks(() => marks.own[label].remark = target.value));
  card.querySelector('.remove').addEventListener('click', () => changeMarks(() => delete marks.own[label] && delete marks.pairs[label], `#${label} removed`));
  return card;
}

function showOwn() {
  const isSound = (/** @type {[string, OwnFinding]} */ [label, {sides}]) => /^M\d+$/.test(label) && sides?.every(({picture}) => control(`picture-${picture}`));
  for (const card of control('own').querySelectorAll('.pair')) {
    if (card.dataset.drawn !== JSON.stringify(marks.own[card.dataset.pair]?.sides)) removeCard(card);
  }
  const all = Object.entries(marks.own).filter(isSound).sort(([p], [q]) => p.slice(1) - q.slice(1));
  for (const [i, [label, finding]] of all.entries()) {
    if (!control(`pair-${label}`)) addCard(control('own').insertBefore(ownCard(label, finding), control('own').querySelectorAll('.pair')[i] ?? null));
    const remark = control(`pair-${label}`).querySelector('.remark');
    if (remark.value !== (finding.remark ?? '')) remark.value = finding.remark ?? '';
  }
  control('own').hidden = all.length === 0;
}

/** @param {OwnFinding['sides']} sides */
function addOwn(sides) {
  const label = `M${1 + Math.max(0, ...Object.keys(marks.own).map(other => Number(other.slice(1)) || 0))}`;
  changeMarks(() => {
    marks.own[label] = {sides};
    marks.pairs[label] = {verdict: 'confirmed', note: ''};
  }, `#${label} drawn`);
  openPair(control(`pair-${label}`));
  control(`pair-${label}`).querySelector('.remark').focus({preventScroll: true});
}

// On the way down, so that the viewer does not take the drag for a pan.
addEventListener('pointerdown', down => {
  const svg = picking && /** @type {Element} */ (down.target).closest('#photo, .figure svg, .sources svg');
  if (!svg) return;
  down.stopPropagation();
  down.preventDefault();
  dragBox(svg, down);
}, {capture: true});
addEventListener('keydown', ({key, target}) => {
  if (key === 'Escape') stopPicking();
  if (key !== 'Enter' || !picking || !target.matches('#photo, .figure svg')) return;
  const [width, height] = sizeOf(pictureIn(target));
  pick(pictureIn(target), [picking.sides.length * width / 2, 0, width / 2, height / 2]);
});
control('mark-place').addEventListener('click', () => pickBoxes(1, addOwn));
control('compare-places').addEventListener('click', () => pickBoxes(2, addOwn));
control('picking').querySelector('button').addEventListener('click', stopPicking);
control('mark-place').hidden = control('compare-places').hidden = !document.querySelector('image[id^=picture-]');
