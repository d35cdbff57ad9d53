// What a report gains when it is served: links, and leaving out a box. It follows the report's scripts.
'use strict';

/** @param {number[][]} boxes */
async function analyseAgain(boxes) {
  let message = 'The program has stopped. Start copymove serve again, and open its new link.';
  try {
    const response = await fetch('again', {method: 'POST', body: JSON.stringify(boxes)});
    if (response.ok) return location.assign(`../../#${(await response.json()).id}`);
    message = await response.text();
  } catch {
    // The message above says it.
  }
  Object.assign(control('box-message'), {textContent: message, hidden: false});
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
if (document.querySelector('#photo')) offerBoxes();
