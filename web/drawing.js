// Draws the pages of PDFs with pdf.js, for web/drawings.cc, which says how an answer is laid out.

/**
 * @typedef {{key: string, file: string, kind: 'text' | 'sketch' | 'view', page: number, scale?: number, most?: number, box?: number[], times?: number}} Wanted
 * The scale is in pixels to the point.
 */

const MOST_DRAWN_BYTES = 2.5e9;
const SECONDS_FOR_A_PAGE = 90;
const PAGES_AT_ONCE = 2;
const FILES_AT_ONCE = 2;
/** @type {Promise<string> | undefined} The URL of its worker. */
let pdfJs;

/** @param {string} name @returns {Promise<Blob>} One of the files that this page carries. */
function unpacked(name) {
  const packed = Uint8Array.from(atob(document.querySelector(`script[data-file="${name}"]`).textContent), letter => letter.charCodeAt(0));
  return new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream('gzip'))).blob();
}

/** @param {number} width @param {number} height @returns {CanvasRenderingContext2D} */
function newSheet(width, height) {
  return Object.assign(document.createElement('canvas'), {width, height}).getContext('2d', {alpha: false, willReadFrequently: true});
}

/** @param {CanvasRenderingContext2D} sheet @returns {Uint32Array} The sheet is used up. */
function pixelsOf(sheet) {
  const {data} = sheet.getImageData(0, 0, sheet.canvas.width, sheet.canvas.height);
  sheet.canvas.width = 0;
  return new Uint32Array(data.buffer);
}

/** @returns {Promise<string>} */
async function loadPdfJs() {
  const probe = Object.assign(newSheet(64, 64), {fillStyle: '#123456'});
  probe.fillRect(0, 0, 64, 64);
  if (pixelsOf(probe).some(pixel => pixel !== 0xff563412)) {
    throw new Error('this browser blurs what a page draws, against fingerprinting, so a PDF cannot be read; turn that off for this page, or leave the private window');
  }
  // The result must depend neither on the screen, nor on whether the tab is in front.
  window.devicePixelRatio = 2;
  window.requestAnimationFrame = work => {
    const {port1, port2} = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      work(0);
    };
    port2.postMessage(0);
    return 0;
  };
  document.head.appendChild(document.createElement('script')).textContent = await (await unpacked('pdf.js')).text();
  if (!window.pdfjsLib) throw new Error('this browser is too old to draw a PDF');
  return URL.createObjectURL(new Blob([await unpacked('pdf.worker.js')], {type: 'text/javascript'}));
}

class CarriedData {
  /** @param {{filename: string}} request @returns {Promise<Uint8Array>} */
  async fetch({filename}) {
    return new Uint8Array(await (await unpacked(filename)).arrayBuffer());
  }
}

/** @param {any} page @param {number} scale @param {number[]} box @returns {Promise<CanvasRenderingContext2D>} */
async function painted(page, scale, [x, y, width, height]) {
  const sheet = newSheet(width, height);
  await page.render({canvas: null, canvasContext: sheet, viewport: page.getViewport({scale: scale / page.userUnit, offsetX: -x, offsetY: -y})}).promise;
  return sheet;
}

/** @param {Uint32Array} pixels @param {number[]} size @returns {Uint32Array} */
function inRuns(pixels, size) {
  const words = new Uint32Array(2 * pixels.length + 2);
  words.set(size);
  let count = 2;
  for (let start = 0, end = 1; end <= pixels.length; end++) {
    if (end < pixels.length && pixels[end] === pixels[start]) continue;
    words[count++] = end - start;
    words[count++] = pixels[start];
    start = end;
  }
  return words.subarray(0, count);
}

/** @param {any} page @param {Wanted} wanted @returns {Promise<ArrayBufferView>} */
async function answerFrom(page, {kind, scale, most, box, times}) {
  const inPoints = page.getViewport({scale: 1 / page.userUnit});
  if (kind === 'text') return new TextEncoder().encode(JSON.stringify(layOutText((await page.getTextContent()).items, inPoints)));
  if (kind === 'sketch') {
    const size = [inPoints.width, inPoints.height].map(side => Math.min(Math.max(Math.ceil(side * scale - 1e-6), 1), most));
    return inRuns(pixelsOf(await painted(page, scale, [0, 0, ...size])), size);
  }
  const large = await painted(page, times * scale, box.map(number => times * number));
  if (times === 1) return pixelsOf(large);
  const sheet = newSheet(box[2], box[3]);
  sheet.drawImage(large.canvas, 0, 0, box[2], box[3]);
  large.canvas.width = 0;
  return pixelsOf(sheet);
}

