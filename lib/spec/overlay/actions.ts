/**
 * @module Reading an overlay document into its actions.
 * @see https://spec.openapis.org/overlay/v1.1.0.html#action-object
 */
import { fail, type Diagnostics } from '../diagnostics';
import type { Node } from '../source/node';
import { didYouMean } from '../suggest';

export interface Action {
  readonly kind: 'update' | 'copy' | 'remove';
  readonly target: Node;
  /** The member that `kind` names. */
  readonly operand: Node;
  /** Overlay 1.0 does not say what happens where an update and its target differ in kind. 1.1 makes it an error. */
  readonly replacesOtherKinds: boolean;
}

const DOCUMENT_KEYS = ['overlay', 'info', 'extends', 'actions'];
const ACTION_KEYS = ['target', 'description', 'update', 'copy', 'remove'];
const SETTING = /^x-(entity|action|groups|idempotent)$/;

export function readActions(overlay: Node, diagnostics: Diagnostics): Action[] {
  const replacesOtherKinds = readVersion(overlay) === '1.0';
  checkKeys(overlay, DOCUMENT_KEYS, diagnostics);
  const actions = overlay.child('actions');
  if (actions === undefined || !(actions.isList || actions.value === null)) {
    const message = 'An overlay needs "actions": a list in which each item starts with "- target:".';
    diagnostics.error('badOverlay', message, (actions ?? overlay).at);
  }
  return (actions?.items ?? []).flatMap((item) => {
    const action = readAction(item, diagnostics);
    return action === undefined ? [] : { ...action, replacesOtherKinds };
  });
}

function readVersion(overlay: Node): string {
  const node = overlay.get('overlay');
  if (node === undefined) {
    const fault = overlay.value === null ? 'This file is empty.' : 'This is not an OpenAPI Overlay.';
    fail('badOverlay', `${fault} An overlay starts with "overlay: 1.1.0", and lists its "actions".`, overlay.at);
  }
  const version = /^(1\.[01])(\.\d+)?$/.exec(node.text?.trim() ?? '')?.[1];
  if (version !== undefined) return version;
  fail('unsupportedVersion', `"overlay: ${node.text ?? '…'}" is not supported. Use 1.0.0 or 1.1.0.`, node.at);
}

function readAction(item: Node, diagnostics: Diagnostics): Omit<Action, 'replacesOtherKinds'> | undefined {
  const refuse = (message: string, node: Node): undefined => void diagnostics.error('badOverlay', message, node.at);
  if (!checkKeys(item, ACTION_KEYS, diagnostics)) return undefined;
  const [target, update, copy, remove] = ['target', 'update', 'copy', 'remove'].map((key) => item.child(key));

  if (typeof target?.value !== 'string') {
    return refuse('An action needs a "target": a JSONPath such as $.components.schemas.Book.', target ?? item);
  }
  if (remove !== undefined && typeof remove.value !== 'boolean') {
    return refuse('"remove" must be true or false. What to remove goes in "target".', remove);
  }
  if (remove?.value === true) {
    const idle = update ?? copy;
    if (idle) diagnostics.warn('ignoredValue', `"${idle.key}" is ignored, since "remove" is true.`, idle.at);
    return { kind: 'remove', target, operand: remove };
  }
  if (update !== undefined && copy !== undefined) {
    return refuse('An action has "update" or "copy", not both. Make two actions of it.', copy);
  }
  if (update !== undefined) return { kind: 'update', target, operand: update };
  if (copy === undefined) return remove ? undefined : refuse('This action needs "update", "copy" or "remove".', item);
  if (typeof copy.value !== 'string') return refuse('"copy" must be the JSONPath of what to copy.', copy);
  return { kind: 'copy', target, operand: copy };
}

/** A key that did nothing could be a lost `owner`, so each is an error. Other tools' extensions pass. */
function checkKeys(node: Node, known: readonly string[], diagnostics: Diagnostics): boolean {
  const strays = node.members.filter(({ key }) => SETTING.test(key) || !(known.includes(key) || key.startsWith('x-')));
  for (const { key, at } of strays) {
    const advice = (!SETTING.test(key) && didYouMean(key, known)) || ' Indent it under the "update" of an action.';
    diagnostics.error('badOverlay', `"${key}" has no effect here.${advice}`, at);
  }
  return strays.length === 0;
}
