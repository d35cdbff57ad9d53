// How the report is viewed: which pairs show, and the tone of the pictures. Nothing here changes a finding.

const least = control('least-evidence');
const strengths = pairCards.filter(card => card.dataset.evidence).map(card => Number(card.dataset.evidence));
const toneControls = ['brightness', 'contrast', 'gamma', 'channel'].map(control);

/** @returns {string} What the reader should know of it. */
function filterPairs() {
  if (strengths.length === 0) return '';
  const below = pairCards.filter(card => Number(card.dataset.evidence) < least.valueAsNumber);
  const labels = new Set(below.map(card => card.dataset.pair));
  for (const element of document.querySelectorAll('[data-pair]')) {
    element.toggleAttribute('hidden', labels.has(element.getAttribute('data-pair')));
  }
  document.querySelector('#least output').textContent = least.valueAsNumber.toFixed(1);
  return `Showing ${pairCards.length - below.length} of ${pairCards.length} listed pairs. ` +
      'The slider changes this view alone: the recorded finding stays as it was. ';
}

/** @returns {string} What the reader should know of it. */
function adjustTone() {
  const brightness = control('brightness').valueAsNumber / 100;
  const contrast = 2 ** (control('contrast').valueAsNumber / 10);
  const gamma = 2 ** (control('gamma').valueAsNumber / 10);
  const channel = control('channel').value;
  const adjusted = brightness !== 0 || contrast !== 1 || gamma !== 1 || channel !== '';
  document.body.classList.toggle('adjusted', adjusted);
  const source = ['red', 'green', 'blue'].indexOf(channel);
  const rows = [0, 1, 2, 3].map(row => [0, 1, 2, 3, 4].map(column => Number(column === (source < 0 || row === 3 ? row : source))));
  document.querySelector('#tone feColorMatrix').setAttribute('values', rows.flat().join(' '));
  // Brightness comes first, so that it picks the level that contrast spreads out.
  const curve = Array.from({length: 256}, (_, level) => {
    const value = (level / 255 + brightness / 2 - 0.5) * contrast + 0.5;
    return (Math.min(Math.max(value, 0), 1) ** (1 / gamma)).toFixed(4);
  });
  for (const colour of document.querySelector('#tone feComponentTransfer').children) colour.setAttribute('tableValues', curve.join(' '));
  return adjusted ? `The pictures are shown adjusted: brightness ${Math.round(100 * brightness)}, contrast ×${contrast.toFixed(2)}, ` +
      `gamma ${gamma.toFixed(2)}, ${channel ? `the ${channel} channel` : 'all channels'}.` : '';
}

function updateView() {
  control('view-note').textContent = filterPairs() + adjustTone();
}

control('least').hidden = strengths.length === 0;
least.min = String(Math.floor(Math.min(0, ...strengths)));
least.max = String(Math.floor(Math.max(0, ...strengths)) + 1);
least.value = least.min;
for (const input of [least, ...toneControls]) {
  for (const type of ['input', 'change']) input.addEventListener(type, updateView);
}
control('reset-tone').addEventListener('click', () => {
  for (const input of toneControls) input.value = input.defaultValue ?? '';
  updateView();
});
onToggle(control('adjust'), on => control('adjustments').hidden = !on);
if (matchMedia('(max-width: 42rem)').matches) control('adjust').click();
control('print').addEventListener('click', () => print());
updateView();
