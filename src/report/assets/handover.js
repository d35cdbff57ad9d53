// The confirmed findings alone: boxed figures and a query for the authors, and a summary for the office.

const BOX_COLOURS = ['#ff4d4d', '#00a2ff', '#ff9d00', '#00b050', '#e040fb', '#00c9c9', '#c07a45', '#d4c400'];

/** @param {HTMLElement} card @param {string} colour @returns {HTMLElement} */
function summaryRow(card, colour) {
  const row = fromTemplate('confirmed-pair');
  row.style.setProperty('--colour', colour);
  const [{picture, box}] = sidesOf(card);
  const zoom = Math.min(1, 400 / Math.max(box[2], box[3]));
  const crops = linedUp.get(card.querySelector('.views'))?.map(pixels => paint(document.createElement('canvas'), pixels)) ??
      [cutOut(picture, box, Math.ceil(zoom * box[2]), Math.ceil(zoom * box[3]))];
  row.querySelectorAll('img').forEach((image, side) => crops[side] ? image.src = crops[side].canvas.toDataURL() : image.remove());
  const strength = card.querySelector('.strength')?.textContent;
  const words = [sentenceOf(card), strength ? `The program found ${strength}.` : '', marks.pairs[card.dataset.pair].note ?? ''];
  row.querySelectorAll('p').forEach((paragraph, line) => paragraph.textContent = words[line]);
  return row;
}

/** @param {string} name @param {Set<string>} taken @returns {string} One that every system takes for a file. */
function fileNameOf(name, taken) {
  const stem = [...name.replace(/[^\p{L}\p{N} ,.()_-]+/gu, '_').replace(/^\./, '_')].slice(0, 70).join('');
  let own = `${stem}.png`;
  for (let count = 2; taken.has(own.toLowerCase()); count++) own = `${stem} (${count}).png`;
  taken.add(own.toLowerCase());
  return own;
}

function showReader() {
  control('summary-reader').textContent = marks.reader || '________________';
}

function prepareHandover() {
  /** @type {Map<number, Box[]>} */
  const boxes = new Map();
  control('confirmed').replaceChildren(...confirmedCards().map((card, i) => {
    const colour = BOX_COLOURS[i % BOX_COLOURS.length];
    sidesOf(card).forEach(({picture, box}, side) => boxes.set(picture, [...boxes.get(picture) ?? [], {box, label: boxLabel(card, side), colour}]));
    return summaryRow(card, colour);
  }));
  const previews = [...document.querySelectorAll('image[id^=picture-]')].map(preview => [Number(preview.id.slice('picture-'.length)), preview]).filter(([picture]) => boxes.has(picture));
  const taken = new Set();
  control('boxed').replaceChildren(...previews.map(([picture, preview]) => {
    const figure = fromTemplate('boxed-figure');
    const url = figure.querySelector('img').src = boxedPng(picture, boxes.get(picture));
    figure.querySelector('bdi').textContent = preview.dataset.name;
    Object.assign(figure.querySelector('a'), {href: url, download: fileNameOf(preview.dataset.name, taken)});
    return figure;
  }));
  control('confidential').hidden = !previews.some(([, preview]) => preview.dataset.confidential);
  control('summary-date').textContent = new Date().toLocaleDateString('en-GB', {dateStyle: 'long'});
  control('reader').value = marks.reader ?? '';
  showReader();
  showQuery();
}

/** @param {boolean} forOffice Whether it has the summary, with her notes. */
function downloadPackage(forOffice) {
  const encoded = (/** @type {string} */ text) => new TextEncoder().encode(text);
  const pictures = [...control('boxed').querySelectorAll('a')].map(link => [link.download, Uint8Array.from(atob(link.href.split(',')[1]), letter => letter.charCodeAt(0))]);
  const files = [...pictures, ['query.txt', encoded(control('query').value)]];
  if (forOffice) {
    const page = document.implementation.createHTMLDocument('Confirmed findings');
    page.head.append(...[...document.head.querySelectorAll('meta, style')].map(element => element.cloneNode(true)));
    page.body.className = 'handing-over';
    page.body.appendChild(control('handover').cloneNode()).append(control('summary').cloneNode(true));
    for (const link of page.querySelectorAll('a')) link.remove();
    files.push(['summary.html', encoded(`<!DOCTYPE html>\n${page.documentElement.outerHTML}`)]);
  }
  download(zipOf(files), forOffice ? 'for-the-office.zip' : 'for-the-authors.zip', 'application/zip');
}

let reportScroll = 0;
/** @param {boolean} on */
function showHandover(on) {
  if (on === !control('handover').hidden) return;
  if (on) {
    reportScroll = scrollY;
    stopPicking();
    prepareHandover();
  }
  document.body.classList.toggle('handing-over', on);
  control('handover').hidden = !on;
  control(on ? 'reader' : 'hand-over').focus({preventScroll: true});
  scrollTo(0, on ? 0 : reportScroll);
}

function offerHandover() {
  const count = pairCards.filter(isConfirmed).length;
  Object.assign(control('hand-over'), {hidden: pairCards.length + lackingBoxes.length === 0, disabled: count === 0 && !askForOriginals(),
    textContent: count === 0 && askForOriginals() ? 'Ask for originals' : `Hand over ${count} confirmed`});
}

// It has a place in the history, so that the browser's Back returns to the report.
control('hand-over').addEventListener('click', () => {
  if (window === top) history.pushState({...remembered, isHandover: true}, '');
  showHandover(true);
});
control('leave-handover').addEventListener('click', () => {
  showHandover(false);
  if (history.state?.isHandover) history.back();
});
addEventListener('popstate', () => {
  remember('page', pageIdentity);
  showHandover(Boolean(history.state?.isHandover));
});
control('for-authors').addEventListener('click', () => downloadPackage(false));
control('for-office').addEventListener('click', () => downloadPackage(true));
control('print-summary').addEventListener('click', () => print());
control('reader').addEventListener('input', showReader);
