/** @module Stands in for the SDK's endpoint discovery, which no DynamoDB command uses. */

export const NODE_ENDPOINT_DISCOVERY_CONFIG_OPTIONS = {};

export function resolveEndpointDiscoveryConfig<Config>(config: Config): Config {
  return config;
}
