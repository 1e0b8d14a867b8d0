import { ApiError, createClient, type Pet } from '../generated';
import { getAccessToken, startAccount } from './account';

/** Filled in by the bundler. */
declare const API_URL: string;

const form = document.querySelector('#pet')!;
const notice = document.querySelector('[role=status]')!;
const input = (name: string): HTMLInputElement => form.querySelector(`[name=${name}]`)!;

const client = createClient({ baseUrl: API_URL, token: getAccessToken });

function show(pet: Pet): void {
  const row = document.querySelector('tbody')!.insertRow();
  const tags = pet.tags?.map(({ name }) => name).join(', ');
  for (const value of [pet.id, pet.name, pet.petStatus, tags]) row.insertCell().textContent = String(value ?? '');
}

async function listPets(): Promise<void> {
  for await (const pet of client.findPetsByStatus.items({ petStatus: ['available', 'pending', 'sold'] })) show(pet);
}

async function addPet(): Promise<void> {
  const tags = input('tags')
    .value.split(',')
    .map((name) => ({ name: name.trim() }))
    .filter(({ name }) => name !== '');
  const pet = await client.addPet({ body: { name: input('name').value, petStatus: 'available', tags, photoUrls: [] } });
  show(pet);
  input('name').value = input('tags').value = '';
  notice.textContent = `Added ${pet.name}.`;
}

function report(outcome: unknown): void {
  const isSignedOut = outcome instanceof ApiError && outcome.status === 401;
  notice.textContent = isSignedOut ? 'Sign in first.' : String(outcome);
}

form.addEventListener('submit', (event) => {
  event.preventDefault();
  addPet().catch(report);
});
startAccount(report);
listPets().catch(report);
