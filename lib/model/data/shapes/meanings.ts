/** @module What the names of fields and path segments commonly mean. */
import type { StampModel } from '../../../store/model';
import { idStem, plain, words } from './names';
import type { Property, Shape } from './shape';

const SECRET =
  /(password|passwd|pwd|passphrase|passcode|secret|credentials?|(api|private|access|secret|signing)key|token|cvv|cvc|cardnumber)(hash|digest|salt|confirm|confirmation|value)?$|^(pass|pin|pincode|otp|salt|jwt|rootpass)$/;

/** Whether a thing is itself a secret, as an `ApiKey` is. */
export function namesASecret(name: string): boolean {
  return SECRET.test(plain(name));
}

/** How far into an item a secret is looked for. */
const SECRET_DEPTH = 4;
const secrets = new WeakMap<Shape, Map<number, string | undefined>>();

/** The path of a password or the like. */
export function secretIn(shape: Shape, depth = SECRET_DEPTH): string | undefined {
  const known = secrets.get(shape) ?? new Map<number, string | undefined>();
  if (depth === 0 || known.has(depth)) return known.get(depth);
  const paths = [...shape.properties.values()].map(({ name, shape: { element, schema } }) => {
    const isText = element.type !== 'boolean' && element.type !== 'number';
    if (schema.format === 'password' || (isText && namesASecret(name))) return name;
    const inner = secretIn(element, depth - 1);
    return inner && `${name}.${inner}`;
  });
  secrets.set(shape, known.set(depth, paths.find(Boolean)));
  return known.get(depth);
}

const STAMP =
  /^(?:date|time)?(?:(created?|creation|inserted)|(?:last)?(?:updated?|modified|modification))(at|on|date|time|datetime|timestamp)?(?:utc)?(ticks?)?$/;

export function stampOf({ name, shape }: Property): StampModel | undefined {
  const [matched, creation, suffix, ticks] = STAMP.exec(plain(name)) ?? [];
  // A bare verb is more likely a command or a note than a time.
  if (matched === undefined || /^(create|update|creation|modification)$/.test(matched)) return undefined;
  const stamp = { field: name, on: creation ? 'create' : 'update' } as const;
  const { format, description = '', pattern, enum: values } = shape.schema;
  if (shape.type === 'string' && !ticks && !values) {
    if (format === 'date-time' || format === 'date') return { ...stamp, format };
    return format === undefined && pattern === undefined && suffix ? { ...stamp, format: 'date-time' } : undefined;
  }
  if (shape.type !== 'integer' && !(shape.type === 'number' && suffix)) return undefined;
  if (ticks) return { ...stamp, format: 'ticks' };
  const isMillis = /milli|\bms\b/i.test(description) || (format === 'int64' && !/second|unix/i.test(description));
  return { ...stamp, format: isMillis ? 'epoch-millis' : 'epoch-seconds' };
}

/** A flag for something that happens to an item later, and so is false of a new one. `active` could be either. */
export function startsFalse({ name, shape }: Property): boolean {
  const state =
    /^(is)?(done|completed?|finished|closed|resolved|archived|deleted|cancell?ed|published|verified|approved|paid|read|pinned|starred|favou?rite)$/;
  return shape.type === 'boolean' && state.test(plain(name));
}

/** A field that says whose an item is. */
export function namesAPerson(field: string): boolean {
  return /^(user|owner|author|creator|createdby|account|tenant|customer)(user)?(id|uuid|name|sub)?$/.test(plain(field));
}

/** Segments that place a path without saying anything about its items. */
export function isMountPoint(segment: string): boolean {
  return /^(api|rest|public|admin|internal|v?\d[\d._-]*((alpha|beta)\d*)?)$/i.test(segment);
}

export function namesTheCaller(segment: string): boolean {
  return /^(me|my|mine|self|current|currentuser|user|account|profile)$/.test(plain(segment));
}

const VERBS = new Set(
  `activate add apply approve archive assign authenticate authorize batch bulk calculate cancel check checkout clone close
  complete confirm convert copy count create deactivate delete disable download duplicate enable estimate execute export
  find follow forgot generate get import invite join leave lock login logout lookup merge move notify pay ping preview
  process publish purge query refresh register reject remove renew resend reset restore retry revoke run search send
  signin signout signup start stop submit subscribe sync test trigger unlock update upload upsert validate verify`.split(
    /\s+/,
  ),
);

/** A segment that asks for something to be done, or for a sign-in, rather than naming a collection. */
export function namesAnAction(segment: string): boolean {
  const parts = words(segment);
  if (/^(auth|oauth2?|logins|tokens?|searches)$/.test(plain(segment)) || segment.includes(':')) return true;
  if (VERBS.has(plain(segment))) return true;
  // `import-jobs` is a collection; `send-reminder` and `createWithList` are not.
  return /^(batch|bulk|get|create|add|delete|remove|search|find|send)$/.test(parts[0] ?? '');
}

/** A field that can only be text to keep. */
export function isProse(field: string): boolean {
  return /^(description|notes?|comments?|remarks?|summary|body|content|text)$/.test(words(field).at(-1) ?? '');
}

/** A response such as `{ id, message }`, which confirms a write without showing the item. */
export function isReceipt({ properties }: Shape): boolean {
  const others = [...properties.keys()].filter(
    (name) => !/^(success|ok|deleted|message|msg|detail)$/.test(plain(name)),
  );
  return others.length === 1 && idStem(others[0]!) !== undefined;
}
