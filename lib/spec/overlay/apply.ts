/**
 * @module Applying overlays to the nodes of a spec. What an overlay adds keeps its line in the overlay.
 * @see https://spec.openapis.org/overlay/v1.1.0.html#action-object
 */
import { fail, SpecError, type Diagnostics } from '../diagnostics';
import { LimitError } from '../limits';
import { findRoot } from '../resources';
import { Node } from '../source/node';
import { readActions, type Action } from './actions';
import { select } from './select';
import type { SpecView } from './view';

export function applyOverlays(overlays: readonly Node[], view: SpecView, diagnostics: Diagnostics): void {
  for (const action of overlays.flatMap((overlay) => readActions(overlay, diagnostics))) {
    try {
      applyAction(action, view);
    } catch (error) {
      if (!(error instanceof SpecError) || error instanceof LimitError) throw error;
      for (const diagnostic of error.diagnostics) diagnostics.add(diagnostic);
    }
  }
}

function applyAction(action: Action, view: SpecView): void {
  const targets = select(action.target, view);
  if (action.kind === 'remove') return targets.forEach((target) => remove(target, action));

  const change = action.kind === 'copy' ? takeCopy(action.operand, view) : action.operand;
  // Two `$ref`s may lead to one part of another file, which must change once.
  for (const target of new Map(targets.map((each) => [view.settle(each), each])).values()) {
    const settled = view.settle(target);
    if (change.value === null && kindOf(settled) !== 'a single value') {
      fail('badOverlay', `"${action.kind}" is empty. Indent under it what the target should gain.`, action.operand.at);
    }
    if (settled.isList && !change.isList) graft(settled, '', change, view);
    else if (kindOf(settled) === kindOf(change) || settled.value === null) merge(target, change, action, view);
    else refuseKinds(settled, change);
  }
}

function remove(target: Node, action: Action): void {
  if (target.parent === undefined) {
    fail('badOverlay', 'A whole file cannot be removed. Remove what refers to it.', action.target.at);
  }
  target.parent.remove(target);
}

/** A copy that stands apart, since its original may lie inside its target. Its faults show at the line of `copy`. */
function takeCopy(expression: Node, view: SpecView): Node {
  const [original, ...others] = select(expression, view);
  if (original === undefined || others.length > 0) {
    fail('badOverlay', `"copy" must select one node, but this selects ${others.length + 1}.`, expression.at);
  }
  const fill = (copy: Node, from: Node): Node => {
    const settled = view.settle(from);
    copy.imitate(settled, expression, settled.base ?? findRoot(settled));
    for (const [key, child] of view.listChildren(from)) fill(copy.add(key), child);
    return copy;
  };
  return fill(new Node(expression.source), original);
}

function merge(target: Node, change: Node, action: Action, view: SpecView): void {
  const settled = view.settle(target);
  if (settled.isList && change.isList) {
    for (const item of change.items) graft(settled, '', item, view);
  } else if (settled.isObject && change.isObject) {
    for (const member of change.members) {
      const existing = view.findChild(target, member.key);
      if (existing === undefined) graft(settled, member.key, member, view);
      else merge(existing, member, action, view);
    }
  } else if (kindOf(settled) === kindOf(change) || settled.value === null || action.replacesOtherKinds) {
    overwrite(target, change, view);
  } else {
    refuseKinds(settled, change);
  }
}

/** Adds a member to an object, or an item to the end of a list. */
function graft(parent: Node, key: string, change: Node, view: SpecView): void {
  overwrite(parent.add(parent.isList ? String(parent.size) : key), change, view);
}

function overwrite(node: Node, change: Node, view: SpecView): void {
  node.imitate(change, change.origin ?? change, change.base ?? view.root);
  for (const child of change.isList ? change.items : change.members) graft(node, child.key, child, view);
}

function refuseKinds(target: Node, change: Node): never {
  const clash = `This is ${kindOf(change)}, but #${target.pointer} is ${kindOf(target)}, so they cannot be merged.`;
  fail('badOverlay', `${clash} To replace it, remove it in an action before this one.`, change.at);
}

function kindOf(node: Node): 'an object' | 'a list' | 'a single value' {
  if (node.isObject) return 'an object';
  return node.isList ? 'a list' : 'a single value';
}
