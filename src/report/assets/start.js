// What follows from the marks, in order. It comes last of a report's scripts.

function followMarks() {
  // A reader's boxes are cut from the previews, which must have loaded.
  if (document.readyState === 'complete') showOwn();
  filterPairs();
  offerHandover();
  control('keys').hidden = control('outlines').hidden = pairCards.length === 0;
}

addEventListener('marks', followMarks);
addEventListener('load', () => {
  followMarks();
  showMarks();
  showHandover(Boolean(history.state?.isHandover) && !control('hand-over').disabled);
});
followMarks();
showMarks();
