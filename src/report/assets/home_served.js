// The served page: sending files, and following their jobs.

/** @type {Map<string, HTMLElement>} */
const rows = new Map();
// The job whose report opens when it is done, unless others are under way too.
let awaited = location.hash.slice(1);
let uploads = 0;
let shownResults = '';
let timer = 0;
history.replaceState(null, '', location.pathname);

/** @param {string} path */
function order(path) {
  return ask(path, {}).then(refresh, error => tell(error.message));
}

/** @param {(Job & {id: string, result: string})[]} jobs */
function showJobs(jobs) {
  for (const job of jobs) {
    if (!rows.has(job.id) && (isOpen(job) || job.state === 'failed' || job.id === awaited)) rows.set(job.id, addJob(job, () => order(`jobs/${job.id}/cancel`)));
    if (rows.has(job.id)) showJob(rows.get(job.id), job);
  }
  for (const [id, row] of rows) row.hidden = !jobs.some(job => job.id === id && !job.result);
}

/** @param {(Result & {id: string})[]} results */
function showResults(results) {
  if (shownResults === JSON.stringify(results)) return;
  shownResults = JSON.stringify(results);
  byId('earlier').hidden = results.length === 0;
  byId('results').replaceChildren(...results.map(result => {
    const row = resultRow(result, () => order(`results/${result.id}/delete`));
    row.querySelector('.name').setAttribute('href', `results/${result.id}/report`);
    row.querySelector('.download').setAttribute('href', `results/${result.id}/download`);
    return row;
  }));
}

async function refresh() {
  const state = await ask('state').catch(error => tell(error.message));
  if (!state) return;
  showJobs(state.jobs);
  showResults(state.results);
  const busy = state.jobs.some(isOpen);
  const done = state.jobs.find((/** @type {Job & {id: string}} */ job) => job.id === awaited && job.state === 'done');
  if (done) awaited = '';
  // The report shows the failures that the server knows of, but not files that never reached it.
  const isRefused = [...byId('jobs').querySelectorAll('.failed')].some(row => ![...rows.values()].includes(row));
  if (done?.result && !busy && uploads === 0 && !isRefused) location.assign(`results/${done.result}/report`);
  clearTimeout(timer);
  timer = setTimeout(refresh, busy ? 250 : 5000);
}

/** @param {File[]} files */
function send(files) {
  const form = new FormData();
  for (const file of files) form.append('file', file, encodeURIComponent(file.name));
  const request = new XMLHttpRequest();
  const name = files[0].name;
  const row = addJob({name, state: 'reading'}, () => request.abort());
  request.upload.addEventListener('progress', event => row.querySelector('progress').value = event.loaded / event.total);
  request.addEventListener('error', () => addFailure(name, 'The files could not be sent. A folder cannot be dropped, only the files in it; or the queue may be full.'));
  request.addEventListener('load', () => request.status === 202 ? awaited = JSON.parse(request.responseText).id : addFailure(name, request.responseText));
  request.addEventListener('loadend', () => {
    uploads--;
    row.remove();
    refresh();
  });
  uploads++;
  request.open('POST', `jobs?${new URLSearchParams({preset: byId('preset').value, archive: byId('against')?.checked ? 'yes' : 'no', case: byId('case')?.value.trim() ?? ''})}`);
  request.send(form);
}

addEventListener('pageshow', refresh);
