// The archive's cases, for the served page and its reports.

/** @typedef {{name: string, files: number, pictures: number, added: string}} Case */
/** @type {{cases: Case[], added: Record<string, {name: string, is_whole: boolean}[]>}} The second by result. */
let archive = {cases: [], added: {}};

/** @param {string} root The way to the page. @param {HTMLDataListElement} list Gets the newest names. */
async function loadCases(root, list) {
  archive = await ask(`${root}cases`);
  list.replaceChildren(...archive.cases.slice(-1000).reverse().map(({name}) => new Option('', name)));
}

/** @param {Case} one @returns {string} */
function caseFacts({files, pictures, added}) {
  const counted = (/** @type {number} */ count, /** @type {string} */ noun) => `${count} ${noun}${count === 1 ? '' : 's'}`;
  return `${counted(files, 'file')}, ${counted(pictures, 'picture')}, added ${new Date(added).toLocaleDateString([], {dateStyle: 'medium'})}`;
}

/** @param {string} name @returns {Case | undefined} That of this name, or else one that differs only in capitals, signs and leading zeros. */
function caseLike(name) {
  const plain = (/** @type {string} */ text) => text.normalize('NFKC').toLowerCase().replace(/(?<!\d)0+(?=\d)/g, '').replace(/[^\p{L}\p{N}]/gu, '');
  return archive.cases.find(one => one.name === name) ?? archive.cases.find(one => plain(name) && plain(one.name) === plain(name));
}

/** @param {string} name @returns {boolean} Whether the reader means it, if it nearly matches another. */
function isMeant(name) {
  const like = caseLike(name);
  return !like || like.name === name || confirm(`The archive has a case “${like.name}” (${caseFacts(like)}). “${name}” is another name, and so another submission. Go on with “${name}”?`);
}

/** @param {string} id Of a result. @returns {string} */
function addedText(id) {
  return (archive.added[id] ?? []).map(({name, is_whole: isWhole}) => `${isWhole ? 'In' : 'Partly in'} the archive as “${name}”`).join('. ') || 'Not in the archive';
}
