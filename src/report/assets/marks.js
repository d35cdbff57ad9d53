// The reader's marks. They are saved in an element of their own, apart from what the program found.

/** @typedef {{verdict: string, note: string}} Mark */
/** @type {{reader?: string, pairs: Record<string, Mark>}} By the pair's label. */
const marks = {pairs: {}, ...JSON.parse(control('marks').textContent), ...remembered.unsaved};
let areUnsaved = Boolean(remembered.unsaved);

/** @param {HTMLElement} card @returns {boolean} */
function isConfirmed(card) {
  return marks.pairs[card.dataset.pair]?.verdict === 'confirmed';
}

function showMarks() {
  for (const card of pairCards) {
    const {verdict = '', note = ''} = marks.pairs[card.dataset.pair] ?? {};
    for (const choice of card.querySelectorAll('.assessment input')) choice.checked = choice.value === verdict;
    const box = card.querySelector('textarea');
    if (box.value !== note) box.value = note;
    box.rows = note.split('\n').length;
    card.querySelector('.assessment').classList.toggle('is-blank', !verdict && !note);
    card.querySelector('.printed-note b').textContent = `${verdict || 'not marked'}${note ? ':' : ''}`;
    card.querySelector('.printed-note bdi').textContent = note;
  }
  const all = Object.values(marks.pairs);
  const count = (/** @type {string} */ verdict) => all.filter(mark => mark.verdict === verdict).length;
  control('marks-note').hidden = all.length === 0;
  control('marks-note').textContent =
      `A reader has marked ${count('confirmed')} as confirmed and ${count('dismissed')} as dismissed. Those marks are not the program's.`;
}

/** @param {boolean} saved */
function noteSaved(saved) {
  areUnsaved = !saved;
  remember('unsaved', saved ? undefined : marks);
}

/** @param {object} change What has just changed in the marks, as a JSON merge patch. */
function marksChanged(change) {
  noteSaved(false);
  showMarks();
  dispatchEvent(new CustomEvent('marks', {detail: change}));
}

/** @param {HTMLElement} card @param {string} verdict */
function setMark(card, verdict) {
  const label = card.dataset.pair;
  marks.pairs[label] = {verdict, note: card.querySelector('textarea').value};
  if (!verdict && !marks.pairs[label].note) delete marks.pairs[label];
  marksChanged({pairs: {[label]: marks.pairs[label] ?? null}});
}

for (const card of pairCards) {
  card.querySelector('.assessment').addEventListener('input', () => setMark(card, card.querySelector('.assessment :checked').value));
}
addEventListener('beforeunload', event => areUnsaved && event.preventDefault());
control('save').hidden = pairCards.length === 0;
control('save').addEventListener('click', () => {
  const page = new DOMParser().parseFromString(untouchedPage, 'text/html');
  page.getElementById('marks').textContent = JSON.stringify(marks).replaceAll('<', '\\u003c');
  download(['<!DOCTYPE html>\n', page.documentElement.outerHTML], `${control('name').textContent}.marked.html`, 'text/html');
  // They stay in the history, since this page's own file lacks them.
  areUnsaved = false;
});
showMarks();
