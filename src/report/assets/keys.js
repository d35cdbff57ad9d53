// The keys of a report.

// In milliseconds: keys that follow each other so closely may be a word, typed in the wrong place.
const TYPING_PAUSE = 1200;
const burst = {time: -Infinity, undoable: 0, isTyping: false};

/** @param {number} step */
function goToPair(step) {
  const all = [...document.querySelectorAll('.pair')];
  const open = all.filter(card => card.classList.contains('chosen') || (!card.hidden && !card.closest('details:not([open])')));
  const at = open.findIndex(card => card.classList.contains('chosen'));
  const next = open[at < 0 ? 0 : at + step];
  if (next) openPair(next);
}

/** @type {Record<string, number>} */
const stepKeys = {n: 1, j: 1, p: -1, k: -1};
/** @type {Record<string, (card: HTMLElement) => void>} */
const pairKeys = {
  c: card => setMark(card, 'confirmed'),
  d: card => setMark(card, 'dismissed'),
  u: card => setMark(card, ''),
  z: card => card.querySelector('.zoom').click(),
  e: card => card.querySelector('.enlarge').click(),
  b: card => card.querySelector('.blink')?.click(),
};

/** A letter with no meaning gives typing away, and what its word has marked is taken back. @param {KeyboardEvent} event @returns {boolean} */
function isTyping({key, timeStamp}) {
  if (timeStamp - burst.time > TYPING_PAUSE) Object.assign(burst, {undoable: undoable.length, isTyping: false});
  burst.time = timeStamp;
  burst.isTyping ||= /^\p{L}$/u.test(key) && !Object.hasOwn({...stepKeys, ...pairKeys}, key.toLowerCase());
  while (burst.isTyping && undoable.length > burst.undoable) undo();
  return burst.isTyping;
}

addEventListener('pointerdown', () => burst.time = -Infinity);
addEventListener('keydown', event => {
  const isInField = /** @type {Element} */ (event.target).matches('textarea, select, input:not([type=radio], [type=range])');
  if (isInField || event.altKey || !control('handover').hidden) return;
  const key = event.key.toLowerCase();
  if (event.ctrlKey || event.metaKey) return key === 'z' && !event.shiftKey && undo();
  if (key.length > 1 || isTyping(event)) return;
  if (Object.hasOwn(stepKeys, key)) goToPair(stepKeys[key]);
  const chosen = pairCards.find(card => card.classList.contains('chosen') && !card.hidden);
  if (chosen && Object.hasOwn(pairKeys, key)) pairKeys[key](chosen);
});
// The keys act on the pair that the reader last worked in.
onEachCard(card => card.addEventListener('focusin', event => event.target.matches('.choose') || card.classList.contains('chosen') || choose(card)));
