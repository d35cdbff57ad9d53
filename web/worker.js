// One job, in a worker of its own, which gives its memory back when it ends. The compiled program comes before this.

addEventListener('message', async ({data: {module, preset, files}}) => {
  try {
    const program = await new Promise((resolve, reject) => createCopymove({
      instantiateWasm: (imports, ready) => {
        WebAssembly.instantiate(module, imports).then(ready, reject);
        return {};
      },
      print: (/** @type {string} */ line) => postMessage({progress: Number(line)}),
    }).then(resolve, reject));
    const {FS} = program;
    FS.mkdir('/in');
    FS.chdir('/in');
    /** @type {string[]} */
    const paths = [];
    for (const file of files) {
      const name = /^\.*$/.test(file.name) ? 'file' : file.name.replace(/[/\0]/g, '_');
      const folder = paths.includes(name) ? `files-${paths.length}/` : '';
      if (folder) FS.mkdir(folder);
      paths.push(folder + name);
      FS.writeFile(folder + name, new Uint8Array(await file.arrayBuffer()), {canOwn: true});
    }
    program.callMain([preset, ...paths]);
    const outcome = JSON.parse(FS.readFile('/out/outcome', {encoding: 'utf8'}));
    postMessage({...outcome, report: outcome.report && new TextDecoder().decode(FS.readFile(outcome.report))});
  } catch (error) {
    postMessage({error: `${files[0].name}: ${error.message ?? 'it could not be analysed'}`});
  }
});
