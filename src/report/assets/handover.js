// The confirmed pairs alone: boxed figures, a query to the authors, and a short printout. No folder is named.

const BOX_COLOURS = ['#e41a1c', '#00a2ff', '#ff9d00', '#00b050', '#e040fb', '#00c9c9', '#a65628', '#d4c400'];

/** @param {string} id @returns {HTMLElement} */
function fromTemplate(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id).content.firstElementChild.cloneNode(true));
}

/** @param {SVGImageElement} preview @param {{box: number[], label: string, colour: string}[]} boxes @returns {string} A PNG's URL. */
function boxedPng(preview, boxes) {
  const size = [preview.width.baseVal.value, preview.height.baseVal.value];
  const longest = Math.min(Math.max(...size, 900), 2000);
  const zoom = longest / Math.max(...size);
  const canvas = Object.assign(document.createElement('canvas'), {width: Math.ceil(zoom * size[0]), height: Math.ceil(zoom * size[1])});
  const context = canvas.getContext('2d');
  if (preview.getAttribute('href')) context.drawImage(preview, 0, 0, canvas.width, canvas.height);
  const line = Math.round(longest / 280);
  const tall = 9 * line;
  Object.assign(context, {lineWidth: line, font: `bold ${7 * line}px sans-serif`, textBaseline: 'middle'});
  for (const {box, label, colour} of boxes) {
    const [x, y, width, height] = box.map(number => zoom * number);
    const wide = context.measureText(label).width + 2 * line;
    const [left, top] = [Math.max(0, Math.min(x, canvas.width - wide)), Math.max(0, y - tall)];
    context.strokeStyle = context.fillStyle = colour;
    context.strokeRect(x + line / 2, y + line / 2, width - line, height - line);
    context.fillRect(left, top, wide, tall);
    context.fillStyle = '#000';
    context.fillText(label, left + line, top + tall / 2);
  }
  return canvas.toDataURL('image/png');
}

/** @param {HTMLElement} card @returns {string} */
function sentenceOf(card) {
  const [{name: a, picture: first}, {name: b, picture: second}] = sidesOf(card);
  const {pair, movement} = card.dataset;
  const places = a === b && first === second ? `in ${a}, boxes ${pair}a and ${pair}b` : `${a} (box ${pair}a) and ${b} (box ${pair}b)`;
  return `Pair ${pair}: ${places} appear to show the same content${movement === 'moved' ? '' : `, ${movement}`}.`;
}

/** @returns {string} */
function queryText() {
  return ['Dear authors,',
    'While checking your figures, we noticed areas that look alike. In the attached pictures, boxes of one colour mark each pair.',
    pairCards.filter(isConfirmed).map(sentenceOf).join('\n'),
    'There may be a simple explanation, and we have drawn no conclusion. Could you tell us how these panels were made, and send the original, uncropped files behind them?',
    `Kind regards,\n${marks.reader ?? ''}`].join('\n\n');
}

function showReader() {
  control('summary-reader').textContent = marks.reader || '________________';
  // A query that the reader has edited stays as it is.
  if (control('query').value === control('query').defaultValue) control('query').value = control('query').defaultValue = queryText();
}

function prepareHandover() {
  /** @type {Map<number, {box: number[], label: string, colour: string}[]>} */
  const boxes = new Map();
  control('confirmed').replaceChildren(...pairCards.filter(isConfirmed).map((card, i) => {
    const colour = BOX_COLOURS[i % BOX_COLOURS.length];
    sidesOf(card).forEach(({picture, box}, side) => boxes.set(picture, [...boxes.get(picture) ?? [], {box, label: card.dataset.pair + 'ab'[side], colour}]));
    const row = fromTemplate('confirmed-pair');
    row.style.setProperty('--colour', colour);
    const crops = [card.querySelector('img.a')?.src, card.querySelector('.aligned')?.toDataURL()];
    row.querySelectorAll('img').forEach((image, side) => crops[side] ? image.src = crops[side] : image.remove());
    const strength = card.querySelector('.strength')?.textContent;
    const words = [sentenceOf(card), strength ? `The program found ${strength}.` : '', marks.pairs[card.dataset.pair].note];
    row.querySelectorAll('p').forEach((paragraph, line) => paragraph.textContent = words[line]);
    return row;
  }));
  const previews = [...boxes.keys()].sort((a, b) => a - b).map(picture => [picture, control(`picture-${picture}`)]);
  control('boxed').replaceChildren(...previews.map(([picture, preview], i) => {
    const figure = fromTemplate('boxed-figure');
    const url = figure.querySelector('img').src = boxedPng(preview, boxes.get(picture));
    figure.querySelector('bdi').textContent = preview.dataset.name;
    Object.assign(figure.querySelector('a'), {href: url, download: `boxes-${i + 1}.png`});
    return figure;
  }));
  control('confidential').hidden = !previews.some(([, preview]) => preview.dataset.confidential);
  control('summary-date').textContent = new Date().toLocaleDateString('en-GB', {dateStyle: 'long'});
  control('reader').value = marks.reader ?? '';
  if (control('query').defaultValue !== queryText()) control('query').value = control('query').defaultValue;
  showReader();
}

function downloadAll() {
  const encoded = (/** @type {string} */ text) => new TextEncoder().encode(text);
  const page = document.implementation.createHTMLDocument('Confirmed pairs');
  page.head.append(...[...document.head.querySelectorAll('meta, style')].map(element => element.cloneNode(true)));
  page.body.className = 'handing-over';
  page.body.appendChild(control('handover').cloneNode()).append(control('summary').cloneNode(true));
  for (const link of page.querySelectorAll('a')) link.remove();
  const pictures = [...control('boxed').querySelectorAll('a')].map(link => [link.download, Uint8Array.from(atob(link.href.split(',')[1]), letter => letter.charCodeAt(0))]);
  const files = [...pictures, ['query.txt', encoded(control('query').value)], ['summary.html', encoded(`<!DOCTYPE html>\n${page.documentElement.outerHTML}`)]];
  download(zipOf(files), 'confirmed-pairs.zip', 'application/zip');
}

let reportScroll = 0;
/** @param {boolean} on */
function showHandover(on) {
  if (on) {
    reportScroll = scrollY;
    prepareHandover();
  }
  document.body.classList.toggle('handing-over', on);
  control('handover').hidden = !on;
  control(on ? 'reader' : 'hand-over').focus({preventScroll: true});
  scrollTo(0, on ? 0 : reportScroll);
}

function offerHandover() {
  const count = pairCards.filter(isConfirmed).length;
  Object.assign(control('hand-over'), {hidden: pairCards.length === 0, disabled: count === 0, textContent: `Hand over ${count} confirmed`});
}

control('hand-over').addEventListener('click', () => showHandover(true));
control('leave-handover').addEventListener('click', () => showHandover(false));
control('download-all').addEventListener('click', downloadAll);
control('print-summary').addEventListener('click', () => print());
control('reader').addEventListener('input', () => {
  marksChanged({reader: marks.reader = control('reader').value});
  showReader();
});
addEventListener('marks', offerHandover);
offerHandover();
