// The outlines on the pictures, and which pair is chosen.

const marked = /** @type {HTMLElement} */ (document.querySelector('.marked'));

/** @param {HTMLElement | null} card */
function choose(card) {
  marked.classList.toggle('has-choice', card !== null);
  for (const element of document.querySelectorAll('[data-pair]')) {
    const chosen = element.getAttribute('data-pair') === card?.dataset.pair;
    element.classList.toggle('chosen', chosen);
    element.querySelector('.choose')?.setAttribute('aria-pressed', String(chosen));
  }
  dispatchEvent(new Event('outlines'));
}

/** @param {HTMLElement} card */
function openPair(card) {
  choose(card);
  card.closest('details')?.setAttribute('open', '');
  card.focus({preventScroll: true});
  card.scrollIntoView();
}

/** @param {HTMLElement} card @returns {SVGGElement[]} Its outline on side a, and on side b, of those pictures that are shown. */
function outlinesOf(card) {
  const edges = ['a', 'b'].map(side => marked.querySelector(`[data-pair="${card.dataset.pair}"] .edge.${side}`));
  return edges.filter(Boolean).map(edge => /** @type {SVGGElement} */ (edge.parentNode));
}

/** @param {HTMLElement} card @param {number[][]} ends @returns {Element} A line that shows and hides as the pair's outlines do. */
function linkOf(card, ends) {
  const link = /** @type {Element} */ (outlinesOf(card)[0].cloneNode());
  const line = link.appendChild(document.createElementNS(link.namespaceURI, 'path'));
  line.setAttribute('class', 'link');
  line.setAttribute('d', `M${ends.join(' ')}`);
  return link;
}

/** @param {HTMLElement} card @param {boolean} on */
function zoomSources(card, on) {
  sidesOf(card).forEach(({picture, box: [x, y, width, height]}, side) => {
    const margin = 0.15 * Math.max(width, height);
    const box = on ? [x - margin, y - margin, width + 2 * margin, height + 2 * margin] : [0, 0, ...sizeOf(picture)];
    card.querySelectorAll('.sources svg')[side].setAttribute('viewBox', box.join(' '));
  });
}

/** Keeps the labels within the picture, and off each other. @param {SVGSVGElement} svg */
function placeLabels(svg) {
  const scale = svg.getScreenCTM()?.a;
  if (!scale) return;
  svg.style.setProperty('--unit', `${1 / scale}px`);
  const {width, height} = svg.querySelector('.toned').getBBox();
  const labels = [...svg.querySelectorAll('text')].reverse().map(text => ({text, box: text.getBBox()}));
  /** @type {DOMRect[]} */
  const placed = [];
  for (const {text, box} of labels.filter(label => label.box.width > 0)) {
    const place = new DOMRect(Math.max(0, Math.min(box.x, width - box.width)), Math.max(0, Math.min(box.y, height - box.height)), box.width, box.height);
    const meets = (/** @type {DOMRect} */ other) => Math.abs(other.x - place.x) < place.width && Math.abs(other.y - place.y) < 0.9 * place.height;
    while (placed.some(meets) && place.bottom + place.height < height) place.y += place.height;
    placed.push(place);
    text.setAttribute('transform', `translate(${place.x - box.x} ${place.y - box.y})`);
  }
}

for (const [id, name, inverse] of [['outlines', 'bare', true], ['look-alike-outlines', 'with-look-alikes'], ['show-set-aside', 'with-set-aside']]) {
  onToggle(control(id), on => {
    marked.classList.toggle(name, on !== Boolean(inverse));
    dispatchEvent(new Event('outlines'));
  });
}
control('look-alike-outlines').hidden = !marked.querySelector('.look-alike');
if (!document.querySelector('#clones')) control('look-alike-outlines').click();

onEachCard(card => {
  onToggle(card.querySelector('.choose'), on => {
    choose(on ? card : null);
    if (on) showWhere(card);
  });
  onToggle(card.querySelector('.zoom'), on => zoomTo(card, on));
  onToggle(card.querySelector('.enlarge'), on => card.classList.toggle('enlarged', on));
  for (const outline of outlinesOf(card)) outline.addEventListener('click', () => openPair(card));
  document.querySelector(`.findings [data-pair="${card.dataset.pair}"] a`)?.addEventListener('click', event => {
    event.preventDefault();
    openPair(card);
  });
  // What is a single place, or lies in an archive, may have no outline.
  card.querySelector('.choose').hidden = outlinesOf(card).length === 0;
});
