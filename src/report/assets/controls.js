// What the scripts of a report share. It comes first, before any of them changes the page.
'use strict';

const untouchedPage = document.documentElement.outerHTML;
const pairCards = /** @type {HTMLElement[]} */ ([...document.querySelectorAll('.pair')]);

/** @param {string} id @returns {HTMLInputElement} */
function control(id) {
  return /** @type {HTMLInputElement} */ (document.getElementById(id));
}

/** @param {string} id @returns {HTMLElement} */
function fromTemplate(id) {
  return /** @type {HTMLElement} */ (document.importNode(document.getElementById(id).content.firstElementChild, true));
}

/** @type {((card: HTMLElement) => void)[]} */
const cardSetUps = [];

/** Also on those that the reader adds later. @param {(card: HTMLElement) => void} setUp */
function onEachCard(setUp) {
  cardSetUps.push(setUp);
  pairCards.forEach(card => setUp(card));
}

/** @param {HTMLElement} card */
function addCard(card) {
  pairCards.push(card);
  cardSetUps.forEach(setUp => setUp(card));
  dispatchEvent(new Event('cards'));
}

/** With its outlines. @param {HTMLElement} card */
function removeCard(card) {
  pairCards.splice(pairCards.indexOf(card), 1);
  for (const element of document.querySelectorAll(`[data-pair="${card.dataset.pair}"]`)) element.remove();
  dispatchEvent(new Event('cards'));
}

/** @param {Element} button @param {(pressed: boolean) => void} changed */
function onToggle(button, changed) {
  button.addEventListener('click', () => {
    const pressed = button.getAttribute('aria-pressed') !== 'true';
    button.setAttribute('aria-pressed', String(pressed));
    changed(pressed);
  });
}

/** @typedef {{picture: number, name: string, box: number[]}} Side */

/** @param {HTMLElement} card @returns {Side[]} */
function sidesOf(card) {
  return JSON.parse(card.dataset.sides);
}

/** @param {HTMLElement} card @param {number} side @returns {string} */
function boxLabel(card, side) {
  return `#${card.dataset.pair}${sidesOf(card).length > 1 ? `.${side + 1}` : ''}`;
}

/** @param {number} picture @returns {number[]} */
function sizeOf(picture) {
  return ['width', 'height'].map(name => Number(control(`picture-${picture}`).getAttribute(name)));
}

/** @typedef {{box: number[], kind: string, name: string | null}} Panel */

/** @param {number} picture @returns {Panel[]} */
function panelsOf(picture) {
  return JSON.parse(control(`picture-${picture}`).dataset.panels ?? '[]');
}

/** @param {number} picture @param {number[]} box @param {number} width @param {number} height @returns {CanvasRenderingContext2D} That part of its preview, at that size. */
function cutOut(picture, box, width, height) {
  const context = Object.assign(document.createElement('canvas'), {width, height}).getContext('2d', {willReadFrequently: true});
  const preview = control(`picture-${picture}`);
  context.imageSmoothingQuality = 'high';
  context.scale(width / box[2], height / box[3]);
  if (preview.getAttribute('href')) context.drawImage(preview, -box[0], -box[1], ...sizeOf(picture));
  return context;
}

// A report that was written again has other pairs under the same numbers.
const pageIdentity = pairCards.map(card => card.dataset.sides).join();
/** @type {Record<string, any>} What was remembered when the reader left this page. */
const remembered = history.state?.page === pageIdentity ? {...history.state, isHandover: false} : {page: pageIdentity};

/** Keeps a value for when the reader comes back to this page. @param {string} key @param {unknown} value */
function remember(key, value) {
  try {
    history.replaceState({...Object.assign(remembered, {[key]: value}), isHandover: history.state?.isHandover}, '');
  } catch {
    // A frame may have no history, and a browser limits how often it is written.
  }
}

/** @param {BlobPart[]} parts @param {string} name @param {string} type */
function download(parts, name, type) {
  Object.assign(document.createElement('a'), {href: URL.createObjectURL(new Blob(parts, {type})), download: name}).click();
}
