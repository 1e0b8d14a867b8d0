import { OpenAPIBackend } from 'openapi-backend';
import definition from 'petstore-spec';

const api = new OpenAPIBackend({
  definition,
  quick: true,
  handlers: {
    addPet: ({ request }) => ({
      statusCode: 200,
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(request.requestBody),
    }),
    validationFail: ({ validation }) => ({ statusCode: 400, body: JSON.stringify(validation.errors) }),
  },
});

export const handler = ({ requestContext: { http }, rawQueryString: query, headers, body }) =>
  api.handleRequest({ method: http.method, path: http.path, query, headers, body });
