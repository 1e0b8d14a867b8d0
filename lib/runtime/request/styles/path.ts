/** @module The styles of a value that has a piece of text to itself: simple (paths and headers), label and matrix. */
import { Unreadable } from '../../json';
import { setMember, type Members } from '../../record';
import { converted, layoutOf, type Layout } from '../convert';
import { splitAtEquals } from '../pairs';

export type ReadText = (text: string) => unknown;

/** An array's items, or an object's members: `a=1` each if exploded, or else names and values in turn. */
export function fromPieces(pieces: readonly string[], layout: Layout, explode: boolean): unknown {
  if (layout.scalar && pieces.length === 1) return converted(pieces[0]!, layout);
  if (layout.items !== undefined) return pieces.map((piece) => converted(piece, layout.items));

  const flat = explode ? pieces.flatMap(splitAtEquals) : pieces;
  if (explode ? pieces.some((piece) => !piece.includes('=')) : flat.length % 2 === 1) {
    throw new Unreadable('must have a value for each name');
  }
  const object: Members = {};
  for (let index = 0; index < flat.length; index += 2) {
    setMember(object, flat[index]!, converted(flat[index + 1]!, layoutOf(layout, flat[index]!)));
  }
  return object;
}

function separated(text: string, separator: string, layout: Layout, explode: boolean): unknown {
  if ((layout.items ?? layout.properties) === undefined) return converted(text, layout);
  return fromPieces(text === '' ? [] : text.split(separator), layout, explode);
}

export function simple(layout: Layout, explode: boolean, separator: string): ReadText {
  return (text) => separated(text, separator, layout, explode);
}

/** HTTP allows spaces around the commas of a list. */
export function headerList(layout: Layout, explode: boolean): ReadText {
  return (text) => fromPieces(text === '' ? [] : text.split(',').map((piece) => piece.trim()), layout, explode);
}

export function label(layout: Layout, explode: boolean): ReadText {
  return (text) => separated(after('.', text), explode ? '.' : ',', layout, explode);
}

export function matrix(layout: Layout, explode: boolean, name: string): ReadText {
  const valueOf = (text: string): string => (text === `;${name}` ? '' : after(`;${name}=`, text));
  return (text) => {
    if (!explode || (layout.items ?? layout.properties) === undefined)
      return separated(valueOf(text), ',', layout, false);
    const rest = after(';', text);
    const pieces = rest === '' ? [] : rest.split(';');
    // An empty value goes without its equals sign.
    if (layout.items === undefined) return fromPieces(pieces.flatMap(splitAtEquals), layout, false);
    return fromPieces(
      pieces.map((piece) => valueOf(`;${piece}`)),
      layout,
      false,
    );
  };
}

function after(prefix: string, text: string): string {
  if (!text.startsWith(prefix)) throw new Unreadable(`must start with "${prefix}"`);
  return text.slice(prefix.length);
}
