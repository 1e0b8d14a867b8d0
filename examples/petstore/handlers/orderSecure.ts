import type { Handlers } from '../generated';

export const getInventory: Handlers['getInventory'] = ({ store }) => store.Pet.countBy('petStatus');
