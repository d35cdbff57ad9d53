// Sorts and filters the rows, and makes cards only for as many as have been asked for.
'use strict';

/**
 * @typedef {{name: string, link: ?string, thumbnail: ?string, text: string, clones: number,
 *            strength: number, score: ?number, failed: boolean}} Row
 */
const PAGE = 120;
const byName = new Intl.Collator('en', {numeric: true});
/** @type {Row[]} By name. */
const rows = JSON.parse(document.querySelector('#rows').textContent).sort((/** @type {Row} */ a, /** @type {Row} */ b) => byName.compare(a.name, b.name));
const [nameBox, filterBox, orderBox] =
    ['#name', '#filter', '#order'].map(id => /** @type {HTMLInputElement} */ (document.querySelector(id)));
const boxes = [nameBox, filterBox, orderBox];
const cards = document.querySelector('#cards');
const more = /** @type {HTMLElement} */ (document.querySelector('#more'));
/** @type {Row[]} */
let matching = [];

/** @type {Record<string, (row: Row) => boolean>} */
const filters = {
  all: () => true,
  clones: row => row.clones > 0,
  none: row => row.clones === 0 && !row.failed,
  errors: row => row.failed,
};
/** @type {Record<string, (a: Row, b: Row) => number>} */
const orders = {
  strength: (a, b) => b.strength - a.strength,
  name: () => 0,
  clones: (a, b) => b.clones - a.clones,
  score: (a, b) => (a.score ?? 2) - (b.score ?? 2),
};

/** @param {string} tag @param {object} properties @param {...Node} children @returns {HTMLElement} */
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** @param {Row} row @returns {HTMLElement} */
function card(row) {
  const head = [element('bdi', {textContent: row.name})];
  if (row.thumbnail) head.unshift(element('img', {loading: 'lazy', alt: '', src: row.thumbnail}));
  return element('li', {className: row.failed ? 'failed' : row.clones > 0 ? 'found' : ''},
                 ...(row.link ? [element('a', {href: row.link}, ...head)] : head),
                 element('p', {textContent: row.text}));
}

function showMore() {
  const shown = cards.childElementCount;
  cards.append(...matching.slice(shown, shown + PAGE).map(card));
  more.hidden = cards.childElementCount === matching.length;
  history.replaceState({values: boxes.map(box => box.value), shown: cards.childElementCount}, '');
}

function update() {
  const wanted = nameBox.value.toLowerCase();
  matching = rows.filter(row => filters[filterBox.value](row) && row.name.toLowerCase().includes(wanted));
  matching.sort(orders[orderBox.value]);
  document.querySelector('#count').textContent = `${matching.length} of ${rows.length}`;
  cards.replaceChildren();
  showMore();
}

nameBox.addEventListener('input', update);
for (const box of [filterBox, orderBox]) box.addEventListener('change', update);
more.addEventListener('click', showMore);
// The reader may be coming back from a report.
const {values = [], shown = 0} = history.state ?? {};
values.forEach((/** @type {string} */ value, /** @type {number} */ i) => boxes[i].value = value);
update();
while (cards.childElementCount < Math.min(shown, matching.length)) showMore();
