/** @module Runs in the browser: starts Swagger UI, and gives it tokens for the test user of the form above it. */
import type { SwaggerSetup } from '../pages/answers';
import { ask, find } from './dom';

interface Spec {
  readonly swagger?: string;
  readonly info?: { readonly title?: string };
  readonly securityDefinitions?: Record<string, object>;
  readonly components?: { readonly securitySchemes?: Record<string, object> };
}

declare function SwaggerUIBundle(options: object): {
  preauthorizeApiKey(scheme: string, value: string): void;
  readonly authActions: { logout(schemes: string[]): void };
};

const element = (id: string): HTMLInputElement => find(`#${id}`);

/** Fills a row with checkboxes, and returns a function that reads them. */
function offer(id: string, names: readonly string[], checked: boolean): () => string[] {
  element(id).hidden = names.length === 0;
  const boxes = names.map((value) => {
    const box = Object.assign(document.createElement('input'), { type: 'checkbox', value, checked });
    element(id).appendChild(document.createElement('label')).append(box, value);
    return box;
  });
  return () => boxes.filter((box) => box.checked).map((box) => box.value);
}

async function start(): Promise<void> {
  const { spec, issuers, groups, scopes } = await ask<SwaggerSetup & { spec: Spec }>('api.json');
  document.title = spec.info?.title ?? document.title;

  // Locally every issuer's token comes from this form, so no scheme may send the browser to a real sign-in page.
  const schemes = (spec.swagger ? spec.securityDefinitions : spec.components?.securitySchemes) ?? {};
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
        const { token } = await ask<{ token: string }>('token', { ...user, scheme });
        ui.preauthorizeApiKey(shownAs, spec.swagger ? `Bearer ${token}` : token);
      }
      element('status').value = `Signed in as ${user.sub}`;
    } catch (error) {
      element('status').value = `Could not sign in: ${(error as Error).message}`;
    }
  });
  element('sign-out').addEventListener('click', () => {
    ui.authActions.logout(issuers.map(({ shownAs }) => shownAs));
    element('status').value = 'Not signed in';
  });
}

start().catch((error: Error) => (element('ui').textContent = error.message));
