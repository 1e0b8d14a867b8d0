import { HttpError } from 'cdk-openapi-stack/runtime';
import type { Handlers } from '../generated';

export const updatePetWithForm: Handlers['updatePetWithForm'] = ({ params, body, store }) => {
  if (body?.name === undefined && body?.status === undefined)
    throw new HttpError(400, 'Give a name, a status or both.');
  return store.Pet.patch(params.petId, { name: body.name, petStatus: body.status });
};
