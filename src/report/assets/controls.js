// What the scripts of a report share. It comes first, before any of them changes the page.
'use strict';

const untouchedPage = document.documentElement.outerHTML;
const pairCards = /** @type {HTMLElement[]} */ ([...document.querySelectorAll('.pair')]);

/** @param {string} id @returns {HTMLInputElement} */
function control(id) {
  return /** @type {HTMLInputElement} */ (document.getElementById(id));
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

// A report that was written again has other pairs under the same numbers.
const pageIdentity = pairCards.map(card => card.dataset.sides).join();
/** @type {Record<string, any>} What was remembered when the reader left this page. */
const remembered = history.state?.page === pageIdentity ? {...history.state} : {page: pageIdentity};

/** Keeps a value for when the reader comes back to this page. @param {string} key @param {unknown} value */
function remember(key, value) {
  try {
    history.replaceState(Object.assign(remembered, {[key]: value}), '');
  } catch {
    // A frame may have no history, and a browser limits how often it is written.
  }
}

/** @param {BlobPart[]} parts @param {string} name @param {string} type */
function download(parts, name, type) {
  Object.assign(document.createElement('a'), {href: URL.createObjectURL(new Blob(parts, {type})), download: name}).click();
}
