// The query to the authors. What the reader has made of it is kept with her marks.

const QUERY_CLOSE = `There may be a simple explanation, and we have drawn no conclusion. Could you tell us how these panels were made${control('originals') ? '' : ', and send the original, uncropped files behind them'}?`;
const lackingBoxes = /** @type {HTMLInputElement[]} */ ([...document.querySelectorAll('.lacking')]);

/** @returns {string} Empty if no original is asked for. */
function askForOriginals() {
  const names = lackingBoxes.filter(box => !marks.unasked?.[box.value]).map(box => box.dataset.name);
  return names.length === 0 ? '' : `We could not find these panels in the originals that you sent. Could you send the uncropped files behind them? ${names.join('; ')}.`;
}

/** @returns {HTMLElement[]} In the order of the report. */
function confirmedCards() {
  return [...document.querySelectorAll('.pair')].filter(isConfirmed);
}

/** @param {HTMLElement} card @returns {string} */
function sentenceOf(card) {
  const {pair, movement = 'moved', remark} = card.dataset;
  const [a, b] = sidesOf(card);
  const [first, second] = [0, 1].map(side => boxLabel(card, side));
  const own = marks.own[pair];
  const start = `#${pair}${own ? ' (our own observation, not found by the software)' : ''}: `;
  const more = own?.remark?.trim() ? ` ${own.remark.trim()}` : '';
  if (!b) return `${start}${a.name} (box ${first})${remark ? ` ${remark}` : ''}.${more}`;
  const places = a.name === b.name && a.picture === b.picture ? `in ${a.name}, boxes ${first} and ${second}` : `${a.name} (box ${first}) and ${b.name} (box ${second})`;
  return `${start}${places} appear to show the same content${movement === 'moved' ? '' : `, ${movement}`}.${more}`;
}

/** @returns {Record<string, string>} By label. */
function queryLines() {
  return Object.fromEntries([...confirmedCards().map(card => [card.dataset.pair, sentenceOf(card)]), ['originals', askForOriginals()]].filter(([, line]) => line));
}

/** @returns {string} */
function freshQuery() {
  const points = ['While checking your figures, we noticed the areas listed below. The attached pictures show each in a numbered box, with one colour for each point.',
    confirmedCards().map(sentenceOf).join('\n'), QUERY_CLOSE];
  return ['Dear authors,', ...confirmedCards().length > 0 ? points : [], askForOriginals(), `Kind regards,\n${marks.reader ?? ''}`].filter(Boolean).join('\n\n');
}

/** Her text, with the sentences of what is now confirmed. @param {Query} query @returns {{query: Query, stale: string[]}} `stale` are those that she has reworded, and that no longer hold. */
function updatedQuery({text, lines = {}}) {
  const now = queryLines();
  const stale = [];
  const kept = {...now};
  for (const [label, line] of Object.entries(lines).filter(([key, old]) => now[key] !== old)) {
    const number = line.match(/^#\w+/)?.[0];
    if (text.includes(line)) {
      text = now[label] ? text.replace(line, () => now[label]) : text.replace(text.includes(`${line}\n`) ? `${line}\n` : line, '');
    } else if (number && new RegExp(`${number}\\b`).test(text)) {
      stale.push(number);
      kept[label] = line;
    }
  }
  const added = Object.keys(now).filter(label => !Object.hasOwn(lines, label)).map(label => now[label]);
  const paragraphs = text.split('\n');
  const last = paragraphs.findLastIndex(paragraph => /^#\w+/.test(paragraph));
  const close = paragraphs.findLastIndex(paragraph => paragraph === QUERY_CLOSE || paragraph === now.originals);
  paragraphs.splice(last >= 0 ? last + 1 : close >= 0 ? close : paragraphs.length, 0, ...added);
  return {query: {text: paragraphs.join('\n'), lines: kept}, stale};
}

function showQuery() {
  const {query, stale = []} = marks.query ? updatedQuery(marks.query) : {};
  if (query) changeMarks(() => marks.query = query);
  const text = query?.text ?? freshQuery();
  if (control('query').value !== text) control('query').value = text;
  control('fresh-query').hidden = !query;
  Object.assign(control('stale-query'), {hidden: stale.length === 0, textContent: `Your query still has your own words on ${stale.join(', ')}, which has changed or is no longer confirmed.`});
}

for (const box of lackingBoxes) {
  box.checked = !marks.unasked?.[box.value];
  box.addEventListener('change', () => changeMarks(() => marks.unasked = {...marks.unasked, [box.value]: !box.checked}));
}
control('query').addEventListener('input', () => {
  changeMarks(() => marks.query = {text: control('query').value, lines: marks.query?.lines ?? queryLines()});
  control('fresh-query').hidden = false;
});
control('query').addEventListener('change', showQuery);
control('fresh-query').addEventListener('click', () => {
  if (!confirm('Write the query again, without your changes?')) return;
  changeMarks(() => delete marks.query);
  showQuery();
});
control('reader').addEventListener('input', () => {
  const signed = (/** @type {string} */ name = '') => `Kind regards,\n${name}`;
  const name = control('reader').value;
  changeMarks(() => {
    if (marks.query?.text.endsWith(signed(marks.reader))) marks.query.text = marks.query.text.slice(0, -signed(marks.reader).length) + signed(name);
    marks.reader = name;
  });
  showQuery();
});