/** @param {Promise<any>} pdf @param {Wanted} wanted @returns {Promise<Blob>} */
async function answerOf(pdf, wanted) {
  let timer = 0;
  const late = new Promise((_, reject) => timer = setTimeout(reject, 1000 * SECONDS_FOR_A_PAGE, new Error('it took too long')));
  try {
    const bytes = await Promise.race([late, pdf.then(file => file.getPage(wanted.page)).then(page => answerFrom(page, wanted))]);
    return new Blob([Int32Array.of(bytes.byteLength), bytes]);
  } catch (error) {
    const bytes = new TextEncoder().encode(`page ${wanted.page} could not be drawn: ${error.message}`);
    return new Blob([Int32Array.of(-bytes.length), bytes]);
  } finally {
    clearTimeout(timer);
  }
}

/** Workers are slow to start, so they serve a whole job. */
class Parsers {
  /** @type {Promise<any>[]} */
  idle = [];

  /** @param {AbortSignal} ended */
  constructor(ended) {
    this.ended = ended;
  }

  /** @returns {Promise<any>} */
  async start() {
    const url = await (pdfJs ??= loadPdfJs());
    this.ended.throwIfAborted();
    const port = new Worker(url);
    this.ended.addEventListener('abort', () => port.terminate());
    return new pdfjsLib.PDFWorker({port, verbosity: 0});
  }

  warmUp() {
    this.idle = Array.from({length: FILES_AT_ONCE}, () => this.start());
    // Whoever takes one meets its failure.
    for (const parser of this.idle) parser.catch(() => {});
  }
}

/** @param {Uint8Array} data @param {Wanted[]} wanted @param {Parsers} parsers @param {(one: Wanted, answer: Blob) => void} take */
async function drawFile(data, wanted, parsers, take) {
  const parser = parsers.idle.pop() ?? parsers.start();
  const worker = await parser;
  const task = pdfjsLib.getDocument({data, worker, verbosity: 0, BinaryDataFactory: CarriedData, useSystemFonts: true});
  const pages = [...new Set(wanted.map(({page}) => page))].sort((p, q) => p - q);
  try {
    await Promise.all(Array.from({length: PAGES_AT_ONCE}, async () => {
      for (let page = pages.shift(); page && !parsers.ended.aborted; page = pages.shift()) {
        for (const one of wanted.filter(other => other.page === page)) take(one, await answerOf(task.promise, one));
        task.promise.then(file => file.getPage(page)).then(drawn => drawn.cleanup(), () => {});
      }
    }));
  } finally {
    // That takes its fonts out of the page. A worker that hangs is not used again.
    task.destroy().then(() => parsers.idle.push(parser), () => {});
  }
}

/** What one job has had drawn. */
class Drawings {
  bytes = 0;

  /** @param {File[]} files @param {AbortSignal} ended */
  constructor(files, ended) {
    this.parsers = new Parsers(ended);
    if (files.some(({name}) => /\.pdf$/i.test(name))) this.parsers.warmUp();
  }

  /** @param {{wanted: Wanted[], pdfs: Map<string, Uint8Array>}} order @param {(share: number) => void} advanced @returns {Promise<Map<string, Blob>>} */
  async of({wanted, pdfs}, advanced) {
    const answers = new Map();
    const take = (/** @type {Wanted} */ {key}, /** @type {Blob} */ answer) => {
      if ((this.bytes += answer.size) > MOST_DRAWN_BYTES) throw new Error('its figures would take more memory than a page has');
      advanced(answers.set(key, answer).size / wanted.length);
    };
    const files = [...pdfs];
    await Promise.all(Array.from({length: FILES_AT_ONCE}, async () => {
      for (let next = files.shift(); next && !this.parsers.ended.aborted; next = files.shift()) {
        await drawFile(next[1], wanted.filter(({file}) => file === next[0]), this.parsers, take);
      }
    }));
    return answers;
  }
}
