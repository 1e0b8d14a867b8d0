/** @module The errors that Cognito answers with. */

export class CognitoError extends Error {
  constructor(
    /** Such as `NotAuthorizedException`. */
    readonly type: string,
    message: string,
    readonly status = 400,
  ) {
    super(message);
  }
}

export function invalidParameter(message: string): CognitoError {
  return new CognitoError('InvalidParameterException', message);
}

export function notAuthorized(message: string): CognitoError {
  return new CognitoError('NotAuthorizedException', message);
}

export function notFound(message: string): CognitoError {
  return new CognitoError('ResourceNotFoundException', message);
}

export function userNotFound(message = 'User does not exist.'): CognitoError {
  return new CognitoError('UserNotFoundException', message);
}

/** For what Cognito does and this pool does not. */
export function unsupported(what: string): CognitoError {
  return new CognitoError('UnsupportedOperationException', `${what} is not supported locally.`);
}
