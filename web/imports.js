// What web/drawings.cc calls. web/worker.js fills Module.answers.

addToLibrary({
  AnswerSize: (/** @type {number} */ key) => Module.answers.get(UTF8ToString(key))?.size ?? -1,
  AnswerSize__deps: ['$UTF8ToString'],
  AnswerSize__sig: 'ip',
  CopyAnswer: (/** @type {number} */ key, /** @type {number} */ to) =>
    HEAPU8.set(new Uint8Array(new FileReaderSync().readAsArrayBuffer(Module.answers.get(UTF8ToString(key)))), to),
  CopyAnswer__sig: 'vpp',
});
