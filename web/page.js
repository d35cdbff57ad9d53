// The page that stands alone: its jobs run in turn in a worker, and their reports open in a frame.

/** @typedef {Result & {report: string, marks?: string, isSaved: boolean}} Finished */

const TOO_LARGE = ' This browser has too little memory for it; the copymove program, for Linux, takes larger pictures.';
const MARKS = '<script type="application/json" id="marks">';
const compiled = (async () => {
  const packed = Uint8Array.from(atob(byId('program').textContent), letter => letter.charCodeAt(0));
  return WebAssembly.compile(await new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream('gzip'))).arrayBuffer());
})();
compiled.catch(() => tell('This browser is too old to run the page. It needs WebAssembly with SIMD and exceptions.'));
const workerUrl = URL.createObjectURL(new Blob([byId('worker').textContent], {type: 'text/javascript'}));
/** @type {Set<Finished>} */
const finished = new Set();
let lastJob = Promise.resolve();

/** @param {Finished} result @returns {string} */
function markedReport({report, marks}) {
  return report.replace(`${MARKS}{}`, () => MARKS + (marks ?? '{}'));
}

/** @param {Finished} result @param {HTMLAnchorElement} link */
function offerDownload(result, link) {
  Object.assign(link, {href: '#', download: `${result.name}.html`, onclick: () => {
    link.href = URL.createObjectURL(new Blob([markedReport(result)], {type: 'text/html'}));
    result.isSaved = true;
  }});
}

/** @param {Finished} result */
function openReport(result) {
  const frame = Object.assign(document.createElement('iframe'), {title: `The report on ${result.name}`, srcdoc: markedReport(result)});
  frame.addEventListener('load', () => {
    frame.contentDocument.head.appendChild(document.createElement('style')).textContent = '.advice { display: none; }';
    frame.contentWindow.addEventListener('marks', () => {
      Object.assign(result, {isSaved: false, marks: frame.contentWindow.marksText()});
      // This page keeps them, and warns of their loss.
      frame.contentWindow.noteSaved(true);
    });
    frame.contentDocument.getElementById('save').addEventListener('click', () => result.isSaved = true);
    frame.focus();
  });
  offerDownload(result, byId('download'));
  byId('frame').replaceChildren(frame);
  byId('viewer').hidden = false;
  document.body.classList.add('viewing');
}

/** @param {Finished} result */
function listResult(result) {
  const row = resultRow(result, () => {
    finished.delete(result);
    row.remove();
  });
  Object.assign(row.querySelector('.name'), {href: '#', onclick: event => {
    event.preventDefault();
    openReport(result);
  }});
  offerDownload(result, row.querySelector('.download'));
  finished.add(result);
  byId('results').prepend(row);
  byId('earlier').hidden = false;
}

/**
 * @param {File[]} files @param {string} preset @param {AbortSignal} cancelled @param {(progress: number) => void} advanced
 * @returns {Promise<{report?: string, finding?: string, error?: string}>} Empty if it was cancelled.
 */
async function work(files, preset, cancelled, advanced) {
  const module = await compiled;
  if (cancelled.aborted) return {};
  const worker = new Worker(workerUrl);
  advanced(0);
  return new Promise(resolve => {
    cancelled.addEventListener('abort', () => resolve({}));
    worker.addEventListener('message', ({data}) => 'progress' in data ? advanced(data.progress) : resolve(data));
    worker.addEventListener('error', event => resolve({error: `${files[0].name}: ${event.message}`}));
    worker.postMessage({module, preset, files});
  }).finally(() => worker.terminate());
}

/** @param {File[]} files */
function send(files) {
  const name = files[0].name + (files.length > 1 ? ` and ${files.length - 1} more` : '');
  const preset = byId('preset').value;
  const cancel = new AbortController();
  const row = addJob({name, state: 'waiting'}, () => {
    if (!row.matches('.waiting, .running')) return row.remove();
    cancel.abort();
    showJob(row, {name, state: 'cancelled'});
  });
  lastJob = lastJob.then(async () => {
    const advanced = (/** @type {number} */ progress) => cancel.signal.aborted || showJob(row, {name, state: 'running', progress});
    const {report, finding, error} = await work(files, preset, cancel.signal, advanced).catch(failure => ({error: failure.message}));
    if (error) showJob(row, {name, state: 'failed', error: error + (/memory|allocat/i.test(error.replace(files[0].name, '')) ? `.${TOO_LARGE}` : '')});
    if (!report) return;
    const result = {name, finding, report, time: Date.now() / 1000, isSaved: true};
    row.remove();
    listResult(result);
    if (byId('viewer').hidden && !byId('jobs').querySelector('.waiting, .running')) openReport(result);
  });
}

byId('back').addEventListener('click', () => {
  document.body.classList.remove('viewing');
  byId('viewer').hidden = true;
  byId('frame').replaceChildren();
  byId('choose').focus();
});
addEventListener('beforeunload', event => [...finished].some(result => !result.isSaved) && event.preventDefault());
