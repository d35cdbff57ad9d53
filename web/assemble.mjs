// assemble.mjs VERSION PROGRAM.js LIBRARIES OUT.html puts the served page's files, the compiled program and pdf.js in one file.
import {readFileSync, readdirSync, renameSync, writeFileSync} from 'node:fs';
import {gzipSync} from 'node:zlib';

const [version, program, libraries, output] = process.argv.slice(2);
const MOST_BYTES = 8_000_000;
const MOST_MEGABYTES_DROPPED = 1000;

const read = (/** @type {string} */ path) => readFileSync(new URL(path, import.meta.url), 'utf8');
const asset = (/** @type {string} */ name) => read(`../src/report/assets/${name}`);
const ofPdfJs = (/** @type {string} */ path) => readFileSync(`${libraries}/pdfjs/${path}`);

/** @param {string} template @param {Record<string, string>} values @returns {string} */
function fill(template, values) {
  return template.replace(/{{(.+?)}}/g, (_, key) => values[key] ?? asset(key));
}

/** @param {string} code @returns {string} */
function forScript(code) {
  return code.replace(/<(?=!--|\/?script)/gi, '\\x3C');
}

/** A page from file:// cannot load modules. Each of these also puts its exports in a global. @param {string} name @returns {string} */
function plainScript(name) {
  const [code, exported] = String(ofPdfJs(`legacy/build/${name}.min.mjs`)).split(/export ?{[^}]*};?\s*$/);
  if (exported !== '') throw new Error(`${name} does not end with its exports`);
  return `(() => {'use strict';\n${code.replaceAll('import.meta.url', "'about:blank'")}})();`;
}

const files = {
  'copymove.wasm': readFileSync(program.replace(/js$/, 'wasm')),
  'pdf.js': plainScript('pdf'),
  'pdf.worker.js': plainScript('pdf.worker'),
  ...Object.fromEntries(['wasm/jbig2.wasm', 'wasm/openjpeg.wasm', 'standard_fonts/FoxitSymbol.pfb', 'standard_fonts/FoxitDingbats.pfb']
      .map(path => [path.split('/')[1], ofPdfJs(path)])),
};
const notices = [read('../LICENSE'), ...readdirSync(`${libraries}/licences`).sort().map(name => `${name}\n\n${readFileSync(`${libraries}/licences/${name}`)}`)];
const page = fill(asset('page.html'), {
  title: 'copymove',
  allows: 'worker-src blob:; font-src data:; ',
  images: '',
  code: "'wasm-unsafe-eval' ",
  styles: asset('home.css') + read('page.css'),
  scripts: forScript(asset('home.js') + ['text.js', 'drawing.js', 'results.js', 'page.js'].map(read).join('')),
  body: read('no_scripts.html') + fill(asset('home.html'), {
    takes: 'Pictures, PDF, Word, PowerPoint, Excel and ZIP. Several are compared with each other.',
    limit: String(MOST_MEGABYTES_DROPPED * 1e6),
    limit_text: `${MOST_MEGABYTES_DROPPED} MB`,
    more: '',
  }) + fill(read('page.html'), {
    version,
    licences: notices.join('\n\n').replaceAll('&', '&amp;').replaceAll('<', '&lt;'),
    files: Object.entries(files).map(([name, bytes]) => `<script type="text/plain" data-file="${name}">${gzipSync(bytes, {level: 9}).toString('base64')}</script>\n`).join(''),
    worker: forScript(readFileSync(program, 'utf8') + read('worker.js')),
  }),
});
if (Buffer.byteLength(page) > MOST_BYTES) throw new Error(`the page is larger than ${MOST_BYTES} bytes`);
writeFileSync(`${output}.part`, page);
renameSync(`${output}.part`, output);
