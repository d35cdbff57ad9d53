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
  zoomSources(card, on);
}

addEventListener('outlines', drawLinks);
new ResizeObserver(drawLinks).observe(marked);
