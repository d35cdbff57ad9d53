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
