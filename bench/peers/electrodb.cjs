// The PetStore's three main calls, modelled by hand in ElectroDB: once as people usually do, once with our guarantees.
const { Entity, Service } = require('electrodb');

const integer = { type: 'number' };
const text = { type: 'string' };
const keyedBy = (pk, sk = [], prefix = '') => ({
  ...(prefix && { index: prefix }),
  pk: { field: `${prefix}pk`, composite: pk },
  sk: { field: `${prefix}sk`, composite: sk },
});

function createModel(client, table) {
  const define = (entity, attributes, indexes) =>
    new Entity({ model: { service: 'shop', entity, version: '1' }, attributes, indexes });
  const stamps = { created: { ...integer, default: Date.now }, updated: { ...integer, default: Date.now } };
  const lists = { tagIds: { type: 'list', items: integer }, photoUrls: { type: 'list', items: text } };
  const entities = {
    counter: define('counter', { kind: text, last: integer }, { main: keyedBy(['kind']) }),
    // A category or a tag, and the item that keeps its name unique.
    label: define('label', { kind: text, id: integer, name: text }, { main: keyedBy(['kind', 'id']) }),
    name: define('name', { kind: text, name: text, id: integer }, { main: keyedBy(['kind', 'name']) }),
    pet: define(
      'pet',
      { id: integer, name: text, petStatus: text, categoryId: integer, ...lists, ...stamps },
      { main: keyedBy(['id']), byStatus: keyedBy(['petStatus'], ['id'], 'gsi1') },
    ),
    petTag: define('petTag', { tagId: integer, petId: integer }, { main: keyedBy(['tagId'], ['petId']) }),
    petCategory: define(
      'petCategory',
      { categoryId: integer, petId: integer },
      { main: keyedBy(['categoryId'], ['petId']) },
    ),
    order: define(
      'order',
      { id: integer, petId: integer, quantity: integer, orderStatus: text, ...stamps },
      { main: keyedBy(['id']) },
    ),
  };
  return new Service(entities, { client, table });
}

/**
 * Both forms find pets by status and by tag, write a pet with its links in one transaction, and show each category and
 * tag as it is stored. With `strict`, reads are consistent, an order needs its pet, and a category or a tag can be
 * deleted without leaving a pet that refers to it.
 */
exports.openShop = function openShop(client, table, strict) {
  const service = createModel(client, table);
  const { counter, label, name, pet, order } = service.entities;
  const reading = { consistent: strict };
  const nextId = async (kind) =>
    (await counter.update({ kind }).add({ last: 1 }).go({ response: 'all_new' })).data.last;
  const readLabels = async (keys) => (await label.get(keys).go({ ...reading, preserveBatchOrder: true })).data;
  const show = ({ categoryId, tagIds, ...fields }, labels) => {
    const [category, ...tags] = labels.map(({ id, name }) => ({ id, name }));
    return { ...fields, category, tags };
  };

  return {
    async addLabel(kind, text) {
      const item = { kind, name: text, id: await nextId(kind) };
      await Promise.all([label.create(item).go(), name.create(item).go()]);
    },

    async addPet({ category, tags, ...fields }) {
      const wanted = [{ kind: 'category', ...category }, ...tags.map((tag) => ({ kind: 'tag', ...tag }))];
      const { data: names } = await name.get(wanted).go({ ...reading, preserveBatchOrder: true });
      const keys = names.map(({ kind, id }) => ({ kind, id }));
      const labels = await readLabels(keys);
      const [categoryId, ...tagIds] = keys.map(({ id }) => id);
      const item = { ...fields, id: await nextId('pet'), categoryId, tagIds };
      const { canceled } = await service.transaction
        .write(({ pet, petTag, petCategory, label }) => [
          pet.create(item).commit(),
          ...tagIds.map((tagId) => petTag.put({ tagId, petId: item.id }).commit()),
          ...(strict ? [petCategory.put({ categoryId, petId: item.id }).commit()] : []),
          ...(strict ? keys : []).map((key) =>
            label
              .check(key)
              .where(({ id }, { exists }) => exists(id))
              .commit(),
          ),
        ])
        .go();
      if (canceled) throw new Error('The pet was not stored.');
      return show(item, labels);
    },

    async getPetById(id) {
      const { data } = await pet.get({ id }).go(reading);
      const keys = [{ kind: 'category', id: data.categoryId }, ...data.tagIds.map((id) => ({ kind: 'tag', id }))];
      return show(data, await readLabels(keys));
    },

    async placeOrder(fields) {
      if (strict && !(await pet.get({ id: fields.petId }).go(reading)).data) throw new Error('There is no such pet.');
      return (await order.create({ ...fields, id: await nextId('order') }).go()).data;
    },
  };
};
