/** @module Stands in for the cache of the SDK's endpoint discovery, which no DynamoDB command uses. */

export class EndpointCache {}
