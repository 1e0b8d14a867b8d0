/** @module The operations that change and reset a password. None of them ends a session. */
import { isVerified } from '../attributes';
import { findActiveUser, hidesUsers, readUsername } from '../clients';
import { checkCode, expiredCode, sendCode, simulateDelivery, wrongCode } from '../codes';
import { invalidParameter, notAuthorized } from '../errors';
import { readText, type Message } from '../input';
import { isPassword, setPassword } from '../passwords';
import type { Call, ClientCall, Contact, Pool, User, UserCall } from '../pool';
import { wrongPassword } from '../sign-in';
import { runTrigger } from '../triggers';
import { requireUser } from '../users';

const DEFAULT_RECOVERY = [
  { Name: 'verified_phone_number', Priority: 1 },
  { Name: 'verified_email', Priority: 2 },
];

export function changePassword({ pool, user, input }: UserCall): void {
  const proposed = readText(input, 'ProposedPassword');
  if (!isPassword(pool, user, readText(input, 'PreviousPassword'))) throw wrongPassword();
  setPassword(pool, user, proposed, user.status);
}

export function forgotPassword(call: ClientCall): Message {
  const { pool, client } = call;
  const name = readUsername(call);
  if (listRecoveryContacts(pool).length === 0) throw notAuthorized('Contact administrator to reset password.');
  const user = findActiveUser(call, name);
  const canRecover = user && user.status !== 'FORCE_CHANGE_PASSWORD' && findRecoveryContact(pool, user);
  if (user && (canRecover || !hidesUsers(client))) return { CodeDeliveryDetails: sendResetCode(pool, user) };
  const reason = user ? 'has no verified address, or only a temporary password' : 'does not exist, or is disabled';
  pool.log(`The user pool sent no reset code, and did not tell the caller: the user ${reason}.`);
  return { CodeDeliveryDetails: simulateDelivery(name) };
}

export async function confirmForgotPassword(call: ClientCall): Promise<void> {
  const { pool, input } = call;
  const [code, password] = [readText(input, 'ConfirmationCode'), readText(input, 'Password')];
  const user = findActiveUser(call, readUsername(call));
  if (!user) throw wrongCode();
  const { contact, to } = checkCode(user, 'password', code);
  if (user.attributes[contact] !== to) throw expiredCode();
  setPassword(pool, user, password, 'CONFIRMED');
  await runTrigger(call, { source: 'PostConfirmation_ConfirmForgotPassword', user });
}

export function adminSetUserPassword(call: Call): void {
  const { pool, input } = call;
  const password = readText(input, 'Password');
  setPassword(pool, requireUser(call), password, input.Permanent === true ? 'CONFIRMED' : 'FORCE_CHANGE_PASSWORD');
}

export function adminResetUserPassword(call: Call): void {
  const user = requireUser(call);
  sendResetCode(call.pool, user);
  user.status = 'RESET_REQUIRED';
}

function sendResetCode(pool: Pool, user: User): Message {
  if (user.status === 'FORCE_CHANGE_PASSWORD')
    throw notAuthorized('User password cannot be reset in the current state.');
  const contact = findRecoveryContact(pool, user);
  if (!contact) {
    throw invalidParameter(
      'Cannot reset password for the user as there is no registered/verified email or phone_number',
    );
  }
  return sendCode(pool, user, 'password', contact);
}

function findRecoveryContact(pool: Pool, user: User): Contact | undefined {
  return listRecoveryContacts(pool).find((contact) => isVerified(user, contact));
}

function listRecoveryContacts({ settings }: Pool): Contact[] {
  return (settings.AccountRecoverySetting?.RecoveryMechanisms ?? DEFAULT_RECOVERY)
    .toSorted((one, other) => one.Priority - other.Priority)
    .filter(({ Name }) => Name !== 'admin_only')
    .map(({ Name }) => Name.replace('verified_', '') as Contact);
}
