/** @module What handlers and generated code import, as `cdk-openapi-stack/runtime`. */
export type { Change, EntityChange } from '../store/changes/types';
export { StoreError, type StoreErrorCode } from '../store/errors';
export type * from '../store/module-types';
export type {
  EntityStore,
  EntityTypes,
  FindOptions,
  Listing,
  ListOptions,
  Operators,
  Page,
  Query,
  Store,
  Transaction,
  WriteOptions,
} from '../store/types';
export type { ChangeContext, OnChangeHook } from './change-context';
export type { Context, Log, OperationTypes, UploadedFile, User } from './context';
export type { HttpEvent } from './event';
export { HttpError, type FieldError, type HttpErrorOptions } from './http-error';
export type { LambdaContext } from './lambda-context';
export type { MiddlewareContext, MiddlewareHook, MiddlewareResponse } from './middleware-context';
export { reply, type Reply, type ReplyHeaders } from './reply';
export type { NewUser, Seed, SeedContext, SeedUser } from './seed';
