// A screening's figures side by side, with a line from each region to its match.

function drawLinks() {
  for (const svg of new Set([...marked.querySelectorAll('.figure .mark')].map(mark => mark.closest('svg')))) placeLabels(svg);
  const origin = marked.getBoundingClientRect();
  const shown = pairCards.filter(card => outlinesOf(card).length === 2);
  control('links').replaceChildren(...shown.map(card => linkOf(card, outlinesOf(card).map(outline => {
    const {x, y, width, height} = outline.firstElementChild.getBoundingClientRect();
    return [x + width / 2 - origin.x, y + height / 2 - origin.y];
  }))));
}

/** @param {HTMLElement} card */
function showWhere(card) {
  outlinesOf(card).at(-1).closest('figure').scrollIntoView();
}

/** @param {HTMLElement} card @param {boolean} on */
function zoomTo(card, on) {
  sidesOf(card).forEach(({picture, box: [x, y, width, height]}, side) => {
    const whole = ['width', 'height'].map(name => control(`picture-${picture}`).getAttribute(name));
    const margin = 0.15 * Math.max(width, height);
    const box = on ? [x - margin, y - margin, width + 2 * margin, height + 2 * margin] : [0, 0, ...whole];
    card.querySelectorAll('.sources svg')[side].setAttribute('viewBox', box.join(' '));
  });
}

addEventListener('outlines', drawLinks);
new ResizeObserver(drawLinks).observe(marked);
