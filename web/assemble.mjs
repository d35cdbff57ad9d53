// assemble.mjs VERSION PROGRAM.js LICENCES OUT.html puts the served page's files and the compiled program in one file.
import {readFileSync, readdirSync, renameSync, writeFileSync} from 'node:fs';
import {gzipSync} from 'node:zlib';

const [version, program, licences, output] = process.argv.slice(2);
const MOST_BYTES = 8_000_000;
const MOST_MEGABYTES_DROPPED = 1000;

const read = (/** @type {string} */ path) => readFileSync(new URL(path, import.meta.url), 'utf8');
const asset = (/** @type {string} */ name) => read(`../src/report/assets/${name}`);

/** @param {string} template @param {Record<string, string>} values @returns {string} */
function fill(template, values) {
  return template.replace(/{{(.+?)}}/g, (_, key) => values[key] ?? asset(key));
}

/** @param {string} code @returns {string} */
function forScript(code) {
  return code.replace(/<(?=!--|\/?script)/gi, '\\x3C');
}

const notices = [read('../LICENSE'), ...readdirSync(licences).sort().map(name => `${name}\n\n${readFileSync(`${licences}/${name}`)}`)];
const page = fill(asset('page.html'), {
  title: 'copymove',
  allows: 'worker-src blob:; ',
  images: '',
  code: "'wasm-unsafe-eval' ",
  styles: asset('home.css') + read('page.css'),
  scripts: forScript(asset('home.js') + read('page.js')),
  body: fill(asset('home.html'), {
    takes: 'JPEG, PNG, WebP and TIFF. Several are compared with each other.',
    limit: String(MOST_MEGABYTES_DROPPED * 1e6),
    limit_text: `${MOST_MEGABYTES_DROPPED} MB`,
    more: '',
  }) + fill(read('page.html'), {
    version,
    licences: notices.join('\n\n').replaceAll('&', '&amp;').replaceAll('<', '&lt;'),
    program: gzipSync(readFileSync(program.replace(/js$/, 'wasm')), {level: 9}).toString('base64'),
    worker: forScript(readFileSync(program, 'utf8') + read('worker.js')),
  }),
});
if (Buffer.byteLength(page) > MOST_BYTES) throw new Error(`the page is larger than ${MOST_BYTES} bytes`);
writeFileSync(`${output}.part`, page);
renameSync(`${output}.part`, output);
