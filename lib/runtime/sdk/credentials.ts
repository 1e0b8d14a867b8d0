/**
 * @module Stands in for the SDK's default credential chain in bundles.
 *
 * Lambda puts a function's credentials in the environment, which is the first link of that chain. The other links
 * (profiles, SSO, instance metadata and the clients behind them) are never reached there, and are a third of the SDK's size.
 */
export { fromEnv as defaultProvider } from '@aws-sdk/credential-provider-env';
