/** @module Runs in the browser: starts Swagger UI, and gives it tokens for the test user of the form above it. */
/* global document, SwaggerUIBundle */

const element = (id) => document.getElementById(id);

async function ask(path, body) {
  const response = await fetch(`/.cdk-openapi-stack/${path}`, body && { method: 'POST', body: JSON.stringify(body) });
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.message);
  return answer;
}

/** Fills a row with checkboxes, and returns a function that reads them. */
function offer(id, names, checked) {
  element(id).hidden = names.length === 0;
  const boxes = names.map((value) => {
    const box = Object.assign(document.createElement('input'), { type: 'checkbox', value, checked });
    element(id).appendChild(document.createElement('label')).append(box, value);
    return box;
  });
  return () => boxes.filter((box) => box.checked).map((box) => box.value);
}

async function start() {
  const { spec, issuers, groups, scopes } = await ask('api.json');
  document.title = spec.info?.title ?? document.title;

  // Locally every issuer's token comes from this form, so no scheme may send the browser to a real sign-in page.
  const schemes = spec.swagger ? spec.securityDefinitions : spec.components.securitySchemes;
  for (const { shownAs } of issuers) {
    schemes[shownAs] = spec.swagger
      ? { type: 'apiKey', in: 'header', name: 'Authorization' }
      : { type: 'http', scheme: 'bearer' };
  }
  const ui = SwaggerUIBundle({ spec, dom_id: '#ui', deepLinking: true, validatorUrl: null });

  const chosenGroups = offer('groups', groups, false);
  const chosenScopes = offer('scopes', scopes, true);
  element('sign-in').hidden = issuers.length === 0;
  element('sign-in').addEventListener('submit', async (event) => {
    event.preventDefault();
    const user = { sub: element('user').value, groups: chosenGroups(), scopes: chosenScopes(), expiresIn: 86400 };
    try {
      for (const { scheme, shownAs } of issuers) {
        const { token } = await ask('token', { ...user, scheme });
        ui.preauthorizeApiKey(shownAs, spec.swagger ? `Bearer ${token}` : token);
      }
      element('status').value = `Signed in as ${user.sub}`;
    } catch (error) {
      element('status').value = `Could not sign in: ${error.message}`;
    }
  });
  element('sign-out').addEventListener('click', () => {
    ui.authActions.logout(issuers.map(({ shownAs }) => shownAs));
    element('status').value = 'Not signed in';
  });
}

start().catch((error) => (element('ui').textContent = error.message));
