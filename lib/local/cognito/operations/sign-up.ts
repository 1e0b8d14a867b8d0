/**
 * @module The operations that make and confirm a user.
 * @see https://docs.aws.amazon.com/cognito/latest/developerguide/signing-up-users-in-your-app.html
 */
import { checkAttributes, checkRequired, CONTACTS } from '../attributes';
import { findActiveUser, readUsername } from '../clients';
import { checkCode, expiredCode, sendCode, simulateDelivery } from '../codes';
import { CognitoError, invalidParameter, notAuthorized } from '../errors';
import { readList, readOptionalText, readPairs, readText, violation, type Message } from '../input';
import { generatePassword, setPassword } from '../passwords';
import type { Call, ClientCall, Contact, Pool, User } from '../pool';
import { runTrigger } from '../triggers';
import { addUser, checkNameIsFree, describeUser, draftUser, requireUser, writeAttributes } from '../users';

export async function signUp(call: ClientCall): Promise<Message> {
  const { pool, client, input } = call;
  const name = readUsername(call);
  if (pool.settings.AdminCreateUserConfig?.AllowAdminCreateUserOnly) {
    pool.log(
      'The user pool refused a sign-up. Set the prop selfSignUp to allow it, or make the user with AdminCreateUser.',
    );
    throw notAuthorized('SignUp is not permitted for this user pool');
  }
  const attributes = readPairs(input, 'UserAttributes');
  checkAttributes(pool, attributes, client);
  const user = draftUser(pool, name, attributes);
  checkRequired(pool, user.attributes);
  setPassword(pool, user, readText(input, 'Password'), 'UNCONFIRMED');
  checkNameIsFree(pool, user);

  const response = await runPreSignUp(call, user, 'SignUp');
  for (const contact of CONTACTS) {
    if (response[contact === 'email' ? 'autoVerifyEmail' : 'autoVerifyPhone'] !== true) continue;
    if (!user.attributes[contact]) {
      throw new CognitoError('InvalidLambdaResponseException', `There is no ${contact} to verify automatically.`);
    }
    user.attributes[`${contact}_verified`] = 'true';
  }
  addUser(pool, user, true);
  if (response.autoConfirmUser === true) {
    await confirm(call, user);
    return { UserConfirmed: true, UserSub: user.sub };
  }
  const contact = chooseContact(pool, user);
  const CodeDeliveryDetails = contact && sendCode(pool, user, 'signUp', contact);
  return { UserConfirmed: false, UserSub: user.sub, CodeDeliveryDetails };
}

export async function confirmSignUp(call: ClientCall): Promise<void> {
  const { pool, input } = call;
  const code = readText(input, 'ConfirmationCode');
  const user = findActiveUser(call, readUsername(call));
  if (!user) throw expiredCode();
  checkUnconfirmed(user);
  const { contact, to } = checkCode(user, 'signUp', code);
  if (user.attributes[contact] !== to) throw expiredCode();
  writeAttributes(pool, user, { [`${contact}_verified`]: 'true' }, input.ForceAliasCreation === true);
  await confirm(call, user);
}

/** Verifies no attribute. */
export async function adminConfirmSignUp(call: Call): Promise<void> {
  const user = requireUser(call);
  checkUnconfirmed(user);
  await confirm(call, user);
}

export function resendConfirmationCode(call: ClientCall): Message {
  const name = readUsername(call);
  const user = findActiveUser(call, name);
  if (!user) return { CodeDeliveryDetails: simulateDelivery(name) };
  if (user.status !== 'UNCONFIRMED') throw invalidParameter('User is already confirmed.');
  const contact = chooseContact(call.pool, user);
  if (!contact) throw invalidParameter('Cannot resend codes. Auto verification not turned on.');
  return { CodeDeliveryDetails: sendCode(call.pool, user, 'signUp', contact) };
}

export async function adminCreateUser(call: Call): Promise<Message> {
  const { pool, input } = call;
  const action = readOptionalText(input, 'MessageAction');
  if (![undefined, 'RESEND', 'SUPPRESS'].includes(action)) {
    throw violation('MessageAction', 'satisfy enum value set: [RESEND, SUPPRESS]');
  }
  const mediums = readList(input, 'DesiredDeliveryMediums');
  const password = input.TemporaryPassword ? readText(input, 'TemporaryPassword') : generatePassword(pool);
  const user = action === 'RESEND' ? inviteAgain(call, password) : await createInvited(call, password);

  const wanted = CONTACTS.filter((contact) => mediums?.includes(contact === 'email' ? 'EMAIL' : 'SMS'));
  const { email, phone_number: phone } = user.attributes;
  const addresses = wanted.length > 0 ? wanted.map((contact) => user.attributes[contact]) : [phone ?? email];
  for (const to of action === 'SUPPRESS' ? [] : addresses) {
    if (to !== undefined) pool.send({ to, code: password, reason: 'invitation' });
  }
  return { User: describeUser(user) };
}

/** Required attributes may be left for the user to give. The trigger can refuse the user, but not confirm them. */
async function createInvited(call: Call, password: string): Promise<User> {
  const { pool, input } = call;
  const user = draftUser(pool, readText(input, 'Username'), readPairs(input, 'UserAttributes'));
  checkAttributes(pool, { ...user.attributes, ...readPairs(input, 'UserAttributes') });
  setPassword(pool, user, password, 'FORCE_CHANGE_PASSWORD');
  checkNameIsFree(pool, user);
  await runPreSignUp(call, user, 'AdminCreateUser');
  addUser(pool, user, input.ForceAliasCreation === true);
  return user;
}

function inviteAgain(call: Call, password: string): User {
  const user = requireUser(call);
  if (user.status !== 'FORCE_CHANGE_PASSWORD') {
    const message = `Resend not possible. ${user.username} status is not FORCE_CHANGE_PASSWORD.`;
    throw new CognitoError('UnsupportedUserStateException', message);
  }
  setPassword(call.pool, user, password, 'FORCE_CHANGE_PASSWORD');
  return user;
}

function runPreSignUp(call: Call, user: User, operation: string): Promise<Message> {
  const { input } = call;
  const known = Object.entries(user.attributes).filter(([name]) => !name.endsWith('_verified'));
  return runTrigger(call, {
    source: `PreSignUp_${operation}`,
    user,
    request: {
      userAttributes: { ...Object.fromEntries(known), ...readPairs(input, 'UserAttributes') },
      validationData: input.ValidationData ? readPairs(input, 'ValidationData') : null,
    },
    response: { autoConfirmUser: false, autoVerifyEmail: false, autoVerifyPhone: false },
  });
}

/** If the trigger fails, so does the call, but the user stays confirmed. */
async function confirm(call: Call, user: User): Promise<void> {
  user.status = 'CONFIRMED';
  delete user.codes.signUp;
  await runTrigger(call, { source: 'PostConfirmation_ConfirmSignUp', user });
}

function checkUnconfirmed({ status }: User): void {
  if (status !== 'UNCONFIRMED') throw notAuthorized(`User cannot be confirmed. Current status is ${status}`);
}

/** Cognito prefers the phone. */
function chooseContact({ settings }: Pool, { attributes }: User): Contact | undefined {
  return CONTACTS.findLast((contact) => attributes[contact] && settings.AutoVerifiedAttributes?.includes(contact));
}
