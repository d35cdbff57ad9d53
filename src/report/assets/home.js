// Taking files, and showing their jobs and results. The script that follows defines send().
'use strict';

/** @typedef {{name: string, state: string, progress?: number, error?: string}} Job */
/** @typedef {{name: string, finding: string, time: number}} Result */

const byId = (/** @type {string} */ id) => /** @type {HTMLInputElement} */ (document.getElementById(id));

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

/** @param {Job} job @returns {boolean} */
function isOpen(job) {
  return ['reading', 'waiting', 'running'].includes(job.state);
}

/** @param {HTMLElement} row @param {Job} job */
function showJob(row, job) {
  const words = {reading: 'Reading', waiting: 'Waiting', running: 'Working', cancelled: 'Cancelled', failed: job.error, done: 'Done'}[job.state];
  row.className = job.state;
  if (row.querySelector('.state').textContent !== words) row.querySelector('.state').textContent = words;
  Object.assign(row.querySelector('progress'), {value: job.progress ?? 0, hidden: job.state === 'waiting' || !isOpen(job)});
  row.querySelector('button').textContent = isOpen(job) ? 'Cancel' : 'Dismiss';
}

/** @param {Job} job @param {(row: HTMLElement) => void} pressed @returns {HTMLElement} */
function addJob(job, pressed) {
  const row = newRow('job', job.name);
  row.querySelector('button').addEventListener('click', () => pressed(row));
  showJob(row, job);
  byId('jobs').prepend(row);
  return row;
}

/** @param {string} name @param {string} error */
function addFailure(name, error) {
  addJob({name, state: 'failed', error}, row => row.remove());
}

/** @param {Result} result @param {() => void} remove @returns {HTMLElement} */
function resultRow(result, remove) {
  const row = newRow('result', result.name);
  row.querySelector('.state').textContent = result.finding;
  row.querySelector('time').textContent = new Date(1000 * result.time).toLocaleString([], {dateStyle: 'medium', timeStyle: 'short'});
  row.querySelector('.delete').addEventListener('click', () => confirm(`Delete the result for ${result.name}, with its marks?`) && remove());
  return row;
}

/** @type {File[]} They serve for one submission. */
let originals = [];

/** @param {File[]} files */
function holdOriginals(files) {
  originals = files;
  byId('forget-originals').hidden = files.length === 0;
  byId('originals-note').textContent = files.length === 0 ? '' : `${nameOf(files)}: now drop or choose the figures to check.`;
}

/** @param {File[]} files @returns {string} */
function nameOf(files) {
  return files[0].name + (files.length > 1 ? ` and ${files.length - 1} more` : '');
}

/** @param {File[]} files */
function take(files) {
  const {limit, limitText} = byId('drop').dataset;
  if (files.length === 0) return;
  tell('');
  if ([...files, ...originals].reduce((sum, file) => sum + file.size, 0) <= Number(limit)) send(files);
  else addFailure(files[0].name, `That is too large. The page takes up to ${limitText} of files at once.`);
}

/** @param {DataTransfer} data */
function receive(data) {
  const folders = [...data.items].map(item => item.webkitGetAsEntry?.()).filter(entry => entry?.isDirectory);
  if (folders.length > 0) folders.forEach(({name}) => addFailure(name, 'That is a folder, so nothing that came with it was taken. Drop the files in it, or a ZIP of it.'));
  else if (data.files.length > 0) take([...data.files]);
  else tell('That is a link or text, and this page fetches nothing. Copy the picture itself, or save it and drop the file.');
}

byId('choose').addEventListener('click', () => byId('files').click());
byId('files').addEventListener('change', () => {
  take([...byId('files').files]);
  byId('files').value = '';
});
byId('choose-originals').addEventListener('click', () => byId('original-files').click());
byId('original-files').addEventListener('change', () => {
  holdOriginals([...originals, ...byId('original-files').files]);
  byId('original-files').value = '';
});
byId('forget-originals').addEventListener('click', () => holdOriginals([]));
addEventListener('paste', event => event.target.matches?.('input') && event.clipboardData.files.length === 0 || receive(event.clipboardData));
for (const type of ['dragover', 'dragleave', 'drop']) {
  addEventListener(type, event => {
    event.preventDefault();
    document.body.classList.toggle('dragging', type === 'dragover');
  });
}
addEventListener('drop', event => receive(event.dataTransfer));
