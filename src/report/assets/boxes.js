// A figure with its boxes, as the authors get it. Its name and the boxes' labels stand in its margins.

/** @typedef {{box: number[], label: string, colour: string}} Box */

/** Each box grows until none of its edges lies on another's. @param {number[][]} boxes @param {number} line @returns {number[][]} Left, top, right and bottom. */
function framesOf(boxes, line) {
  const order = [...boxes.keys()].sort((p, q) => boxes[p][2] * boxes[p][3] - boxes[q][2] * boxes[q][3]);
  /** @type {number[][]} */
  const frames = [];
  for (const i of order) {
    const [x, y, width, height] = boxes[i];
    const frame = [x - line / 2, y - line / 2, x + width + line / 2, y + height + line / 2];
    const hides = (/** @type {number} */ edge) => frames.some(other => {
      const along = (edge + 1) % 2;
      return Math.abs(other[edge] - frame[edge]) < 1.2 * line && Math.min(other[along + 2], frame[along + 2]) > Math.max(other[along], frame[along]);
    });
    for (const edge of [0, 1, 2, 3]) {
      while (hides(edge)) frame[edge] += edge < 2 ? -line / 2 : line / 2;
    }
    frames[i] = frame;
  }
  return frames;
}

/** Each goes in the nearer margin, level with its frame's top or else lower. @param {number[][]} frames @param {number} width @param {number} tall @returns {{isLeft: boolean, top: number}[]} */
function labelPlaces(frames, width, tall) {
  const free = [-Infinity, -Infinity];
  const places = [];
  for (const i of [...frames.keys()].sort((p, q) => frames[p][1] - frames[q][1])) {
    const isLeft = frames[i][0] <= width - frames[i][2];
    places[i] = {isLeft, top: Math.max(frames[i][1] - tall / 2, free[Number(isLeft)])};
    free[Number(isLeft)] = places[i].top + 1.15 * tall;
  }
  return places;
}

/** @param {number} picture @param {Box[]} boxes @returns {string} A PNG's URL. */
function boxedPng(picture, boxes) {
  const longest = Math.min(Math.max(...sizeOf(picture), 900), 2000);
  const zoom = longest / Math.max(...sizeOf(picture));
  const [width, height] = sizeOf(picture).map(length => Math.ceil(zoom * length));
  const line = Math.round(longest / 300);
  const [tall, font] = [9 * line, `bold ${7 * line}px sans-serif`];
  const frames = framesOf(boxes.map(({box}) => box.map(number => zoom * number)), line);
  const places = labelPlaces(frames, width, tall);
  const context = Object.assign(document.createElement('canvas').getContext('2d'), {font});
  const wide = Math.max(...boxes.map(({label}) => context.measureText(label).width)) + 2 * line;
  const rim = Math.max(tall / 2, ...frames.flatMap(([left, top, right, bottom]) => [-left, -top, right - width, bottom - height])) + line;
  const margin = Math.ceil(wide + rim + line);
  const head = Math.ceil(1.5 * tall + rim);
  Object.assign(context.canvas, {width: width + 2 * margin, height: head + Math.max(height, ...places.map(({top}) => top + tall)) + rim});
  Object.assign(context, {font, textBaseline: 'middle', fillStyle: '#fff'}).fillRect(0, 0, context.canvas.width, context.canvas.height);
  context.fillStyle = '#000';
  context.fillText(control(`picture-${picture}`).dataset.name, line, 0.8 * tall, context.canvas.width - 2 * line);
  context.translate(margin, head);
  context.drawImage(cutOut(picture, [0, 0, ...sizeOf(picture)], width, height).canvas, 0, 0);
  boxes.forEach(({label, colour}, i) => {
    const [[left, top, right, bottom], place] = [frames[i], places[i]];
    const x = place.isLeft ? line - margin : width + rim;
    Object.assign(context, {strokeStyle: colour, fillStyle: colour, lineWidth: line}).strokeRect(left, top, right - left, bottom - top);
    context.fillRect(x, place.top, wide, tall);
    context.lineWidth = Math.max(1, line / 3);
    context.stroke(new Path2D(`M${place.isLeft ? x + wide : x},${place.top + tall / 2}L${place.isLeft ? Math.min(left, 0) : Math.max(right, width)},${top}H${place.isLeft ? left : right}`));
    context.fillStyle = '#000';
    context.fillText(label, x + line, place.top + tall / 2);
  });
  return context.canvas.toDataURL('image/png');
}
