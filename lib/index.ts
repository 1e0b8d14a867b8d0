/** @module The constructs. Handlers import `cdk-openapi-stack/runtime`, and tests `cdk-openapi-stack/testing`. */
export type { OpenApiServiceProps } from './constructs/props';
export type {
  BundlingSettings,
  ChangeSettings,
  CorsSettings,
  DomainSettings,
  FunctionSettings,
  MonitoringSettings,
} from './constructs/settings';
export {
  type JwtAuthorizerOptions,
  type LambdaAuthorizerOptions,
  SchemeAuthorizer,
} from './constructs/scheme-authorizer';
export { OpenApiService } from './constructs/service';
export { OpenApiStack, type OpenApiStackProps } from './constructs/stack';
export { type Diagnostic, type Location, SpecError } from './spec/diagnostics';
