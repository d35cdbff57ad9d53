// Requests to the program that serves the page.
'use strict';

/** @param {string} path @param {unknown} [body] Makes it a POST. @returns {Promise<any>} Fails with a message for the reader. */
async function ask(path, body) {
  const response = await fetch(path, body === undefined ? {} : {method: 'POST', body: JSON.stringify(body)}).catch(() => {
    throw new Error('The program has stopped. Start it again, and open its new link.');
  });
  if (!response.ok) throw new Error(await response.text());
  return response.status === 204 ? null : response.json();
}
