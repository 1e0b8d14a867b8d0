import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';

export const PETSTORE = join(__dirname, '../../examples/petstore');

/** A fresh copy of the example's spec, to edit. */
export const petStoreSpec = (): any => parse(readFileSync(join(PETSTORE, 'openapi.yaml'), 'utf8'));

/** A spec from operations keyed like `GET /a/{id}`. Each gets a response and its path parameters. */
export function specWith(operations: Record<string, object>, rest: object = {}): any {
  const paths: Record<string, any> = {};
  for (const [key, operation] of Object.entries(operations)) {
    const [, method, path] = /^(\w+) (.*)$/.exec(key)!;
    const parameters = [...path.matchAll(/\{(.*?)\}/g)].map(([, name]) => ({
      name,
      in: 'path',
      required: true,
      schema: { type: 'string' },
    }));
    (paths[path] ??= {})[method.toLowerCase()] = {
      parameters,
      responses: { 200: { description: 'OK' } },
      ...operation,
    };
  }
  return { openapi: '3.0.3', info: { title: 'Test', version: '1' }, paths, ...rest };
}

export const SCHEMES = {
  components: {
    securitySchemes: {
      bearer: { type: 'http', scheme: 'bearer' },
      basic: { type: 'http', scheme: 'basic' },
      key: { type: 'apiKey', in: 'header', name: 'X-Key' },
      oidc: { type: 'openIdConnect', openIdConnectUrl: 'https://id.example.com/.well-known/openid-configuration' },
      partner: { type: 'http', scheme: 'bearer' },
      oauth: { type: 'oauth2', flows: { clientCredentials: { tokenUrl: 'https://id.example.com/token', scopes: {} } } },
    },
  },
};
