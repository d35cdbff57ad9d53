// What a report gains when it is served. It follows the report's scripts, which may be of an earlier release.

let isLeaving = false;
let saving = Promise.resolve();
let screenedAs = '';
/** @type {object[]} Changes that are not on the disk yet, in order. */
const unsent = [];

/** @param {string} text @param {string} [id] */
function tellReader(text, id = 'served-message') {
  Object.assign(control(id), {textContent: text, hidden: !text});
}

/** Asks once, however often it is clicked, and then goes to the list. @param {string} path @param {unknown} body @param {string} [messageId] */
async function askAndLeave(path, body, messageId) {
  if (isLeaving) return;
  isLeaving = true;
  try {
    await saving;
    location.assign(`../../#${(await ask(path, body))?.id ?? ''}`);
  } catch (error) {
    isLeaving = false;
    tellReader(error.message, messageId);
  }
}

/** @param {number[][]} boxes */
function analyseAgain(boxes) {
  askAndLeave('again', boxes, 'box-message');
}

/** One after the other, so that the last change stands. @param {object} change */
function saveMarks(change) {
  unsent.push(change);
  saving = saving.then(async () => {
    for (; unsent.length > 0; unsent.shift()) await ask('marks', unsent[0]);
    if (control('served-message').textContent.startsWith('Your marks')) tellReader('');
    noteSaved(true);
  }).catch(error => tellReader(`Your marks are not on the disk: use “Save with my marks”. ${error.message}`));
}

/** @param {string} name @returns {boolean} */
function mayJoin(name) {
  const like = caseLike(name);
  if (like?.name !== name) return isMeant(name);
  return name === screenedAs || confirm(`The archive has a case “${name}” already (${caseFacts(like)}). These files would join it as one submission, and later reuse between them would be folded away. Add them to it?`);
}

async function showState() {
  const {jobs, results, has_archive: hasArchive} = await ask('../../state');
  const result = results.find((/** @type {{id: string}} */ {id}) => location.pathname.includes(id));
  screenedAs = result.case;
  control('to-archive').querySelector('input').value = result.case || result.name;
  if (hasArchive) {
    await loadCases('../../', control('case-names'));
    control('added').textContent = addedText(result.id);
  }
  control('to-archive').hidden = !hasArchive;
  for (const job of jobs.filter((/** @type {{state: string}} */ {state}) => state === 'failed')) {
    const line = Object.assign(document.createElement('p'), {className: 'warning failed', textContent: `${job.error} `});
    line.appendChild(Object.assign(document.createElement('button'), {textContent: 'Dismiss'}))
        .addEventListener('click', () => ask(`../../jobs/${job.id}/cancel`, {}).finally(() => line.remove()));
    control('served').append(line);
  }
}

function offerBoxes() {
  const sides = ['x', 'y', 'width', 'height'];
  const boxes = [...photo.querySelectorAll('.ignored')].map(box => sides.map(side => Number(box.getAttribute(side))));
  photo.nextElementSibling.after(control('leave-out'));
  control('leave-out').hidden = false;
  control('restore').hidden = boxes.length === 0;
  control('restore').addEventListener('click', () => analyseAgain([]));
  onToggle(control('draw-box'), on => {
    photo.classList.toggle('boxing', on);
    control('box').hidden = !on;
  });
  control('box').addEventListener('submit', event => {
    event.preventDefault();
    analyseAgain([...boxes, [...control('box').querySelectorAll('input')].map(input => input.valueAsNumber)]);
  });

  const place = (/** @type {PointerEvent} */ event) => {
    const {x, y} = new DOMPoint(event.x, event.y).matrixTransform(photo.getScreenCTM().inverse());
    return {x: Math.round(Math.min(Math.max(x, 0), fullWidth)), y: Math.round(Math.min(Math.max(y, 0), fullHeight))};
  };
  // On the way down, so that the viewer does not take the drag for a pan.
  addEventListener('pointerdown', down => {
    if (!photo.classList.contains('boxing') || !photo.contains(/** @type {Node} */ (down.target))) return;
    down.stopPropagation();
    const start = place(down);
    const shape = photo.appendChild(document.createElementNS(photo.namespaceURI, 'rect'));
    shape.classList.add('ignored');
    const stretch = (/** @type {PointerEvent} */ event) => {
      const {x, y} = place(event);
      const box = [Math.min(x, start.x), Math.min(y, start.y), Math.abs(x - start.x), Math.abs(y - start.y)];
      sides.forEach((side, i) => shape.setAttribute(side, String(box[i])));
      return box;
    };
    const drag = new AbortController();
    addEventListener('pointermove', stretch, {signal: drag.signal});
    for (const type of ['pointerup', 'pointercancel']) {
      addEventListener(type, up => {
        drag.abort();
        const box = stretch(up);
        if (type === 'pointerup' && box[2] > 2 && box[3] > 2) analyseAgain([...boxes, box]);
        else shape.remove();
      }, {signal: drag.signal});
    }
  }, {capture: true});
}

document.body.prepend(control('served'));
addEventListener('pageshow', () => isLeaving = false);
addEventListener('marks', event => saveMarks(event.detail));
if (typeof areUnsaved === 'boolean' && areUnsaved) saveMarks(typeof unsavedChange === 'function' ? unsavedChange() : marks);
control('download').addEventListener('click', event => {
  if (unsent.length === 0) return;
  event.preventDefault();
  saving.then(() => unsent.length === 0 && control('download').click());
});
control('delete').addEventListener('click', () => confirm('Delete this result, with its marks?') && askAndLeave('delete', {}));
control('to-archive').addEventListener('submit', event => {
  event.preventDefault();
  const name = control('to-archive').querySelector('input').value.trim();
  if (mayJoin(name)) askAndLeave('archive', name);
});
control('search-panel').hidden = typeof pickBoxes !== 'function';
control('search-panel').addEventListener('click', () => pickBoxes(1, ([side]) => askAndLeave('search', side)));
showState().catch(error => tellReader(error.message));
if (document.querySelector('#photo')) offerBoxes();
