import middy from '@middy/core';
import errorHandler from '@middy/http-error-handler';
import bodyParser from '@middy/http-json-body-parser';
import router from '@middy/http-router';
import validator from '@middy/validator';
import eventSchema from 'precompiled-schema';

const addPet = middy()
  .use(bodyParser())
  .use(validator({ eventSchema }))
  .handler(async ({ body }) => ({
    statusCode: 200,
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(body),
  }));

export const handler = middy()
  .use(errorHandler({ logger: false }))
  .handler(router([{ method: 'POST', path: '/pet', handler: addPet }]));
