import { StoreError } from 'cdk-openapi-stack/runtime';
import type { Handlers } from '../generated';

const SAMPLES = [
  { id: 1001, name: 'Biscuit', petStatus: 'available', category: 'dogs', tags: ['calm', 'trained'] },
  { id: 1002, name: 'Pepper', petStatus: 'available', category: 'cats', tags: ['playful'] },
  { id: 1003, name: 'Clover', petStatus: 'pending', category: 'rabbits', tags: ['calm'] },
  { id: 1004, name: 'Mango', petStatus: 'sold', category: 'birds', tags: ['playful', 'trained'] },
] as const;

/** The samples have fixed ids, so neither a second call nor a simultaneous one can add a pet twice. */
export const seedPets: Handlers['seedPets'] = async ({ store }) => {
  for (const { category, tags, ...pet } of SAMPLES) {
    try {
      await store.Pet.create({
        ...pet,
        category: { name: category },
        tags: tags.map((name) => ({ name })),
        photoUrls: [],
      });
    } catch (error) {
      if (!(error instanceof StoreError && error.code === 'alreadyExists')) throw error;
    }
  }
};
