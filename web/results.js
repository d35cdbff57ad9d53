// The reports that the page holds. Each opens in a frame, and has a place in the history.

/** @typedef {Result & {report: string, id?: number, row?: HTMLElement, marks?: 'kept' | 'changed' | 'offered'}} Finished */

const MARKS_NOTES = {kept: '', changed: 'Has marks that were not downloaded.', offered: 'Its marks are safe only if the download arrived.'};
/** @type {Map<number, Finished>} */
const finished = new Map();
/** @type {Finished | undefined} */
let viewed;
// A reload leaves the history, and not the results.
let lastId = Date.now();

/** @param {Finished} result @param {Finished['marks']} marks */
function noteMarks(result, marks) {
  result.marks = marks;
  result.row.querySelector('.unsaved').hidden = marks === 'kept';
  result.row.querySelector('.unsaved span').textContent = MARKS_NOTES[marks];
  result.row.querySelector('.unsaved button').hidden = marks !== 'offered';
}

/** A page is not told whether a download was refused. @param {Finished} result */
function noteOffered(result) {
  if (result.marks === 'changed') noteMarks(result, 'offered');
}

/** @param {Finished} result @returns {string} With its marks. */
function reportOf(result) {
  const frame = result === viewed && byId('frame').firstElementChild.contentWindow;
  return frame?.markedPage && result.marks !== 'kept' ? result.report = frame.markedPage() : result.report;
}

/** @param {Finished} result */
function downloadReport(result) {
  const href = URL.createObjectURL(new Blob([reportOf(result)], {type: 'text/html'}));
  Object.assign(document.createElement('a'), {href, download: `${result.name}.html`}).click();
  noteOffered(result);
}

function forgetFailures() {
  for (const row of byId('jobs').querySelectorAll('.failed')) row.dataset.isOld = 'yes';
}

/** @param {Finished} result @param {Window} report */
function tendFrame(result, report) {
  report.document.head.appendChild(document.createElement('style')).textContent = '.advice { display: none; }';
  report.addEventListener('marks', () => {
    noteMarks(result, 'changed');
    // This page keeps them, and warns of their loss.
    report.noteSaved(true);
  });
  report.document.getElementById('save').addEventListener('click', () => noteOffered(result));
  // A frame's links lead to the page around it, so they are followed here.
  for (const link of report.document.querySelectorAll('a[href^="#"]')) {
    const target = report.document.getElementById(link.getAttribute('href').slice(1));
    link.removeAttribute('href');
    Object.assign(link, {role: 'link', tabIndex: 0, style: 'cursor: pointer; text-decoration: underline'});
    link.onclick = () => {
      target.scrollIntoView();
      target.focus({preventScroll: true});
    };
    link.onkeydown = event => event.key !== 'Enter' || link.click();
  }
  for (const type of ['dragover', 'drop', 'paste']) {
    report.addEventListener(type, event => {
      const data = event.dataTransfer ?? event.clipboardData;
      if (!data.types.includes('Files') || (type === 'paste' && data.types.includes('text/plain') && event.target.matches?.('input, textarea'))) return;
      event.preventDefault();
      if (type === 'dragover') return;
      receive(data);
      goHome();
    });
  }
}

/** @param {Finished | undefined} result */
function show(result) {
  if (result === viewed) return;
  if (viewed) {
    reportOf(viewed);
    forgetFailures();
  }
  viewed = result;
  byId('viewer').hidden = !result;
  document.body.classList.toggle('viewing', Boolean(result));
  byId('frame').replaceChildren();
  if (!result) return byId('choose').focus();
  const frame = Object.assign(document.createElement('iframe'), {title: `The report on ${result.name}`, srcdoc: result.report});
  frame.addEventListener('load', () => {
    tendFrame(result, frame.contentWindow);
    frame.focus();
  });
  byId('frame').append(frame);
}

/** @param {Finished} result */
function visit(result) {
  history.pushState({result: result.id}, '');
  show(result);
}

function goHome() {
  if (!viewed) return;
  history.pushState({}, '');
  show(undefined);
}

/** @param {Finished} result @returns {Finished} */
function listResult(result) {
  result.id = ++lastId;
  result.row = resultRow(result, () => {
    finished.delete(result.id);
    result.row.remove();
  });
  // These have no address that another tab could open.
  for (const [selector, onclick] of Object.entries({'.name': () => visit(result), '.download': () => downloadReport(result)})) {
    const {className, textContent} = result.row.querySelector(selector);
    result.row.querySelector(selector).replaceWith(Object.assign(document.createElement('button'), {className, textContent, onclick}));
  }
  result.row.append(byId('unsaved').content.cloneNode(true));
  result.row.querySelector('.unsaved button').addEventListener('click', () => noteMarks(result, 'kept'));
  noteMarks(result, 'kept');
  finished.set(result.id, result);
  byId('results').prepend(result.row);
  byId('earlier').hidden = false;
  return result;
}

// A browser prints only what a frame shows at once, so a copy of the report is printed in its place.
function preparePrint() {
  const report = byId('frame').firstElementChild?.contentWindow;
  if (!report) return;
  report.dispatchEvent(new Event('beforeprint'));
  const copy = Object.assign(document.createElement('div'), {id: 'printed', className: report.document.body.className});
  const parts = [...report.document.head.querySelectorAll('style'), ...report.document.body.querySelectorAll(':scope > :not(script)')];
  copy.append(...parts.map(part => document.importNode(part, true)));
  const canvases = report.document.body.querySelectorAll('canvas');
  copy.querySelectorAll('canvas').forEach((canvas, i) => canvas.width * canvas.height > 0 && canvas.getContext('2d').drawImage(canvases[i], 0, 0));
  document.querySelector('style').media = 'screen';
  document.body.append(copy);
}

byId('back').addEventListener('click', goHome);
byId('download').addEventListener('click', () => downloadReport(viewed));
addEventListener('popstate', () => show(finished.get(history.state?.result)));
for (const type of ['drop', 'paste']) addEventListener(type, goHome);
addEventListener('beforeprint', preparePrint);
addEventListener('afterprint', () => {
  byId('printed')?.remove();
  document.querySelector('style').media = '';
});
addEventListener('beforeunload', event => [...finished.values()].some(result => result.marks !== 'kept') && event.preventDefault());
