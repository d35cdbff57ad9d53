// How the report is viewed: which pairs show. Nothing here changes a finding.

const least = control('least-evidence');
const strengths = pairCards.filter(card => card.dataset.evidence).map(card => Number(card.dataset.evidence));
const viewControls = [least, ...toneControls];
let toneNote = '';

function filterPairs() {
  const below = pairCards.filter(card => card.dataset.evidence && Number(card.dataset.evidence) < least.valueAsNumber && !isConfirmed(card));
  const labels = new Set(below.map(card => card.dataset.pair));
  for (const element of document.querySelectorAll('[data-pair]')) {
    element.toggleAttribute('hidden', labels.has(element.getAttribute('data-pair')));
  }
  for (const heading of document.querySelectorAll('.figures-of')) {
    let next = heading.nextElementSibling;
    while (next?.matches('.pair[hidden]')) next = next.nextElementSibling;
    heading.toggleAttribute('hidden', !next?.matches('.pair'));
  }
  dispatchEvent(new Event('outlines'));
  document.querySelector('#least output').textContent = least.valueAsNumber.toFixed(1);
  control('view-note').textContent = (least.value === least.min ? '' : `Showing ${pairCards.length - below.length} of ${pairCards.length} listed pairs, ` +
      'with all that are confirmed. The slider changes this view alone: the recorded finding stays as it was. ') + toneNote;
}

function updateView() {
  toneNote = adjustTone();
  filterPairs();
}

function viewChanged() {
  updateView();
  remember('view', viewControls.map(input => input.value));
}

control('least').hidden = strengths.length === 0;
least.min = String(Math.floor(Math.min(0, ...strengths)));
least.max = String(Math.floor(Math.max(0, ...strengths)) + 1);
least.value = least.min;
remembered.view?.forEach((/** @type {string} */ value, /** @type {number} */ i) => viewControls[i].value = value);
for (const input of viewControls) {
  input.addEventListener('input', updateView);
  input.addEventListener('change', viewChanged);
}
control('reset-tone').addEventListener('click', () => {
  for (const input of toneControls) input.value = input.defaultValue ?? '';
  viewChanged();
});
onToggle(control('adjust'), on => control('adjustments').hidden = !on);
if (matchMedia('(max-width: 42rem)').matches) control('adjust').click();
new ResizeObserver(() => document.body.style.setProperty('--tools', `${control('tools').offsetHeight}px`)).observe(control('tools'));
control('print').addEventListener('click', () => print());
addEventListener('beforeprint', () => pairCards.filter(card => marks.pairs[card.dataset.pair]).forEach(card => card.closest('details')?.setAttribute('open', '')));
addEventListener('cards', updateView);
addEventListener('pageshow', updateView);
