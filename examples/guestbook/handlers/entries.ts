import { HttpError } from 'cdk-openapi-stack/runtime';
import type { Handlers } from '../generated';

export const sign: Handlers['sign'] = ({ params, body, store }) => {
  if (body.trim() === '') throw new HttpError(400, 'Write something first.');
  return store.Entry.create({ visitor: params.visitor, text: body });
};
