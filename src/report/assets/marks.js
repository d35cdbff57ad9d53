// The reader's marks. They are saved in an element of their own, apart from what the program found.

/**
 * @typedef {{verdict?: string, note?: string}} Mark
 * @typedef {{sides: {picture: number, box: number[]}[], remark?: string}} OwnFinding
 * @typedef {{text: string, lines: Record<string, string>}} Query With the sentence that it was given on each finding.
 * @typedef {{reader?: string, pairs: Record<string, Mark>, own: Record<string, OwnFinding>, query?: Query, unasked?: Record<string, boolean>}} Marks By label.
 */

/** @param {unknown} value @returns {boolean} */
function isObject(value) {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** @param {object} from @param {object} to @returns {object} A JSON merge patch. */
function patchBetween(from, to) {
  const changed = Object.keys({...from, ...to}).filter(key => JSON.stringify(from[key]) !== JSON.stringify(to[key]));
  return Object.fromEntries(changed.map(key => [key, isObject(from[key]) && isObject(to[key]) ? patchBetween(from[key], to[key]) : to[key] ?? null]));
}

/** @param {object} target @param {object} patch @param {object} [kept] What this patch has changed stays. */
function applyPatch(target, patch, kept = {}) {
  for (const [key, value] of Object.entries(patch)) {
    if (Object.hasOwn(kept, key) && !['pairs', 'own'].includes(key)) continue;
    if (value === null) delete target[key];
    else if (isObject(value)) applyPatch(target[key] ??= {}, value, kept[key]);
    else target[key] = value;
  }
}

/** @type {Marks} */
const marks = {pairs: {}, own: {}, ...JSON.parse(control('marks').textContent)};
let savedMarks = structuredClone(marks);
/** @type {{patch: object, words: string}[]} */
const undoable = [];

/** @returns {object} */
function unsavedChange() {
  return patchBetween(savedMarks, marks);
}

// The file may have got a colleague's marks since the reader left, and those stand.
if (remembered.unsaved?.base) {
  const {base, patch, isDownloaded} = remembered.unsaved;
  const theirs = patchBetween(base, marks);
  if (!isDownloaded || Object.keys(theirs).length === 0) applyPatch(marks, patch, theirs);
}
let areUnsaved = Object.keys(unsavedChange()).length > 0;

/** @param {HTMLElement} card @returns {boolean} */
function isConfirmed(card) {
  return marks.pairs[card.dataset.pair]?.verdict === 'confirmed';
}

/** @param {HTMLElement} card */
function showMark(card) {
  const {verdict = '', note = ''} = marks.pairs[card.dataset.pair] ?? {};
  for (const choice of card.querySelectorAll('.assessment input')) choice.checked = choice.value === verdict;
  const box = card.querySelector('.assessment textarea');
  if (box.value !== note) box.value = note;
  box.rows = note.split('\n').length;
  card.querySelector('.assessment').classList.toggle('is-blank', !verdict && !note);
  card.querySelector('.printed-note b').textContent = `${verdict || 'not marked'}${note ? ':' : ''}`;
  card.querySelector('.printed-note bdi').textContent = note;
  document.querySelector(`.findings [data-pair="${card.dataset.pair}"] b`)?.replaceChildren(verdict);
}

function showMarks() {
  pairCards.forEach(showMark);
  const all = Object.values(marks.pairs);
  const count = (/** @type {string} */ verdict) => all.filter(mark => mark.verdict === verdict).length;
  control('marks-note').hidden = all.length === 0;
  control('marks-note').textContent =
      `A reader has marked ${count('confirmed')} as confirmed and ${count('dismissed')} as dismissed. Those marks are not the program's.`;
  Object.assign(control('undo'), {hidden: undoable.length === 0, textContent: `Undo: ${undoable.at(-1)?.words}`});
  control('save').hidden = pairCards.length === 0 && !document.querySelector('.lacking');
}

/** @param {boolean} saved @param {boolean} [isDownloaded] */
function noteSaved(saved, isDownloaded = false) {
  areUnsaved = !saved && !isDownloaded;
  if (saved) savedMarks = structuredClone(marks);
  remember('unsaved', saved ? undefined : {base: savedMarks, patch: unsavedChange(), isDownloaded});
}

/** @param {() => void} change @param {string} [words] What it does, if it can be undone. */
function changeMarks(change, words) {
  const before = structuredClone(marks);
  change();
  const patch = patchBetween(before, marks);
  if (Object.keys(patch).length === 0) return;
  if (words) undoable.push({patch: patchBetween(marks, before), words});
  noteSaved(false);
  dispatchEvent(new CustomEvent('marks', {detail: structuredClone(patch)}));
  showMarks();
}

function undo() {
  const {patch = {}} = undoable.pop() ?? {};
  // A note that she has written since stays.
  for (const [label, mark] of Object.entries(patch.pairs ?? {})) {
    if (!mark && marks.pairs[label]?.note && !patch.own) patch.pairs[label] = {verdict: ''};
  }
  changeMarks(() => applyPatch(marks, patch));
  showMarks();
}

/** @param {HTMLElement} card @param {string} verdict */
function setMark(card, verdict) {
  const label = card.dataset.pair;
  const note = card.querySelector('.assessment textarea').value;
  const isNew = verdict !== (marks.pairs[label]?.verdict ?? '');
  changeMarks(() => verdict || note ? marks.pairs[label] = {verdict, note} : delete marks.pairs[label], isNew ? `#${label} ${verdict || 'unmarked'}` : '');
}

/** @returns {string} As its element holds them. */
function marksText() {
  return JSON.stringify(marks).replaceAll('<', '\\u003c');
}

/** The report as a file, which shows the marks with scripts off too. @returns {string} */
function markedPage() {
  const page = new DOMParser().parseFromString(untouchedPage, 'text/html');
  page.getElementById('marks').textContent = marksText();
  for (const card of page.querySelectorAll('.pair')) {
    const {verdict = '', note = ''} = marks.pairs[card.dataset.pair] ?? {};
    for (const choice of card.querySelectorAll('.assessment input')) choice.toggleAttribute('checked', choice.value === verdict);
    card.querySelector('.assessment textarea').textContent = note;
  }
  return `<!DOCTYPE html>\n${page.documentElement.outerHTML}`;
}

onEachCard(card => card.querySelector('.assessment').addEventListener('input', () => setMark(card, card.querySelector('.assessment :checked').value)));
addEventListener('beforeunload', event => areUnsaved && event.preventDefault());
control('undo').addEventListener('click', undo);
control('save').addEventListener('click', () => {
  download([markedPage()], `${control('name').textContent}.marked.html`, 'text/html');
  // They stay in the history, since this page's own file lacks them.
  if (areUnsaved) noteSaved(false, true);
});
