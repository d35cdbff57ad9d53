// The reader's marks. They are saved in an element of their own, apart from what the program found.

/** @type {Record<string, {verdict: string, note: string}>} By the pair's label. */
const marks = JSON.parse(control('marks').textContent);

function showMarks() {
  for (const card of pairCards) {
    const mark = marks[card.dataset.pair];
    card.querySelector('.assessment').classList.toggle('is-blank', !mark);
    card.querySelector('.printed-note').textContent = mark ? `${mark.verdict || 'not marked'}${mark.note ? `: ${mark.note}` : ''}` : '';
  }
  const count = (/** @type {string} */ verdict) => Object.values(marks).filter(mark => mark.verdict === verdict).length;
  control('marks-note').hidden = Object.keys(marks).length === 0;
  control('marks-note').textContent =
      `A reader has marked ${count('confirmed')} as confirmed and ${count('dismissed')} as dismissed. Those marks are not the program's.`;
}

/** @param {BeforeUnloadEvent} event */
function keepUnsavedMarks(event) {
  event.preventDefault();
}

for (const card of pairCards) {
  const label = card.dataset.pair;
  const choices = /** @type {HTMLInputElement[]} */ ([...card.querySelectorAll('.assessment input')]);
  const note = card.querySelector('textarea');
  note.value = marks[label]?.note ?? '';
  for (const choice of choices) choice.checked = choice.value === (marks[label]?.verdict ?? '');
  card.querySelector('.assessment').addEventListener('input', () => {
    marks[label] = {verdict: choices.find(choice => choice.checked).value, note: note.value};
    if (!marks[label].verdict && !marks[label].note) delete marks[label];
    addEventListener('beforeunload', keepUnsavedMarks);
    showMarks();
  });
}

control('save').hidden = pairCards.length === 0;
control('save').addEventListener('click', () => {
  const page = new DOMParser().parseFromString(untouchedPage, 'text/html');
  page.getElementById('marks').textContent = JSON.stringify(marks).replaceAll('<', '\\u003c');
  const file = new Blob(['<!DOCTYPE html>\n', page.documentElement.outerHTML], {type: 'text/html'});
  const link = Object.assign(document.createElement('a'), {href: URL.createObjectURL(file), download: `${document.body.dataset.name}.marked.html`});
  link.click();
  removeEventListener('beforeunload', keepUnsavedMarks);
});
showMarks();
