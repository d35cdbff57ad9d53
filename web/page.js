// The page that stands alone: its jobs run in turn in a worker. web/results.js takes their reports.

const TOO_LARGE = ' This browser has too little memory for it; the copymove program, for Linux, takes larger files.';
// Each round of drawing takes this share of the progress that is left.
const ROUND_SHARE = 0.2;
const compiled = (async () => WebAssembly.compile(await (await unpacked('copymove.wasm')).arrayBuffer()))();
compiled.catch(() => tell('This browser is too old to run the page. It needs WebAssembly with SIMD and exceptions.'));
const workerUrl = URL.createObjectURL(new Blob([byId('worker').textContent], {type: 'text/javascript'}));
let lastJob = Promise.resolve();

/**
 * @param {{preset: string, files: File[], originals: File[]}} job @param {AbortSignal} cancelled @param {(progress: number) => void} advanced
 * @returns {Promise<{report?: string, finding?: string, error?: string}>} Empty if it was cancelled.
 */
async function work(job, cancelled, advanced) {
  const module = await compiled;
  if (cancelled.aborted) return {};
  const [worker, end] = [new Worker(workerUrl), new AbortController()];
  const drawings = new Drawings([...job.files, ...job.originals], end.signal);
  let start = 0;
  advanced(0);
  return new Promise(resolve => {
    const fail = (/** @type {{message: string}} */ {message}) => resolve({error: `${job.files[0].name}: ${message}`});
    cancelled.addEventListener('abort', () => resolve({}));
    worker.addEventListener('error', fail);
    worker.addEventListener('message', ({data}) => {
      if ('progress' in data) return advanced(start + (1 - start) * data.progress);
      if (!data.pdfs) return resolve(data);
      drawings.of(data, share => end.signal.aborted || advanced(start + (1 - start) * ROUND_SHARE * share)).then(answers => {
        start += (1 - start) * ROUND_SHARE;
        worker.postMessage(answers);
      }, fail);
    });
    worker.postMessage({module, ...job});
  }).finally(() => {
    end.abort();
    worker.terminate();
  });
}

/** @param {File[]} files */
function send(files) {
  const [name, job, cancel] = [nameOf(files), {preset: byId('preset').value, files, originals}, new AbortController()];
  holdOriginals([]);
  // Above a report stand only the failures that came since its files did.
  if (!byId('jobs').querySelector('.waiting, .running')) forgetFailures();
  const row = addJob({name, state: 'waiting'}, () => {
    if (!row.matches('.waiting, .running')) return row.remove();
    cancel.abort();
    showJob(row, {name, state: 'cancelled'});
  });
  lastJob = lastJob.then(async () => {
    const advanced = (/** @type {number} */ progress) => cancel.signal.aborted || showJob(row, {name, state: 'running', progress});
    const {report, finding, error} = await work(job, cancel.signal, advanced).catch(failure => ({error: failure.message}));
    if (error) showJob(row, {name, state: 'failed', error: error + (/memory|allocat/i.test(error.replace(files[0].name, '')) ? `.${TOO_LARGE}` : '')});
    if (!report) return;
    row.remove();
    const result = listResult({name, finding, report, time: Date.now() / 1000});
    if (!viewed && !byId('jobs').querySelector('.waiting, .running')) visit(result);
  });
}

byId('no-scripts').remove();
addEventListener('beforeunload', event => byId('jobs').querySelector('.waiting, .running') && event.preventDefault());
