// The served page: sending files, following their jobs, and the archive's cases.

/** @typedef {Result & {id: string, case: string, evidence: number | null, within: number, with_archive: number, with_other_cases: number, unreviewed: number}} Listed */

const CASES_SHOWN = 100;
/** @type {Map<string, HTMLElement>} */
const rows = new Map();
// The job whose report opens when it is done, unless the reader has gone on to something else.
let awaited = location.hash.slice(1);
let uploads = 0;
/** @type {Record<string, string>} What each list was last made from. */
const shown = {};
let isStopped = false;
let timer = 0;
history.replaceState(null, '', location.pathname);

/** @param {string} list @param {unknown} facts @returns {boolean} */
function hasChanged(list, facts) {
  return shown[list] !== (shown[list] = JSON.stringify(facts));
}

/** @param {string} path @param {unknown} [body] */
function order(path, body = {}) {
  return ask(path, body).then(job => {
    awaited = job?.id ?? awaited;
    refresh();
  }, error => tell(error.message));
}

/** @param {(Job & {id: string, result: string})[]} jobs */
function showJobs(jobs) {
  for (const job of jobs) {
    if (!rows.has(job.id) && (isOpen(job) || job.state === 'failed' || job.id === awaited)) rows.set(job.id, addJob(job, () => order(`jobs/${job.id}/cancel`)));
    if (rows.has(job.id)) showJob(rows.get(job.id), job);
  }
  for (const [id, row] of rows) row.hidden = !jobs.some(job => job.id === id && !job.result);
}

/** @param {Listed} result @returns {string} */
function resultFacts(result) {
  const counts = [[result.within, 'within it'], [result.with_archive, 'with the archive'], [result.with_other_cases, 'with other cases']];
  return [counts.filter(([count]) => count).map(pair => pair.join(' ')).join(', '), result.unreviewed && `${result.unreviewed} to review`,
    result.case && `Case “${result.case}”`, byId('case') && addedText(result.id)].filter(Boolean).join(' · ');
}

/** @param {Listed[]} results The newest first. */
function showResults(results) {
  if (byId('order').value === 'strongest') results.sort((p, q) => (q.evidence ?? -99) - (p.evidence ?? -99));
  if (!hasChanged('results', [results, archive.added])) return;
  byId('earlier').hidden = results.length === 0;
  byId('results').replaceChildren(...results.map(result => {
    const row = resultRow(result, () => order(`results/${result.id}/delete`));
    row.querySelector('.name').setAttribute('href', `results/${result.id}/report`);
    row.querySelector('.download').setAttribute('href', `results/${result.id}/download`);
    row.append(Object.assign(document.createElement('span'), {className: 'facts note', textContent: resultFacts(result)}));
    return row;
  }));
}

function showCases() {
  const cases = archive.cases.filter(({name}) => name.toLowerCase().includes(byId('find-case').value.toLowerCase())).reverse();
  byId('archive').hidden = archive.cases.length === 0;
  byId('more-cases').textContent = cases.length > CASES_SHOWN ? `The newest ${CASES_SHOWN} of ${cases.length} are shown.` : '';
  byId('cases').replaceChildren(...cases.slice(0, CASES_SHOWN).map(one => {
    const row = newRow('archived', one.name);
    row.querySelector('.state').textContent = caseFacts(one);
    row.querySelector('button').addEventListener('click', () =>
      confirm(`Erase the case “${one.name}” (${caseFacts(one)}) from the archive? That cannot be undone. Its reports stay.`) && order('cases/remove', one.name));
    return row;
  }));
  showCaseNote();
}

function showCaseNote() {
  const name = byId('case').value.trim();
  const like = caseLike(name);
  byId('case-note').textContent = !name ? '' : !like ? 'A new case.' : like.name === name ?
    `Screened as a revision: what matches this case (${caseFacts(like)}) is folded away.` : `The archive has “${like.name}”, which is not the same name.`;
}

async function refresh() {
  let busy = true;
  try {
    const state = await ask('state');
    if (isStopped) tell('');
    isStopped = false;
    busy = state.jobs.some(isOpen);
    showJobs(state.jobs);
    if (byId('case') && hasChanged('cases', [state.archive, state.results.map((/** @type {Listed} */ {id}) => id)])) await loadCases('', byId('case-names')).then(showCases);
    showResults(state.results);
    const done = state.jobs.find((/** @type {Job & {id: string}} */ job) => job.id === awaited && job.state === 'done');
    if (done) awaited = '';
    // The report shows the failures that the server knows of, but not files that never reached it.
    const isRefused = [...byId('jobs').querySelectorAll('.failed')].some(row => ![...rows.values()].includes(row));
    if (done?.result && !busy && uploads === 0 && !isRefused && !byId('case')?.value) location.assign(`results/${done.result}/report`);
  } catch (error) {
    isStopped = true;
    delete shown.cases;
    tell(error.message);
  }
  clearTimeout(timer);
  timer = setTimeout(refresh, isStopped ? 1500 : busy ? 250 : 5000);
}

/** A browser does not say why an upload broke off. @param {File[]} files @returns {Promise<string>} */
async function whyUnsent(files) {
  for (const file of files) {
    if (!await file.slice(0, 1).arrayBuffer().catch(() => null)) return `${file.name} could not be read: it may be a folder, or have been moved or changed.`;
  }
  const state = await ask('state').catch(error => error);
  return state.message ?? (state.is_full ? 'The queue is full. Wait for a job to end, or cancel one.' : 'The upload broke off. Try again.');
}

/** @param {File[]} files */
function send(files) {
  const caseName = byId('case')?.value.trim() ?? '';
  if (!isMeant(caseName)) return;
  const form = new FormData();
  for (const file of files) form.append('file', file, encodeURIComponent(file.name));
  for (const file of originals) form.append('original', file, encodeURIComponent(file.name));
  holdOriginals([]);
  const request = new XMLHttpRequest();
  const name = files[0].name;
  const row = addJob({name, state: 'reading'}, () => request.abort());
  request.upload.addEventListener('progress', event => row.querySelector('progress').value = event.loaded / event.total);
  request.addEventListener('error', async () => addFailure(name, await whyUnsent(files)));
  request.addEventListener('load', () => request.status === 202 ? awaited = JSON.parse(request.responseText).id : addFailure(name, request.responseText));
  request.addEventListener('loadend', () => {
    uploads--;
    row.remove();
    refresh();
  });
  uploads++;
  request.open('POST', `jobs?${new URLSearchParams({preset: byId('preset').value, archive: byId('against')?.checked ? 'yes' : 'no', case: caseName})}`);
  request.send(form);
  forgetCase();
}

// A name serves for one submission. The next one's reuse would otherwise be folded away as a revision.
function forgetCase() {
  if (!byId('case')) return;
  byId('case').value = '';
  showCaseNote();
}

byId('order').parentElement.hidden = false;
byId('order').addEventListener('change', refresh);
byId('case')?.addEventListener('input', showCaseNote);
byId('find-case').addEventListener('input', showCases);
addEventListener('pageshow', () => {
  forgetCase();
  refresh();
});
