/**
 * @module The operations that run locally, by how they are authorized.
 * @see https://docs.aws.amazon.com/cognito/latest/developerguide/authentication-flows-public-server-side.html
 */
import type { ClientCall, Operation, UserCall } from '../pool';
import * as attributes from './attributes';
import * as auth from './auth';
import * as groups from './groups';
import * as passwords from './passwords';
import * as settings from './settings';
import * as signUp from './sign-up';
import * as users from './users';

/** Anyone may call these, with the id of a client. */
export const CLIENT_OPERATIONS = new Map<string, Operation<ClientCall>>([
  ['SignUp', signUp.signUp],
  ['ConfirmSignUp', signUp.confirmSignUp],
  ['ResendConfirmationCode', signUp.resendConfirmationCode],
  ['InitiateAuth', auth.initiateAuth],
  ['RespondToAuthChallenge', auth.respondToAuthChallenge],
  ['GetTokensFromRefreshToken', auth.getTokensFromRefreshToken],
  ['RevokeToken', auth.revokeToken],
  ['ForgotPassword', passwords.forgotPassword],
  ['ConfirmForgotPassword', passwords.confirmForgotPassword],
]);

/** These need an access token. */
export const USER_OPERATIONS = new Map<string, Operation<UserCall>>([
  ['GetUser', users.getUser],
  ['DeleteUser', users.deleteUser],
  ['GlobalSignOut', auth.globalSignOut],
  ['ChangePassword', passwords.changePassword],
  ['UpdateUserAttributes', attributes.updateUserAttributes],
  ['DeleteUserAttributes', attributes.deleteUserAttributes],
  ['GetUserAttributeVerificationCode', attributes.getUserAttributeVerificationCode],
  ['VerifyUserAttribute', attributes.verifyUserAttribute],
]);

/** These need AWS credentials, and IAM decides. */
export const ADMIN_OPERATIONS = new Map<string, Operation>([
  ['AdminCreateUser', signUp.adminCreateUser],
  ['AdminConfirmSignUp', signUp.adminConfirmSignUp],
  ['AdminInitiateAuth', auth.adminInitiateAuth],
  ['AdminRespondToAuthChallenge', auth.adminRespondToAuthChallenge],
  ['AdminUserGlobalSignOut', auth.adminUserGlobalSignOut],
  ['AdminSetUserPassword', passwords.adminSetUserPassword],
  ['AdminResetUserPassword', passwords.adminResetUserPassword],
  ['AdminUpdateUserAttributes', attributes.adminUpdateUserAttributes],
  ['AdminDeleteUserAttributes', attributes.adminDeleteUserAttributes],
  ['AdminGetUser', users.adminGetUser],
  ['AdminDeleteUser', users.adminDeleteUser],
  ['AdminDisableUser', users.adminDisableUser],
  ['AdminEnableUser', users.adminEnableUser],
  ['ListUsers', users.listUsers],
  ['CreateGroup', groups.createGroup],
  ['GetGroup', groups.getGroup],
  ['DeleteGroup', groups.deleteGroup],
  ['ListGroups', groups.listGroups],
  ['ListUsersInGroup', groups.listUsersInGroup],
  ['AdminListGroupsForUser', groups.adminListGroupsForUser],
  ['AdminAddUserToGroup', groups.adminAddUserToGroup],
  ['AdminRemoveUserFromGroup', groups.adminRemoveUserFromGroup],
  ['DescribeUserPool', settings.describeUserPool],
  ['DescribeUserPoolClient', settings.describeUserPoolClient],
  ['ListUserPoolClients', settings.listUserPoolClients],
]);
