// The served page: sending files, and following their jobs.
'use strict';

/** @typedef {{id: string, name: string, state: string, progress: number, error: string, result: string}} Job */
/** @typedef {{id: string, name: string, finding: string, time: number}} Result */

const byId = (/** @type {string} */ id) => /** @type {HTMLInputElement} */ (document.getElementById(id));
/** @type {Map<string, HTMLElement>} */
const rows = new Map();
// The job whose report opens when it is done, unless others are under way too.
let awaited = location.hash.slice(1);
let uploads = 0;
let shownResults = '';
let timer = 0;
history.replaceState(null, '', location.pathname);

/** @param {string} text */
function tell(text) {
  Object.assign(byId('message'), {textContent: text, hidden: !text});
}

/** @param {string} template @param {string} name @returns {HTMLElement} */
function newRow(template, name) {
  const row = /** @type {HTMLTemplateElement} */ (document.getElementById(template)).content.firstElementChild.cloneNode(true);
  row.querySelector('.name').textContent = name;
  return row;
}

/** @param {Job} job */
function isOpen(job) {
  return job.state === 'waiting' || job.state === 'running';
}

/** @param {Job} job */
function showJob(job) {
  if (!rows.has(job.id)) {
    if (!isOpen(job) && job.id !== awaited) return;
    rows.set(job.id, newRow('job', job.name));
    rows.get(job.id).querySelector('button').addEventListener('click', () => fetch(`jobs/${job.id}/cancel`, {method: 'POST'}).then(refresh));
    byId('jobs').prepend(rows.get(job.id));
  }
  const row = rows.get(job.id);
  const words = {waiting: 'Waiting', running: 'Analysing', cancelled: 'Cancelled', failed: job.error, done: ''}[job.state];
  Object.assign(row, {className: job.state, hidden: job.state === 'done'});
  if (row.querySelector('.state').textContent !== words) row.querySelector('.state').textContent = words;
  Object.assign(row.querySelector('progress'), {value: job.progress, hidden: job.state !== 'running'});
  row.querySelector('button').hidden = !isOpen(job);
}

/** @param {Result[]} results */
function showResults(results) {
  if (shownResults === JSON.stringify(results)) return;
  shownResults = JSON.stringify(results);
  byId('earlier').hidden = results.length === 0;
  byId('results').replaceChildren(...results.map(result => {
    const row = newRow('result', result.name);
    row.querySelector('.name').setAttribute('href', `results/${result.id}/report`);
    row.querySelector('.download').setAttribute('href', `results/${result.id}/download`);
    row.querySelector('.state').textContent = result.finding;
    row.querySelector('time').textContent = new Date(1000 * result.time).toLocaleString([], {dateStyle: 'medium', timeStyle: 'short'});
    return row;
  }));
}

async function refresh() {
  /** @type {{jobs: Job[], results: Result[]}} */
  let state;
  try {
    state = await (await fetch('state')).json();
  } catch {
    return tell('The program has stopped. Start copymove serve again, and open its new link.');
  }
  state.jobs.forEach(showJob);
  showResults(state.results);
  const busy = state.jobs.some(isOpen);
  const done = state.jobs.find(job => job.id === awaited && job.state === 'done');
  if (done) awaited = '';
  if (done && !busy && uploads === 0) location.assign(`results/${done.result}/report`);
  clearTimeout(timer);
  timer = setTimeout(refresh, busy ? 250 : 5000);
}

/** @param {File[]} files */
function send(files) {
  if (files.length === 0) return;
  const {limit, limitText} = byId('drop').dataset;
  if (files.reduce((sum, file) => sum + file.size, 0) > Number(limit)) {
    return tell(`That is too large. The page takes up to ${limitText} of files at once.`);
  }
  tell('');
  const form = new FormData();
  for (const file of files) form.append('file', file, encodeURIComponent(file.name));
  const row = newRow('job', files[0].name);
  row.querySelector('.state').textContent = 'Reading';
  byId('jobs').prepend(row);
  const request = new XMLHttpRequest();
  row.querySelector('button').addEventListener('click', () => request.abort());
  request.upload.addEventListener('progress', event => row.querySelector('progress').value = event.loaded / event.total);
  request.addEventListener('error', () => tell('The files could not be sent. A folder cannot be dropped, only the files in it; or the queue may be full.'));
  request.addEventListener('load', () => request.status === 202 ? awaited = JSON.parse(request.responseText).id : tell(request.responseText));
  request.addEventListener('loadend', () => {
    uploads--;
    row.remove();
    refresh();
  });
  uploads++;
  request.open('POST', `jobs?preset=${byId('preset').value}`);
  request.send(form);
}

byId('choose').addEventListener('click', () => byId('files').click());
byId('files').addEventListener('change', () => {
  send([...byId('files').files]);
  byId('files').value = '';
});
addEventListener('paste', event => send([...event.clipboardData.files]));
for (const type of ['dragover', 'dragleave', 'drop']) {
  addEventListener(type, event => {
    event.preventDefault();
    document.body.classList.toggle('dragging', type === 'dragover');
  });
}
addEventListener('drop', event => send([...event.dataTransfer.files]));
addEventListener('pageshow', refresh);
