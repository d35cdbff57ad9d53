// One job, in a worker of its own, which gives its memory back when it ends. The compiled program comes before this.

/** @type {Map<string, Blob>} What the page has drawn. */
const answers = new Map();

/** Has the page draw them. @param {any} FS @param {{file: string}[]} wanted @returns {Promise<void>} */
async function haveDrawn(FS, wanted) {
  const pdfs = new Map([...new Set(wanted.map(({file}) => file))].map(file => [file, FS.readFile(file)]));
  for (const file of pdfs.keys()) FS.unlink(file);
  postMessage({wanted, pdfs}, [...pdfs.values()].map(bytes => bytes.buffer));
  const {data} = await new Promise(resolve => addEventListener('message', resolve, {once: true}));
  for (const [key, answer] of data) answers.set(key, answer);
}

/** @param {any} FS @param {File[]} files @returns {Promise<string[]>} Their paths. */
async function store(FS, files) {
  FS.mkdir('/in');
  FS.chdir('/in');
  /** @type {string[]} */
  const paths = [];
  for (const file of files) {
    const name = /^\.*$/.test(file.name) ? 'file' : file.name.replace(/[/\0]/g, '_');
    const folder = paths.includes(name) ? `files-${paths.length}/` : '';
    if (folder) FS.mkdir(folder);
    paths.push(folder + name);
    const bytes = await file.arrayBuffer().catch(() => {
      throw Object.assign(new Error('it could not be read: it may be a folder, or have been moved or changed'), {file});
    });
    FS.writeFile(folder + name, new Uint8Array(bytes), {canOwn: true});
  }
  return paths;
}

addEventListener('message', async ({data: {module, preset, files, originals}}) => {
  try {
    const program = await new Promise((resolve, reject) => createCopymove({
      answers,
      instantiateWasm: (imports, ready) => {
        WebAssembly.instantiate(module, imports).then(ready, reject);
        return {};
      },
      print: (/** @type {string} */ line) => postMessage({progress: Number(line)}),
    }).then(resolve, reject));
    const {FS} = program;
    const paths = await store(FS, [...files, ...originals]);
    for (let stage = preset === 'paper' ? 'analyse' : 'gather';;) {
      program.callMain([stage, preset, String(originals.length), ...paths]);
      const outcome = JSON.parse(FS.readFile('/outcome', {encoding: 'utf8'}));
      if (outcome.wanted.length > 0) await haveDrawn(FS, outcome.wanted);
      else if (stage === 'analyse') return postMessage({...outcome, report: outcome.report && new TextDecoder().decode(FS.readFile(outcome.report))});
      if (outcome.is_listed) stage = 'analyse';
    }
  } catch (error) {
    postMessage({error: `${(error.file ?? files[0]).name}: ${error.message ?? 'it could not be analysed'}`});
  }
}, {once: true});
