/** @module Stands in for the SDK's HTTP handler, whose place the store's own takes. */
import { overNetwork, type Transport } from '../../store/transport';

export const NodeHttpHandler = {
  create: (given: Transport | { readonly requestTimeout?: number }): Transport =>
    'handle' in given ? given : overNetwork(given.requestTimeout),
};

/** That handler gives bodies as bytes, which the SDK does not collect. */
export const streamCollector = undefined;
